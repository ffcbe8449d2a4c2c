/** Values and errors at sites and on grids, and reading rasters. */
import { InputError } from "../base/errors.ts";
import { openRaster } from "../formats/raster/mod.ts";
import { describeGeometry } from "../geo/geometry.ts";
import type { Geometry } from "../geo/raster.ts";
import {
  Gridder,
  type GridFileOptions,
  type GridOptions,
  planGrid,
  warnOfInputs,
} from "../grid/mod.ts";
import { mainFilesOf } from "../grid/targets.ts";
import { sliceIn, slicesOf } from "../model/slices.ts";
import { Tally } from "../model/summary.ts";
import { READING } from "../read/options/files.ts";
import { readSites } from "../read/table/table.ts";
import { gridTask, openGrid } from "../tasks/grid.ts";
import { predictTask } from "../tasks/predict.ts";
import type { PredictTableOptions } from "../tasks/predict_table.ts";
import { calculate, performOn } from "../tasks/task.ts";
import { checkOptions, checkValue, host, typesOf } from "./arguments.ts";
import { type Model, unwrapModel } from "./model.ts";
import {
  asRows,
  describeRows,
  printingAs,
  type Row,
  rowsOf,
  tableOf,
  type TableSource,
} from "./rows.ts";

/** A grid in memory. Each layer runs from the north-west by rows, with NaN for no data. */
export interface Raster extends Geometry {
  layers: Record<string, Float64Array>;
}

const MOST_IN_MEMORY = 2.5e8;

function checkRoom({ columns, rows }: Geometry, layers: number, remedy: string): void {
  if (columns * rows * layers > MOST_IN_MEMORY) {
    throw new InputError(
      `Cannot hold ${layers} layers of ${columns} by ${rows} cells in memory; ${remedy}`,
    );
  }
}

function asRaster(geometry: Geometry, layers: Raster["layers"]): Raster {
  return printingAs({ ...geometry, layers }, () => {
    const rows = Object.entries(layers).map(([layer, values]) => {
      const tally = new Tally();
      tally.add(values);
      return {
        layer,
        cells: tally.count,
        lowest: tally.low,
        mean: tally.mean,
        highest: tally.high,
      };
    });
    return `Raster: ${describeGeometry(geometry)}\n${describeRows(rows)}`;
  });
}

/** A row's own `jan` is about to be replaced, so it is kept as `jan_observed` too. */
function withObserved(row: Row, added: string[]): Row {
  const kept = { ...row };
  for (const name of added) {
    // A row that has been through before has its observation there already.
    if (Object.hasOwn(row, name)) kept[`${name}_observed`] ??= row[name];
  }
  return kept;
}

/**
 * Calculates values at sites: each row comes back with them, and any errors, added. A row's own
 * `jan` becomes `jan_observed`. The options are the flags of `climspline predict`.
 *
 * @example
 * await predict(model, [{ lon: -105.3, lat: 40, elevation: 1650 }], { surfaces: "jul", errors: "prediction" });
 */
export async function predict(
  model: Model,
  sites: TableSource,
  options: PredictTableOptions = {},
): Promise<Row[]> {
  checkOptions("predict", options, typesOf(predictTask.options, READING));
  const table = typeof sites === "string" ? await readSites(sites, {}) : tableOf("predict", sites);
  const subject = { model: unwrapModel("predict", model).model, table, inputs: [], notices: [] };
  const { names, columns, dates } = await calculate(predictTask, subject, options, host);
  const steps: Row[] = dates?.map((date) => ({ date })) ?? [{}];
  return asRows(
    (typeof sites === "string" ? rowsOf(table) : sites).flatMap((row, i) =>
      steps.map((step, d) => ({
        ...withObserved(row, names),
        ...step,
        ...Object.fromEntries(names.map((name, j) => [name, columns[j][i * steps.length + d]])),
      }))
    ),
  );
}

/**
 * Calculates a grid in memory. The options are the flags of `climspline grid`.
 *
 * @example
 * const { layers } = await grid(model, { with: { elevation: "dem.asc" }, surfaces: "jul" });
 */
export async function grid(model: Model, options: GridOptions): Promise<Raster> {
  checkOptions(
    "make the grid",
    options,
    typesOf(gridTask.options, { output: true, fill: true, climatology: true }),
  );
  using plan = await planGrid(unwrapModel("make the grid", model).model, options);
  const { geometry } = plan;
  const wanted = slicesOf(plan.model, plan.options);
  checkRoom(geometry, wanted.length, "use saveGrid, which streams");
  plan.notices.forEach(host.notify);
  const layers: Raster["layers"] = {};
  for (const { name } of wanted) layers[name] = new Float64Array(geometry.columns * geometry.rows);
  using gridder = new Gridder(plan, host.monitor);
  for await (const band of gridder.bands()) {
    for (const slice of wanted) {
      layers[slice.name].set(sliceIn(band.prediction, slice), band.first * geometry.columns);
    }
  }
  warnOfInputs(gridder).forEach(host.notify);
  return asRaster(geometry, layers);
}

/**
 * Streams a grid of any size to files, as `climspline grid` does, and gives their names.
 *
 * @example
 * await saveGrid(model, { with: { elevation: "dem.asc" }, errors: "prediction", output: "tmax.tif" });
 */
export async function saveGrid(model: Model, options: GridFileOptions): Promise<string[]> {
  checkOptions("save the grid", options, typesOf(gridTask.options));
  checkValue("save the grid", 'the option "output"', options.output, "string");
  const { model: inside, files } = unwrapModel("save the grid", model);
  using subject = await openGrid(inside, { name: inside.spec.title, files }, options);
  await performOn(gridTask, subject, options, host);
  return subject.pieces.flatMap(mainFilesOf);
}

/**
 * Reads a GeoTIFF, Arc/Info or Idrisi grid into memory, as the layer `values`.
 *
 * @example
 * const highest = (await readRaster("dem.asc")).layers.values.reduce((a, b) => Math.max(a, b));
 */
export async function readRaster(path: string): Promise<Raster> {
  checkValue("read the raster", "the path", path, "string");
  const reader = await openRaster(path);
  const { geometry } = reader;
  try {
    checkRoom(geometry, 1, "give its name to grid or saveGrid, which stream it");
    return asRaster(geometry, { values: await reader.readRows(0, geometry.rows) });
  } finally {
    reader.close();
  }
}
