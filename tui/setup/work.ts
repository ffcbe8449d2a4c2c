/** What Setup has its workers do: look at a table, check some options, and fit. */
import { existsSync } from "node:fs";
import type { Notice } from "../../src/base/notice.ts";
import { parseNumber } from "../../src/base/numbers.ts";
import type { Monitor } from "../../src/base/progress.ts";
import { meaningOf } from "../../src/data/column_names.ts";
import { crsOfEpsg } from "../../src/formats/raster/mod.ts";
import { configureEngine } from "../../src/linalg/mod.ts";
import type { Fit } from "../../src/model/model.ts";
import type { Job } from "../../src/model/spec.ts";
import { readAsTable } from "../../src/read/mod.ts";
import { mapAxes } from "../../src/report/charts/fit_charts.ts";
import type { Report } from "../../src/report/report.ts";
import { columnFor } from "../../src/spline/variables.ts";
import { fitTask, type FitTaskOptions } from "../../src/tasks/fit.ts";
import { performOn } from "../../src/tasks/task.ts";
import { demForJob, demUnder } from "../model/dem_search.ts";
import { listening } from "../work.ts";
import type { ColumnSample, Hints } from "./roles.ts";

/** The operands and the options of `fit`. */
export interface FitRequest {
  files: string[];
  options: FitTaskOptions;
}

/** A table as it was read. */
export interface Survey {
  rows: number;
  /** Its first rows, then some from all through it. */
  columns: ColumnSample[];
  hints: Hints;
  /** One in the folder that the stations lie on. */
  dem?: string;
  notices: Notice[];
}

/** A job as it was read, in brief. */
export interface JobOutline {
  stations: number;
  surfaces: string[];
  /** Where the stations are; with one variable, that against the first surface. */
  places: [x: Float64Array, y: Float64Array];
  /** The first stations: a header, then their variables and first values. */
  records: string[][];
  notices: Notice[];
}

const FIRST_ROWS = 60;
const SPREAD_ROWS = 100;
const FIRST_SURFACES = 12;
const DIGITS = 7;
const WGS84 = 4326;

/** The folder's DEM, if columns are named for a position. */
async function demForColumns(path: string, columns: ColumnSample[]): Promise<string | undefined> {
  const named = ["x", "y"].map((axis) =>
    columns.find(({ name }) => meaningOf(name)?.axis === axis)
  );
  if (!named[0] || !named[1]) return undefined;
  const numberOf = (cell: string): number => parseNumber(cell.replace(",", ".")) ?? NaN;
  const places = named.map((column) => Float64Array.from(column!.cells, numberOf));
  const inDegrees = meaningOf(named[0].name)?.unit === "degrees";
  return await demUnder(path, places, inDegrees ? crsOfEpsg(WGS84) : undefined);
}

/** Reads the files, and gives enough of them to show and to guess from. */
export async function survey({ files, options }: FitRequest): Promise<Survey> {
  const table = await readAsTable(files, options);
  const { length } = table;
  const first = Math.min(length, FIRST_ROWS);
  const spread = Math.min(length - first, SPREAD_ROWS);
  const rows = [
    ...Array(first).keys(),
    ...Array.from({ length: spread }, (_, k) => first + Math.floor(k * (length - first) / spread)),
  ];
  const columns = table.header.map((name, j) => {
    return { name, cells: rows.map((row) => table.cell(row, j)) };
  });
  const { label, time, values } = table.known;
  const dem = await demForColumns(files[0], columns);
  return { rows: length, columns, hints: { label, time, values }, dem, notices: table.notices };
}

function recordsOf({ spec, stations }: Job): string[][] {
  const surfaces = stations.surfaces.slice(0, FIRST_SURFACES);
  const columns = [
    ...stations.columns.map((column) => columnFor(column, 0)),
    ...surfaces.map(({ values }) => values),
  ];
  const cellOf = (value: number): string =>
    Number.isNaN(value) ? "" : String(Number(value.toPrecision(DIGITS)));
  const rows = stations.ids.slice(0, FIRST_ROWS)
    .map((id, i) => [id, ...columns.map((values) => cellOf(values[i]))]);
  const names = [...spec.variables.map(({ label }) => label), ...surfaces.map(({ name }) => name)];
  return [["Station", ...names], ...rows];
}

/** Reads all that `fit` would, and fits nothing. */
export async function outline({ files, options }: FitRequest): Promise<JobOutline> {
  const { job, notices } = await fitTask.read(files, options);
  const { ids, columns, surfaces } = job.stations;
  const [x, y = surfaces[0].values] = mapAxes(job).map((v) => columnFor(columns[v], 0));
  return {
    stations: ids.length,
    surfaces: surfaces.map(({ name }) => name),
    places: [x, y],
    records: recordsOf(job),
    notices,
  };
}

/** A fit from Setup. */
export interface Fitted {
  fit: Fit;
  report: Report;
  inputs: string[];
  nearbyDem?: string;
  /** What was said on the way, without the advice on the fit. */
  notices: Notice[];
}

/** The fit; or, with nothing done, the files that it would replace. */
export async function fit(
  { files, options, mayOverwrite }: FitRequest & { mayOverwrite?: boolean },
  monitor: Monitor,
): Promise<Fitted | string[]> {
  if (options.threads) configureEngine(options);
  monitor.onProgress?.({ stage: "Reading", fraction: 0 });
  const subject = await fitTask.read(files, options);
  const paths = fitTask.writes!(subject, options).flatMap(({ path }) => path ?? []);
  const taken = paths.filter((path) => existsSync(path));
  if (taken.length > 0 && !mayOverwrite) return taken;
  const host = listening(monitor);
  const { result, report } = await performOn(fitTask, subject, options, host);
  const { inputs } = subject;
  const { fit } = result;
  const nearbyDem = options.dem ?? await demForJob(files[0], fit);
  return { fit, nearbyDem, report: { ...report, data: undefined }, inputs, notices: host.heard };
}
