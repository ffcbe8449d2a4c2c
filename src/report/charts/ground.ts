/** The ground that a fit's maps cover. */
import { pick } from "../../base/arrays.ts";
import { type Fit, usedSites } from "../../model/model.ts";
import { columnFor } from "../../spline/variables.ts";
import { type AxisRange, extentOf } from "./axes.ts";
import { mapAxes } from "./fit_charts.ts";
import type { Ground } from "./frame.ts";

/** Enough that the outermost stations are inside the map. */
const RIM = 1e-6;

const grounds = new WeakMap<object, Ground>();

function withRim([low, high]: AxisRange): AxisRange {
  const rim = RIM * (high - low);
  return [low - rim, high + rim];
}

/** The box of the stations that were used. It is the same for every surface, so maps can be compared. */
export function groundOf(fit: Fit): Ground {
  if (!grounds.has(fit.stations)) {
    const used = usedSites(fit);
    const [xRange, yRange = xRange] = mapAxes(fit).map((v) =>
      withRim(extentOf([pick(columnFor(fit.stations.columns[v], 0), used)]))
    );
    grounds.set(fit.stations, { xRange, yRange, inDegrees: fit.spec.position.degrees !== "no" });
  }
  return grounds.get(fit.stations)!;
}
