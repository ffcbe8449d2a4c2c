/** Reading, one way: files become a table, the table stations, and the stations a job. */
import { InputError } from "../base/errors.ts";
import { VERSION } from "../base/version.ts";
import { Table } from "../data/table.ts";
import { readCrs } from "../formats/raster/crs.ts";
import { withReading } from "../model/history/record.ts";
import { recordedOptions } from "./job/command.ts";
import { finishJob } from "./job/job.ts";
import { pointsOf, type TableJob } from "./job/points.ts";
import { type ModelRequest, parseModelRequest } from "./job/request.ts";
import type { TableFitOptions } from "./options/given.ts";
import { parseReadRequest, type ReadRequest } from "./request.ts";
import { type Tidy, tidyTable } from "./stations/tidy.ts";
import { readTables, type TableInput } from "./table/table.ts";

export type { TableJob };

function checkHasSpline({ spline, surfaceSpline }: ReadRequest): void {
  if (spline.items.length + surfaceSpline.items.length > 0) return;
  throw new InputError(
    "Cannot fit without spline variables; name their columns, as in --spline lon,lat",
  );
}

function parseOptions(options: TableFitOptions): { request: ReadRequest; model: ModelRequest } {
  const request = parseReadRequest(options);
  checkHasSpline(request);
  return { request, model: parseModelRequest(options) };
}

/** Files as one table, with the rows that the options choose. */
export function readAsTable(source: TableInput, options: TableFitOptions = {}): Promise<Table> {
  return readTables(source, parseReadRequest(options));
}

/** What a fit with these options would see, as rows; and the files that they came from. */
export async function readAsRows(
  source: TableInput,
  options: TableFitOptions,
): Promise<Tidy & { inputs: string[] }> {
  const request = parseReadRequest(options);
  const table = await readTables(source, request);
  const tidy = await tidyTable(table, request);
  const inputs = [...table.inputs, ...readCrs(options.crs).files];
  return { ...tidy, inputs, notices: [...table.notices, ...tidy.notices] };
}

/** A job with no flags or knots, which is all that a table of validation points needs. */
export async function readPoints(source: TableInput, options: TableFitOptions): Promise<TableJob> {
  const { request, model } = parseOptions(options);
  return await pointsOf(await readTables(source, request), request, model);
}

async function readAsGiven(source: TableInput, options: TableFitOptions): Promise<TableJob> {
  const { request, model } = parseOptions(options);
  const points = await pointsOf(await readTables(source, request), request, model);
  return finishJob(points, request, model);
}

/** An automatic job is left open in part: `chosenJob` settles it. */
export async function readJob(source: TableInput, options: TableFitOptions): Promise<TableJob> {
  const read = options.auto
    ? await (await import("./job/automatic.ts")).readAutomatic(source, options)
    : await readAsGiven(source, options);
  const job = withReading(read.job, {
    version: VERSION,
    options: recordedOptions(options),
    tables: typeof source === "string" || Array.isArray(source) ? [source].flat() : undefined,
    inputs: read.inputs.map((file) => ({ file })),
  });
  return { ...read, job };
}
