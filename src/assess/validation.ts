/** How well a fit predicts stations that it has not seen. */
import type { Monitor } from "../base/progress.ts";
import type { ErrorOptions, Fit, FitJob, HeldOut } from "../spline/mod.ts";
import { groupNumbers } from "../spline/predict/hold_out.ts";
import {
  backTransformError,
  backTransformValue,
  INTERVAL_FACTOR,
} from "../spline/transformation.ts";
import { groupStations, type HoldOutOptions, type Scheme } from "./groups.ts";
import { holdOutAll } from "./held_out.ts";

/** Errors are predicted minus observed. */
export interface Score {
  points: number;
  me: number;
  mae: number;
  rmse: number;
  /** How many values lie within their 95% prediction interval, and what share that is. */
  within95: number;
  coverage: number;
}

/** On the scale of the fit. */
export interface SurfaceScore extends Score {
  name: string;
  /** The RMSE that the prediction standard errors lead one to expect. */
  expectedRmse: number;
  /** In original units, after a transformation. */
  original?: Score;
}

export interface Validation extends ErrorOptions {
  scheme: Scheme;
  surfaces: SurfaceScore[];
  /** All surfaces' values together. */
  overall: SurfaceScore;
  /** Values without which the rest cannot be fitted, and which are therefore not scored. */
  unpredictable: number;
  /** Each point's group, from 0, or -1. */
  groupOf: Int32Array;
  /** For each surface, in original units; NaN where there is none. */
  predictions: HeldOut[];
}

/** A constant surface has no errors but rounding, of this share of its values. */
const ROUNDING = 1e-9;

class Tally {
  #points = 0;
  #sum = 0;
  #absolute = 0;
  #squares = 0;
  #within = 0;
  #variances = 0;

  /** `within` is 1, 0, or NaN where there is no interval. */
  add(error: number, within: number, standardError = NaN): void {
    this.#variances += standardError ** 2;
    this.#points++;
    this.#sum += error;
    this.#absolute += Math.abs(error);
    this.#squares += error * error;
    this.#within += within;
  }

  get expectedRmse(): number {
    return Math.sqrt(this.#variances / this.#points);
  }

  get score(): Score {
    const points = this.#points;
    const within95 = this.#within;
    const me = this.#sum / points;
    const mae = this.#absolute / points;
    return {
      points,
      me,
      mae,
      rmse: Math.sqrt(this.#squares / points),
      within95,
      coverage: within95 / points,
    };
  }
}

/** Whether a value lies within the 95% interval of its prediction, on the transformed scale. */
export function isWithin95(datum: number, predicted: number, error: number): boolean {
  return Math.abs(predicted - datum) <= INTERVAL_FACTOR * error + ROUNDING * Math.abs(datum);
}

/** Held-out values as `predict` would give them, with the correction for bias. */
export function inOriginalUnits(fit: Fit, surface: number, values: Float64Array): Float64Array {
  const { noiseVariance } = fit.surfaces[surface];
  return values.map((value) => backTransformValue(fit.transformation, value, noiseVariance));
}

/** What a prediction in original units is judged against. */
export function observed(
  { transformation, surfaces }: FitJob,
  surface: number,
  point: number,
): number {
  const value = surfaces[surface].values[point];
  return transformation === "occurrence" ? Math.sign(value) : value;
}

/**
 * Scores each value as predicted without its station, or its fold or block. The results are those
 * of a refit at the fit's own rho and VAR, which are not chosen again.
 */
export function validateFit(
  fit: Fit,
  options: HoldOutOptions & ErrorOptions = {},
  monitor?: Monitor,
): Validation {
  const { scheme, groups } = groupStations(fit, options);
  const { transformation, job } = fit;
  const overall = [new Tally(), new Tally()];
  const surfaces: SurfaceScore[] = [];
  const scored = (name: string, [own, original]: Tally[]): SurfaceScore => ({
    name,
    ...own.score,
    expectedRmse: own.expectedRmse,
    ...transformation !== "none" && { original: original.score },
  });
  let unpredictable = 0;
  const held = holdOutAll(fit, groups, { ...options, monitor });
  const predictions = held.map(({ values, errors }, s) => {
    const tallies = [new Tally(), new Tally()];
    const predicted = inOriginalUnits(fit, s, values);
    fit.results[s].data.forEach((datum, point) => {
      if (Number.isNaN(datum)) return;
      if (Number.isNaN(values[point])) return void unpredictable++;
      const error = values[point] - datum;
      const truth = observed(job, s, point);
      const slack = ROUNDING * Math.abs(datum);
      const miss = predicted[point] - truth;
      const interval = backTransformError(transformation, values[point], errors[point], true);
      const margin = transformation === "log"
        ? Math.log(interval) - Math.abs(Math.log(predicted[point] / truth))
        : interval - Math.abs(miss);
      for (const [own, original] of [tallies, overall]) {
        own.add(error, Number(isWithin95(datum, values[point], errors[point])), errors[point]);
        original.add(miss, Number.isNaN(margin) ? NaN : +(margin + slack >= 0));
      }
    });
    surfaces.push(scored(job.surfaces[s].name, tallies));
    return {
      values: predicted,
      errors: errors.map((error, point) =>
        backTransformError(transformation, values[point], error, false)
      ),
    };
  });
  const groupOf = groupNumbers(job.labels.length, groups);
  return {
    scheme,
    surfaces,
    overall: scored("all", overall),
    unpredictable,
    groupOf,
    predictions,
    anusplinErrors: options.anusplinErrors,
  };
}
