/** Calculates a grid in bands of rows, so that memory does not grow with it. */
import { type Monitor, report } from "../base/progress.ts";
import type { RasterReader } from "../geo/raster.ts";
import type { Calculator } from "../model/estimator.ts";
import { estimatorOf } from "../model/kinds.ts";
import type { Prediction } from "../model/layers.ts";
import { RangeWatch } from "../model/range_watch.ts";
import type { Column } from "../spline/mod.ts";
import {
  type GridPlan,
  type InputRecipe,
  type InputSource,
  positionsOf,
  rastersOf,
} from "./plan.ts";

/** Some whole rows of a grid. */
export interface Band {
  first: number;
  rows: number;
  prediction: Prediction;
}

const CELLS_A_BAND = 160_000;
/** Each patch sees only a part of a band, and interpolation pays on large parts. */
const CELLS_A_BAND_OF_PATCHES = 4 * CELLS_A_BAND;
const VALUES_A_BAND = 8e6;

/** It depends on the plan alone, so a band has the same values wherever it is calculated. */
export function rowsPerBand({ model, geometry, options, bandRows }: GridPlan): number {
  if (bandRows) return bandRows;
  const wanted = estimatorOf(model).size.patches > 1 ? CELLS_A_BAND_OF_PATCHES : CELLS_A_BAND;
  const cells = Math.min(wanted, VALUES_A_BAND / options.surfaces.length);
  return Math.max(1, Math.floor(cells / geometry.columns));
}

/** How many bands the grid has. */
export function countBands(plan: GridPlan): number {
  return Math.ceil(plan.geometry.rows / rowsPerBand(plan));
}

async function readColumns(plan: GridPlan, first: number, rows: number): Promise<Column[]> {
  const cells = new Map<RasterReader, Float64Array>();
  for (const raster of rastersOf(plan)) cells.set(raster, await raster.readRows(first, rows));
  const positions = positionsOf(plan, first, rows);
  const fill = (source: InputSource): Float64Array => {
    if ("raster" in source) return cells.get(source.raster)!;
    if ("axis" in source) return positions[source.axis];
    return new Float64Array(positions.x.length).fill(source.constant);
  };
  const cook = ({ sources, evaluate }: InputRecipe): Float64Array =>
    evaluate ? evaluate(sources.map(fill)) : fill(sources[0]);
  const all = plan.recipes.map((recipe) => Array.isArray(recipe) ? recipe.map(cook) : cook(recipe));
  if (!plan.mask) return all;
  const mask = cells.get(plan.mask)!;
  const masked = (values: Float64Array): Float64Array => {
    const kept = values.slice();
    for (let i = 0; i < kept.length; i++) if (Number.isNaN(mask[i])) kept[i] = NaN;
    return kept;
  };
  return all.map((column) => Array.isArray(column) ? column.map(masked) : masked(column));
}

/** Calculates one plan's bands. */
export class Gridder implements Disposable {
  readonly calculator: Calculator;
  /** What the variables have been so far. */
  readonly watch: RangeWatch;
  #fraction = 0;

  constructor(readonly plan: GridPlan, readonly monitor?: Monitor) {
    const onProgress = (): void => this.#report();
    this.watch = new RangeWatch(plan.model.spec);
    this.calculator = estimatorOf(plan.model).calculator({
      ...plan.options,
      reuseArrays: true,
      monitor: { signal: monitor?.signal, onProgress },
    });
  }

  #report(): void {
    report(this.monitor, "Calculating the grid", this.#fraction);
  }

  /** The bands from `from` up to `to`, from north to south. Each is good until the next. */
  async *bands(from = 0, to = countBands(this.plan)): AsyncGenerator<Band> {
    const height = rowsPerBand(this.plan);
    for (let band = from; band < to; band++) {
      const first = band * height;
      const rows = Math.min(height, this.plan.geometry.rows - first);
      this.#fraction = (band - from) / (to - from);
      this.#report();
      const columns = await readColumns(this.plan, first, rows);
      this.watch.add(columns);
      yield { first, rows, prediction: this.calculator.predict(columns) };
      // Ctrl-C is heard only when the event loop turns.
      await new Promise((resolve) => setTimeout(resolve));
    }
  }

  [Symbol.dispose](): void {
    this.calculator[Symbol.dispose]();
  }
}
