/** Grids from a model and named inputs: what the command, the library and the UI all call. */
import type { Monitor } from "../base/progress.ts";
import { describeGeometry } from "../geo/geometry.ts";
import { Outputs } from "../io/output.ts";
import type { Model, Prediction } from "../spline/mod.ts";
import { Gridder } from "./bands.ts";
import { type GridOptions, type OpenPlan, planGrid } from "./request.ts";
import type { Summary } from "./summary.ts";
import { targetsFor } from "./targets.ts";
import { claimTargets, writeBands } from "./write.ts";

export { countBands, Gridder, type GridPlan, rastersOf, rowsPerBand } from "./bands.ts";
export { type GridOptions, type OpenPlan, planGrid } from "./request.ts";

export interface GridFileOptions extends GridOptions {
  /** Its ending gives the format. */
  output: string;
  /** Marks a cell with no value. Default: -9999. */
  fill?: number;
}

export interface GridReport {
  files: string[];
  /** The grid's extent and cells, in words. */
  where: string;
  summary: Summary;
  warnings: string[];
}

/** Writes bands, from wherever they were calculated. `inputs` are other files to protect. */
export async function writePlan(
  plan: OpenPlan,
  { output, fill }: GridFileOptions,
  bands: AsyncIterable<Prediction>,
  inputs: string[] = [],
): Promise<GridReport> {
  using outputs = new Outputs(inputs);
  const targets = targetsFor(output, plan, fill);
  claimTargets(outputs, plan, targets);
  const { summary, warnings } = await writeBands(outputs, plan, targets, bands);
  outputs.commit();
  const advice = plan.options.backTransform === false ? [] : summary.advice();
  return {
    files: targets.map(({ path }) => path),
    where: describeGeometry(plan.geometry),
    summary,
    warnings: [...plan.notes, ...warnings, ...advice],
  };
}

export async function writeGrid(
  model: Model,
  options: GridFileOptions,
  { inputs, monitor }: { inputs?: string[]; monitor?: Monitor } = {},
): Promise<GridReport> {
  using plan = await planGrid(model, options);
  using gridder = new Gridder(plan, monitor);
  const report = await writePlan(plan, options, gridder.bands(), inputs);
  const { beyondLimits } = gridder.predictor;
  if (beyondLimits) {
    report.warnings.push(`${beyondLimits} cells are beyond the model's limits, and have no value.`);
  }
  return report;
}
