/** Ranking a fit's residuals, which are fitted minus data, and the guide's rule for outliers. */
import { gatherAt, movedStations } from "../data/identity.ts";
import type { Fit } from "../model/model.ts";

/** A value further than this many standard deviations from its surface is flagged. */
const OUTLIER_DEVIATIONS = 3.6;
/** A residual under this share of the values' size is rounding, however exact the fit. */
const ROUNDING = 1e-9;

/** A station, by the number from 0 of its first site that is used, and how far it is from the fit. */
export interface RankedResidual {
  point: number;
  /** The root mean square over the surfaces; for one surface, the signed residual. */
  rms: number;
}

/** Which residuals are ranked. */
export interface RankOptions {
  /** Default: all of them together. */
  surface?: number;
  /** Only so many are wanted. */
  top?: number;
  /** In place of the fit's own, as for leave-one-out. */
  fitted?: Float64Array[];
}

/** The stations that were used, largest first. On one surface, each site is ranked by itself. */
export function rankResiduals(
  { results, stations }: Fit,
  { surface, top = Infinity, fitted }: RankOptions = {},
): RankedResidual[] {
  const { length } = stations.ids;
  const sums = new Float64Array(length);
  const counts = new Float64Array(length);
  for (const s of surface === undefined ? results.keys() : [surface]) {
    const { data } = results[s];
    const values = fitted?.[s] ?? results[s].fitted;
    for (let point = 0; point < length; point++) {
      const residual = values[point] - data[point];
      if (Number.isNaN(residual)) continue;
      sums[point] += surface === undefined ? residual * residual : residual;
      counts[point]++;
    }
  }
  for (const sites of surface === undefined ? movedStations(stations) : []) {
    const used = sites.filter((site) => counts[site] > 0);
    gatherAt(used[0], used, sums);
    gatherAt(used[0], used, counts);
  }
  const rms = surface === undefined
    ? sums.map((sum, point) => counts[point] > 0 ? Math.sqrt(sum / counts[point]) : 0)
    : sums;
  // Sorting bare numbers is quick, and leaves few to sort with their points.
  const least = top < length ? rms.map(Math.abs).sort().at(-top)! : 0;
  const ranked = [];
  for (let point = 0; point < length; point++) {
    if (counts[point] && Math.abs(rms[point]) >= least) ranked.push({ point, rms: rms[point] });
  }
  return ranked.sort((a, b) => Math.abs(b.rms) - Math.abs(a.rms)).slice(0, top);
}

/** The guide's rule, allowing for the point's relative variance. False where it has no value. */
export function isOutlier({ results, stations }: Fit, surface: number, point: number): boolean {
  const { data, fitted, statistics } = results[surface];
  const relativeVariance = stations.surfaces[surface].variances?.[point] ?? 1;
  const deviation = Math.sqrt(statistics.variance * relativeVariance);
  const rounding = ROUNDING * (Math.abs(data[point]) + statistics.standardDeviation);
  return Math.abs(fitted[point] - data[point]) > OUTLIER_DEVIATIONS * deviation + rounding;
}

/** For each surface: the job's own flags, and one for each outlier. */
export function flagOutliers(fit: Fit): Uint8Array[] {
  return fit.stations.surfaces.map(({ flags }, s) =>
    Uint8Array.from(
      fit.stations.ids,
      (_, point) => flags?.[point] || isOutlier(fit, s, point) ? 1 : 0,
    )
  );
}
