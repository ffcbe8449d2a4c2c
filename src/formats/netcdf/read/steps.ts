/** Dates the steps of a time axis by their bounds, since a stamp may lie anywhere in its step. */
import type { StackBand } from "../../raster/read/stack.ts";
import { cfDates, type Clock, clockOf, DAY_SECONDS } from "./time.ts";
import { allValues } from "./values.ts";
import { type NetCdfArray, relative, textOf, type Variables } from "./variable.ts";

/** In seconds. The end is not part of it. */
interface Span {
  start: number;
  end: number;
}

const LONGEST_YEAR = 367;
/**
 * The lengths in days of steps that are a day, a month or a year, and the letters of their dates.
 * Some are short, because CDO's bounds run from the first stamp that it averaged to the last.
 */
const PERIODS = [
  { least: 0.75, most: 1.25, letters: "2020-01-30".length },
  { least: 27, most: 32, letters: "2020-01".length },
  { least: 329, most: LONGEST_YEAR, letters: "2020".length },
];

function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

function distanceTo({ start, end }: Span, time: number): number {
  return Math.abs(time - clamp(time, start, end));
}

/** The two dates of each step in turn; undefined if the axis has no bounds of CF's shape. */
function boundsOf(variables: Variables, axis: NetCdfArray, file: string): string[] | undefined {
  const bounds = relative(variables, axis, textOf(axis, "climatology")) ??
    relative(variables, axis, textOf(axis, "bounds"));
  if (!bounds?.type || bounds.shape.join() !== [...axis.shape, 2].join()) return undefined;
  if (axis.dimensions.some((name, d) => name !== bounds.dimensions[d])) return undefined;
  const units = textOf(bounds, "units") || textOf(axis, "units");
  return cfDates([...allValues(bounds, file)], units, textOf(axis, "calendar"));
}

/**
 * A climatology's bounds run from the start of its first January, say, to the end of its last.
 * Gives the January nearest to the stamp; undefined if the step is not a part of several years.
 */
function seasonOf({ start, end }: Span, stamp: string, clock: Clock): Span | undefined {
  if (!(end - start > LONGEST_YEAR * DAY_SECONDS)) return undefined;
  const [from, to] = [start, end].map((time) => clock.dateAt(time).slice(4));
  if (from === to) return undefined;
  const inYear = (year: number, rest: string): number =>
    clock.secondsAt(String(year).padStart(4, "0") + rest);
  const year = Number(stamp.slice(0, 4));
  const seasons = [year, year - 1, year + 1].map((first) => ({
    start: inYear(first, from),
    end: inYear(from < to ? first : first + 1, to),
  }));
  const time = clock.secondsAt(stamp);
  return seasons.filter((season) => season.start < season.end)
    .sort((a, b) => distanceTo(a, time) - distanceTo(b, time))[0];
}

function dateOf({ start, end }: Span, time: number, clock: Clock): string {
  const days = (end - start) / DAY_SECONDS;
  const period = PERIODS.find(({ least, most }) => least <= days && days <= most);
  if (!period) return clock.dateAt(start <= time && time < end ? time : start);
  // A rain day from 09:00 to 09:00 has a fair share of two dates, and its stamp says which is meant.
  const quarter = Math.floor((end - start) / 4);
  return clock.dateAt(clamp(time, start + quarter, end - quarter)).slice(0, period.letters);
}

/** What one stamp and its two bounds say. */
export function stepOf(stamp: string, bounds: string[], clock: Clock): StackBand {
  const time = clock.secondsAt(stamp);
  const ends = bounds.map(clock.secondsAt);
  const whole = { start: Math.min(...ends), end: Math.max(...ends) };
  const season = seasonOf(whole, stamp, clock);
  const { start, end } = season ?? whole;
  // Bounds far from their stamp were left behind when the axis was changed.
  const isNear = season !== undefined || distanceTo(whole, time) <= (end - start) / 4;
  if (!(start < end && isNear)) return { date: stamp };
  const date = dateOf({ start, end }, time, clock);
  return { date, span: { start: clock.dateAt(start), end: clock.dateAt(end) } };
}

/** What a time axis says of each step, given the dates of its stamps. */
export function stepsOf(
  variables: Variables,
  axis: NetCdfArray,
  stamps: string[],
  file: string,
): StackBand[] {
  const stamped = stamps.map((date) => ({ date }));
  const clock = clockOf(textOf(axis, "calendar"));
  const bounds = boundsOf(variables, axis, file);
  if (!clock || !bounds) return stamped;
  const steps = stamps.map((stamp, i) => stepOf(stamp, bounds.slice(2 * i, 2 * i + 2), clock));
  // Running means, and totals since one start, are told apart only by their stamps.
  const dates = new Set(steps.map(({ date }) => date));
  return dates.size < new Set(stamps).size ? stamped : steps;
}
