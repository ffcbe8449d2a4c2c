/** Calculates a grid in bands of rows, so that memory does not grow with it. */
import { type Monitor, report } from "../base/progress.ts";
import { centreX, centreY } from "../geo/geometry.ts";
import { wrapLongitude } from "../geo/longitude.ts";
import type { Geometry, RasterReader } from "../geo/raster.ts";
import type { Calculator } from "../model/estimator.ts";
import { estimatorOf } from "../model/kinds.ts";
import type { Model } from "../model/model.ts";
import type { Column, Prediction, PredictOptions } from "../spline/mod.ts";

/** Where one input comes from. An x with `near` is a longitude, taken within 180° of that. */
export type Source = { axis: "x" | "y"; near?: number } | { constant: number } | {
  raster: RasterReader;
};

/** One variable: its only source, or an expression of several. */
export interface Recipe {
  sources: Source[];
  evaluate?(inputs: Float64Array[]): Float64Array;
}

export interface GridPlan {
  model: Model;
  geometry: Geometry;
  /** For each of the model's variables; for a surface variable, one for each chosen surface. */
  recipes: (Recipe | Recipe[])[];
  /** Cells where it has no data are not calculated. */
  mask?: RasterReader;
  options: Omit<PredictOptions, "monitor"> & { surfaces: number[] };
}

export interface Band extends Prediction {
  first: number;
  rows: number;
}

const CELLS_A_BAND = 160_000;
/** Each patch sees only a part of a band, and interpolation pays on large parts. */
const CELLS_A_BAND_OF_PATCHES = 4 * CELLS_A_BAND;
const VALUES_A_BAND = 8e6;

/** It depends on the plan alone, so a band has the same values wherever it is calculated. */
export function rowsPerBand({ model, geometry, options }: GridPlan): number {
  const wanted = estimatorOf(model).size.patches > 1 ? CELLS_A_BAND_OF_PATCHES : CELLS_A_BAND;
  const cells = Math.min(wanted, VALUES_A_BAND / options.surfaces.length);
  return Math.max(1, Math.floor(cells / geometry.columns));
}

export function countBands(plan: GridPlan): number {
  return Math.ceil(plan.geometry.rows / rowsPerBand(plan));
}

export function rastersOf({ recipes, mask }: Pick<GridPlan, "recipes" | "mask">): RasterReader[] {
  const sources = recipes.flat().flatMap((recipe) => recipe.sources);
  return [
    ...new Set([
      ...sources.flatMap((source) => "raster" in source ? [source.raster] : []),
      ...mask ? [mask] : [],
    ]),
  ];
}

/** `buffers` keeps the arrays of axes and constants from band to band. */
async function readColumns(
  plan: GridPlan,
  first: number,
  rows: number,
  buffers: Map<Source, Float64Array>,
): Promise<Column[]> {
  const { geometry } = plan;
  const { columns } = geometry;
  const cells = new Map<RasterReader, Float64Array>();
  for (const raster of rastersOf(plan)) cells.set(raster, await raster.readRows(first, rows));
  const fill = (source: Source): Float64Array => {
    if ("raster" in source) return cells.get(source.raster)!;
    if (!buffers.has(source)) buffers.set(source, new Float64Array(rows * columns));
    const values = buffers.get(source)!.subarray(0, rows * columns);
    if ("constant" in source) return values.fill(source.constant);
    const xs = Float64Array.from(
      { length: columns },
      (_, i) => wrapLongitude(centreX(geometry, i), source.near),
    );
    for (let row = 0; row < rows; row++) {
      if (source.axis === "x") values.set(xs, row * columns);
      else values.fill(centreY(geometry, first + row), row * columns, (row + 1) * columns);
    }
    return values;
  };
  const cook = ({ sources, evaluate }: Recipe): Float64Array =>
    evaluate ? evaluate(sources.map(fill)) : fill(sources[0]);
  const all = plan.recipes.map((recipe) => Array.isArray(recipe) ? recipe.map(cook) : cook(recipe));
  const mask = plan.mask && cells.get(plan.mask);
  const masked = (values: Float64Array): Float64Array =>
    values.map((value, i) => Number.isNaN(mask![i]) ? NaN : value);
  return mask ? all.with(0, Array.isArray(all[0]) ? all[0].map(masked) : masked(all[0])) : all;
}

export class Gridder implements Disposable {
  readonly calculator: Calculator;
  #fraction = 0;

  constructor(readonly plan: GridPlan, readonly monitor?: Monitor) {
    const onProgress = (): void => report(monitor, "Calculating the grid", this.#fraction);
    this.calculator = estimatorOf(plan.model).calculator({
      ...plan.options,
      reuseArrays: true,
      monitor: { signal: monitor?.signal, onProgress },
    });
  }

  /** The bands from `from` up to `to`, from north to south. Each is good until the next. */
  async *bands(from = 0, to = countBands(this.plan)): AsyncGenerator<Band> {
    const height = rowsPerBand(this.plan);
    const buffers = new Map<Source, Float64Array>();
    for (let band = from; band < to; band++) {
      const first = band * height;
      const rows = Math.min(height, this.plan.geometry.rows - first);
      report(this.monitor, "Calculating the grid", this.#fraction = (band - from) / (to - from));
      yield {
        first,
        rows,
        ...this.calculator.predict(await readColumns(this.plan, first, rows, buffers)),
      };
      // Ctrl-C is heard only when the event loop turns.
      await new Promise((resolve) => setTimeout(resolve));
    }
  }

  [Symbol.dispose](): void {
    this.calculator[Symbol.dispose]();
  }
}
