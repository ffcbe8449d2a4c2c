/** Single values that their neighbours contradict by far more than real weather does. */
import { rangeOf, spreadOver } from "../../base/arrays.ts";
import { type Monitor, report } from "../../base/progress.ts";
import { finite, median, quantile } from "../../base/summaries.ts";
import { byStation } from "../../data/identity.ts";
import { LEAST_NEIGHBOURS } from "../../model/local_kriging.ts";
import type { NeighbourCheck, ValueAt } from "../neighbours/check.ts";
import type { Slip } from "../slips.ts";
import { isRepairedBy } from "./habits.ts";

/** In standard errors. A record of few values cannot show that its place is a hard one. */
const THRESHOLD = 6;
const SHORT_RECORD = { values: 10, threshold: 8 };
/** A station's standard errors are widened until this share of its scores are within the usual. */
const HARDNESS = { share: 0.9, usual: 1.645, most: 3 };
const MOST_SCORES = 400;
/**
 * Rain that falls at one gauge alone is spared further, and further still if it is no heavier than
 * this share of the record's wet days.
 */
const SHOWER = { threshold: 8, share: 0.995, thresholdIfUsual: 14 };
/** A habitual slip needs less; and less still in rain heavier than this share of wet days, which harms most. */
const HABITUAL = { threshold: 4, share: 0.97, thresholdIfHeavy: 3 };
/** On a surface of so few values, the scale is uncertain, and so the threshold is higher. */
const THIN = { most: 20, threshold: 15 };
const MOST_PASSES = 8;

/** For each site, the score beyond which a value is a gross error. */
function thresholdsOf(check: NeighbourCheck): Float64Array {
  const { stations } = check.job;
  const thresholds = new Float64Array(stations.ids.length).fill(SHORT_RECORD.threshold);
  if (stations.surfaces.length < SHORT_RECORD.values) return thresholds;
  for (const sites of byStation(stations, check.kriging.sites)) {
    const sizes: number[] = [];
    for (let s = 0; s < stations.surfaces.length; s++) {
      for (const site of sites) {
        const size = Math.abs(check.scoreOf(site, s));
        if (!Number.isNaN(size) && !check.isRemoved(site, s)) sizes.push(size);
      }
    }
    if (sizes.length < SHORT_RECORD.values) continue;
    const sorted = Float64Array.from(spreadOver(sizes, MOST_SCORES)).sort();
    // Rounded down, so that a short record's worst value is never its own excuse.
    const high = sorted[Math.floor(HARDNESS.share * (sorted.length - 1))];
    const hardness = Math.min(HARDNESS.most, Math.max(1, high / HARDNESS.usual));
    for (const site of sites) thresholds[site] = THRESHOLD * hardness;
  }
  return thresholds;
}

/** Whether a value that is some standard errors out, either way, is bad. */
type Test = (site: number, surface: number, size: number) => boolean;

/** On one surface, the bad values that no worse one nearby can be to blame for. */
function worstOn(check: NeighbourCheck, s: number, isBad: Test): Set<number> {
  const sizeOf = (site: number): number => Math.abs(check.scoreOf(site, s));
  const beyond = check.kriging.sites.filter((site) => sizeOf(site) > HABITUAL.thresholdIfHeavy)
    .filter((site) => isBad(site, s, sizeOf(site)) && !check.isRemoved(site, s))
    .sort((a, b) => sizeOf(b) - sizeOf(a));
  const worst = new Set<number>();
  const tainted = new Set<number>();
  for (const site of beyond) {
    const isNear = check.kriging.listedFor(site).some((other) => tainted.has(other));
    if (!isNear) worst.add(site);
    tainted.add(site);
  }
  return worst;
}

function removeAll(check: NeighbourCheck, isBad: Test, monitor?: Monitor): ValueAt[] {
  const found: ValueAt[] = [];
  let open = [...check.misses.keys()];
  for (let pass = 0; pass < MOST_PASSES && open.length > 0; pass++) {
    open = open.filter((surface) => {
      report(monitor, "Cleaning", 1);
      const worst = worstOn(check, surface, isBad);
      for (const site of worst) {
        check.remove(site, surface);
        found.push({ site, surface });
      }
      if (worst.size > 0) check.judge(surface, check.sitesAround(worst));
      return worst.size > 0;
    });
    check.poolScales();
  }
  return found;
}

/** The value that is furthest from the rest of a thin surface's; undefined for any other surface. */
function oddOneOut(check: NeighbourCheck, surface: number): ValueAt | undefined {
  const sound = check.soundOf(surface);
  const known = finite(sound);
  if (known.length > THIN.most || known.length <= LEAST_NEIGHBOURS + 1) return undefined;
  const centre = median(known);
  const distances = sound.map((value) => Math.abs(value - centre));
  return { site: distances.indexOf(rangeOf(distances)[1]), surface };
}

/** Among few stations, a gross error is everyone's neighbour, and sets the scale that it is judged by. */
function removeFromThin(check: NeighbourCheck): ValueAt[] {
  if (check.isShowery) return [];
  const onTrial = check.misses.flatMap((_, surface) => oddOneOut(check, surface) ?? []);
  const judgeAgain = (some: ValueAt[]): void => {
    for (const { surface } of some) check.judge(surface);
    check.poolScales();
  };
  if (onTrial.length === 0) return [];
  for (const { site, surface } of onTrial) check.remove(site, surface);
  judgeAgain(onTrial);
  const { guilty = [], innocent = [] } = Object.groupBy(
    onTrial,
    ({ site, surface }) =>
      Math.abs(check.scoreOf(site, surface)) > THIN.threshold ? "guilty" : "innocent",
  );
  for (const { site, surface } of innocent) check.restore(site, surface);
  judgeAgain(innocent);
  return guilty;
}

/** Removes the gross errors from a check, worst first. `wet` has some of the values above 0. */
export function removeGrossValues(
  check: NeighbourCheck,
  wet: Float64Array,
  monitor?: Monitor,
): ValueAt[] {
  const { surfaces } = check.job.stations;
  const ofThin = removeFromThin(check);
  const thresholds = thresholdsOf(check);
  const heaviest = quantile(wet, SHOWER.share);
  const others = removeAll(check, (site, surface, size) => {
    if (size <= thresholds[site]) return false;
    if (!check.isShowery || check.misses[surface][site] < 0) return true;
    const isUsual = surfaces[surface].values[site] <= heaviest;
    return size > (isUsual ? SHOWER.thresholdIfUsual : SHOWER.threshold);
  }, monitor);
  return [...ofThin, ...others];
}

/** Removes the milder cases of a record's habits. */
export function removeHabitual(
  check: NeighbourCheck,
  habits: Slip[],
  wet: Float64Array,
  monitor?: Monitor,
): ValueAt[] {
  if (habits.length === 0) return [];
  const { surfaces } = check.job.stations;
  const heavy = check.isShowery ? quantile(wet, HABITUAL.share) : Infinity;
  const isBad: Test = (site, s, size) =>
    (size > HABITUAL.threshold || surfaces[s].values[site] > heavy) &&
    habits.some((slip) => isRepairedBy(check, slip, site, s));
  return removeAll(check, isBad, monitor);
}
