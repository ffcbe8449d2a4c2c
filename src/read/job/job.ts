/** Builds a fit's job from a table with named columns. */
import { basename } from "node:path";
import { InputError } from "../../base/errors.ts";
import { refuse, splitItems } from "../../base/lists.ts";
import { note, warning } from "../../base/notice.ts";
import { printable } from "../../base/text.ts";
import { outlineOf } from "../../data/expression.ts";
import { rowLabel, type Stations, withFlags } from "../../data/stations.ts";
import { readFlagFile } from "../../formats/stored/flag_file.ts";
import { resolveInput } from "../../io/paths.ts";
import { dateKey } from "../../model/model.ts";
import type { DraftSpec } from "../../model/place.ts";
import { type Job, TRANSFORMATIONS, type Variable } from "../../model/spec.ts";
import { checkOrder, DEFAULT_PATCH_SIZE, type Kernel, lowestOrder } from "../../spline/mod.ts";
import type { Column } from "../../spline/problem.ts";
import type { Subject } from "../../tasks/task.ts";
import { checkCells } from "../stations/cell_checks.ts";
import { type Evaluated, TableColumns } from "../stations/columns.ts";
import { chooseKnots } from "./knots.ts";
import { layOut } from "../stations/layout.ts";
import { parseModelOptions } from "../model_options.ts";
import { describeOmissions } from "./omissions.ts";
import { Places } from "../stations/places.ts";
import { checkPositions } from "./position_checks.ts";
import { readTables, type TableInput } from "../table/table.ts";
import { formerLabels } from "../stations/row_keys.ts";
import {
  aggregateSeries,
  checkAggregate,
  checkScales,
  labelColumn,
  readValues,
} from "../stations/series.ts";
import { parseSmoothing, type TableFitOptions } from "../options.ts";
import { SurfaceGrid, type SurfaceVariable } from "../stations/surfaces.ts";
import { describeSkipped, skipThin } from "./thin.ts";
import { describeVariables } from "./variables.ts";

/** A job, with what reading it showed. */
export interface TableJob extends Subject {
  job: Job;
  /** What release 1 called the points, if that was not their ids. */
  formerIds?: string[];
}

const USUAL_ORDER = 2;
/** A spec with nothing in it, for asking of variables alone which are position. */
const BARE: DraftSpec = {
  title: "",
  variables: [],
  transformation: "none",
  order: USUAL_ORDER,
  smoothing: [],
};

/** Reads a table, wide or long, and makes the job that the options describe. */
export async function tableJob(
  source: TableInput,
  options: TableFitOptions,
): Promise<TableJob> {
  const { job: whole, inputs, notices, formerIds } = await readPoints(source, options);
  // A flag file has a column for each surface that was fitted.
  let { job, skipped } = skipThin(whole);
  if (options.flags !== undefined) {
    const path = resolveInput(options.flags);
    const { flags, warnings } = readFlagFile(
      path,
      job.stations.ids,
      job.stations.surfaces.length,
      formerIds,
    );
    job.stations = withFlags(job.stations, flags);
    inputs.push(path);
    notices.push(...warnings.map((text) => warning("flag-file", text, { option: "flags" })));
    const flagged = skipThin(job);
    job = flagged.job;
    skipped = [...skipped, ...flagged.skipped];
  }
  notices.push(...describeOmissions(whole, options), ...describeSkipped(skipped));
  notices.push(...checkPositions(job, options));
  const chosen = chooseKnots(job, options.knots, formerIds !== undefined);
  if (chosen.knots) job.stations.knots = chosen.knots;
  if (chosen.note) notices.push(note("knots", chosen.note, { option: "knots" }));
  if (chosen.path) inputs.push(chosen.path);
  return { job, inputs, notices, skipped: job.spec.by && skipped };
}

function orderOf(dimensions: number, given?: number, kernel?: Kernel): number {
  const order = given ?? Math.max(USUAL_ORDER, lowestOrder(dimensions));
  checkOrder(dimensions, order, kernel);
  return order;
}

function columnVariable(expression: string, role: Variable["role"]): Variable {
  return { label: expression, expression, role, source: "column" };
}

/** The variables that differ by surface, with their values. */
async function surfaceVariables(
  options: TableFitOptions,
  perSurface: (item: string, option: string) => Promise<SurfaceVariable>,
): Promise<[Variable, Column][]> {
  const lists = [
    ["spline", options.surfaceSpline, "surface-spline"],
    ["covariate", options.surfaceCovariates, "surface-covariates"],
  ] as const;
  const found: [Variable, Column][] = [];
  for (const [role, list, option] of lists) {
    for (const item of splitItems(list)) {
      const { name, arrays } = await perSurface(item, option);
      found.push([{ ...columnVariable(name, role), perSurface: true }, arrays]);
    }
  }
  return found;
}

/** The job before flags and knots, which is all that a table of validation points needs. */
export async function readPoints(
  source: TableInput,
  options: TableFitOptions,
): Promise<TableJob> {
  checkOptions(options);
  const table = await readTables(source, options);
  const columns = new TableColumns(table, options);
  const splineItems = [
    ...columns.expand(options.spline, "spline"),
    ...splitItems(options.surfaceSpline),
  ];
  const parts = parseModelOptions(options);
  const order = orderOf(splineItems.length, options.order, options.kernel);
  const spline = columns.expand(options.spline, "spline");
  const items = [...spline, ...columns.expand(options.covariates, "covariates")];
  const outlined = items.map((item, v) =>
    columnVariable(outlineOf(item, table.names).text, v < spline.length ? "spline" : "covariate")
  );
  using places = new Places(
    options,
    { ...BARE, variables: outlined },
    (name, rows) => columns.at(name, rows),
  );
  columns.places = places;
  items.forEach((item) => columns.inputsOf(item));
  const values = await readValues(columns);
  const label = labelColumn(table, options);
  const shape = await layOut(columns, { variables: items, values, label });
  checkAggregate(options, shape.time);
  const shared = await columns.evaluateAll(items, { rows: shape.rows });
  // The linear kernel has no polynomial, so a spline variable may be a covariate too.
  const byRole = parts.kernel
    ? [shared.slice(0, spline.length), shared.slice(spline.length)]
    : [shared];
  for (const variables of byRole) checkDistinct(variables, values);

  const grid = new SurfaceGrid(columns, shape.sources);
  const common = shared.map(({ expression, values }, v): [Variable, Column] => [
    columnVariable(expression.text, v < spline.length ? "spline" : "covariate"),
    values,
  ]);
  const read = await grid.surfaces(options);
  const merged = options.aggregate && aggregateSeries(read, shape.time!, options);
  const surfaces = merged ? merged.surfaces : read;
  const time = merged ? merged.aggregation.time : shape.time;
  const by = merged && !time ? ["month"] : shape.by;
  const perSurface = async (item: string, option: string): Promise<SurfaceVariable> => {
    if (places.givesSurfaces(item)) {
      const keys = surfaces.map((surface, s) => dateKey(time, s) ?? surface.name);
      return { name: item, arrays: await places.bySurface(item, keys, shape.rows) };
    }
    const { name, arrays } = await grid.perSurface(item, option);
    return { name, arrays: merged ? merged.aggregation.reduce(arrays) : arrays };
  };
  const variables = [...common, ...await surfaceVariables(options, perSurface)];

  const draft: DraftSpec = {
    title: options.title ?? basename(table.file),
    variables: variables.map(([variable]) => variable),
    transformation: options.transform ?? "none",
    order,
    smoothing: parseSmoothing(options.smoothing, surfaces.length),
    ...options.commonRho && { commonRho: true },
    ...options.patches &&
      { patches: options.patches === true ? DEFAULT_PATCH_SIZE : options.patches },
    ...by && { by },
    ...parts,
  };
  await describeVariables(draft, options, shape.time?.variables ?? values);
  const { spec, columns: data } = await places.settle(
    draft,
    variables.map(([, column]) => column),
    shape.rows,
  );
  const labels = label === undefined ? [] : table.text(label, shape.rows);
  const stations: Stations = {
    ids: shape.rows.map((_, point) => labels[point] || rowLabel(point)),
    columns: data,
    surfaces,
    position: places.position(shape.rows),
    ...time && { time },
    origin: {
      file: table.file,
      lines: shape.rows.map((row) => table.lines[row]),
      valueLines: by && !merged ? grid.valueLines() : undefined,
      files: table.files,
    },
  };
  const notices = [
    ...table.notices,
    ...shape.notices,
    ...places.notices,
    ...merged ? merged.notices : [],
    ...checkScales(table, values),
    ...checkCells(columns, label),
  ];
  const formerIds = formerLabels(table, stations, options);
  return {
    job: { spec, stations },
    inputs: [...table.inputs, ...places.files],
    notices,
    formerIds,
  };
}

function checkOptions({ spline, surfaceSpline, transform, order }: TableFitOptions): void {
  if (splitItems(spline).length + splitItems(surfaceSpline).length === 0) {
    throw new InputError(
      "Cannot fit without spline variables; name their columns, as in --spline lon,lat",
    );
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
