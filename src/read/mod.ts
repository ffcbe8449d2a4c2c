/** A table's job, whether its options describe the model or leave it to `--auto`. */
import { type TableJob, tableJob } from "./job/job.ts";
import { readTables, type TableInput } from "./table/table.ts";
import type { TableFitOptions } from "./options.ts";

/** An automatic job is left open in part: `chosenJob` settles it. */
export async function readJob(source: TableInput, given: TableFitOptions): Promise<TableJob> {
  if (!given.auto) return await tableJob(source, given);
  const { automaticJob, startingOptions } = await import("./job/automatic.ts");
  const table = await readTables(source, given);
  const { options, notices } = startingOptions(table, given);
  const knots = (given.knots ?? "auto") === "auto" && !given.patches ? "all" : given.knots;
  const read = await tableJob(table, { ...options, knots });
  const job = automaticJob(read.job, table, given, options);
  return { ...read, job, notices: [...notices, ...read.notices] };
}
