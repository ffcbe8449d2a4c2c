/** Dates, as days since 1970-01-01 in the proleptic Gregorian calendar. A time of day is a fraction. */
import { rangeOf } from "../base/arrays.ts";

/**
 * The lengths of time on the calendar, shortest first. "hour" stands for any step within a day. A
 * dekad is a month's first ten days, its second ten, or the rest. A season starts in December,
 * March, June or September.
 */
export const TIME_UNITS = ["hour", "day", "dekad", "month", "season", "year"] as const;

/** One of {@link TIME_UNITS}. */
export type TimeUnit = typeof TIME_UNITS[number];

/** The time that one surface's values cover. `end` is the first moment after it. */
export interface Step {
  start: number;
  end: number;
  /** What its table dated it by. A month may be dated by any of its days, and an hour by its end. */
  date: number;
  /** Set for a normal, which is this part of every year. Its period may not be known. */
  normal?: { years?: Years };
}

/** The first and last year of a period. */
export type Years = [first: number, last: number];

/** The time that a series covers. Every step from `start` to `end` is on it, fitted or not. */
export interface TimeAxis {
  /** How long each step lasts. */
  unit: TimeUnit;
  /** For steps within a day, their length. */
  minutes?: number;
  /** The minutes by which its times are ahead of UTC, if that is known. */
  utcOffset?: number;
  /** The minutes by which each step really starts before its midnight, where days end in the morning. */
  dayLead?: number;
  /** How its dates are spelt: months that were dated by a day keep that day in their names. */
  naming: TimeUnit;
  start: number;
  end: number;
}

/** What seasons are called, from the one that starts in December. */
export const SEASONS = ["DJF", "MAM", "JJA", "SON"];
export const MINUTES_A_DAY = 1440;
export const MINUTES_AN_HOUR = 60;
const DAYS_A_DEKAD = 10;
/** Stands for the year of a normal whose period is not known. It is not a leap year. */
const ANY_YEAR = 2001;
const MS_A_DAY = 86_400_000;
const NAME_LENGTHS = { hour: 16, day: 10, month: 7, year: 4 };

/** Months and days count from 1, and may run over. */
export function dayOf(year: number, month = 1, day = 1): number {
  return new Date(0).setUTCFullYear(year, month - 1, day) / MS_A_DAY;
}

/** The inverse of {@link dayOf}. */
export function calendarOf(date: number): { year: number; month: number; day: number } {
  const time = new Date(Math.round(date * MS_A_DAY));
  return { year: time.getUTCFullYear(), month: time.getUTCMonth() + 1, day: time.getUTCDate() };
}

/** A date as whole minutes since 1970. */
export function minuteOf(date: number): number {
  return Math.round(date * MINUTES_A_DAY);
}

/** Rounded to the minute, so that the same moment is always the same number. */
export function addMinutes(date: number, minutes: number): number {
  return (minuteOf(date) + minutes) / MINUTES_A_DAY;
}

/** The minutes since midnight. */
export function timeOfDay(date: number): number {
  return minuteOf(date) - Math.floor(date) * MINUTES_A_DAY;
}

/** "09:00". */
export function clockName(minutes: number): string {
  const parts = [Math.floor(minutes / MINUTES_AN_HOUR), minutes % MINUTES_AN_HOUR];
  return parts.map((part) => String(part).padStart(2, "0")).join(":");
}

/** From 0. */
function dekadOf(day: number): number {
  return Math.min(2, Math.floor((day - 1) / DAYS_A_DEKAD));
}

/** The first day of a month's dekad, which counts from 1. */
export function dekadStart(year: number, month: number, dekad: number): number {
  return dayOf(year, month, 1 + DAYS_A_DEKAD * (dekad - 1));
}

/** The year that a step belongs to. A winter is its January's. */
export function yearOf({ start, end }: Pick<Step, "start" | "end">): number {
  return calendarOf((start + end) / 2).year;
}

/** "2020-01-30T09:00", "2020-01-30", "2020-01-D3", "2020-01", "2020-DJF" or "2020". */
export function dateName(date: number, step: TimeUnit): string {
  if (step === "dekad") return `${dateName(date, "month")}-D${dekadOf(calendarOf(date).day) + 1}`;
  if (step === "season") {
    const season = SEASONS[Math.floor(calendarOf(date).month % 12 / 3)];
    return `${yearOf(stepAt(date, step))}-${season}`;
  }
  return new Date(Math.round(date * MS_A_DAY)).toISOString().slice(0, NAME_LENGTHS[step]);
}

/** The start of the step in which a date falls. A step within a day starts wherever it is dated. */
export function startOf(date: number, step: TimeUnit): number {
  if (step === "hour") return date;
  if (step === "day") return Math.floor(date);
  const { year, month, day } = calendarOf(date);
  if (step === "dekad") return dekadStart(year, month, dekadOf(day) + 1);
  if (step === "season") return dayOf(year, month - month % 3);
  return dayOf(year, step === "month" ? month : 1);
}

/** The start of the step after the one that starts on `date`. */
export function nextDate(date: number, step: TimeUnit, minutes = MINUTES_AN_HOUR): number {
  if (step === "hour") return addMinutes(date, minutes);
  if (step === "day") return date + 1;
  const { year, month, day } = calendarOf(date);
  if (step === "dekad" && dekadOf(day) < 2) return date + DAYS_A_DEKAD;
  if (step === "year") return dayOf(year + 1);
  return dayOf(year, month + (step === "season" ? 3 : 1));
}

/** The step in which a date falls. */
export function stepAt(date: number, unit: TimeUnit, minutes?: number): Step {
  const start = startOf(date, unit);
  return { start, end: nextDate(start, unit, minutes), date };
}

/** The step within a day that ends at its stamp, as a total's does. */
export function stepBefore(date: number, minutes: number): Step {
  return { start: addMinutes(date, -minutes), end: date, date };
}

/** A calendar month, from 1, as a normal. Its start and end are those of its first year. */
export function normalStep(month: number, years?: Years): Step {
  const step = stepAt(dayOf(years?.[0] ?? ANY_YEAR, month), "month");
  return { ...step, normal: years ? { years } : {} };
}

/** The axis that runs over some steps, given a date in each; within a day, the start of each. */
export function axisOver(
  dates: number[],
  unit: TimeUnit,
  naming = unit,
  minutes?: number,
): TimeAxis {
  const [first, last] = rangeOf(dates);
  const { end } = stepAt(last, unit, minutes);
  return { unit, ...minutes && { minutes }, naming, start: startOf(first, unit), end };
}

/** Every step of an axis, in order. */
export function stepsOn({ unit, minutes, start, end }: TimeAxis): Step[] {
  const steps: Step[] = [];
  for (let date = start; date < end; date = steps.at(-1)!.end) {
    steps.push(stepAt(date, unit, minutes));
  }
  return steps;
}

/** A step's date, as its axis spells it. */
export function stepName({ date }: Step, { naming }: TimeAxis): string {
  return dateName(date, naming);
}

/** What the surfaces of one date share. An hour is known by its stamp, which may be its end. */
export function keyOfStep({ unit }: TimeAxis, { start, date }: Step): number {
  return unit === "hour" ? date : start;
}

/** "hour", "3-hour step" or "dekad". */
export function stepNoun(
  { unit, minutes = MINUTES_AN_HOUR }: Pick<TimeAxis, "unit" | "minutes">,
): string {
  if (unit !== "hour" || minutes === MINUTES_AN_HOUR) return unit;
  const isWhole = minutes % MINUTES_AN_HOUR === 0;
  return isWhole ? `${minutes / MINUTES_AN_HOUR}-hour step` : `${minutes}-minute step`;
}

/** Whether some days are each the first of a dekad, or each the last, with none of the three lacking. */
function areDekads(dates: number[]): boolean {
  return [0, 1].some((after) => {
    const days = new Set(dates.map((date) => calendarOf(date + after).day));
    return days.size === 3 && [1, 11, 21].every((day) => days.has(day));
  });
}

/** How long the steps are that have these dates. Longer steps are often dated by one day. */
export function unitOfDates(dates: number[], spelt: TimeUnit): TimeUnit {
  if (spelt !== "day" || dates.length < 2) return spelt;
  const startYears = (after: number): boolean =>
    dates.every((date) => startOf(date + after, "year") === date + after);
  if (startYears(0) || startYears(1)) return "year";
  if (areDekads(dates)) return "dekad";
  const days = new Set(dates.map((date) => calendarOf(date).day));
  const areMonthEnds = dates.every((date) => calendarOf(date + 1).day === 1);
  return dates.length > 2 && (days.size === 1 || areMonthEnds) ? "month" : "day";
}
