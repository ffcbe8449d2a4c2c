/** Ranks candidate models by their errors on the same held-out values. */
import { pick, sumOf } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import { type Monitor, report } from "../base/progress.ts";
import { mean, rootMeanSquare, standardDeviation } from "../base/summaries.ts";
import { byStation } from "../data/identity.ts";
import { estimatorOf, fitJob } from "../model/kinds.ts";
import { type Fit, jobOf } from "../model/model.ts";
import { withElevation } from "../model/place.ts";
import type { Elevation, Job } from "../model/spec.ts";
import type { ErrorOptions } from "../spline/mod.ts";
import {
  type Candidate,
  candidateJob,
  candidateOf,
  firstDivisor,
  listCandidates,
  plainJob,
} from "./candidates.ts";
import { groupStations, type HoldOutOptions, type Scheme } from "./groups.ts";
import { meanGcv } from "./refinement.ts";
import { isHeld95, observed } from "./validation.ts";

/** How the candidates are held out and scored. */
export interface CompareOptions extends HoldOutOptions, ErrorOptions {
  /** The name or number of the variable that is elevation, if it is not plain. */
  elevation?: string;
}

/** Errors are in original units, over all surfaces. */
export interface RankedModel extends Candidate {
  /** Whether this is the job as it was given. */
  given: boolean;
  job: Job;
  me: number;
  mae: number;
  rmse: number;
  /** The share of its held-out values within their 95% prediction interval, on its own scale. */
  coverage: number;
  /** How far its RMSE is above the best, and the standard error of that paired difference. */
  behind: number;
  standardError: number;
  /** Less than two standard errors behind. */
  withinNoise: boolean;
  /** How many surfaces have a signal above half their points, the guide's sign of too few data. */
  overfitted: number;
}

/** The candidates in order, and which of them the data can tell apart. */
export interface Comparison {
  scheme: Scheme;
  elevation?: Elevation;
  /** The number of values on which every model was scored. */
  points: number;
  /** Best first. */
  models: RankedModel[];
  /** The rank, from 0, of the simplest model that is within the noise of the best. */
  simplest: number;
  /** Candidates that these data cannot support. */
  skipped: (Candidate & { reason: string })[];
}

interface Trial extends Candidate, Pick<RankedModel, "given" | "job" | "overfitted" | "coverage"> {
  /** Surface after surface; NaN where there is no held-out value. */
  errors: Float64Array;
}

/** The search for elevation's scale moves by this factor, at most so many times. */
const STEP = 2.5;
const MOST_STEPS = 6;
/** A parabola's minimum is tried if it is this many steps from the best so far. */
const LEAST_SHIFT = 0.1;

/** Minimises the mean GCV, which leaves the held-out errors a fairer test than minimising them. */
function optimiseDivisor(
  start: number,
  fitAt: (divisor: number) => Fit,
): { divisor: number; fit: Fit } {
  let best: { divisor: number; fit: Fit; gcv: number } | undefined;
  const score = (steps: number): number => {
    const divisor = Number((start * STEP ** steps).toPrecision(2));
    const fit = fitAt(divisor);
    const gcv = meanGcv(fit);
    if (!best || gcv < best.gcv) best = { divisor, fit, gcv };
    return gcv;
  };
  let behind = score(0);
  let middle = score(1);
  let at = 1;
  let direction = 1;
  if (behind < middle) {
    [behind, middle] = [middle, behind];
    at = 0;
    direction = -1;
  }
  for (; Math.abs(at) < MOST_STEPS; at += direction) {
    const ahead = score(at + direction);
    if (ahead >= middle) {
      const shift = (behind - ahead) / (2 * (behind - 2 * middle + ahead));
      if (Math.abs(shift) > LEAST_SHIFT) score(at + direction * shift);
      break;
    }
    behind = middle;
    middle = ahead;
  }
  return best!;
}

function trialOf(
  candidate: Candidate,
  fit: Fit,
  groups: number[][] | undefined,
  options: ErrorOptions,
  monitor: Monitor,
): Trial {
  const { results } = fit;
  const job = jobOf(fit);
  const count = job.stations.ids.length;
  const errors = new Float64Array(count * results.length).fill(NaN);
  const covered = errors.slice();
  estimatorOf(fit).holdOut(groups, { ...options, monitor }).forEach((held, s) => {
    held.original.forEach((value, point) => {
      if (Number.isNaN(value)) return;
      const within = isHeld95(held, point, results[s].data[point], observed(job, s, point));
      errors[s * count + point] = value - observed(job, s, point);
      covered[s * count + point] = within ? 1 : 0;
    });
  });
  const overfitted =
    results.filter(({ statistics }) => statistics.signal > statistics.points / 2).length;
  return { ...candidate, given: false, job, errors, overfitted, coverage: mean(covered) };
}

/** The sum of squared errors over all surfaces, for each unit of stations that has any. */
function squaresByUnit(errors: Float64Array, stations: number, units: number[][]): number[] {
  const squares = new Float64Array(stations);
  const isScored = new Uint8Array(stations);
  errors.forEach((error, i) => {
    if (Number.isNaN(error)) return;
    squares[i % stations] += error * error;
    isScored[i % stations] = 1;
  });
  const scored = units.filter((unit) => unit.some((point) => isScored[point]));
  return scored.map((unit) => sumOf(pick(squares, unit)));
}

/**
 * Scores each trial where all have a value. A station's surfaces err together, and so do a block's
 * stations, so the noise is judged from the totals of those.
 */
function rank(
  trials: Trial[],
  units: number[][],
): Pick<Comparison, "models" | "points" | "simplest"> {
  const count = trials[0].job.stations.ids.length;
  const isShared = Uint8Array.from(trials[0].errors, (_, i) => {
    return trials.every(({ errors }) => Number.isFinite(errors[i])) ? 1 : 0;
  });
  const points = sumOf(isShared);
  if (points === 0) {
    throw new InputError(
      "Cannot compare: no value can be predicted by every model; hold out smaller groups",
    );
  }
  const scored = trials.map(({ errors: all, ...trial }) => {
    const errors = all.map((error, i) => isShared[i] ? error : NaN);
    return {
      ...trial,
      totals: squaresByUnit(errors, count, units),
      me: mean(errors),
      mae: mean(errors.map(Math.abs)),
      rmse: rootMeanSquare(errors),
    };
  });
  const best = scored.reduce((a, b) => b.rmse < a.rmse ? b : a);
  const bySimplicity = scored.map(({ totals, ...model }): RankedModel => {
    const spread = standardDeviation(totals.map((total, u) => total - best.totals[u]));
    const ofTotal = spread * totals.length / Math.sqrt(totals.length - 1);
    const ofDifference = ofTotal / points / (model.rmse + best.rmse);
    // One unit, or no error at all, shows no noise.
    const standardError = Number.isNaN(ofDifference) ? 0 : ofDifference;
    const behind = model.rmse - best.rmse;
    return { ...model, behind, standardError, withinNoise: behind <= 2 * standardError };
  });
  const models = bySimplicity.toSorted((a, b) => a.rmse - b.rmse);
  return {
    models,
    points,
    simplest: models.indexOf(bySimplicity.find(({ withinNoise }) => withinNoise)!),
  };
}

/**
 * Tries elevation left out, as a covariate and as a spline variable, at two orders, with and without
 * the square root, beside the job as given. That takes 12 to 40 fits. `models[0].job` is the winner.
 */
export function compareModels(
  asked: Job,
  options: CompareOptions = {},
  monitor?: Monitor,
): Comparison {
  const own = withElevation(asked, options.elevation);
  const job = plainJob(own);
  const { elevation, smoothing } = job.spec;
  const candidates = listCandidates(job);
  let done = 0;
  const progress = (): void => report(monitor, "Comparing models", done / (candidates.length + 1));
  const watch: Monitor = { signal: monitor?.signal, onProgress: progress };
  const { scheme, groups, given } = tryGiven(own, candidateOf(own.spec), options, watch);
  const trials: Trial[] = [];
  const skipped: Comparison["skipped"] = [];
  const hasOwnRho = smoothing.some(({ method }) => method !== "gcv" && method !== "gml");
  let start = elevation ? firstDivisor(job, elevation) : 1;
  for (const candidate of candidates) {
    done++;
    progress();
    const fitAt = (divisor?: number): Fit =>
      fitJob(candidateJob(job, { ...candidate, divisor }), watch);
    const isGiven = !given.kind &&
      Object.entries(candidate).every(([key, value]) => given[key as keyof Candidate] === value);
    if (isGiven) trials.push(given);
    try {
      if (candidate.elevation === "spline") {
        const { divisor, fit } = optimiseDivisor(start, fitAt);
        start = divisor;
        trials.push(trialOf({ ...candidate, divisor }, fit, groups, options, watch));
      } else if (!isGiven || hasOwnRho) {
        trials.push(trialOf(candidate, fitAt(), groups, options, watch));
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      skipped.push({ ...candidate, reason: error.reason });
    }
  }
  if (!trials.includes(given)) trials.push(given);
  const units = groups && scheme.method === "blocks"
    ? groups
    : byStation(job.stations, job.stations.ids.keys());
  return { scheme, elevation, ...rank(trials, units), skipped };
}

function tryGiven(
  job: Job,
  candidate: Candidate,
  options: CompareOptions,
  monitor: Monitor,
): { scheme: Scheme; groups?: number[][]; given: Trial } {
  const fit = fitJob(job, monitor);
  const { scheme, groups } = groupStations(fit, options);
  return {
    scheme,
    groups,
    given: { ...trialOf(candidate, fit, groups, options, monitor), given: true },
  };
}
