/** Residuals from fits that never saw the value. */
import { pick, rangeOf } from "../base/arrays.ts";
import type { Monitor } from "../base/progress.ts";
import { finite, robustScale } from "../base/summaries.ts";
import { estimatorOf, predictOnce } from "../model/kinds.ts";
import { type Fit, jobOf } from "../model/model.ts";
import {
  type Column,
  type ErrorOptions,
  type HeldOut,
  pickColumns,
  transformValue,
} from "../spline/mod.ts";
import { isLikeShowers } from "./automatic/quantity.ts";
import { clippedScale } from "./neighbours/robust.ts";

/** One surface, on the transformed scale. NaN where there is no value to judge. */
export interface Residuals {
  /** Predicted without the value, minus the value. */
  misses: Float64Array;
  /** The standard error of each miss, by the model. */
  errors: Float64Array;
  /** What these must be multiplied by to describe the misses of sound values. */
  scale: number;
  /** A standard error that is added to each, in quadrature. */
  floor: number;
  /** By how much the scale was widened for long tails. */
  widening: number;
}

/** A fit whose RTVAR is under this share of its mean has no errors to judge by. */
const ROUNDING = 1e-9;

/** A day's own misses give its scale only if so many of its values are wet. */
const LEAST_WET = 5;
/** Data that need a root or a logarithm have long tails even so: a wet pass has twice its neighbours' rain. */
const LONG_TAILS = 1.75;

/** How far a sound value misses, given the model's standard error for it. */
export function soundError({ scale, floor }: Residuals, error: number): number {
  return Math.hypot(scale * error, floor);
}

/** A miss, in standard errors. */
export function studentised(residuals: Residuals, point: number): number {
  return residuals.misses[point] / soundError(residuals, residuals.errors[point]);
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

/** `ratios` are a surface's misses over their standard errors. */
function scaleOf(fit: Fit, s: number, ratios: Float64Array, isShowery: boolean): number {
  const { variance, mean } = fit.results[s].statistics;
  const hasErrors = Math.sqrt(variance) > ROUNDING * Math.abs(mean);
  if (isShowery) return hasErrors && ratios.length >= LEAST_WET ? clippedScale(ratios) : 0;
  if (!hasErrors) return NaN;
  return robustScale(ratios);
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
  const isShowery = isLikeShowers(fit.stations.surfaces);
  const wetMisses: Float64Array[] = [];
  const all = estimatorOf(fit).holdOut(undefined, options).map((held, s) => {
    const { data } = fit.results[s];
    const misses = held.values.map((value, point) => value - data[point]);
    const errors = held.errors.slice();
    // Dry days are predicted too well to say how far a wet one may miss.
    const [least] = rangeOf(data);
    const typical = misses.map((miss, point) => data[point] > least ? miss / errors[point] : NaN);
    if (isShowery) wetMisses.push(finite(misses.filter((_, point) => data[point] > least)));
    out.forEach((point, i) => {
      if (!removed[s][point]) return;
      misses[point] = predicted[s].values[i] -
        transformValue(job.spec.transformation, job.stations.surfaces[s].values[point]);
      errors[point] = predicted[s].errors[i];
      typical[point] = misses[point] / errors[point];
    });
    return { misses, errors, scale: scaleOf(fit, s, finite(typical), isShowery) };
  });
  // However well a dry day is predicted, a shower may fall on it.
  const floor = isShowery ? clippedScale(wetMisses.flatMap((misses) => [...misses])) : 0;
  const widening = isShowery || job.spec.transformation === "none" ? 1 : LONG_TAILS;
  return all.map((own) => ({ ...own, scale: widening * own.scale, floor, widening }));
}
