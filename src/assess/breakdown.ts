/** Whether held-out errors hold where it matters: high up, far from a station, and in heavy rain. */
import { compact } from "../base/objects.ts";
import { mean, quantile, rootMeanSquare } from "../base/summaries.ts";
import type { HeldValues } from "../model/estimator.ts";
import { type Fit, usedSites } from "../model/model.ts";
import { horizontalOf } from "../model/place.ts";
import { scalingOf } from "../model/rain.ts";
import { backTransformValue, normalQuantile, PointTree } from "../spline/mod.ts";
import { groundOf } from "./neighbours/ground.ts";

/** Some of the held-out values, in original units. */
export interface PartScore {
  /** What picks them out, and which part of its range they are. */
  by: "height" | "distance" | "amount";
  part: string;
  points: number;
  me: number;
  rmse: number;
  /** The share between the model's 2.5% and 97.5% quantiles. */
  coverage: number;
}

/** For a model that says where it is dry. */
export interface WetScore {
  /** The share of the values that are rightly wet or dry, and the Brier score of the probability. */
  right: number;
  brier: number;
  /** The values that were observed to be wet. */
  wetDays: Omit<PartScore, "by" | "part">;
  /** Set where the filled dry values have seen the station that is left out. */
  isFlattered?: boolean;
  /** Where the amounts were scaled to these same values, the factor, and the mean error without it. */
  scaling?: { factor: number; meBefore: number };
}

/** One measure's scores. A long series is sampled. */
export interface Breakdown {
  measure?: string;
  /** The mean continuous ranked probability score, in original units. */
  crps: number;
  parts: PartScore[];
  rain?: WetScore;
}

/** One held-out value. */
interface Trial {
  site: number;
  truth: number;
  predicted: number;
  isWithin: boolean;
  crps: number;
  chance?: number;
}

const MOST_VALUES = 100_000;
/** The CRPS is twice the mean quantile score, which is taken at the middles of so many equal shares. */
const LEVELS = 20;
/** The lowest half, the next two fifths and the highest tenth. */
const CUTS = [0.5, 0.9];
const PART_NAMES = {
  height: ["lowest half", "next 40%", "highest 10%"],
  distance: ["nearest half", "next 40%", "furthest 10%"],
  amount: ["lowest half", "next 40%", "highest 10%"],
};
/** Where most values are predicted to be 0. */
const DRY_PART_NAMES = ["dry", "lighter", "heaviest"];
/** In the data's unit, which is taken for millimetres. */
const WET_DAY = 0.1;
/** A station that has moved is its own nearest neighbour, perhaps several times. */
const NEAREST_SITES = 6;
const ROUNDING = 1e-9;

function trialsOn(fit: Fit, s: number, held: HeldValues, deviations: Map<number, number>): Trial[] {
  const { transformation } = fit.spec;
  const quantileAt = held.quantileAt ??
    ((site: number, probability: number): number =>
      backTransformValue(
        transformation,
        held.values[site] + deviations.get(probability)! * held.errors[site],
        0,
      ));
  const levels = [...deviations.keys()].slice(0, LEVELS);
  return [...held.values.keys()].filter((site) =>
    !Number.isNaN(held.values[site] + fit.results[s].data[site])
  ).map((site) => {
    const truth = fit.stations.surfaces[s].values[site];
    const slack = ROUNDING * Math.abs(truth);
    let losses = 0;
    for (const level of levels) {
      const excess = truth - quantileAt(site, level);
      losses += excess * (excess < 0 ? level - 1 : level);
    }
    return {
      site,
      truth,
      predicted: held.original[site],
      isWithin: truth + slack >= quantileAt(site, 0.025) &&
        truth - slack <= quantileAt(site, 0.975),
      crps: 2 * losses / LEVELS,
      chance: held.chances?.[site],
    };
  });
}

function scoreOf(trials: Trial[]): Omit<PartScore, "by" | "part"> {
  const errors = trials.map(({ predicted, truth }) => predicted - truth);
  return {
    points: trials.length,
    me: mean(errors),
    rmse: rootMeanSquare(errors),
    coverage: mean(trials.map(({ isWithin }) => Number(isWithin))),
  };
}

function partsBy(
  by: PartScore["by"],
  trials: Trial[],
  keyOf: (trial: Trial) => number,
): PartScore[] {
  const keys = trials.map(keyOf);
  const cuts = CUTS.map((share) => quantile(keys, share));
  const groups = Map.groupBy(trials, (_, k) => cuts.filter((cut) => keys[k] > cut).length);
  if (groups.size < 2) return [];
  const names = by === "amount" && cuts[0] === 0 ? DRY_PART_NAMES : PART_NAMES[by];
  return names.flatMap((part, p) =>
    groups.has(p) ? [{ by, part, ...scoreOf(groups.get(p)!) }] : []
  );
}

/** From each site to the nearest that was not held out with it, along the ground. */
function distancesOf(fit: Fit, groupOf: Int32Array, isFolded: boolean): Float64Array {
  const { axes } = groundOf(fit);
  const { stationOf } = fit.stations;
  const points = usedSites(fit);
  const distances = new Float64Array(stationOf.length);
  for (const [group, own] of Map.groupBy(points, (site) => isFolded ? groupOf[site] : -1)) {
    const others = isFolded ? points.filter((site) => groupOf[site] !== group) : points;
    const tree = new PointTree({ coordinates: axes, points: others });
    for (const site of own) {
      const nearest = tree.nearest(site, NEAREST_SITES).find(({ point }) =>
        stationOf[point] !== stationOf[site]
      );
      distances[site] = nearest?.distance ?? 0;
    }
  }
  return distances;
}

function wetScoreOf(trials: Trial[], factor: number): WetScore {
  const isWet = (value: number): number => Number(value >= WET_DAY);
  const meBefore = mean(trials.map(({ predicted, truth }) => predicted / factor - truth));
  return {
    right: mean(trials.map(({ predicted, truth }) => Number(isWet(predicted) === isWet(truth)))),
    brier: mean(trials.map(({ chance, truth }) => (chance! - Number(truth > 0)) ** 2)),
    wetDays: scoreOf(trials.filter(({ truth }) => truth > 0)),
    ...factor !== 1 && { scaling: { factor, meBefore } },
  };
}

/** `groupOf` has each site's fold or block. `isRefitted` is false for leave-one-out. */
export function breakdownOf(
  fit: Fit,
  held: HeldValues[],
  groupOf: Int32Array,
  isRefitted: boolean,
): Breakdown[] {
  if (fit.spec.transformation === "occurrence") return [];
  const levels = Array.from({ length: LEVELS }, (_, k) => (k + 0.5) / LEVELS);
  const deviations = new Map(
    [...levels, 0.025, 0.975].map((level) => [level, normalQuantile(level)]),
  );
  const { heights } = horizontalOf(fit.spec).length > 0 ? groundOf(fit) : { heights: undefined };
  const distances = horizontalOf(fit.spec).length > 0
    ? distancesOf(fit, groupOf, isRefitted)
    : undefined;
  const groups = [...Map.groupBy(fit.surfaces.keys(), (s) => fit.surfaces[s].measure)];
  return groups.map(([{ name }, all]) => {
    // An odd stride does not keep to one month of twelve.
    const stride = Math.ceil(all.length * groupOf.length / MOST_VALUES) | 1;
    const trials = all.filter((_, k) => k % stride === 0).flatMap((s) =>
      trialsOn(fit, s, held[s], deviations)
    );
    // By what was predicted: values that are picked for being high are always predicted too low.
    const parts = [
      ...heights ? partsBy("height", trials, ({ site }) => heights[site]) : [],
      ...distances ? partsBy("distance", trials, ({ site }) => distances[site]) : [],
      ...partsBy("amount", trials, ({ predicted }) => predicted),
    ];
    const rain = held[0].chances && wetScoreOf(trials, isRefitted ? 1 : scalingOf(fit));
    if (rain && held[0].censored && !isRefitted) rain.isFlattered = true;
    return compact({
      measure: groups.length > 1 ? name : undefined,
      crps: mean(trials.map(({ crps }) => crps)),
      parts,
      rain,
    });
  });
}
