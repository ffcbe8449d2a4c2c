/** `table`: what `fit` would read, written as one tidy CSV. */
import { csvLine } from "../formats/tables/csv_output.ts";
import { formatMetadata, hasMetadata, metadataPath } from "../formats/tables/metadata.ts";
import { isStream } from "../io/output.ts";
import { resolveOutput } from "../io/paths.ts";
import { statIfAny } from "../io/pending_file.ts";
import { readAsRows } from "../read/mod.ts";
import type { TableFitOptions } from "../read/options/given.ts";
import { TABLE_FIT } from "../read/options/table.ts";
import type { Tidy } from "../read/stations/tidy.ts";
import { type Report, withOutcome } from "../report/report.ts";
import { outputOption, TABLES_OPERAND } from "./options.ts";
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
  const tidy = await readAsRows(names, options);
  const path = resolveOutput(options.output ?? "/dev/stdout");
  return { tidy, path, inputs: tidy.inputs, notices: tidy.notices };
}

/** Where to say what the columns are, if there is anything to say and a file to go beside. */
function metadataFor({ tidy, path }: TableSubject): string | undefined {
  if (isStream(path) || Object.keys(tidy.columns).length === 0) return undefined;
  const isAnothers = statIfAny(metadataPath(path)) !== undefined && !hasMetadata(path);
  return isAnothers ? undefined : metadataPath(path);
}

/** Gives the number of rows. */
function run(subject: TableSubject, _: TableTaskOptions, { outputs }: Context): number {
  const { tidy, path } = subject;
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
  const metadata = metadataFor(subject);
  if (metadata) outputs.create(metadata).write(formatMetadata(path, tidy.header, tidy.columns));
  else if (hasMetadata(path)) outputs.removeOnCommit(metadataPath(path));
  return count;
}

function report(count: number, subject: TableSubject, { output }: TableTaskOptions): Report {
  const metadata = metadataFor(subject);
  const also = metadata ? `, and what its values are to ${metadata}` : "";
  const outcome = output ? `Wrote ${count} rows to ${subject.path}${also}.` : "";
  return withOutcome({ blocks: [], notices: [] }, outcome);
}

/** Its entry among the tasks. */
export const tableTask: Task<TableSubject, TableTaskOptions, number> = {
  operands: [TABLES_OPERAND],
  options: { ...TABLE_FIT, output: outputOption("the CSV (default: standard output)", "o") },
  examples: `Examples:
  climspline table 2020.csv.gz --stations ghcnd-stations.txt --values tmax,prcp -o tidy.csv
  climspline table days.xlsx --time date --values rain --aggregate monthly --sum`,
  read,
  writes: (subject) => [{ path: subject.path }, { path: metadataFor(subject) }],
  run,
  report,
};
