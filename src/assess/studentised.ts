/** Residuals from fits that never saw the value. */
import { pick, rangeOf } from "../base/arrays.ts";
import type { Monitor } from "../base/progress.ts";
import { robustScale } from "../base/summaries.ts";
import { estimatorOf, predictOnce } from "../model/kinds.ts";
import { type Fit, jobOf } from "../model/model.ts";
import {
  type Column,
  type ErrorOptions,
  type HeldOut,
  pickColumns,
  transformValue,
} from "../spline/mod.ts";

/** One surface, on the transformed scale. NaN where there is no value to judge. */
export interface Residuals {
  /** Predicted without the value, minus the value. */
  misses: Float64Array;
  /** The standard error of each miss, by the model. */
  errors: Float64Array;
  /** What these must be multiplied by to describe the misses of sound values. */
  scale: number;
}

/** A fit whose RTVAR is under this share of its mean has no errors to judge by. */
const ROUNDING = 1e-9;

/** A miss, in standard errors. */
export function studentised({ misses, errors, scale }: Residuals, point: number): number {
  return misses[point] / (scale * errors[point]);
}

/** Transformed values at `columns`, with the prediction errors that these stations' weights give. */
export function predictStations(
  fit: Fit,
  points: number[],
  columns: Column[],
  { anusplinErrors }: ErrorOptions,
): HeldOut[] {
  const options = {
    errors: "prediction",
    backTransform: false,
    exact: true,
    anusplinErrors,
  } as const;
  const weights = fit.stations.surfaces.map(({ variances }) =>
    variances && pick(variances, points)
  );
  const { values, errors } = predictOnce(fit, columns, options, weights);
  return values.map((own, s) => ({ values: own, errors: errors![s] }));
}

/** Leave-one-out residuals of the values in a fit, and plain ones of those `removed` from it. */
export function residualsOf(
  fit: Fit,
  removed: Uint8Array[],
  options: ErrorOptions & { monitor?: Monitor },
): Residuals[] {
  const job = jobOf(fit);
  const out = [...job.stations.ids.keys()].filter((point) => removed.some((flags) => flags[point]));
  const predicted = out.length > 0
    ? predictStations(fit, out, pickColumns(job.stations.columns, out), options)
    : [];
  return estimatorOf(fit).holdOut(undefined, options).map((held, s) => {
    const { data, statistics } = fit.results[s];
    const misses = held.values.map((value, point) => value - data[point]);
    const errors = held.errors.slice();
    // Dry days are predicted too well to say how far a wet one may miss.
    const [least] = rangeOf(data);
    const typical = misses.map((miss, point) => data[point] > least ? miss / errors[point] : NaN);
    out.forEach((point, i) => {
      if (!removed[s][point]) return;
      misses[point] = predicted[s].values[i] -
        transformValue(job.spec.transformation, job.stations.surfaces[s].values[point]);
      errors[point] = predicted[s].errors[i];
      typical[point] = misses[point] / errors[point];
    });
    const hasErrors = Math.sqrt(statistics.variance) > ROUNDING * Math.abs(statistics.mean);
    return { misses, errors, scale: hasErrors ? robustScale(typical) : NaN };
  });
}
