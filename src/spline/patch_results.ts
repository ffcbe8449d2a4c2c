/**
 * The statistics of a model of patches. Fitted values, the signal and all that follows from them
 * are the blended model's own; rho, GML, the covariates and the curves are means over the patches.
 */
import { criteriaOf, scanGrid, STEPS_A_DECADE } from "./criteria.ts";
import type { FitJob } from "./job.ts";
import type { Curve, Fit, Statistics, SurfaceResult } from "./model.ts";
import { summarise } from "./solver.ts";

/** One surface of one patch, and the number of data points that it accounts for. */
interface Share extends Pick<SurfaceResult, "statistics" | "curve" | "boundary"> {
  weight: number;
}

export class PatchResults {
  readonly #fitted: Float64Array[];
  readonly #signal: number[];
  readonly #shares: Share[][];

  constructor(readonly job: FitJob, readonly data: Float64Array[], inside: Int32Array[]) {
    this.#fitted = data.map(({ length }, s) => {
      const fitted = new Float64Array(length).fill(NaN);
      for (const point of inside[s]) fitted[point] = 0;
      return fitted;
    });
    this.#signal = data.map(() => 0);
    this.#shares = data.map(() => []);
  }

  /** `points` gives the job's index for each of the patch's; `weighed` uses the patch's own. */
  add(
    patch: Fit,
    points: Int32Array,
    weighed: { points: Int32Array; weights: Float64Array },
    leverages: Float64Array[],
  ): void {
    patch.results.forEach(({ fitted, data, statistics, curve, boundary }, s) => {
      let weight = 0;
      weighed.points.forEach((local, i) => {
        this.#fitted[s][points[local]] += weighed.weights[i] * fitted[local];
        if (Number.isNaN(data[local])) return;
        weight += weighed.weights[i];
        this.#signal[s] += weighed.weights[i] * leverages[s][i];
      });
      this.#shares[s].push({ statistics, curve, boundary, weight });
    });
  }

  finish(terms: number): SurfaceResult[] {
    const grids = this.#shares[0].map(({ curve }) => curve.logRho);
    const logRho = scanGrid([
      Math.min(...grids.map((x) => x[0])),
      Math.max(...grids.map((x) => x.at(-1)!)),
    ]);
    return this.#shares.map((shares, s) => {
      const data = this.data[s],
        fitted = this.#fitted[s],
        { variances, smoothing } = this.job.surfaces[s];
      const summary = summarise(data, variances);
      const mean = (of: (share: Share) => number): number =>
        shares.reduce((sum, share) => sum + share.weight * of(share), 0) / summary.points;
      const squares = data.reduce(
        (sum, z, i) => sum + ((fitted[i] - z) ** 2 / (variances?.[i] ?? 1) || 0),
        0,
      );
      const sums = {
        squares,
        freedom: summary.points - this.#signal[s],
        quadratic: 0,
        logDeterminant: 0,
      };
      const statistics: Statistics = {
        ...summary,
        ...criteriaOf({ ...summary, terms }, sums, smoothing),
        rho: Math.exp(mean(({ statistics }) => Math.log(statistics.rho))),
        gml: mean(({ statistics }) => statistics.gml),
        gmlVariance: mean(({ statistics }) => statistics.gmlVariance),
        covariates: shares[0].statistics.covariates.map((_, c) => ({
          coefficient: mean(({ statistics }) => statistics.covariates[c].coefficient),
          standardError: mean(({ statistics }) => statistics.covariates[c].standardError),
        })),
      };
      const along = (key: keyof Curve, scale: (share: Share) => number = () => 1): Float64Array =>
        logRho.map((x) =>
          mean((share) => {
            const values = share.curve[key],
              step = Math.round((x - share.curve.logRho[0]) * STEPS_A_DECADE);
            return scale(share) * values[Math.max(0, Math.min(values.length - 1, step))];
          })
        );
      const signal = along("signal", (share) => summary.points / share.statistics.points);
      const boundary = (["rough", "smooth"] as const).find((end) =>
        mean((share) => +(share.boundary === end)) > 0.5
      );
      const curve = { logRho, gcv: along("gcv"), gml: along("gml"), signal };
      return { statistics, boundary, otherMinima: [], curve, data, fitted };
    });
  }
}
