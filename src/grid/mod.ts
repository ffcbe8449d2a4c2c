/** Grids from a model and named inputs: what the command, the library and the UI all call. */
import { type Notice, warning } from "../base/notice.ts";
import type { Monitor } from "../base/progress.ts";
import { describeGeometry } from "../geo/geometry.ts";
import type { Outputs } from "../io/output.ts";
import type { Summary } from "../model/summary.ts";
import type { Prediction } from "../spline/mod.ts";
import { Gridder, type GridPlan } from "./bands.ts";
import type { GridOptions } from "./request.ts";
import { type GridTarget, writeBands } from "./write.ts";

export { countBands, Gridder, type GridPlan, rastersOf, rowsPerBand } from "./bands.ts";
export { type GridOptions, type OpenPlan, planGrid } from "./request.ts";

/** What `grid` is asked. */
export interface GridFileOptions extends GridOptions {
  /** Its ending gives the format. */
  output: string;
  /** Marks a cell with no value. Default: -9999. */
  fill?: number;
}

/** What was written. */
export interface GridReport {
  files: string[];
  /** The grid's extent and cells, in words. */
  where: string;
  summary: Summary;
  notices: Notice[];
}

/** Writes bands, from wherever they were calculated, into targets that have been claimed. */
export async function writePlan(
  outputs: Outputs,
  plan: GridPlan,
  targets: GridTarget[],
  bands: AsyncIterable<Prediction>,
): Promise<GridReport> {
  const { summary, warnings } = await writeBands(outputs, plan, targets, bands);
  const advice = plan.options.backTransform === false ? [] : summary.advice();
  return {
    files: targets.map(({ path }) => path),
    where: describeGeometry(plan.geometry),
    summary,
    notices: [...warnings.map((text) => warning("raster", text)), ...advice],
  };
}

/** Calculates a grid here, and writes it. */
export async function writeGrid(
  outputs: Outputs,
  plan: GridPlan,
  targets: GridTarget[],
  monitor?: Monitor,
): Promise<GridReport> {
  using gridder = new Gridder(plan, monitor);
  const report = await writePlan(outputs, plan, targets, gridder.bands());
  const { beyondLimits } = gridder.calculator;
  if (beyondLimits > 0) {
    const text = `${beyondLimits} cells are beyond the model's limits, and have no value.`;
    report.notices.push(warning("beyond-limits", text));
  }
  return report;
}
