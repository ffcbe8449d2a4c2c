/** Dates, as whole days since 1970-01-01 in the proleptic Gregorian calendar. */
import { rangeOf } from "../base/arrays.ts";

/** A length of time on the calendar. */
export type TimeUnit = "day" | "month" | "year";

/** The time that one surface's values cover. `end` is the first moment after it. */
export interface Step {
  start: number;
  end: number;
  /** What its table dated it by. A month may be dated by any of its days. */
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
  /** How its dates are spelt: months that were dated by a day keep that day in their names. */
  naming: TimeUnit;
  start: number;
  end: number;
}

/** Stands for the year of a normal whose period is not known. It is not a leap year. */
const ANY_YEAR = 2001;
const MS_A_DAY = 86_400_000;
const NAME_LENGTHS = { day: 10, month: 7, year: 4 };

/** Months and days count from 1, and may run over. */
export function dayOf(year: number, month = 1, day = 1): number {
  return new Date(0).setUTCFullYear(year, month - 1, day) / MS_A_DAY;
}

/** The inverse of {@link dayOf}. */
export function calendarOf(date: number): { year: number; month: number; day: number } {
  const time = new Date(date * MS_A_DAY);
  return { year: time.getUTCFullYear(), month: time.getUTCMonth() + 1, day: time.getUTCDate() };
}

/** "2020-01-30", "2020-01" or "2020". */
export function dateName(date: number, step: TimeUnit): string {
  return new Date(date * MS_A_DAY).toISOString().slice(0, NAME_LENGTHS[step]);
}

/** The first day of the step in which a date falls. */
export function startOf(date: number, step: TimeUnit): number {
  if (step === "day") return date;
  const { year, month } = calendarOf(date);
  return dayOf(year, step === "month" ? month : 1);
}

/** The first day of the step after the one that starts on `date`. */
export function nextDate(date: number, step: TimeUnit): number {
  if (step === "day") return date + 1;
  const { year, month } = calendarOf(date);
  return step === "month" ? dayOf(year, month + 1) : dayOf(year + 1);
}

/** The day, month or year in which a date falls. */
export function stepAt(date: number, unit: TimeUnit): Step {
  const start = startOf(date, unit);
  return { start, end: nextDate(start, unit), date };
}

/** A calendar month, from 1, as a normal. Its start and end are those of its first year. */
export function normalStep(month: number, years?: Years): Step {
  const step = stepAt(dayOf(years?.[0] ?? ANY_YEAR, month), "month");
  return { ...step, normal: years ? { years } : {} };
}

/** The axis that runs over some dates. */
export function axisOver(dates: number[], unit: TimeUnit, naming = unit): TimeAxis {
  const [first, last] = rangeOf(dates);
  return { unit, naming, start: startOf(first, unit), end: stepAt(last, unit).end };
}

/** Every step of an axis, in order. */
export function stepsOn({ unit, start, end }: TimeAxis): Step[] {
  const steps: Step[] = [];
  for (let date = start; date < end; date = nextDate(date, unit)) steps.push(stepAt(date, unit));
  return steps;
}

/** A step's date, as its axis spells it. */
export function stepName({ date }: Step, { naming }: TimeAxis): string {
  return dateName(date, naming);
}

/** How long the steps are that have these dates. Months and years are often dated by one day. */
export function unitOfDates(dates: number[], spelt: TimeUnit): TimeUnit {
  if (spelt !== "day" || dates.length < 2) return spelt;
  const startYears = (after: number): boolean =>
    dates.every((date) => startOf(date + after, "year") === date + after);
  if (startYears(0) || startYears(1)) return "year";
  const days = new Set(dates.map((date) => calendarOf(date).day));
  const areMonthEnds = dates.every((date) => calendarOf(date + 1).day === 1);
  return dates.length > 2 && (days.size === 1 || areMonthEnds) ? "month" : "day";
}
