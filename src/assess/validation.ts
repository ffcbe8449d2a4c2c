/** How well a fit predicts stations that it has not seen. */
import type { Monitor } from "../base/progress.ts";
import type { HeldValues } from "../model/estimator.ts";
import { countValues, flaggedValues } from "../model/history/flags.ts";
import { estimatorOf } from "../model/kinds.ts";
import type { Fit } from "../model/model.ts";
import type { Job } from "../model/spec.ts";
import type { ErrorOptions, HeldOut, Transformation } from "../spline/mod.ts";
import { groupNumbers } from "../spline/predict/hold_out.ts";
import { backTransformError, INTERVAL_FACTOR } from "../spline/transformation.ts";
import { type Breakdown, breakdownOf } from "./breakdown.ts";
import { groupStations, type HoldOutOptions, type Scheme } from "./groups.ts";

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

/** A fit's errors at stations that were held out. */
export interface Validation extends ErrorOptions {
  scheme: Scheme;
  surfaces: SurfaceScore[];
  /** All surfaces' values together. */
  overall: SurfaceScore;
  /** Values without which the rest cannot be fitted, and which are therefore not scored. */
  unpredictable: number;
  /** Values that were flagged, by cleaning or otherwise. They are not scored either. */
  setAside: number;
  /** For each measure, its scores by height, distance and amount. */
  breakdown: Breakdown[];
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
function isWithin95(datum: number, predicted: number, error: number): boolean {
  return Math.abs(predicted - datum) <= INTERVAL_FACTOR * error + ROUNDING * Math.abs(datum);
}

/** The same, by a model's own quantiles, where they are not a normal error's. `truth` is in original units. */
export function isHeld95(held: HeldValues, site: number, datum: number, truth: number): boolean {
  if (!held.quantileAt) return isWithin95(datum, held.values[site], held.errors[site]);
  const slack = ROUNDING * Math.abs(truth);
  return truth + slack >= held.quantileAt(site, 0.025) &&
    truth - slack <= held.quantileAt(site, 0.975);
}

/** What a prediction in original units is judged against. */
export function observed({ spec, stations }: Job, surface: number, point: number): number {
  const value = stations.surfaces[surface].values[point];
  return spec.transformation === "occurrence" ? Math.sign(value) : value;
}

/** Scores on the scale of the fit, and in original units. */
class Scores {
  readonly own = new Tally();
  readonly original = new Tally();

  named(name: string, isTransformed: boolean): SurfaceScore {
    const { score, expectedRmse } = this.own;
    return { name, ...score, expectedRmse, ...isTransformed && { original: this.original.score } };
  }
}

/** 1 if the truth is within an interval in original units, 0 if not, and NaN if there is none. */
function withinOriginal(
  transformation: Transformation,
  truth: number,
  predicted: number,
  interval: number,
  slack: number,
): number {
  const margin = transformation === "log"
    ? Math.log(interval) - Math.abs(Math.log(predicted / truth))
    : interval - Math.abs(predicted - truth);
  return Number.isNaN(margin) ? NaN : Number(margin + slack >= 0);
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
  const { anusplinErrors } = options;
  const { transformation } = fit.spec;
  const { scheme, groups } = groupStations(fit, options);
  const held = estimatorOf(fit).holdOut(groups, { anusplinErrors, monitor });
  const groupOf = groupNumbers(fit.stations.ids.length, groups);
  const overall = new Scores();
  const surfaces: SurfaceScore[] = [];
  let unpredictable = 0;
  const predictions = held.map(({ values, errors, original: predicted }, s) => {
    const scores = new Scores();

    fit.results[s].data.forEach((datum, point) => {
      if (Number.isNaN(datum)) return;
      if (Number.isNaN(values[point])) {
        unpredictable++;
        return;
      }
      const truth = observed(fit, s, point);
      const within = Number(isHeld95(held[s], point, datum, truth));
      const interval = backTransformError(transformation, values[point], errors[point], true);
      const slack = ROUNDING * Math.abs(datum);
      const withinInterval = held[s].quantileAt ? within : withinOriginal(
        transformation,
        truth,
        predicted[point],
        interval,
        slack,
      );
      for (const { own, original } of [scores, overall]) {
        own.add(values[point] - datum, within, errors[point]);
        original.add(predicted[point] - truth, withinInterval);
      }
    });
    surfaces.push(scores.named(fit.surfaces[s].name, transformation !== "none"));
    const spread = errors.map((error, point) =>
      backTransformError(transformation, values[point], error, false)
    );
    return { values: predicted, errors: spread };
  });
  return {
    scheme,
    surfaces,
    overall: overall.named("all", transformation !== "none"),
    unpredictable,
    setAside: countValues(fit.stations, flaggedValues(fit.stations)).values,
    breakdown: breakdownOf(fit, held, groupOf, groups !== undefined),
    groupOf,
    predictions,
    anusplinErrors,
  };
}
