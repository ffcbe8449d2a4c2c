/** Records that are a day out: a morning's reading written against the day before, or after. */
import { spreadOver, sumOf } from "../../base/arrays.ts";
import { median } from "../../base/summaries.ts";
import type { Spell, StationSeries, Timeline } from "./series.ts";

/** `lag` is 1 where the record is a day late. */
export interface Lagged extends Spell {
  lag: number;
}

const LEAST_DAYS = 20;
/** The log likelihood ratio that a stretch needs, and the share of its squared misses that may remain. */
const EVIDENCE = 20;
const REMAINING = 0.5;
/** A day costs this much, so that a stretch does not run on through days that say nothing. */
const TOLL = 0.02;
const SAMPLED = 200;

/** The station's usual miss, which a lag does not explain. */
function offsetOf({ data, expected }: StationSeries): number {
  const some = spreadOver([...data.keys()], SAMPLED);
  return median(some.map((t) => data[t] - expected[t])) || 0;
}

/** The stretches over which some gains add up to the evidence that is needed. */
function stretchesOf(gains: Float64Array): Spell[] {
  const found: Spell[] = [];
  let first = 0;
  let last = 0;
  let sum = 0;
  let peak = 0;
  for (let t = 0; t <= gains.length; t++) {
    sum += t < gains.length ? gains[t] : -Infinity;
    if (sum > peak) {
      peak = sum;
      last = t;
    }
    if (sum > 0 && sum > peak - 2 * EVIDENCE) continue;
    if (peak >= EVIDENCE) found.push({ first, last });
    first = t + 1;
    sum = 0;
    peak = 0;
  }
  return found;
}

function laggedBy(
  series: StationSeries,
  { follows }: Timeline,
  lag: number,
  offset: number,
): Lagged[] {
  const { data, expected, errors } = series;
  const squareAt = (t: number, other: number): number =>
    ((data[t] - offset - expected[other]) / errors[t]) ** 2;
  const isPaired = (t: number): boolean =>
    follows[Math.max(t, t - lag)] === 1 && !Number.isNaN(squareAt(t, t - lag));
  // By Student's density, so that no one day decides.
  const gains = data.map((_, t) =>
    isPaired(t) ? 2.5 * Math.log((4 + squareAt(t, t)) / (4 + squareAt(t, t - lag))) - TOLL : 0
  );
  return stretchesOf(gains).flatMap(({ first, last }) => {
    const days = Array.from({ length: last - first + 1 }, (_, k) => first + k).filter(isPaired);
    const before = sumOf(days.map((t) => squareAt(t, t)));
    const after = sumOf(days.map((t) => squareAt(t, t - lag)));
    return days.length >= LEAST_DAYS && after <= REMAINING * before ? [{ first, last, lag }] : [];
  });
}

/** For a daily series. */
export function findLags(series: StationSeries, timeline: Timeline): Lagged[] {
  const offset = offsetOf(series);
  const start = series.sites.findIndex((site) => site >= 0);
  const end = series.sites.findLastIndex((site) => site >= 0);
  // A few days at either end cannot show that they are any different.
  return [1, -1].flatMap((lag) => laggedBy(series, timeline, lag, offset)).map((found) => ({
    first: found.first - start < LEAST_DAYS ? start : found.first,
    last: end - found.last < LEAST_DAYS ? end : found.last,
    lag: found.lag,
  }));
}
