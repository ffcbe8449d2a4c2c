/** One date as people, archives and spreadsheets spell it. */
import { type ClockTime, parseClock } from "./clock.ts";
import {
  addMinutes,
  calendarOf,
  dayOf,
  dekadStart,
  MINUTES_A_DAY,
  nextDate,
  SEASONS,
  type TimeUnit,
} from "./time_axis.ts";

/** The order of the three numbers in 01/02/20. */
export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;
/** Whether the day or the month comes first. */
export type DateOrder = typeof DATE_ORDERS[number];
/** The values of `--date-order`: an order; or "doy", for seven digits that are not a dekad's. */
export const DATE_READINGS = [...DATE_ORDERS, "doy"] as const;
/** One of {@link DATE_READINGS}. */
export type DateReading = typeof DATE_READINGS[number];

/** What columns of months and surfaces of normals are called. */
export const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");

/** A date, and how much of it was given. */
export interface Dated {
  date: number;
  step: TimeUnit;
  /** Set where the century had to be supplied. */
  isShortYear?: boolean;
  clock?: ClockTime;
}

/** Three numbers whose order the cell does not settle, and the mark between them. */
export interface Unordered {
  parts: string[];
  mark: string;
  clock?: ClockTime;
}

/** In English, German, French, Spanish and Portuguese, without accents. */
const MONTH_NAMES = [
  "january januar janner janvier enero janeiro",
  "february februar fevrier febrero fevereiro",
  "march marz maerz mrz mars marzo marco",
  "april avril abril",
  "may mai mayo maio",
  "june juni juin junio junho",
  "july juli juillet julio julho",
  "august aout agosto",
  "september septembre septiembre setembro",
  "october oktober octobre octubre outubro",
  "november novembre noviembre novembro",
  "december dezember decembre diciembre dezembro",
].map((names) => names.split(" "));
const SHORTEST_NAME = 3;
const TIME_OF_DAY =
  /(?:t|,? +|_)\d{1,2}[:时時]\d\d(?:[:分]\d\d(?:[.,]\d+)?)?[分秒]? *(?:[ap]\.?m\.?)? *(?:z|utc|gmt)? *(?:[-+]\d\d(?::?\d\d)?)?$|t\d{2,6}z?$|(?<=^\d{4}-\d\d-\d\d) \d\dz?$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/;
const FIRST_YEAR = 1000;
const LAST_YEAR = 2999;
/** The day that spreadsheets count from. */
const SERIAL_ZERO = dayOf(1899, 12, 30);

/** From 1, for a month's name, its number, or 1月. */
export function monthOf(text: string): number | undefined {
  const number = Number(/^(\d\d?)(?:\.0+|月)?$/.exec(text)?.[1]);
  if (number >= 1 && number <= MONTHS.length) return number;
  const word = text.toLowerCase().normalize("NFD").replace(/\p{M}|\.$/gu, "");
  if (word.length < SHORTEST_NAME) return undefined;
  const months = [...MONTH_NAMES.keys()].filter((m) =>
    MONTH_NAMES[m].some((name) => name.startsWith(word))
  );
  return months.length === 1 ? months[0] + 1 : undefined;
}

/** Undefined unless the calendar has such a date. A year of two digits is the latest that has begun. */
export function dated(yearText: string, month?: number, day?: number): Dated | undefined {
  const isShortYear = yearText.length === 2;
  let year = Number(yearText);
  if (isShortYear) {
    const now = new Date().getFullYear();
    year = now - (now - year) % 100;
  }
  if (!(year >= FIRST_YEAR && year <= LAST_YEAR)) return undefined;
  const date = dayOf(year, month, day);
  const found = calendarOf(date);
  if (found.month !== (month ?? 1) || found.day !== (day ?? 1)) return undefined;
  return { date, step: day ? "day" : month ? "month" : "year", isShortYear };
}

/** The same date with a time of day, if there is one. */
export function atClock<T extends Dated | Unordered>(
  date: T | undefined,
  clock?: ClockTime,
): T | undefined {
  return date && clock ? { ...date, clock } : date;
}

/** A month's dekad, from 1 to 3. */
export function dekadDated(yearText: string, month: number, dekad: number): Dated | undefined {
  const start = dated(yearText, month);
  if (!start || ![1, 2, 3].includes(dekad)) return undefined;
  return { ...start, date: dekadStart(calendarOf(start.date).year, month, dekad), step: "dekad" };
}

/** `2020-01-D3` or `2020-DJF`, in lower case. */
function withLetters(text: string): Dated | undefined {
  const dekad = /^(\d{4})-?(\d\d)-?d([1-3])$/.exec(text);
  if (dekad) return dekadDated(dekad[1], Number(dekad[2]), Number(dekad[3]));
  const [, year, name = ""] = /^(\d{4})[- ]([a-z]{3})$/.exec(text) ?? [];
  const season = SEASONS.indexOf(name.toUpperCase());
  return season < 0 ? undefined : { date: dayOf(Number(year), 3 * season), step: "season" };
}

/** Three numbers, taken in an order. */
export function inOrder({ parts, clock }: Unordered, order: DateOrder): Dated | undefined {
  const [year, month, day] = [..."ymd"].map((letter) => parts[order.indexOf(letter)]);
  return day.length > 2 ? undefined : atClock(dated(year, Number(month), Number(day)), clock);
}

/** A spreadsheet's count of days. Its fraction is the time of day. */
export function fromSerial(serial: number): Dated {
  const clock = { minutes: Math.round(serial % 1 * MINUTES_A_DAY) };
  return { date: SERIAL_ZERO + Math.floor(serial), step: "day", ...serial % 1 > 0 && { clock } };
}

function fromDigits(digits: string): Dated | undefined {
  const year = digits.slice(0, 4);
  if (digits.length === 4) return dated(year);
  if (digits.length === 6) return dated(year, Number(digits.slice(4)));
  if (digits.length === 7) return dayOfYear(year, Number(digits.slice(4)));
  if (![8, 10, 12, 14].includes(digits.length)) return undefined;
  const day = dated(year, Number(digits.slice(4, 6)), Number(digits.slice(6, 8)));
  return atClock(day, parseClock(digits.slice(8)));
}

/** Day 1 is the first of January. */
export function dayOfYear(yearText: string, day: number): Dated | undefined {
  const start = dated(yearText);
  if (!start) return undefined;
  const date = start.date + day - 1;
  const isWithin = calendarOf(date).year === calendarOf(start.date).year;
  return isWithin ? { ...start, date, step: "day" } : undefined;
}

function withMonthName(text: string): Dated | undefined {
  const words = text.replace(/(?<=\d)(st|nd|rd|th|er)\b|\b(de|of)\b/g, " ").match(/\d+|\p{L}+/gu);
  const names = words?.filter((word) => !/\d/.test(word)) ?? [];
  const numbers = words?.filter((word) => /\d/.test(word)) ?? [];
  const month = names.length === 1 ? monthOf(names[0]) : undefined;
  if (!month || numbers.length === 0 || numbers.length > 2) return undefined;
  if (numbers[0].length !== 4) numbers.reverse();
  return dated(numbers[0], month, numbers.length > 1 ? Number(numbers[1]) : undefined);
}

function parseDay(text: string): Dated | Unordered | undefined {
  if (/^\d{5}([.,]\d+)?$/.test(text)) return fromSerial(Number(text.replace(",", ".")));
  if (/^\d+(\.0+)?$/.test(text)) return fromDigits(text.split(".")[0]);

  const yearFirst = /^(\d{4}) *[-/. 年년] *(?:(\d\d?) *(?:[-/. 月월] *(?:(\d\d?) *[日号일.]?)?)?)?$/
    .exec(text);
  if (yearFirst) {
    // 2020.1 may be October with its zero lost, or a tenth of a year.
    if (/^\d+\.\d$/.test(text)) return undefined;
    const [month, day] = yearFirst.slice(2).map((part) => part ? Number(part) : undefined);
    return dated(yearFirst[1], month, day);
  }
  const three = /^(\d\d?)([-/. ]) *(\d\d?)\2 *(\d\d|\d{4})\.?$/.exec(text);
  if (three) return { parts: [three[1], three[3], three[4]], mark: three[2] };
  const monthFirst = /^(\d\d?)[-/.](\d{4})$/.exec(text);
  return monthFirst
    ? dated(monthFirst[2], Number(monthFirst[1]))
    : withLetters(text) ?? withMonthName(text);
}

/** Undefined for what is no date. A time of day is kept apart, as its `clock`. */
export function parseDate(cell: string): Dated | Unordered | undefined {
  const text = cell.normalize("NFKC").toLowerCase().replace(/^'/, "").replace(/[‐-―−]/g, "-");
  const time = TIME_OF_DAY.exec(text)?.[0] ?? "";
  const day = parseDay(text.slice(0, text.length - time.length).replace(WEEKDAY, "").trim());
  return time ? atClock(day, parseClock(time.replace(/^\D+/, ""))) : day;
}

/** The ends of `first:last`, where either may have a time of day. */
export function splitSpan(text: string): string[] {
  return text.split(/(?<!T\d\d):|:(?!\d\d(?!\d))/i);
}

/** From the start of what a date or a time names, up to the first moment after it. */
export function spanOf(text: string): [from: number, to: number] | undefined {
  const found = parseDate(text);
  if (!found || !("date" in found)) return undefined;
  if (!found.clock) return [found.date, nextDate(found.date, found.step)];
  const moment = addMinutes(found.date, found.clock.minutes);
  return [moment, addMinutes(moment, 1)];
}
