/** Runs of one value: a stuck instrument, or zeros written for missing values. */
import { rangeOf } from "../../base/arrays.ts";
import { median } from "../../base/summaries.ts";
import { startOf } from "../../data/time_axis.ts";
import { runsOf, type Spell, type StationSeries, type Timeline } from "./series.ts";

/** A run is reported if a sound record of the same length would have one this seldom. */
const CHANCE = { repeats: 1e-4, dry: 1e-3 };
const LEAST_REPEATS = 4;
/** However seldom a record repeats itself, or is dry among wet neighbours, it is taken to this often. */
const LEAST_RATE = { repeats: 0.02, dry: 0.02 };
/** One month or year is a false zero if it is this many standard errors too low. */
const LONE_ZERO = 5;

function countKnown(values: Float64Array): number {
  let count = 0;
  for (const value of values) if (!Number.isNaN(value)) count++;
  return count;
}

/** A coarse instrument, or a steady climate, repeats often, so a run is judged by the record's own rate. */
export function findRepeats(series: StationSeries, mayBeDry: boolean): Spell[] {
  const { values, expected } = series;
  const runs = runsOf(series, 2).filter(({ first }) => !(mayBeDry && values[first] === 0));
  if (runs.every(({ count }) => count < LEAST_REPEATS)) return [];
  const known = countKnown(mayBeDry ? values.filter((value) => value !== 0) : values);
  const rate = Math.max(LEAST_RATE.repeats, runs.length / known);
  return runs.filter(({ first, last, count }) => {
    if (count < LEAST_REPEATS || known * rate ** (count - 1) >= CHANCE.repeats) return false;
    // Fog or lying snow holds the neighbours as steady.
    const [low, high] = rangeOf(expected.subarray(first, last + 1));
    return high - low > median(series.errors.subarray(first, last + 1));
  });
}

/** A run of zeros, cut back to the months in which the neighbours had rain. */
function withinMonths(run: Spell, wet: number[], { steps }: Timeline): Spell {
  const monthAt = (t: number): number => startOf(steps[t].start, "month");
  let first = wet[0];
  let last = wet.at(-1)!;
  while (first > run.first && monthAt(first - 1) === monthAt(first)) first--;
  while (last < run.last && monthAt(last + 1) === monthAt(last)) last++;
  return { first, last };
}

/** `wetLevel` is what the neighbours give, on the transformed scale, when rain is all but sure. */
export function findFalseZeros(
  series: StationSeries,
  timeline: Timeline,
  wetLevel: number,
): Spell[] {
  const { values, data, expected, errors } = series;
  const wet = [...values.keys()].filter((t) => expected[t] >= wetLevel);
  const missed = wet.filter((t) => values[t] === 0);
  if (missed.length === 0) return [];
  return runsOf(series, 1).filter(({ first }) => values[first] === 0).flatMap((run) => {
    const within = missed.filter((t) => t >= run.first && t <= run.last);
    if (within.length === 0) return [];
    const others = (missed.length - within.length) / (wet.length - within.length) || 0;
    const chance = Math.max(LEAST_RATE.dry, others) ** within.length * wet.length / within.length;
    const isGross = timeline.unit !== "day" && timeline.unit !== "hour" &&
      within.some((t) => expected[t] - data[t] > LONE_ZERO * errors[t]);
    return chance < CHANCE.dry || isGross ? [withinMonths(run, within, timeline)] : [];
  });
}
