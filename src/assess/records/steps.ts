/** Steps in a record against its neighbours, as when a station moves or gets a new instrument. */
import { sumOf } from "../../base/arrays.ts";
import { mean, median } from "../../base/summaries.ts";
import type { TimeUnit } from "../../data/time_axis.ts";
import { clippedScale } from "../neighbours/robust.ts";
import type { Spell, Timeline } from "./series.ts";

/** From `first`, the misses are higher by `change`, on the transformed scale. */
export interface Break extends Spell {
  change: number;
}

/** Misses persist, so they are judged as the means of so many. */
const BLOCK: Record<TimeUnit, number> = {
  hour: 240,
  day: 10,
  dekad: 9,
  month: 6,
  season: 4,
  year: 1,
};
const LEAST_BLOCKS = 4;
/**
 * A step must be so many times its own standard error, the scatter of the blocks, and the typical
 * error of one value. It must be sudden too: the blocks next to it differ by this share of it.
 */
const NEEDED = { score: 8, scatter: 2.25, error: 1, sudden: 0.6 };
/** With so many years, a station's own seasons can be told from a step. */
const YEARS_FOR_SEASONS = 2.5;
const MOST_SPLITS = 2;

/** The misses that say something of a record's level, and their places in it. */
export interface Misses {
  places: number[];
  misses: Float64Array;
  /** The typical standard error of one. */
  error: number;
}

/** A valley is cold every winter, which is no step. */
function withoutSeasons({ places, misses }: Misses, { steps }: Timeline): Float64Array {
  const years = (steps[places.at(-1)!].end - steps[places[0]].start) / 365.25;
  if (years < YEARS_FOR_SEASONS) return misses;
  const months = places.map((t) => Math.floor(12 * (steps[t].start / 365.25 % 1 + 1) + 0.25) % 12);
  const sums = new Float64Array(12);
  const counts = new Float64Array(12);
  months.forEach((month, k) => {
    sums[month] += misses[k];
    counts[month]++;
  });
  return misses.map((miss, k) => miss - sums[months[k]] / counts[months[k]]);
}

/** Where two means fit best, with at least `least` values in each. */
function bestSplit(values: Float64Array, least: number): number {
  const total = sumOf(values);
  let best = { at: least, gain: -1 };
  let sum = 0;
  for (let at = 1; at <= values.length - least; at++) {
    sum += values[at - 1];
    const gain = sum ** 2 / at + (total - sum) ** 2 / (values.length - at);
    if (at >= least && gain > best.gain) best = { at, gain };
  }
  return best.at;
}

/** The means of whole blocks, counted from the first value. */
function blocksOf(values: Float64Array, size: number): number[] {
  const length = Math.floor(values.length / size);
  return Array.from({ length }, (_, b) => mean(values.subarray(b * size, (b + 1) * size)));
}

/** The change at a split, if it is a step. */
function changeAt(
  values: Float64Array,
  at: number,
  size: number,
  error: number,
): number | undefined {
  const before = blocksOf(values.slice(0, at).reverse(), size);
  const after = blocksOf(values.subarray(at), size);
  const change = median(after) - median(before);
  if (Math.abs(change) < NEEDED.error * error) return undefined;
  const deviations = [before, after].flatMap((side) => {
    const centre = median(side);
    return side.map((block) => block - centre);
  });
  const scatter = clippedScale(deviations);
  const score = Math.abs(change) / scatter / Math.sqrt(1 / before.length + 1 / after.length);
  const nearby = mean(after.slice(0, 2)) - mean(before.slice(0, 2));
  const isStep = score >= NEEDED.score && Math.abs(change) >= NEEDED.scatter * scatter &&
    nearby / change >= NEEDED.sudden;
  return isStep ? change : undefined;
}

/** The record is split at its largest step, and each part again. */
export function findSteps(record: Misses, timeline: Timeline): Break[] {
  const size = BLOCK[timeline.unit];
  const least = LEAST_BLOCKS * size;
  if (record.places.length < 2 * least) return [];
  const misses = withoutSeasons(record, timeline);
  const within = (start: number, end: number, splits: number): Break[] => {
    if (splits === 0 || end - start < 2 * least) return [];
    const part = misses.subarray(start, end);
    const at = bestSplit(part, least);
    const change = changeAt(part, at, size, record.error);
    const sides = [within(start, start + at, splits - 1), within(start + at, end, splits - 1)];
    if (change === undefined) return sides.flat();
    const own = { first: record.places[start + at], last: record.places[end - 1], change };
    return [...sides[0], own, ...sides[1]];
  };
  return within(0, misses.length, MOST_SPLITS);
}
