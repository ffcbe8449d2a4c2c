/** Reading stations, fitting, and keeping models. */
import { runProgram } from "../anusplin/run_program.ts";
import { refineKnots } from "../assess/refinement.ts";
import { wrap } from "../base/layout.ts";
import { writeCovarianceFile, writeModelFile, writeSurfaceFile } from "../formats/stored/mod.ts";
import type { TableOptions } from "../formats/tables/text_table.ts";
import { readText } from "../io/decode.ts";
import { Outputs } from "../io/output.ts";
import { resolveOutput } from "../io/paths.ts";
import { selectKnots } from "../spline/knots/knots.ts";
import { type FitJob, fitSplines, hasErrors } from "../spline/mod.ts";
import { type AnyJob, openJob } from "../tasks/any_fit.ts";
import { openModel } from "../tasks/model_inputs.ts";
import { tableJob } from "../tasks/table_job.ts";
import type { TableFitOptions } from "../tasks/table_options.ts";
import { checkOptions, checkValue, host, type Kinds, LIST } from "./arguments.ts";
import { type Model, unwrapFit, unwrapModel, wrapModel } from "./model.ts";
import { printingAs, type Row, rowsOf, tableOf, type TableSource } from "./rows.ts";

export type ReadOptions = Omit<TableOptions, "expected">;

/** The flags of `climspline fit`, in camel case. */
export interface FitOptions extends Partial<Omit<TableFitOptions, "knots">> {
  /** How many to choose, "auto", "all", a knot file, or the rows (from 0) that are knots. */
  knots?: number | string | readonly number[];
  refineKnots?: boolean;
  /** A command file's, if it cannot be told. */
  dialect?: string;
}

const READ_KINDS: Kinds<ReadOptions> = {
  delimiter: "string",
  decimal: "string",
  encoding: "string",
};
// deno-fmt-ignore
const FIT_KINDS: Kinds<FitOptions> = {
  ...READ_KINDS, spline: LIST, covariates: LIST, surfaceSpline: LIST, surfaceCovariates: LIST,
  values: LIST, label: "string", by: LIST, variances: LIST, title: "string", units: LIST,
  transform: "string", order: "number", smoothing: LIST, commonRho: "boolean",
  knots: `number|${LIST}`, patches: "boolean|number", refineKnots: "boolean", limits: LIST,
  anisotropy: LIST, missing: `number|${LIST}`, missingBelow: "number", flags: "string",
  dialect: "string",
};

export function passOn(warnings: string[]): void {
  for (const warning of warnings) host.warn(wrap(warning, "Warning: "));
}

async function jobOf(
  call: string,
  source: TableSource | FitJob,
  options: FitOptions,
): Promise<AnyJob> {
  checkValue(call, "the stations", source, "string|array|object");
  checkOptions(call, options, FIT_KINDS);
  const rows = typeof options.knots === "object" ? [...options.knots] : undefined;
  const given = { ...options, knots: rows ? "all" : options.knots } as TableFitOptions;
  const opened: AnyJob = typeof source === "string"
    ? await openJob(source, given)
    : Array.isArray(source) || !("surfaces" in source)
    ? await tableJob(tableOf(call, source as Row[]), given)
    : { job: source, lines: [], inputs: [], warnings: [], notes: [] };
  if (opened.lines.length === 0 || opened.answers) {
    // A job or a command file has its own settings; only these can be laid over them.
    checkOptions(call, options, { knots: "array", refineKnots: "boolean", dialect: "string" });
  }
  passOn([...opened.warnings, ...opened.notes]);
  return rows ? { ...opened, job: { ...opened.job, knots: rows } } : opened;
}

/**
 * Reads a CSV or similar file as an array of rows, ready to filter or change.
 *
 * @example
 * const high = readStations("tmax.csv").filter((row) => Number(row.elevation) > 2500);
 */
export function readStations(path: string, options: ReadOptions = {}): Row[] {
  checkValue("read the stations", "the path", path, "string");
  checkOptions("read the stations", options, READ_KINDS);
  const table = tableOf("read the stations", path, options);
  const rows = rowsOf(table);
  passOn(table.warnings);
  return rows;
}

/**
 * Fits surfaces to stations: a table, rows, a command file, or a model's job. The options
 * are the flags of `climspline fit` in camel case. It writes nothing.
 *
 * @example
 * const rain = await fit("rain.csv", {
 *   spline: "lon,lat,elevation/1000", values: "jun:aug", transform: "sqrt",
 * });
 */
export async function fit(
  stations: TableSource | FitJob,
  options: FitOptions = {},
): Promise<Model> {
  const { job, inputs } = await jobOf("fit", stations, options);
  return wrapModel(
    options.refineKnots ? refineKnots(job, host.monitor).fit : fitSplines(job, host.monitor),
    inputs,
  );
}

/**
 * Chooses knots as SELNOT does, and returns their rows, from 0, for `fit`'s `knots`.
 *
 * @example
 * const knots = await chooseKnots("tmax.csv", { spline: "lon,lat", values: "jul", knots: 60 });
 */
export async function chooseKnots(
  stations: TableSource | FitJob,
  options: FitOptions & { knots: number },
): Promise<number[]> {
  checkValue("choose knots", 'the option "knots"', options?.knots, "number");
  return selectKnots(
    (await jobOf("choose knots", stations, { ...options, knots: [] })).job,
    options.knots,
  ).knots;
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
    writeModelFile(outputs.create(target), unwrapFit("save a model file", model));
  } else {
    writeSurfaceFile(outputs.create(target), inside);
    if (hasErrors(inside)) {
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
  return wrapModel(openModel(path, { ...options, errors: "model" }).model);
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
  passOn(warnings);
  const result = { log, model: fit && wrapModel(fit, [path]) };
  return printingAs(
    result,
    () =>
      `Ran ${program}: .log has ${log.split("\n").length} lines${
        fit ? ", and .model is the fit" : ""
      }.`,
  );
}
