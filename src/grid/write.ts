/** Streams a grid's bands into its files. */
import { InputError } from "../base/errors.ts";
import {
  createRaster,
  filesOf,
  type RasterSpec,
  type RasterWriter,
} from "../formats/raster/mod.ts";
import { describeGeometry } from "../geo/geometry.ts";
import type { Outputs } from "../io/output.ts";
import { type Slice, sliceIn } from "../model/slices.ts";
import { describeLimits } from "../model/spec.ts";
import { Summary } from "../model/summary.ts";
import type { Band } from "./bands.ts";
import { type GridPlan, rastersOf } from "./plan.ts";

/** One file, and the slices that go in it. */
export interface GridTarget {
  path: string;
  spec: RasterSpec;
  slices: Slice[];
}

/** Refuses a name that is an input's or another output's, before any work. */
export function claimTargets(outputs: Outputs, plan: GridPlan, targets: GridTarget[]): void {
  outputs.protect(...rastersOf(plan).flatMap(({ files }) => files));
  for (const { path, spec } of targets) for (const file of filesOf(path, spec)) outputs.check(file);
}

/** Streams bands into files that hold layers, and returns the writers' warnings. */
export async function writeLayers(
  outputs: Outputs,
  targets: GridTarget[],
  bands: AsyncIterable<Band>,
): Promise<string[]> {
  const writers: RasterWriter[] = [];
  for (const { path, spec } of targets) writers.push(await createRaster(outputs, path, spec));
  for await (const { prediction } of bands) {
    writers.forEach((writer, t) =>
      writer.writeRows(targets[t].slices.map((slice) => sliceIn(prediction, slice)))
    );
  }
  return writers.flatMap((writer) => writer.finish());
}

/** Refuses a grid with no value in it. */
export function checkHasValues({ model, geometry }: GridPlan, summary: Summary): void {
  if (!summary.isEmpty) return;
  throw new InputError(
    "Cannot calculate any cell: each is beyond the surface's limits, lacks an input, is masked, or is over the maximum error.\n" +
      `  Limits: ${describeLimits(model.spec) || "none"}\n  Grid: ${describeGeometry(geometry)}\n` +
      "Check the grid's limits, the order of the variables, and the inputs' units.",
  );
}

/** Writes all of a plan's surfaces together. Returns their summary and the writers' warnings. */
export async function writeBands(
  outputs: Outputs,
  plan: GridPlan,
  targets: GridTarget[],
  bands: AsyncIterable<Band>,
): Promise<{ summary: Summary; warnings: string[] }> {
  const summary = new Summary(plan.model, plan.options.surfaces);
  async function* summed(): AsyncGenerator<Band> {
    for await (const band of bands) {
      summary.add(band.prediction);
      yield band;
    }
    checkHasValues(plan, summary);
  }
  return { summary, warnings: await writeLayers(outputs, targets, summed()) };
}
