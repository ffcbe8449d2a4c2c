/** Dates, as whole days since 1970-01-01 in the proleptic Gregorian calendar. */
import type { Unit } from "./units.ts";

/** How long each surface of a series lasts. */
export type TimeStep = "day" | "month" | "year";

/** The dates of a series' surfaces. */
export interface TimeAxis {
  step: TimeStep;
  /** What was measured: one for each column of values. */
  variables: { name: string; unit?: Unit }[];
  /** The first day of each step, in order. A date that was too thin to fit is here too. */
  dates: number[];
  /** For each surface, an index into each of the two lists above. */
  surfaces: { variable: number; date: number }[];
}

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
export function dateName(date: number, step: TimeStep): string {
  return new Date(date * MS_A_DAY).toISOString().slice(0, NAME_LENGTHS[step]);
}

/** The first day of the step in which a date falls. */
export function startOf(date: number, step: TimeStep): number {
  if (step === "day") return date;
  const { year, month } = calendarOf(date);
  return dayOf(year, step === "month" ? month : 1);
}

/** The first day of the step after the one that starts on `date`. */
export function nextDate(date: number, step: TimeStep): number {
  if (step === "day") return date + 1;
  const { year, month } = calendarOf(date);
  return step === "month" ? dayOf(year, month + 1) : dayOf(year + 1);
}

/** Each surface's date; with several variables, as in `tmax_2020-01-30`. */
export function surfaceNames({ step, variables, dates, surfaces }: TimeAxis): string[] {
  return surfaces.map(({ variable, date }) =>
    (variables.length > 1 ? `${variables[variable].name}_` : "") + dateName(dates[date], step)
  );
}
