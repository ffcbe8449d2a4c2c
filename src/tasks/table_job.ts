/** Builds a fit's job from a table with named columns. */
import { basename } from "node:path";
import { pick } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import { oneForEach, refuse, splitItems } from "../base/lists.ts";
import { printable, quote } from "../base/text.ts";
import { expressionFor } from "../data/expression.ts";
import { readFlagFile } from "../formats/stored/flag_file.ts";
import { readTable, type Table } from "../formats/tables/text_table.ts";
import { resolveInput } from "../io/paths.ts";
import type { Column, FitJob, SurfaceData, Variable } from "../spline/job.ts";
import { DEFAULT_PATCH_SIZE, lowestOrder } from "../spline/mod.ts";
import { type Evaluated, TableColumns } from "./table_columns.ts";
import { chooseKnots } from "./table_knots.ts";
import { describeOmissions } from "./table_omissions.ts";
import { parseSmoothing, type TableFitOptions, TRANSFORMATIONS } from "./table_options.ts";
import { longShape, type Shape, wideShape } from "./table_shape.ts";
import { describeVariables } from "./table_variables.ts";

export type { TableFitOptions };

export interface TableJob {
  job: FitJob;
  /** The line of the table on which each point first appears. */
  lines: number[];
  /** Every file that was read, for `Outputs` to protect. */
  inputs: string[];
  /** What may be wrong with the data. Printable, like the notes. */
  warnings: string[];
  /** What was chosen for the user, such as knots. */
  notes: string[];
}

const LABEL_NAME = /^((station|stn|site|gauge)[ _.]?(id|no|number|code|name)?|id|label|name)$/i;

/** Reads a table, wide or long, and makes the job that the options describe. */
export async function tableJob(
  source: string | Table,
  options: TableFitOptions,
): Promise<TableJob> {
  const made = await readPoints(source, options);
  const { job, inputs, warnings, notes } = made;
  if (options.flags !== undefined) {
    const path = resolveInput(options.flags);
    const read = readFlagFile(path, job.labels, job.surfaces.length);
    job.surfaces.forEach((surface, s) => surface.flags = read.flags[s]);
    inputs.push(path);
    warnings.push(...read.warnings);
  }
  warnings.push(...describeOmissions(made, options));
  if (options.patches) {
    job.patches = options.patches === true ? DEFAULT_PATCH_SIZE : options.patches;
  }
  const { knots, note, path } = chooseKnots(job, options.knots);
  if (knots) job.knots = knots;
  if (note) notes.push(note);
  if (path) inputs.push(path);
  return made;
}

/** The job before flags and knots, which is all that a table of validation points needs. */
export async function readPoints(
  source: string | Table,
  options: TableFitOptions,
): Promise<TableJob> {
  checkOptions(options);
  const expected = [options.spline, options.covariates, options.values, options.label].flatMap(
    splitItems,
  );
  const table = typeof source === "string" ? readTable(source, { ...options, expected }) : source;
  const columns = new TableColumns(table, options);
  const evaluateAll = async (option: "spline" | "covariates" | "values"): Promise<Evaluated[]> => {
    const all = [];
    for (const item of columns.expand(options[option], option)) {
      all.push(await columns.evaluate(item, { isData: option === "values" }));
    }
    return all;
  };
  const spline = await evaluateAll("spline");
  const shared = [...spline, ...await evaluateAll("covariates")];
  const values = await evaluateAll("values");
  checkDistinct(shared, values);

  const labelColumn = options.label === undefined
    ? table.header.findIndex((name) => LABEL_NAME.test(name))
    : table.column(options.label);
  const given = labelColumn >= 0 ? table.text(labelColumn) : undefined;
  const by = columns.expand(options.by, "by");
  const shape = by.length > 0
    ? longShape(table, by, given, shared.map(({ values }) => values))
    : wideShape(table);
  const grid = new SurfaceGrid(columns, shape, values);

  const variables = shared.map(({ expression }, v): Variable => ({
    name: expression.text,
    role: v < spline.length ? "spline" : "covariate",
  }));
  const data: Column[] = shared.map(({ values }) => pick(values, shape.rows));
  for (
    const [role, list] of [["spline", options.surfaceSpline], [
      "covariate",
      options.surfaceCovariates,
    ]] as const
  ) {
    for (const item of splitItems(list)) {
      const { name, arrays } = await grid.perSurface(
        item,
        role === "spline" ? "surface-spline" : "surface-covariates",
      );
      variables.push({ name, role, perSurface: true });
      data.push(arrays);
    }
  }

  const job: FitJob = {
    title: options.title ?? basename(table.file),
    labels: shape.rows.map((row, point) => given?.[row] || String(point + 1)),
    variables,
    columns: data,
    surfaces: await grid.surfaces(options),
    transformation: options.transform ?? "none",
    order: options.order ??
      Math.max(2, lowestOrder(variables.filter(({ role }) => role === "spline").length)),
  };
  if (options.commonRho) job.commonRho = true;
  await describeVariables(job, options);
  const warnings = [...table.warnings, ...columns.undeclaredCodes(given)];
  return {
    job,
    lines: shape.rows.map((row) => table.lines[row]),
    inputs: [table.file],
    warnings,
    notes: [],
  };
}

/** The surfaces: each column of values, for each date of a long table. */
class SurfaceGrid {
  #cells: { name: string; value: Evaluated; rows: ArrayLike<number> }[];

  constructor(readonly columns: TableColumns, shape: Shape, values: Evaluated[]) {
    this.#cells = values.flatMap((value) =>
      shape.groups.map(({ name, rows }) => ({
        name: !name ? value.name : values.length > 1 ? `${value.name}_${name}` : name,
        value,
        rows,
      }))
    );
  }

  async surfaces(options: TableFitOptions): Promise<SurfaceData[]> {
    const smoothing = parseSmoothing(options.smoothing, this.#cells.length);
    const surfaces = this.#cells.map(({ name, value, rows }, s): SurfaceData => ({
      name,
      values: pick(value.values, rows),
      smoothing: smoothing[s],
    }));
    const items = this.columns.expand(options.variances, "variances");
    if (items.length === 0) return surfaces;

    const all = await this.#evaluateEach(oneForEach(items, surfaces.length, "variances"));
    const { table } = this.columns;
    surfaces.forEach((surface, s) => {
      const { rows } = this.#cells[s];
      surface.variances = pick(all[s].values, rows);
      const point = surface.variances.findIndex((variance, i) =>
        !(variance > 0) && !Number.isNaN(surface.values[i])
      );
      if (point < 0) return;
      const found = Number.isNaN(surface.variances[point]) ? "no value" : surface.variances[point];
      throw new InputError(
        `Cannot weight ${quote(surface.name)} by ${
          quote(all[s].name)
        }: found ${found}; a relative variance must be above 0`,
        { file: table.file, line: table.lines[rows[point]] },
      );
    });
    return surfaces;
  }

  /** A surface variable's values, and the name from which `expressionFor` recovers its columns. */
  async perSurface(
    item: string,
    option: string,
  ): Promise<{ name: string; arrays: Float64Array[] }> {
    const braced = /\{([^{}=]+:[^{}=]+)\}/.exec(item);
    const range = this.columns.range(braced?.[1] ?? item, option);
    if (range && range.length !== this.#cells.length) {
      refuse(
        option,
        item,
        `found ${range.length} columns for ${this.#cells.length} surfaces; give one for each`,
      );
    }
    const choice = range &&
      `{${this.#cells.map(({ name }, s) => `${name}=${range[s]}`).join(";")}}`;
    const template = !choice ? item : braced ? item.replace(braced[0], () => choice) : choice;
    const all = await this.#evaluateEach(this.#cells.map(() => template));
    const name = template.includes("{") ? template : all[0].expression.text;
    return { name, arrays: all.map(({ values }, s) => pick(values, this.#cells[s].rows)) };
  }

  async #evaluateEach(templates: string[]): Promise<Evaluated[]> {
    const texts = templates.map((template, s) => expressionFor(template, this.#cells[s].name));
    const known = new Map<string, Evaluated>();
    for (const text of new Set(texts)) known.set(text, await this.columns.evaluate(text));
    return texts.map((text) => known.get(text)!);
  }
}

function checkOptions({ spline, surfaceSpline, values, transform, order }: TableFitOptions): void {
  if (splitItems(spline).length + splitItems(surfaceSpline).length === 0) {
    throw new InputError(
      "Cannot fit without spline variables; name their columns, as in --spline lon,lat",
    );
  }
  if (splitItems(values).length === 0) {
    throw new InputError("Cannot fit without values; name their columns, as in --values jan:dec");
  }
  if (transform !== undefined && !TRANSFORMATIONS.includes(transform)) {
    refuse("transform", String(transform), `give one of ${TRANSFORMATIONS.join(", ")}`);
  }
  if (order !== undefined && !(Number.isInteger(order) && order > 0)) {
    refuse("order", String(order), "give a whole number, usually 2");
  }
}

/** A range that sweeps up a coordinate, or a name given twice, is a slip. */
function checkDistinct(variables: Evaluated[], values: Evaluated[]): void {
  const seen = new Set<string>();
  for (const { name } of [...variables, ...values]) {
    if (seen.has(name)) {
      throw new InputError(
        `Cannot use ${
          printable(name)
        } twice; name it once among --spline, --covariates and --values`,
      );
    }
    seen.add(name);
  }
}
