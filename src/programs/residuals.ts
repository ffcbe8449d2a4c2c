/** Ranking a fit's residuals, which are fitted minus data, and the guide's rule for outliers. */
import type { Fit } from "../spline/mod.ts";

/** A value further than this many standard deviations from its surface is flagged. */
export const OUTLIER_DEVIATIONS = 3.6;

export interface RankedResidual {
  point: number;
  /** The root mean square over the surfaces; for one surface, the signed residual. */
  rms: number;
}

/** The points that were used, largest first. `fitted` replaces the fit's own, as for leave-one-out. */
export function rankResiduals(
  { results, job }: Fit,
  surface?: number,
  fitted: Float64Array[] = results.map((result) => result.fitted),
): RankedResidual[] {
  const surfaces = surface === undefined ? [...results.keys()] : [surface];
  const ranked = job.labels.flatMap((_, point) => {
    let squares = 0, count = 0, last = 0;
    for (const s of surfaces) {
      const residual = fitted[s][point] - results[s].data[point];
      if (Number.isNaN(residual)) continue;
      squares += (last = residual) ** 2;
      count++;
    }
    return count ? [{ point, rms: surface === undefined ? Math.sqrt(squares / count) : last }] : [];
  });
  return ranked.sort((a, b) => Math.abs(b.rms) - Math.abs(a.rms) || a.point - b.point);
}

export function isOutlier({ results, job }: Fit, surface: number, point: number): boolean {
  const { data, fitted, statistics } = results[surface];
  const deviation = Math.sqrt(
    statistics.variance * (job.surfaces[surface].variances?.[point] ?? 1),
  );
  const rounding = 1e-9 * (Math.abs(data[point]) + statistics.standardDeviation);
  return Math.abs(fitted[point] - data[point]) > OUTLIER_DEVIATIONS * deviation + rounding;
}

/** For each surface: the job's own flags, and one for each outlier. */
export function flagOutliers(fit: Fit): Uint8Array[] {
  return fit.job.surfaces.map(({ flags }, s) =>
    Uint8Array.from(fit.job.labels, (_, point) => flags?.[point] || +isOutlier(fit, s, point))
  );
}
