/**
 * The statistics of a model of patches. Fitted values, the signal and all that follows from them
 * are the blended model's own; rho, GML, the covariates and the curves are means over the patches.
 */
import { countTerms } from "../basis/basis.ts";
import { criteriaOf, scanGrid, STEPS_A_DECADE } from "../fit/criteria.ts";
import { summarise } from "../fit/solver.ts";
import type { Curve, Statistics, SurfaceResult } from "../model.ts";
import type { Problem } from "../problem.ts";
import type { Patch } from "../spline.ts";

/** A patch with its own results, whose arrays follow its own points. */
export interface FittedPatch {
  patch: Patch;
  /** The job's index for each of its points. */
  points: Int32Array;
  /** Those of its own points at which it has weight. */
  weighed: { points: Int32Array; weights: Float64Array };
  results: SurfaceResult[];
  /** For each surface, at the weighed points. */
  leverages: Float64Array[];
}

/** One surface of one patch, and the share of all the data points that it accounts for. */
interface Share extends SurfaceResult {
  weight: number;
}

function meanOver(shares: Share[], of: (share: Share) => number): number {
  return shares.reduce((sum, share) => sum + share.weight * of(share), 0);
}

/** Beyond the ends of a patch's curve, it stays as it is there. */
function valueOnCurve(curve: Curve, key: keyof Curve, logRho: number): number {
  const step = Math.round((logRho - curve.logRho[0]) * STEPS_A_DECADE);
  return curve[key][Math.max(0, Math.min(curve.logRho.length - 1, step))];
}

function blendCurves(shares: Share[], points: number): Curve {
  const logRho = scanGrid([
    Math.min(...shares.map(({ curve }) => curve.logRho[0])),
    Math.max(...shares.map(({ curve }) => curve.logRho.at(-1)!)),
  ]);
  const along = (of: (share: Share, x: number) => number): Float64Array =>
    logRho.map((x) => meanOver(shares, (share) => of(share, x)));
  return {
    logRho,
    gcv: along(({ curve }, x) => valueOnCurve(curve, "gcv", x)),
    gml: along(({ curve }, x) => valueOnCurve(curve, "gml", x)),
    signal: along(({ curve, statistics }, x) => {
      return valueOnCurve(curve, "signal", x) * points / statistics.points;
    }),
  };
}

/** SurfaceSummary `s` of the blended model. `inside` has its points within the limits. */
export function blendResults(
  job: Problem,
  s: number,
  data: Float64Array,
  inside: Int32Array,
  patches: FittedPatch[],
): SurfaceResult {
  const { variances, smoothing } = job.surfaces[s];
  const summary = summarise(data, variances);
  const fitted = new Float64Array(data.length).fill(NaN);
  for (const point of inside) fitted[point] = 0;
  let signal = 0;
  const shares = patches.map(({ points, weighed, results, leverages }): Share => {
    let count = 0;
    weighed.points.forEach((local, i) => {
      fitted[points[local]] += weighed.weights[i] * results[s].fitted[local];
      if (Number.isNaN(results[s].data[local])) return;
      count += weighed.weights[i];
      signal += weighed.weights[i] * leverages[s][i];
    });
    return { ...results[s], weight: count / summary.points };
  });

  let squares = 0;
  data.forEach((value, i) => {
    if (!Number.isNaN(value)) squares += (fitted[i] - value) ** 2 / (variances?.[i] ?? 1);
  });
  const sums = { squares, freedom: summary.points - signal, quadratic: 0, logDeterminant: 0 };
  const terms = countTerms(patches[0].patch.splines[0].frame);
  const mean = (of: (statistics: Statistics) => number): number =>
    meanOver(shares, (share) => of(share.statistics));
  const statistics: Statistics = {
    ...summary,
    ...criteriaOf({ ...summary, terms }, sums, smoothing),
    rho: Math.exp(mean(({ rho }) => Math.log(rho))),
    gml: mean(({ gml }) => gml),
    gmlVariance: mean(({ gmlVariance }) => gmlVariance),
    covariates: shares[0].statistics.covariates.map((_, c) => ({
      coefficient: mean(({ covariates }) => covariates[c].coefficient),
      standardError: mean(({ covariates }) => covariates[c].standardError),
    })),
  };
  const holdsMost = (end: string): boolean =>
    meanOver(shares, (share) => Number(share.boundary === end)) > 0.5;
  const boundary = (["rough", "smooth"] as const).find(holdsMost);
  const curve = blendCurves(shares, summary.points);
  return { statistics, boundary, otherMinima: [], curve, data, fitted };
}
