/**
 * A task: one table of options, what it reads, what it writes, and `run`. The command line, the
 * library and the UI all go through one, and so share its checks, help and protection of inputs.
 */
import type { Notice } from "../base/notice.ts";
import type { OptionTable } from "../base/options.ts";
import type { Monitor } from "../base/progress.ts";
import { Outputs } from "../io/output.ts";
import { resolveOutput } from "../io/paths.ts";
import type { Report } from "../report/report.ts";
import { claim, type Written } from "./output_names.ts";

/** A word of the command line that is not an option. */
export interface Operand {
  /** `<table>`; `[chart]` if it may be left out; `<files...>` for all the rest. */
  name: string;
  help: string;
  choices?: readonly string[];
}

/** What a task has read, and works on. */
export interface Subject extends Partial<Disposable> {
  /** The files that were read, which nothing may overwrite. */
  inputs: string[];
  /** What reading them showed. */
  notices: Notice[];
  /** The dates of a series that were too thin to fit, which the JSON lists. */
  skipped?: { name: string; points: number }[];
}

/** What a face lends to a task. */
export interface Host {
  monitor?: Monitor;
  /** Shows a warning or a note as soon as it is known. */
  notify(notice: Notice): void;
}

/** What a task works with. Its files appear together once it has run, or not at all. */
export interface Context extends Host {
  outputs: Outputs;
}

/** One thing that climspline does. `Result` may be a promise. */
export interface Task<S extends Subject, Options, Result> {
  operands: Operand[];
  options: OptionTable<Options>;
  /** The end of its help. */
  examples: string;
  /** Whether its report can be printed as JSON. */
  hasJson?: boolean;
  /** Reads and checks all that it can, and writes nothing. */
  read(operands: string[], options: Options): Promise<S>;
  /** The files that it will write, which are checked before any work. */
  writes?(subject: S, options: Options): Written[];
  run(subject: S, options: Options, context: Context): Result;
  report(result: Awaited<Result>, subject: S, options: Options): Report;
}

/** Runs a task on what has been read, and commits its files. The report has every notice. */
export async function performOn<S extends Subject, Options, Result>(
  task: Task<S, Options, Result>,
  subject: S,
  options: Options,
  host: Host,
): Promise<{ result: Awaited<Result>; report: Report }> {
  using outputs = new Outputs(subject.inputs);
  for (const written of task.writes?.(subject, options) ?? []) claim(outputs, written);
  const notices: Notice[] = [];
  const notify = (notice: Notice): void => {
    notices.push(notice);
    host.notify(notice);
  };
  // Before the work, which may be long, or fail for the reason that a warning gives.
  subject.notices.forEach(notify);
  const result = await task.run(subject, options, { monitor: host.monitor, notify, outputs });
  const report = task.report(result, subject, options);
  outputs.commit();
  const data = report.data && { ...report.data, skippedDates: subject.skipped };
  return { result, report: { ...report, data, notices: [...notices, ...report.notices] } };
}

/** Reads what the operands name, and runs a task on it. */
export async function perform<S extends Subject, Options, Result>(
  task: Task<S, Options, Result>,
  operands: string[],
  options: Options,
  host: Host,
): Promise<Report> {
  const subject = await task.read(operands, options);
  try {
    return (await performOn(task, subject, options, host)).report;
  } finally {
    subject[Symbol.dispose]?.();
  }
}

/** Runs a task that is given nothing to write, for a caller that may not be able to wait. */
export function calculate<S extends Subject, Options, Result>(
  task: Task<S, Options, Result>,
  subject: S,
  options: Options,
  { monitor, notify }: Host,
): Result {
  subject.notices.forEach(notify);
  return task.run(subject, options, { monitor, notify, outputs: new Outputs() });
}

/** The path of an output that may not have been asked for. */
export function outputPath(name?: string): string | undefined {
  return name === undefined ? undefined : resolveOutput(name);
}
