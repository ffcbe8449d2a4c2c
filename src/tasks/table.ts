/** `table`: what `fit` would read, written as one tidy CSV. */
import { csvLine } from "../formats/tables/csv_output.ts";
import { resolveOutput } from "../io/paths.ts";
import { withOutcome } from "../report/report.ts";
import { outputOption } from "./options.ts";
import { TABLE_FIT, TABLES_OPERAND } from "./fit_options.ts";
import { readTables } from "../read/table/table.ts";
import type { TableFitOptions } from "../read/options.ts";
import { type Tidy, tidyTable } from "../read/stations/tidy.ts";
import type { Context, Subject, Task } from "./task.ts";

/** What `table` is asked. The options that describe a model are taken, and change nothing. */
export interface TableTaskOptions extends TableFitOptions {
  output?: string;
}

/** What was read, and where it goes. */
export interface TableSubject extends Subject {
  tidy: Tidy;
  path: string;
}

const LINES_A_WRITE = 1000;

async function read(names: string[], options: TableTaskOptions): Promise<TableSubject> {
  const table = await readTables(names, options);
  const tidy = await tidyTable(table, options);
  const path = resolveOutput(options.output ?? "/dev/stdout");
  return { tidy, path, inputs: table.inputs, notices: [...table.notices, ...tidy.notices] };
}

/** Gives the number of rows. */
function run({ tidy, path }: TableSubject, _: TableTaskOptions, { outputs }: Context): number {
  const file = outputs.create(path);
  let text = csvLine(tidy.header);
  let count = 0;
  for (const cells of tidy.rows()) {
    text += csvLine(cells);
    if (++count % LINES_A_WRITE > 0) continue;
    file.write(text);
    text = "";
  }
  file.write(text);
  return count;
}

/** Its entry among the tasks. */
export const tableTask: Task<TableSubject, TableTaskOptions, number> = {
  operands: [TABLES_OPERAND],
  options: { ...TABLE_FIT, output: outputOption("the CSV (default: standard output)", "o") },
  examples: `Examples:
  climspline table 2020.csv.gz --stations ghcnd-stations.txt --values tmax,prcp -o tidy.csv
  climspline table days.xlsx --time date --values rain --aggregate monthly --sum`,
  read,
  writes: ({ path }) => [{ path }],
  run,
  report: (count, { path }, { output }) =>
    withOutcome({ blocks: [], notices: [] }, output ? `Wrote ${count} rows to ${path}.` : ""),
};
