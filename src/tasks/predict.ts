/** `predict`: a model's values and errors, added to a table of sites. */
import type { Table } from "../data/table.ts";
import { openModel } from "../formats/stored/open.ts";
import { csvLine } from "../formats/tables/csv_output.ts";
import { resolveOutput } from "../io/paths.ts";
import type { OutputFile } from "../io/pending_file.ts";
import type { Model } from "../model/model.ts";
import { READING, type ReadingOptions } from "../read/options/files.ts";
import { DATE_ORDER, UTC_OFFSET } from "../read/options/time.ts";
import { readSites } from "../read/table/table.ts";
import { withOutcome } from "../report/report.ts";
import {
  bindingOption,
  CALCULATION,
  outputOption,
  type ThreadOptions,
  THREADS,
} from "./options.ts";
import { predictTable, type PredictTableOptions, type TablePrediction } from "./predict_table.ts";
import type { Context, Subject, Task } from "./task.ts";

/** What `predict` is asked. */
export interface PredictTaskOptions extends PredictTableOptions, ReadingOptions, ThreadOptions {
  output?: string;
  cov?: string;
}

/** A model and some sites. */
export interface PredictSubject extends Subject {
  model: Model;
  table: Table;
  /** Where the CSV goes, if one is wanted. */
  path?: string;
}

const FIGURES = 7;

async function read([name, sites]: string[], options: PredictTaskOptions): Promise<PredictSubject> {
  const { model, files } = openModel(name, options);
  const expected = model.spec.variables.map(({ expression }) => expression);
  const table = await readSites(sites, { ...options, expected });
  const path = resolveOutput(options.output ?? "/dev/stdout");
  return { model, table, path, inputs: [...files, ...table.inputs], notices: [] };
}

function writeCsv(file: OutputFile, table: Table, prediction: TablePrediction): void {
  const { names, columns, dates } = prediction;
  // The table may hold observations under the surfaces' own names.
  const added = [...dates ? ["date"] : [], ...names].map((name) =>
    table.find(name) === undefined ? name : `${name}_fitted`
  );
  file.write(csvLine([...table.header, ...added]));
  const starts = dates?.map((date) => `${date},`) ?? [""];
  for (let site = 0; site < table.length; site++) {
    const cells = csvLine(table.cellsForOutput(site)).slice(0, -1);
    starts.forEach((start, d) => {
      const row = site * starts.length + d;
      const numbers = columns.map((values) => Number(values[row].toPrecision(FIGURES)));
      file.write(`${cells},${start}${csvLine(numbers)}`);
    });
  }
}

async function run(
  { model, table, path }: PredictSubject,
  options: PredictTaskOptions,
  context: Context,
): Promise<TablePrediction> {
  const prediction = await predictTable(model, table, options, context);
  prediction.notices.forEach(context.notify);
  if (path) writeCsv(context.outputs.create(path), table, prediction);
  return prediction;
}

/** Its entry among the tasks. */
export const predictTask: Task<PredictSubject, PredictTaskOptions, Promise<TablePrediction>> = {
  operands: [
    { name: "<model>", help: "a model file, or a .sur" },
    { name: "<table>", help: "the sites, with a column for each input; - for standard input" },
  ],
  options: {
    output: outputOption(
      "a CSV of the table's columns, then values, then errors (default: standard output)",
      "o",
    ),
    with: bindingOption("another column, an expression, a number or a raster for an input"),
    dem: {
      kind: "text",
      value: "<raster>",
      help: "for elevations that the table lacks, and the terrain (default: the fit's)",
    },
    by: {
      kind: "list",
      value: "<list>",
      help: "with surface variables, the columns that give a row's date (default: the fit's)",
    },
    time: {
      kind: "list",
      value: "<list>",
      help: "on a time axis, the columns that give each row its own date (default: every date)",
    },
    dateOrder: DATE_ORDER,
    utcOffset: UTC_OFFSET,
    ...CALCULATION,
    ...THREADS,
    ...READING,
  },
  examples: `Examples:
  climspline predict tmax.model sites.csv --surfaces jan,jul --errors model -o sites-out.csv
  climspline predict tmax.model plots.csv --with elevation=feet*0.3048`,
  read,
  writes: ({ path }) => [{ path }],
  run,
  report: ({ dates }, { table, path }, { output }) =>
    withOutcome(
      { blocks: [], notices: [] },
      output ? `Wrote ${table.length * (dates?.length ?? 1)} rows to ${path}.` : "",
    ),
};
