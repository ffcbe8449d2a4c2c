/** Many command files or scripts, each with a record that lets a rerun skip it. */
import { mkdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { folderOfCommands } from "../anusplin/command_job.ts";
import { checkLogs, isScript, logPathOf, writeLog } from "../anusplin/job_log.ts";
import { loadProgram } from "../anusplin/registry.ts";
import { guessProgram, parseCommands, runProgram } from "../anusplin/run_program.ts";
import { InputError } from "../base/errors.ts";
import { type Monitor, report } from "../base/progress.ts";
import { rootMeanSquare } from "../base/summaries.ts";
import { readText } from "../io/decode.ts";
import { resolveInput } from "../io/paths.ts";
import { ignoreFailure, statIfAny } from "../io/pending_file.ts";
import { memoryNeeded } from "../spline/fit/checks.ts";
import { fingerprint } from "./fingerprint.ts";
import { ownCommand, refuseIfQueued, type SlurmOptions, submit } from "./slurm.ts";

/** The folder, beside the jobs, that holds their records. */
const RECORDS = ".climspline-batch";
const LEAST_MEGABYTES = 1500;
const MEGABYTE = 2 ** 20;
/** All that the engine's heap can hold. */
const MOST_FITTING_BYTES = 2 ** 32;
const TYPICAL_SURFACES = 20;
/** Opening a covariance file takes this many times its size. */
const OPENING_FACTOR = 4;
const MEMORY_MARGIN = 1.5;

/** How a job ended, as the batch's table and JSON give it. */
export interface Outcome {
  file: string;
  status: "done" | "failed" | "not run";
  /** The program, or "script". */
  program?: string;
  seconds?: number;
  /** For a fit: over its surfaces, the least points, the mean signal and the root mean GCV. */
  points?: number;
  signal?: number;
  rtgcv?: number;
  error?: string;
}

interface Entry extends Outcome {
  /** All that it read and wrote, and their fingerprint when it ended. */
  files: string[];
  stamp: string;
}

function recordPath(file: string): string {
  return join(dirname(file), RECORDS, `${basename(file)}.json`);
}

/** A job whose files have changed since it ran counts as not run. */
export function outcomeOf(file: string): Outcome {
  const entry = ignoreFailure((): Partial<Entry> => JSON.parse(readText(recordPath(file))));
  const { files = [], stamp, ...outcome } = entry ?? {};
  if (stamp !== fingerprint(files, null)) return { file, status: "not run" };
  return { ...outcome as Outcome, file };
}

async function identify(file: string): Promise<{ text: string; folder?: string; program: string }> {
  const text = readText(file);
  const program = await guessProgram(text, { folder: dirname(file) }) ?? await guessProgram(text);
  if (!program) {
    throw new InputError("Cannot tell which program it is for; run that program with --check", {
      file,
    });
  }
  return { text, program, folder: await folderOfCommands(file, text, program) };
}

/** What running a job gave. */
type Work = Partial<Entry> & { log: string };

async function runScript(file: string): Promise<Work> {
  const [command, ...args] = ownCommand();
  const child = new Deno.Command(command, { args: [...args, "run", file] });
  const { success, stdout, stderr } = await child.output();
  const out = new TextDecoder().decode(stdout);
  const err = new TextDecoder().decode(stderr);
  const error = success ? undefined : err.trim().split("\n").at(-1);
  return { program: "script", log: out + err, error };
}

function failed({ message }: Error): Work {
  return { log: `${message}\n`, error: message };
}

async function work(file: string): Promise<Work> {
  if (isScript(file)) return runScript(file);
  const { text, program, folder } = await identify(file);
  const { log, fit, files } = await runProgram(program, text, { file, folder });
  const rows = fit?.results.map(({ statistics }) => statistics);
  const statistics = rows && {
    points: Math.min(...rows.map(({ points }) => points)),
    signal: rows.reduce((sum, { signal }) => sum + signal, 0) / rows.length,
    rtgcv: rootMeanSquare(rows.map(({ gcv }) => Math.sqrt(gcv))),
  };
  return { program, log, files, ...statistics };
}

/** Runs one job here, and writes its log and its record. */
export async function runJob(file: string): Promise<boolean> {
  const start = performance.now();
  const { log, files = [], ...result } = await work(file).catch(failed);
  writeLog(file, log, files);
  const all = [file, logPathOf(file), ...files].map((each) => resolve(each));
  const status = result.error === undefined ? "done" : "failed";
  const entry: Entry = {
    ...result,
    file,
    status,
    seconds: (performance.now() - start) / 1000,
    files: all,
    stamp: fingerprint(all, null),
  };
  mkdirSync(dirname(recordPath(file)), { recursive: true });
  Deno.writeTextFileSync(recordPath(file), JSON.stringify(entry));
  return status === "done";
}

/** The jobs' paths, each once. Refuses them if a log would overwrite anything of theirs. */
export async function listJobs(names: string[]): Promise<string[]> {
  const files = [...new Set(names.map((name) => resolveInput(name)))];
  await checkLogs(files);
  return files;
}

function pending(files: string[]): string[] {
  return files.filter((file) => outcomeOf(file).status !== "done");
}

/** Each job gets a process, so one that is killed takes no other with it. Returns how many ran. */
export async function runLocally(
  files: string[],
  jobs: number,
  threads: number,
  monitor?: Monitor,
): Promise<number> {
  const [command, ...args] = ownCommand();
  const queue = [...files];
  let ran = 0;
  const worker = async (): Promise<void> => {
    while (queue.length > 0) {
      const file = queue.shift()!;
      report(monitor, "Running the jobs", 1 - (queue.length + 1) / files.length);
      // Judged only now, as an earlier job may have changed its inputs.
      if (outcomeOf(file).status === "done") continue;
      await new Deno.Command(command, {
        args: [...args, "task", "job", resolve(file), "--threads", String(threads)],
      }).output();
      ran++;
    }
  };
  await Promise.all(Array.from({ length: jobs }, worker));
  return ran;
}

async function megabytesFor(file: string): Promise<number> {
  const known = isScript(file) ? undefined : await identify(file).catch(() => undefined);
  if (!known) return LEAST_MEGABYTES;
  const { answers } = parseCommands(await loadProgram(known.program), known.text, known);
  const knots = answers.number("maxKnots") || answers.number("knotCount") || undefined;
  const stored = statIfAny(join(known.folder ?? ".", answers.text("cov")))?.size ?? 0;
  const isFit = known.program.startsWith("splin");
  const needed = isFit ? memoryNeeded(answers.number("maxPoints"), knots, TYPICAL_SURFACES) : 0;
  const bytes = isFit ? Math.min(MOST_FITTING_BYTES, needed) : OPENING_FACTOR * stored;
  return LEAST_MEGABYTES + MEMORY_MARGIN * bytes / MEGABYTE;
}

/** Submits the jobs that are not done as an array. Returns what to tell the user. */
export async function submitBatch(files: string[], options: SlurmOptions): Promise<string> {
  const todo = pending(files);
  if (todo.length === 0) return "Every job is up to date.";
  refuseIfQueued(RECORDS);
  mkdirSync(RECORDS, { recursive: true });
  let megabytes = 0;
  for (const file of todo) {
    const needed = await megabytesFor(file);
    megabytes = Math.max(megabytes, needed);
  }
  const tasks = todo.map((file) => ["task", "job", resolve(file)]);
  return await submit(RECORDS, [{ name: "jobs", megabytes, tasks }], options);
}
