/** A fitting program's command file as a job, for those that inspect or validate it. */
import { dirname } from "node:path";
import { InputError } from "../base/errors.ts";
import { type Notice, warning } from "../base/notice.ts";
import { VERSION } from "../base/version.ts";
import { readText } from "../io/decode.ts";
import { Outputs } from "../io/output.ts";
import { findInput } from "../io/paths.ts";
import type { ReadEntry } from "../model/history/entries.ts";
import { recordFlags, withReading } from "../model/history/record.ts";
import type { Job } from "../model/spec.ts";
import { Answers } from "./directives/directive.ts";
import { loadJob } from "./fitting/mod.ts";
import { Run } from "./program.ts";
import { FITTING_PROGRAMS, loadProgram } from "./registry.ts";
import { guessProgram, parseCommands, readCommands } from "./run_program.ts";

/** A command file's job, with what reading it showed. */
export interface CommandJob {
  job: Job;
  /** Every file that was read. */
  inputs: string[];
  notices: Notice[];
  program: string;
  answers: Answers;
}

/** Where a command file's names are found: the working folder, or failing that its own. */
export async function folderOfCommands(
  path: string,
  text: string,
  program: string,
): Promise<string | undefined> {
  const { answers } = parseCommands(await loadProgram(program), text);
  const name = ["data", "sur", "opt", "knots"].map((key) => answers.text(key)).find(Boolean) ?? "";
  return !findInput(name) && findInput(name, dirname(path)) ? dirname(path) : undefined;
}

function withCommandFile(
  job: Job,
  run: Run,
  commandFile: ReadEntry["commandFile"],
  files: string[],
): Job {
  const inputs = files.map((file) => ({ file }));
  const read = withReading(job, { version: VERSION, commandFile, inputs });
  return recordFlags(read, "file", run.input("flagsIn"));
}

/** Reads the command file and all that it names, and writes nothing. */
export async function commandJob(
  path: string,
  { dialect }: { dialect?: string } = {},
): Promise<CommandJob> {
  const text = readText(path);
  const folder = await folderOfCommands(path, text, "splina");
  const options = { file: path, folder, dialect };
  const program = await guessProgram(text, options, FITTING_PROGRAMS) ?? "splina";
  const run = new Run(new Answers(folder), new Outputs(), options);
  const complete = readCommands(await loadProgram(program), text, run);
  if (!complete) throw new InputError("Cannot read it", { file: path });
  const { job: loaded } = await loadJob(run);
  const inputs = [path, ...["data", "flagsIn", "knots"].flatMap((key) => run.input(key) ?? [])];
  const notices = run.warnings.map((text) => warning("command-file", text));
  const job = withCommandFile(loaded, run, { program, path }, inputs);
  return { job, inputs, notices, program, answers: run.answers };
}
