/** Runs one of the ANUSPLIN programs on a command file's text. */
import { InputError } from "../base/errors.ts";
import { printable, splitLines } from "../base/text.ts";
import { VERSION } from "../base/version.ts";
import { Outputs } from "../io/output.ts";
import { findInput } from "../io/paths.ts";
import type { Fit } from "../model/model.ts";
import { Answers, fieldsOf } from "./directives/directive.ts";
import { Lines, readDirectives } from "./directives/reader.ts";
import { CheckEnded, type Program, Run, type RunOptions, tableOf } from "./program.ts";
import { FITTING_PROGRAMS, loadProgram, PROGRAMS } from "./registry.ts";

/** In guessing the program, a problem outweighs this many lines that were understood. */
const PROBLEM_WEIGHT = 3;
const LABEL_WIDTH = 44;

/** What a program's run, or its check, gave. */
export interface RunResult {
  log: string;
  /** They are in the log too. */
  warnings: string[];
  /** What a check found. Any other run throws its first problem. */
  problems: InputError[];
  /** All that it read and wrote. */
  files: string[];
  /** From a fitting program. */
  fit?: Fit;
}

function dialectOf(
  { dialects }: Program,
  lines: Lines,
  { answers, options }: Run,
): string | undefined {
  if (!dialects) return undefined;
  const known = Object.keys(dialects.tails);
  const matching = (name?: string): string | undefined =>
    known.find((each) => each === name || each.endsWith(`-${name}`));
  if (options.dialect !== undefined && !matching(options.dialect)) {
    throw new InputError(
      `Cannot use the dialect "${printable(options.dialect)}": give ${known.join(" or ")}`,
    );
  }
  // The variable serves a whole script, so a program that has no such dialect passes it over.
  return matching(options.dialect ?? Deno.env.get("CLIMSPLINE_DIALECT")) ??
    dialects.detect(lines, answers);
}

/** Fills the run's answers; false if the reading could not get to the end. */
export function readCommands(program: Program, text: string, run: Run): boolean {
  const lines = new Lines(splitLines(text), run.commandFile);
  const { answers } = run;
  const onProblem = (problem: InputError): void => run.report(problem);
  if (!readDirectives(program.directives, lines, answers, onProblem)) return false;
  answers.dialect = dialectOf(program, lines, run);
  return readDirectives(program.dialects?.tails[answers.dialect!] ?? [], lines, answers, onProblem);
}

/** The answers in a command file, as far as they can be read, and what is wrong with them. */
export function parseCommands(
  program: Program,
  text: string,
  options: RunOptions = {},
): { answers: Answers; complete: boolean; problems: InputError[] } {
  const run = new Run(new Answers(options.folder), new Outputs(), { ...options, check: true });
  let complete = false;
  try {
    complete = readCommands(program, text, run);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    run.report(error);
  }
  return { answers: run.answers, complete, problems: run.problems };
}

/** Which program a command file is for, by which of them reads it best; undefined if none does. */
export async function guessProgram(
  text: string,
  options: RunOptions = {},
  among: string[] = Object.keys(PROGRAMS),
): Promise<string | undefined> {
  let best: { name: string; score: number } | undefined;
  for (const name of among) {
    const program = await loadProgram(name);
    const { answers, complete, problems } = parseCommands(program, text, options);
    const used = [...answers.byId.values()].filter((answer) => answer.text).length;
    const isOwn = !FITTING_PROGRAMS.includes(name) || answers.dialect?.startsWith(`${name}-`);
    const score = used - PROBLEM_WEIGHT * problems.length;
    if (complete && isOwn && score > (best?.score ?? 0)) best = { name, score };
  }
  return best?.name;
}

/** Echoes the directives, and claims the outputs so that none can overwrite an input. */
async function takeStock(program: Program, run: Run): Promise<void> {
  const { answers, log, outputs } = run;
  const fields = [...fieldsOf(tableOf(program, answers.dialect), answers)];
  log.heading("DIRECTIVES");
  if (answers.dialect) log.add(`${"Dialect".padEnd(LABEL_WIDTH)} ${answers.dialect}`);
  for (const { id, label, directive } of fields) {
    const { text, numbers } = answers.byId.get(id)!;
    const meaning = directive.choices?.[numbers[0]];
    const shown = printable(text) || "(blank)";
    const remark = meaning ? ` (${meaning})` : "";
    log.add(`${label.padEnd(LABEL_WIDTH)} ${shown}${remark}`);
    const path = directive.type === "input" && findInput(text, answers.folder);
    if (path) outputs.protect(path);
  }
  for (const { directive: { key, type }, at } of fields) {
    if (type !== "output") continue;
    await run.attempt(() => {
      try {
        const path = run.output(key, ...at);
        if (path) outputs.check(path);
      } catch (error) {
        throw error instanceof InputError ? run.fault(error.message, key, ...at) : error;
      }
    });
  }
}

/** All the outputs appear, or none does. */
export async function runProgram(
  name: string,
  text: string,
  options: RunOptions = {},
): Promise<RunResult> {
  const program = await loadProgram(name);
  using outputs = new Outputs(options.file ? [options.file] : []);
  const run = new Run(new Answers(options.folder), outputs, options);
  const { log, warnings, problems } = run;
  log.add(`${name.toUpperCase()}, by climspline ${VERSION}`);
  let fit: Fit | void = undefined;
  try {
    await run.attempt(async () => {
      if (!readCommands(program, text, run)) return;
      await takeStock(program, run);
      fit = await program.execute(run);
      outputs.commit();
    });
  } catch (error) {
    // After a faulty directive, a check reads on with values that may make no sense.
    if (!(error instanceof CheckEnded) && problems.length === 0) throw error;
  }
  return { log: log.toString(), warnings, problems, files: outputs.files, fit: fit ?? undefined };
}
