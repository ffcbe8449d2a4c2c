/** Finds the gross errors in a job's data, before any model is fitted to them. */
import { spreadOver } from "../../base/arrays.ts";
import { type Monitor, report } from "../../base/progress.ts";
import { median, quantile } from "../../base/summaries.ts";
import type { Job } from "../../model/spec.ts";
import { backTransformValue, transformValue } from "../../spline/mod.ts";
import { NeighbourCheck, type ValueAt } from "../neighbours/check.ts";
import { possibleSlips, type Slip, slipIn } from "../slips.ts";
import { removeCopies } from "./copies.ts";
import { habitsAmong, isRepairedBy } from "./habits.ts";
import { type BadStation, StationReview } from "./stations.ts";
import { removeGrossValues, removeHabitual } from "./values.ts";
import { findWild } from "./wild.ts";

/** A value that is to be set aside. */
export interface BadValue extends ValueAt {
  /** From its sound neighbours, in original units; NaN if they are too few. */
  expected: number;
  /** Value minus expected, in standard errors. */
  score: number;
  /** Whether no instrument gives such a value, whatever the neighbours say. */
  isWild: boolean;
  slip?: Slip;
}

/** What was found, each list worst first. */
export interface GrossErrors {
  stations: BadStation[];
  /** At the other stations. */
  values: BadValue[];
  /** With all of those removed. Undefined if the stations are too few to judge one another. */
  check?: NeighbourCheck;
}

const MOST_ROUNDS = 5;
const SMALL_NETWORK = 300;
const SAMPLED_SURFACES = 200;
/** The sound values' range is judged without this share at each end. */
const OUTLYING = 0.05;

function judgeAll(check: NeighbourCheck, monitor?: Monitor, around?: number[]): void {
  const near = around && check.sitesAround(new Set(around));
  const { length } = check.misses;
  for (let s = 0; s < length; s++) {
    report(monitor, "Cleaning", s / length);
    check.judge(s, near);
  }
  check.poolScales();
}

/** Some of the values that are left, in original units. */
function sampleOf(check: NeighbourCheck): Float64Array {
  const { surfaces } = check.job.stations;
  const some = spreadOver([...surfaces.keys()], SAMPLED_SURFACES);
  const sites = spreadOver(check.kriging.sites, 500);
  return Float64Array.from(some.flatMap((s) => {
    const sound = check.soundOf(s);
    return sites.filter((site) => !Number.isNaN(sound[site])).map((site) =>
      surfaces[s].values[site]
    );
  }));
}

/**
 * Stations in feet are each other's nearest neighbours, high above the rest, and in a small network
 * one alone can set the lapse rate that it is judged by. So each round is judged without the high
 * sites, which are put back if nothing is found against them.
 */
function removeBadStations(review: StationReview, monitor?: Monitor): BadStation[] {
  const { check } = review;
  const isSmall = check.kriging.sites.length <= SMALL_NETWORK;
  const found: BadStation[] = [];
  let changed: number[] | undefined;
  let onTrial: number[] = [];
  for (let round = 0; round < MOST_ROUNDS && changed?.length !== 0; round++) {
    if (isSmall || !changed) onTrial = check.highSites();
    for (const site of onTrial) check.remove(site);
    if (isSmall || !changed) check.tune();
    judgeAll(check, monitor, isSmall ? undefined : changed);
    for (const site of onTrial) check.restore(site);
    const worst = review.removeWorst(onTrial);
    found.push(...worst);
    changed = worst.flatMap(({ sites }) => sites);
    onTrial = onTrial.filter((site) => !changed!.includes(site));
  }
  const last = [...changed!, ...onTrial];
  if (last.length > 0) judgeAll(check, monitor, last);
  return found.sort((a, b) => b.score - a.score);
}

function asBadValue(
  check: NeighbourCheck,
  { slips, habits }: Record<"slips" | "habits", Slip[]>,
  { site, surface }: ValueAt,
  isWild: boolean,
): BadValue {
  const { spec: { transformation }, stations } = check.job;
  const value = stations.surfaces[surface].values[site];
  const expected = {
    value: transformValue(transformation, value) - check.misses[surface][site],
    error: check.errorOf(site, surface),
  };
  return {
    site,
    surface,
    expected: backTransformValue(transformation, expected.value, 0),
    score: check.scoreOf(site, surface),
    isWild,
    slip: habits.find((slip) => isRepairedBy(check, slip, site, surface)) ??
      slipIn(value, expected, transformation, slips),
  };
}

/** It edits nothing. Values that are flagged already are passed over. */
export function findGrossErrors(job: Job, monitor?: Monitor): GrossErrors {
  report(monitor, "Cleaning", 0);
  const { spec: { transformation }, stations: { surfaces } } = job;
  const isUsable = ({ site, surface }: ValueAt): boolean =>
    !Number.isNaN(transformValue(transformation, surfaces[surface].values[site]));
  const wild = findWild(surfaces).filter(isUsable);
  const check = NeighbourCheck.of(job);
  if (!check) {
    const values = wild.map((each) => ({ ...each, expected: NaN, score: NaN, isWild: true }));
    return { stations: [], values };
  }
  for (const { site, surface } of wild) check.remove(site, surface);
  const copies = removeCopies(check);
  const sample = sampleOf(check);
  const wet = sample.filter((value) => value > 0);
  const slips = possibleSlips(
    job,
    [OUTLYING, 1 - OUTLYING].map((share) => quantile(sample, share)),
  );
  const review = new StationReview(check, slips, transformValue(transformation, median(wet)));
  const stations = [...removeBadStations(review, monitor), ...copies];
  const gone = new Set(stations.flatMap(({ sites }) => sites));
  const lone = wild.filter(({ site }) => !gone.has(site));
  const gross = removeGrossValues(check, wet, monitor);
  const habits = habitsAmong(check, slips, [...lone, ...gross], wet);
  const contradicted = [...gross, ...removeHabitual(check, habits, wet, monitor)];
  const values = [
    ...lone.map((each) => asBadValue(check, { slips, habits }, each, true)),
    ...contradicted.map((each) => asBadValue(check, { slips, habits }, each, false)),
  ];
  const harmOf = ({ site, surface, expected }: BadValue): number =>
    Math.abs(surfaces[surface].values[site] - (expected || 0));
  return { stations, values: values.sort((a, b) => harmOf(b) - harmOf(a)), check };
}
