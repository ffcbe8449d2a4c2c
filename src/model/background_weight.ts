/**
 * How much of a gridded estimate to believe. With b the estimate, transformed as the values are, the
 * spline is fitted to the values less βb. One β serves all dates, so a date on which b is constant
 * does no harm.
 */
import { spreadOver } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import type { Column } from "../spline/mod.ts";
import { estimatesOf, withoutBackground } from "./background_variable.ts";
import { LocalKriging } from "./local_kriging.ts";
import type { Model } from "./model.ts";
import { expectedAt, krigingOf, weightsOf } from "./neighbour_weights.ts";
import type { Job, Spec } from "./spec.ts";
import { stageJob } from "./stage.ts";

/** What was found of a background. */
export interface BackgroundWeight {
  weight: number;
  /** The share by which it cuts the error of predicting each station from its neighbours. */
  gain: number;
  /** Set where the estimate of the date before (-1) or after (1) fits much better. */
  betterLag?: number;
}

const MOST_VALUES = 200_000;
/** Another date's estimate is pointed out if it gains this much more. */
const BETTER = { times: 2, least: 0.005 };

/** Adds some multiple of the background to each surface's values, where they stand. */
export function addBackground(
  values: Float64Array[],
  spec: Spec,
  columns: Column[],
  weight: number,
): void {
  values.forEach((own, s) => {
    const estimates = estimatesOf(spec, columns, s);
    for (let i = 0; i < own.length; i++) own[i] += weight * estimates[i];
  });
}

/** By least squares on what the neighbours leave unexplained, of the values and of the estimates. */
function weighAtLag(
  job: Job,
  values: Float64Array[],
  kriging: LocalKriging,
  lag: number,
): BackgroundWeight {
  const { spec, stations: { columns, surfaces, ids } } = job;
  const all = [...surfaces.keys()].filter((s) =>
    surfaces[s + lag]?.measure === surfaces[s].measure
  );
  const sums = { own: 0, shared: 0, theirs: 0, sizes: 0 };
  for (const s of spreadOver(all, Math.ceil(MOST_VALUES / ids.length))) {
    const estimates = estimatesOf(spec, columns, s + lag);
    const known = values[s].map((value, site) => Number.isNaN(estimates[site]) ? NaN : value);
    const weights = weightsOf(kriging, known);
    weights.sites.forEach((site, k) => {
      const miss = known[site] - expectedAt(weights, k, known);
      const other = estimates[site] - expectedAt(weights, k, estimates);
      sums.own += miss * miss;
      sums.shared += miss * other;
      sums.theirs += other * other;
      sums.sizes += estimates[site] ** 2;
    });
  }
  // An estimate that is the same everywhere leaves only rounding.
  const weight = sums.theirs > 1e-20 * sums.sizes ? sums.shared / sums.theirs : 0;
  return { weight, gain: 1 - Math.sqrt(Math.max(0, 1 - weight * sums.shared / sums.own)) || 0 };
}

/** `values` are on the scale of the fit. */
export function weighBackground(job: Job, values: Float64Array[]): BackgroundWeight {
  const kriging = krigingOf(job, values);
  if (!kriging) {
    throw new InputError(
      "Cannot weigh a background: it needs six stations, and their positions in --spline",
    );
  }
  const found = weighAtLag(job, values, kriging, 0);
  const isBetter = (lag: number): boolean => {
    const { weight, gain } = weighAtLag(job, values, kriging, lag);
    return weight > 0 && gain > Math.max(BETTER.least, BETTER.times * found.gain);
  };
  const betterLag = job.spec.time && [-1, 1].find(isBetter);
  return betterLag ? { ...found, betterLag } : found;
}

/** The job of the spline through what the background leaves of some values, which it writes over. */
export function remainderJob(job: Job, values: Float64Array[], background?: BackgroundWeight): Job {
  if (background) addBackground(values, job.spec, job.stations.columns, -background.weight);
  const surfaces = job.stations.surfaces.map((surface, s) => ({ ...surface, values: values[s] }));
  return stageJob(withoutBackground(job), surfaces);
}

/** What a model found of its background, if it has one. */
export function backgroundWeightOf({ state }: Model): BackgroundWeight | undefined {
  return (state as { background?: BackgroundWeight }).background;
}
