/** Reading stations, fitting, and keeping models. */
import { runProgram } from "../anusplin/run_program.ts";
import { warning } from "../base/notice.ts";
import { saveModel, writeCovarianceFile, writeSurfaceFile } from "../formats/stored/mod.ts";
import { openModel } from "../formats/stored/open.ts";
import { readText } from "../io/decode.ts";
import { Outputs } from "../io/output.ts";
import { resolveOutput } from "../io/paths.ts";
import { type FitJob, fromFitJob } from "../model/fit_job.ts";
import { recordChanges } from "../model/history/record.ts";
import { knotsFor, splineOf } from "../model/spline.ts";
import { readAsRows, readJob } from "../read/mod.ts";
import { READING, type ReadingOptions } from "../read/options/files.ts";
import type { TableFitOptions } from "../read/options/given.ts";
import { TABLE_FIT } from "../read/options/table.ts";
import { hasErrors } from "../spline/mod.ts";
import { fitTask } from "../tasks/fit.ts";
import { isTable, type OpenJob, openJob } from "../tasks/open.ts";
import { calculate } from "../tasks/task.ts";
import { checkOptions, checkValue, host, typesOf } from "./arguments.ts";
import { type Model, unwrapFit, unwrapModel, wrapModel } from "./model.ts";
import {
  asRows,
  isNames,
  printingAs,
  type Row,
  rowsOf,
  tableOf,
  type TableSource,
} from "./rows.ts";

/** How a table is read, where it cannot be worked out. */
export type ReadOptions = ReadingOptions;

/** The flags of `climspline fit`, in camel case. */
export interface FitOptions extends TableFitOptions {
  refineKnots?: boolean;
  /** A command file's, if it cannot be told. */
  dialect?: string;
}

/** A job or a command file has its own settings; only these can be laid over them. */
const OVER_A_JOB = { knots: "array", refineKnots: "boolean", dialect: "string" };

async function subjectOf(
  call: string,
  source: TableSource | readonly string[] | FitJob,
  options: FitOptions,
): Promise<OpenJob> {
  checkValue(call, "the stations", source, "string|array|object");
  checkOptions(call, options, { ...typesOf(fitTask.options), dialect: "string" });
  if (isNames(source)) return readJob(source, options);
  if (typeof source === "string" && isTable(source, options)) return readJob(source, options);
  if (typeof source !== "string" && !("surfaces" in source)) {
    return readJob(tableOf(call, source), options);
  }
  checkOptions(call, options, OVER_A_JOB);
  const opened = typeof source === "string"
    ? await openJob(source, { dialect: options.dialect })
    : { job: fromFitJob(source), inputs: [], notices: [] };
  const { spec, stations } = opened.job;
  const knots = typeof options.knots === "object" ? [...options.knots] : stations.knots;
  return { ...opened, job: recordChanges({ spec, stations: { ...stations, knots } }, "script") };
}

/**
 * Reads a CSV or similar file as an array of rows, ready to filter or change.
 *
 * @example
 * const high = readStations("tmax.csv").filter((row) => Number(row.elevation) > 2500);
 */
export function readStations(path: string, options: ReadOptions = {}): Row[] {
  checkValue("read the stations", "the path", path, "string");
  checkOptions("read the stations", options, typesOf(READING));
  const table = tableOf("read the stations", path, options);
  const rows = rowsOf(table);
  for (const text of table.warnings) host.notify(warning("table", text));
  return rows;
}

/**
 * Reads files of any kind, with `fit`'s options, as the rows that `climspline table` writes.
 *
 * @example
 * const rows = await readArchive(["tmax.csv"], { where: "elevation > 2500" });
 */
export async function readArchive(
  files: string | readonly string[],
  options: TableFitOptions = {},
): Promise<Row[]> {
  const call = "read the archive";
  checkValue(call, "the files", files, "string|array");
  for (const name of [files].flat()) checkValue(call, "a file's name", name, "string");
  checkOptions(call, options, typesOf(TABLE_FIT));
  const { header, rows, notices } = await readAsRows(files, options);
  notices.forEach(host.notify);
  const rowOf = (cells: (string | number)[]): Row =>
    Object.fromEntries(header.map((name, j) => [name, cells[j]]));
  return asRows(Array.from(rows(), rowOf));
}

/**
 * Fits surfaces to stations: one table or several, rows, a command file, or a model's job. The options
 * are the flags of `climspline fit` in camel case. It writes nothing.
 *
 * @example
 * const rain = await fit("rain.csv", {
 *   spline: "lon,lat,elevation/1000", values: "jun:aug", transform: "sqrt",
 * });
 */
export async function fit(
  stations: TableSource | readonly string[] | FitJob,
  options: FitOptions = {},
): Promise<Model> {
  const subject = await subjectOf("fit", stations, options);
  return wrapModel(calculate(fitTask, subject, options, host).fit, subject.inputs);
}

/**
 * Chooses knots as SELNOT does, and returns their rows, from 0, for `fit`'s `knots`.
 *
 * @example
 * const knots = await chooseKnots("tmax.csv", { spline: "lon,lat", values: "jul", knots: 60 });
 */
export async function chooseKnots(
  stations: TableSource | readonly string[] | FitJob,
  options: FitOptions & { knots: number },
): Promise<number[]> {
  checkValue("choose knots", 'the option "knots"', options?.knots, "number");
  const { job, notices } = await subjectOf("choose knots", stations, { ...options, knots: [] });
  notices.forEach(host.notify);
  return knotsFor(job, options.knots).knots;
}

/**
 * Writes a model file; or, if the name ends in .sur, that and its .cov for LAPPNT and LAPGRD.
 *
 * @example
 * save(model, "tmax.model");
 */
export function save(model: Model, path: string): void {
  checkValue("save", "the path", path, "string");
  const { model: inside, files } = unwrapModel("save", model);
  const target = resolveOutput(path);
  using outputs = new Outputs(files);
  if (!/\.sur$/i.test(target)) {
    saveModel(outputs, target, unwrapFit("save a model file", model));
  } else {
    writeSurfaceFile(outputs.create(target), inside);
    if (hasErrors(splineOf(inside))) {
      writeCovarianceFile(outputs.create(target.replace(/sur$/i, "cov")), inside);
    }
  }
  outputs.commit();
}

/**
 * Reads a model file, or a .sur with the .cov that is named or beside it.
 *
 * @example
 * save(model, "kept.sur");
 * const kept = load("kept.sur");
 */
export function load(path: string, options: { cov?: string } = {}): Model {
  checkValue("load", "the path", path, "string");
  checkOptions("load", options, { cov: "string" });
  return wrapModel(openModel(path, { ...options, errors: "model", whole: true }).model);
}

/**
 * Runs one of the ANUSPLIN programs on a command file, and writes the files that it names. Gives
 * its log and, from a fitting program, the model.
 *
 * @example
 * await Deno.writeTextFile("more.cmd", "old.not\n99\n0\n\nnew.not\n7\n0\n");
 * await Deno.writeTextFile("old.not", "1\n2\n");
 * const { log } = await runCommands("addnot", "more.cmd");
 */
export async function runCommands(
  program: string,
  path: string,
  options: { dialect?: string; fullErrors?: boolean } = {},
): Promise<{ log: string; model?: Model }> {
  checkValue("run the commands", "the program", program, "string");
  checkValue("run the commands", "the path", path, "string");
  checkOptions("run the commands", options, { dialect: "string", fullErrors: "boolean" });
  const { log, fit, warnings } = await runProgram(program, readText(path), {
    ...options,
    file: path,
    monitor: host.monitor,
  });
  for (const text of warnings) host.notify(warning("program", text));
  const result = { log, model: fit && wrapModel(fit, [path]) };
  return printingAs(
    result,
    () =>
      `Ran ${program}: .log has ${log.split("\n").length} lines${
        fit ? ", and .model is the fit" : ""
      }.`,
  );
}
