/** A job from whatever the user names: a model file, a fitting program's command file, or a table. */
import type { CommandJob } from "../anusplin/command_job.ts";
import { isModelFile, readModelFile } from "../formats/stored/mod.ts";
import { resolveInput } from "../io/paths.ts";
import type { Fit } from "../spline/mod.ts";
import type { TableFitOptions, TableJob } from "./table_job.ts";

/** A model comes with its fit; a command file, with its answers. */
export type AnyJob = TableJob & Partial<Pick<CommandJob, "program" | "answers">> & { fit?: Fit };

/** It is a table if the options name columns. */
export async function openJob(
  name: string,
  options: Partial<TableFitOptions> & { dialect?: string } = {},
): Promise<AnyJob> {
  if (options.spline || options.values || /\.(csv|tsv)$/i.test(name)) {
    return (await import("./table_job.ts")).tableJob(name, options as TableFitOptions);
  }
  const path = resolveInput(name);
  if (!isModelFile(path)) {
    return (await import("../anusplin/command_job.ts")).commandJob(path, options);
  }
  const fit = readModelFile(path);
  return { job: fit.job, fit, lines: [], inputs: [path], warnings: [], notes: [] };
}
