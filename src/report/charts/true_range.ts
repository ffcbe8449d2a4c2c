/** A map's range over every cell of its DEM. Its own few samples miss the peaks and the gorges. */
import { InputError } from "../../base/errors.ts";
import type { Monitor } from "../../base/progress.ts";
import { Gridder, type GridOptions, type OpenPlan, planGrid } from "../../grid/mod.ts";
import { positionsOf } from "../../grid/plan.ts";
import { type AxisRange, boundsOf } from "./axes.ts";
import type { MapFrame } from "./frame.ts";
import type { Sampled } from "./map.ts";
import { coordinatesOf, rasterOptions, type StandIns } from "./stand_ins.ts";

/** More cells than this would hold up the next map. */
const MOST_CELLS = 500_000;

type Request = StandIns & { withErrors?: boolean };

function isSmall({ geometry }: OpenPlan): boolean {
  return geometry.columns * geometry.rows <= MOST_CELLS;
}

async function rangesOver(
  plan: OpenPlan,
  [x, y]: AxisRange[],
  samples: number,
  monitor?: Monitor,
): Promise<Sampled["ranges"]> {
  let values = boundsOf([]);
  let errors = boundsOf([]);
  let cells = 0;
  using gridder = new Gridder(plan, monitor);
  for await (const band of gridder.bands()) {
    const at = positionsOf(plan, band.first, band.rows);
    const isInView = (_: number, i: number): boolean =>
      at.x[i] >= x[0] && at.x[i] <= x[1] && at.y[i] >= y[0] && at.y[i] <= y[1];
    const inView = band.prediction.values[0].filter(isInView);
    cells += inView.length;
    values = boundsOf([values, inView]);
    errors = boundsOf([errors, band.prediction.errors?.[0].filter(isInView) ?? []]);
  }
  return cells > samples ? { values, errors } : undefined;
}

/** Undefined where the model lacks some raster, or the cells in view are too many, or fewer than the samples. */
export async function trueRanges(
  request: Request,
  { xRange, yRange, columns, rows }: MapFrame,
  monitor?: Monitor,
): Promise<Sampled["ranges"]> {
  const { fit, surface, withErrors } = request;
  const samples = 2 * columns * rows;
  const options: GridOptions = {
    ...await rasterOptions(request),
    surfaces: [fit.surfaces[surface].name],
    errors: withErrors ? "prediction" : undefined,
  };
  try {
    const corners = coordinatesOf(fit, [Float64Array.from(xRange), Float64Array.from(yRange)]);
    const [x, y] = corners.map((ends) => boundsOf([ends]));
    using whole = await planGrid(fit, options);
    if (whole.placing?.project) {
      return isSmall(whole) ? await rangesOver(whole, [x, y], samples, monitor) : undefined;
    }
    using part = await planGrid(fit, { ...options, extent: [x[0], y[0], x[1], y[1]] });
    return isSmall(part) ? await rangesOver(part, [x, y], samples, monitor) : undefined;
  } catch (error) {
    // The map itself has been drawn, or has said why it cannot be.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
