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
  const { files = [], stamp, ...outcome } =
    ignoreFailure((): Partial<Entry> => JSON.parse(readText(recordPath(file)))) ?? {};
  return stamp === fingerprint(files, null)
    ? { ...outcome as Outcome, file }
    : { file, status: "not run" };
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

async function work(file: string): Promise<Partial<Entry> & { log: string }> {
  if (isScript(file)) {
    const [command, ...args] = ownCommand();
    const decoder = new TextDecoder();
    const { success, stdout, stderr } = await new Deno.Command(command, {
      args: [...args, "run", file],
    }).output();
    const error = success ? undefined : decoder.decode(stderr).trim().split("\n").at(-1);
    return { program: "script", log: decoder.decode(stdout) + decoder.decode(stderr), error };
  }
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
  const { log, files = [], ...result } = await work(file).catch((
    error,
  ): Awaited<ReturnType<typeof work>> => ({ log: `${error.message}\n`, error: error.message }));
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
    for (let file; (file = queue.shift()) !== undefined;) {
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
  const fitting = known.program.startsWith("splin")
    ? Math.min(2 ** 32, memoryNeeded(answers.number("maxPoints"), knots, 20))
    : 4 * stored;
  return LEAST_MEGABYTES + 1.5 * fitting / 2 ** 20;
}

/** Submits the jobs that are not done as an array. Returns what to tell the user. */
export async function submitBatch(files: string[], options: SlurmOptions): Promise<string> {
  const todo = pending(files);
  if (todo.length === 0) return "Every job is up to date.";
  refuseIfQueued(RECORDS);
  mkdirSync(RECORDS, { recursive: true });
  let megabytes = 0;
  for (const file of todo) megabytes = Math.max(megabytes, await megabytesFor(file));
  return await submit(RECORDS, [{
    name: "jobs",
    megabytes,
    tasks: todo.map((file) => ["task", "job", resolve(file)]),
  }], options);
}
