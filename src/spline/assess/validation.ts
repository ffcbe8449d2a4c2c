/** How well a fit predicts stations that it has not seen. */
import { type Monitor, report } from "../../monitor.ts";
import {
  type Column,
  type Fit,
  type FitJob,
  fitSplines,
  type HeldOut,
  holdOut,
  Predictor,
} from "../mod.ts";
import { backTransformError, backTransformValue, INTERVAL_FACTOR } from "../transformation.ts";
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
  /** In original units, after a transformation. */
  original?: Score;
}

export interface Validation {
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

/** Above this, and the number of knots, a group's block of I − A costs more than a new fit. */
const LARGE_GROUP = 2000;

class Tally {
  #points = 0;
  #sum = 0;
  #absolute = 0;
  #squares = 0;
  #within = 0;

  /** `within` is 1, 0, or NaN where there is no interval. */
  add(error: number, within: number): void {
    this.#points++;
    this.#sum += error;
    this.#absolute += Math.abs(error);
    this.#squares += error * error;
    this.#within += within;
  }

  get score(): Score {
    const points = this.#points, within95 = this.#within;
    const [me, mae] = [this.#sum / points, this.#absolute / points];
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

export function pickColumns(columns: Column[], points: number[]): Column[] {
  const pick = (values: Float64Array): Float64Array =>
    Float64Array.from(points, (point) => values[point]);
  return columns.map((column) => Array.isArray(column) ? column.map(pick) : pick(column));
}

/** What `holdOut` gives, by fitting again without each group at the same rho. */
export function holdOutByRefits(fit: Fit, groups: number[][], monitor?: Monitor): HeldOut[] {
  const held = fit.results.map(({ data }) => ({
    values: data.map(() => NaN),
    errors: data.map(() => NaN),
  }));
  groups.forEach((group, g) => {
    report(monitor, "Holding out", g / groups.length);
    const surfaces = fit.job.surfaces.map((surface, s): FitJob["surfaces"][0] => {
      const flags = surface.flags?.slice() ?? new Uint8Array(surface.values.length);
      for (const point of group) flags[point] = 1;
      return { ...surface, flags, smoothing: { method: "rho", rho: fit.surfaces[s].rho } };
    });
    const rest = fitSplines({ ...fit.job, surfaces, commonRho: false }, {
      signal: monitor?.signal,
    });
    using predictor = new Predictor(rest, { errors: "model", backTransform: false, exact: true });
    const { values, errors } = predictor.predict(pickColumns(fit.job.columns, group));
    fit.results.forEach(({ data, statistics: { variance } }, s) =>
      group.forEach((point, i) => {
        if (Number.isNaN(data[point])) return;
        const model = errors![s][i] ** 2 / rest.results[s].statistics.variance || 0;
        held[s].values[point] = values[s][i];
        held[s].errors[point] = Math.sqrt(
          variance * (model + (surfaces[s].variances?.[point] ?? 1)),
        );
      })
    );
  });
  return held;
}

/** Every surface's held-out values, on the transformed scale. */
export function holdOutAll(fit: Fit, groups?: number[][], monitor?: Monitor): HeldOut[] {
  const most = Math.max(LARGE_GROUP, fit.job.knots?.length ?? Infinity);
  if (groups?.some(({ length }) => length > most)) return holdOutByRefits(fit, groups, monitor);
  return fit.surfaces.map((_, s) => {
    report(monitor, "Holding out", s / fit.surfaces.length);
    return holdOut(fit, s, groups);
  });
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
export function validateFit(fit: Fit, options: HoldOutOptions = {}, monitor?: Monitor): Validation {
  const { scheme, groups } = groupStations(fit, options), { transformation, job } = fit;
  const overall = [new Tally(), new Tally()], surfaces: SurfaceScore[] = [];
  const scored = (name: string, [own, original]: Tally[]): SurfaceScore => ({
    name,
    ...own.score,
    ...transformation !== "none" && { original: original.score },
  });
  let unpredictable = 0;
  const predictions = holdOutAll(fit, groups, monitor).map(({ values, errors }, s) => {
    const tallies = [new Tally(), new Tally()], predicted = inOriginalUnits(fit, s, values);
    fit.results[s].data.forEach((datum, point) => {
      if (Number.isNaN(datum)) return;
      if (Number.isNaN(values[point])) return void unpredictable++;
      const error = values[point] - datum, truth = observed(job, s, point);
      // A constant surface has no errors but rounding.
      const slack = 1e-9 * Math.abs(datum), miss = predicted[point] - truth;
      const interval = backTransformError(transformation, values[point], errors[point], true);
      const margin = transformation === "log"
        ? Math.log(interval) - Math.abs(Math.log(predicted[point] / truth))
        : interval - Math.abs(miss);
      for (const [own, original] of [tallies, overall]) {
        own.add(error, +(Math.abs(error) <= INTERVAL_FACTOR * errors[point] + slack));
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
  const groupOf = Int32Array.from(job.labels, (_, point) => groups ? -1 : point);
  groups?.forEach((group, g) => group.forEach((point) => groupOf[point] = g));
  return { scheme, surfaces, overall: scored("all", overall), unpredictable, groupOf, predictions };
}
