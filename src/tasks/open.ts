/** A job from whatever the user names: a model file, a fitting program's command file, or a table. */
import type { Answers } from "../anusplin/directives/directive.ts";
import { type Notice, warning } from "../base/notice.ts";
import { flagOf, type OptionTable } from "../base/options.ts";
import { isModelFile, readModelFile } from "../formats/stored/mod.ts";
import { resolveInput } from "../io/paths.ts";
import { fitJob } from "../model/kinds.ts";
import { type Fit, jobOf } from "../model/model.ts";
import type { Job } from "../model/spec.ts";
import type { TableFitOptions } from "../read/options/given.ts";
import { TABLE_FIT } from "../read/options/table.ts";
import { chosenJob } from "./chosen.ts";
import { type ThreadOptions, THREADS } from "./options.ts";
import type { Host, Operand, Subject } from "./task.ts";

/** What the tasks that judge a fit are told of it. */
export interface OpenJobOptions extends TableFitOptions, ThreadOptions {
  /** A command file's, if it cannot be told. */
  dialect?: string;
}

/** A model comes with its fit; a command file, with its answers. */
export interface OpenJob extends Subject {
  job: Job;
  fit?: Fit;
  answers?: Answers;
}

/** The operand of a task that takes any of the three. */
export const JOB_OPERAND: Operand = {
  name: "<tables...>",
  help: "tables, with fit's options; or a model, or a fitting program's command file",
};

/** The options that go with {@link JOB_OPERAND}. */
export const OPEN_JOB: OptionTable<OpenJobOptions> = {
  ...TABLE_FIT,
  ...THREADS,
  dialect: {
    kind: "text",
    value: "<name>",
    help: "a command file's dialect, if it cannot be told",
  },
};

/** A warning for each of these options that was given. */
function warnOfIgnored(options: OpenJobOptions, names: string[], reason: string): Notice[] {
  return names
    .filter((name) => options[name as keyof OpenJobOptions] !== undefined)
    .map((option) =>
      warning("ignored-option", `${flagOf(option)} was ignored: ${reason}.`, { option })
    );
}

/** Whether a name is to be read as a table, as it is if the options name columns. */
export function isTable(
  name: string,
  { spline, values, auto, stations }: TableFitOptions,
): boolean {
  return Boolean(spline || values || auto || stations) ||
    /\.(csv|tsv|dly|xlsx|t?gz|zip|tar)$/i.test(name);
}

/** Reads a job, and warns of each option that it has no use for. */
export async function openJob(
  names: string | readonly string[],
  options: OpenJobOptions = {},
): Promise<OpenJob> {
  const noDialect = warnOfIgnored(options, ["dialect"], "only a command file has a dialect");
  const [name, ...others] = [names].flat();
  if (others.length > 0 || isTable(name, options)) {
    const opened = await (await import("../read/mod.ts")).readJob(names, options);
    return { ...opened, notices: [...noDialect, ...opened.notices] };
  }
  const path = resolveInput(name);
  const ignored = (what: string): Notice[] =>
    warnOfIgnored(options, Object.keys(TABLE_FIT), `${what} has its own data and settings`);
  if (isModelFile(path)) {
    return {
      ...openFit(readModelFile(path), [path]),
      notices: [...ignored("a model"), ...noDialect],
    };
  }
  const opened = await (await import("../anusplin/command_job.ts")).commandJob(path, options);
  return { ...opened, notices: [...ignored("a command file"), ...opened.notices] };
}

/** A fit that is at hand, as a task's subject. */
export function openFit(fit: Fit, inputs: string[] = []): OpenJob {
  return { job: jobOf(fit), fit, inputs, notices: [] };
}

/** The subject's fit, which is made now if it did not come with one. */
export function fitOf({ job, fit }: OpenJob, host: Host): Fit {
  return fit ?? fitJob(chosenJob(job, host), host.monitor);
}
