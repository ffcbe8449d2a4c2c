/** A table's sites, variables and values, as a job that has no flags or knots yet. */
import { isLikeRain } from "../../assess/automatic/quantity.ts";
import {
  cleanBeforeAggregating,
  type CleanedSeries,
  withSeriesCleaned,
} from "../../assess/cleaning/clean.ts";
import { warnOfExcess } from "../../assess/cleaning/excess.ts";
import { InputError } from "../../base/errors.ts";
import { oneForEach, refuse } from "../../base/lists.ts";
import type { Notice } from "../../base/notice.ts";
import { compact } from "../../base/objects.ts";
import { printable } from "../../base/text.ts";
import { outlineOf } from "../../data/expression.ts";
import { linkSites } from "../../data/identity.ts";
import type { Measure } from "../../data/measure.ts";
import type { Stations, SurfaceData } from "../../data/stations.ts";
import { measuresOf, withMeasures } from "../../data/surface_facts.ts";
import { Table } from "../../data/table.ts";
import type { Crs } from "../../geo/crs/crs.ts";
import { rasterKey } from "../../model/model.ts";
import { type DraftSpec, settlePlace } from "../../model/place.ts";
import type { Job, Spec, Variable } from "../../model/spec.ts";
import { checkOrder, lowestOrder } from "../../spline/mod.ts";
import type { Column } from "../../spline/problem.ts";
import type { ReadRequest } from "../request.ts";
import { type Aggregated, aggregateSeries } from "../stations/aggregated.ts";
import { checkCells } from "../stations/cell_checks.ts";
import { type Evaluated, TableColumns } from "../stations/columns.ts";
import { checkHeights, type HeightsRead } from "../stations/heights.ts";
import { type Layout, layOut } from "../stations/layout.ts";
import { titleOf } from "../stations/measures.ts";
import { Places } from "../stations/places.ts";
import { formerLabels } from "../stations/row_keys.ts";
import { SurfaceGrid, type SurfaceVariable } from "../stations/surfaces.ts";
import { checkScales, labelColumn, labelsAt, readValues } from "../stations/values.ts";
import type { ModelRequest } from "./request.ts";
import type { Skipped } from "./thin.ts";
import { describeVariables } from "./variables.ts";

/** A job, with what reading it showed. */
export interface TableJob {
  job: Job;
  /** The files that were read. */
  inputs: string[];
  notices: Notice[];
  /** The dates of a series that were too thin to fit. */
  skipped?: Skipped[];
  /** What release 1 called the points, if that was not their ids. */
  formerIds?: string[];
  heights?: HeightsRead;
  /** For normals, the years that each was required to have. */
  minYears?: number;
  /** Set where hours that were taken to start at their stamps have turned out to be of rain. */
  hasRainFromStamps?: boolean;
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

function orderOf(dimensions: number, { order: given, kernel }: Partial<Spec>): number {
  const order = given ?? Math.max(USUAL_ORDER, lowestOrder(dimensions));
  checkOrder(dimensions, order, kernel);
  return order;
}

function columnVariable(expression: string, role: Variable["role"]): Variable {
  return { label: expression, expression, role, source: "column" };
}

/** The variables that differ by surface, with their values. */
async function surfaceVariables(
  request: ReadRequest,
  perSurface: (item: string, option: string) => Promise<SurfaceVariable>,
): Promise<[Variable, Column][]> {
  const lists = [
    ["spline", request.surfaceSpline, "surface-spline"],
    ["covariate", request.surfaceCovariates, "surface-covariates"],
    ["covariate", request.background, "background"],
  ] as const;
  if (request.background.items.length > 1) {
    refuse("background", request.background.typed.join(), "give one name");
  }
  const found: [Variable, Column][] = [];
  for (const [role, list, option] of lists) {
    for (const item of list.items) {
      const { name, arrays } = await perSurface(item, option);
      const variable = { ...columnVariable(name, role), perSurface: true };
      found.push([
        option === "background" ? { ...variable, isBackground: true } : variable,
        arrays,
      ]);
    }
  }
  return found;
}

/** Whoever asks for dry days has said what the values are. */
function asRain(measure: Measure): Measure {
  return measure.quantity === "rain"
    ? measure
    : { ...measure, quantity: "rain", evidence: "given" };
}

/** Cleans the dates that are about to be aggregated, on a scale that no option changes. */
function cleanSeries(stations: Stations, variables: Variable[], crs?: Crs): CleanedSeries {
  const transformation = isLikeRain(stations.surfaces) ? "sqrt" : "none";
  const draft: DraftSpec = { ...BARE, ...crs && { crs }, variables, transformation };
  return cleanBeforeAggregating({ spec: settlePlace(draft, stations.columns), stations });
}

/** What aggregating gives, and any cleaning before it; neither, if it was not asked for. */
function aggregatedOf(
  stations: Stations,
  variables: Variable[],
  layout: Layout,
  { request, model }: { request: ReadRequest; model: ModelRequest },
): { cleaned?: CleanedSeries; merged?: Aggregated } {
  if (!request.aggregate) return {};
  const cleaned = model.parts.cleans
    ? cleanSeries(stations, variables, model.place.crs)
    : undefined;
  const series = { ...stations, surfaces: cleaned?.surfaces ?? stations.surfaces };
  return { cleaned, merged: aggregateSeries(series, layout, request) };
}

function hasRainFromStamps({ time }: Layout, surfaces: SurfaceData[]): boolean {
  return time?.unit === "hour" &&
    surfaces.some(({ measure, step }) => measure.quantity === "rain" && step!.start === step!.date);
}

/** It is all that a table of validation points needs. `settle` sees the values before they are aggregated. */
export async function pointsOf(
  table: Table,
  request: ReadRequest,
  model: ModelRequest,
  settle = (surfaces: SurfaceData[]): SurfaceData[] => surfaces,
): Promise<TableJob> {
  const { parts } = model;
  const columns = new TableColumns(table, request, parts.title);
  const spline = columns.expand("spline");
  const order = orderOf(spline.length + request.surfaceSpline.items.length, parts);
  const items = [...spline, ...columns.expand("covariates")];
  const roleOf = (v: number): Variable["role"] => v < spline.length ? "spline" : "covariate";
  const outlined = items.map((item, v) =>
    columnVariable(outlineOf(item, table.names).text, roleOf(v))
  );
  using places = new Places(
    model.place,
    { ...BARE, variables: outlined },
    (name, rows) => columns.at(name, rows),
  );
  columns.places = places;
  items.forEach((item) => columns.inputsOf(item));
  const values = await readValues(columns);
  const label = labelColumn(table, request);
  const shape = await layOut(columns, { variables: items, values, label });
  const shared = await columns.evaluateAll(items, { rows: shape.rows });
  // The linear kernel has no polynomial, so a spline variable may be a covariate too.
  const byRole = parts.kernel
    ? [shared.slice(0, spline.length), shared.slice(spline.length)]
    : [shared];
  for (const variables of byRole) checkDistinct(variables, values);

  const grid = new SurfaceGrid(columns, shape.sources);
  const common = shared.map(({ expression, values }, v): [Variable, Column] => [
    columnVariable(expression.text, roleOf(v)),
    values,
  ]);
  const ids = labelsAt(table, shape.rows, label);
  const given = await grid.surfaces();
  const read = settle(
    parts.stages?.dryDays || parts.stages?.censored ? withMeasures(given, asRain) : given,
  );
  const sites = { ids, columns: common.map(([, column]) => column), surfaces: read };
  const stationOf = linkSites(sites);
  const ofSites = common.map(([variable]) => variable);
  const { cleaned, merged } = aggregatedOf({ ...sites, stationOf }, ofSites, shape, {
    request,
    model,
  });
  const surfaces = merged ? merged.surfaces : read;
  const time = merged ? merged.time : shape.time;
  const by = merged && !time ? ["month"] : shape.by;
  const perSurface = async (item: string, option: string): Promise<SurfaceVariable> => {
    if (places.givesSurfaces(item)) {
      const keys = surfaces.map((surface) => rasterKey({ time }, surface));
      return { name: item, arrays: await places.bySurface(item, keys, shape.rows) };
    }
    const { name, arrays } = await grid.perSurface(item, option);
    return { name, arrays: merged ? merged.means(arrays) : arrays };
  };
  const variables = [...common, ...await surfaceVariables(request, perSurface)];

  const draft: DraftSpec = {
    ...parts,
    ...compact({ by, time }),
    title: titleOf(columns),
    variables: variables.map(([variable]) => variable),
    order,
    smoothing: oneForEach(model.smoothing, surfaces.length, "smoothing"),
  };
  const measured = [...values, ...measuresOf(read)].flatMap(({ name }) => name ?? []);
  await describeVariables(draft.variables, model, request.units, measured);
  const { spec, columns: data } = await places.settle(
    draft,
    variables.map(([, column]) => column),
    shape.rows,
  );
  const heights = await places.compareWithDem(spec, shape.rows);
  const stations: Stations = {
    ids,
    stationOf,
    columns: data,
    surfaces,
    position: places.position(shape.rows),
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
    ...checkHeights(heights),
    ...cleaned ? warnOfExcess(cleaned.entry) : [],
    ...merged ? merged.notices : [],
    ...checkScales(table, values),
    ...checkCells(columns, label),
  ];
  const job = { spec, stations };
  return {
    job: cleaned ? withSeriesCleaned(job, cleaned) : job,
    inputs: [...table.inputs, ...places.files],
    notices,
    formerIds: formerLabels(table, stations, request),
    heights,
    minYears: merged?.minYears,
    hasRainFromStamps: hasRainFromStamps(shape, read),
  };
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
