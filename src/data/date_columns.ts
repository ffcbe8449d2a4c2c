/** The dates that a column's spellings stand for, or several columns'. They are judged together. */
import { refuse } from "../base/lists.ts";
import { plainName } from "../base/names.ts";
import { note, type Notice, warning } from "../base/notice.ts";
import { quote } from "../base/text.ts";
import { parseClock } from "./clock.ts";
import {
  atClock,
  DATE_ORDERS,
  type Dated,
  dated,
  type DateOrder,
  type DateReading,
  dayOfYear,
  dekadDated,
  fromSerial,
  inOrder,
  monthOf,
  parseDate,
  type Unordered,
} from "./date_spellings.ts";
import { addMinutes, calendarOf, dateName, timeOfDay } from "./time_axis.ts";

/** What one of several columns may say of a date. "date" is all of it but the time of day. */
export type Part = "date" | "year" | "month" | "dekad" | "day" | "dayOfYear" | "hour" | "minute";
/** Refuses the spelling that has this index. */
export type Refusal = (index: number, reason: string) => never;

/** Without accents, and without any remark in brackets. */
const PART_NAMES: [Part, RegExp][] = [
  ["year", /^(year|yr|yyyy|yy|jahr|annee|ano|anio|aaaa|年份?)$/],
  ["month", /^(month|mon|mo|mm|monat|mois|mes|月份?)$/],
  ["dekad", /^(dekade?|dek|decade|decada|decendio|旬)$/],
  ["dayOfYear", /^(doy|yday|jday|julian[ _]?day|day[ _]?of[ _]?year)$/],
  ["day", /^(day|dy|da|dd|tag|jour|dia|日)$/],
  ["hour", /^(hour|hr|hh|hhmm|heure|hora|stunde|uhrzeit|小?时)([ _](utc|gmt|lst|local))?$/],
  ["minute", /^(minute|minuto|mi|分钟?)$/],
];
/** What may follow the columns of a day. */
const FORMS =
  /^(year,dayOfYear|year,month,day|date)(,hour(,minute)?)?$|^year(,month|,month,dekad|,dekad)$/;
const PART_ORDER: Part[] = ["date", "year", "month", "dekad", "dayOfYear", "day", "hour", "minute"];
/** No record of hours that is spelt as digits is older, and every Unix time before 2023 seems to be. */
const FIRST_HOURLY_YEAR = 1700;
const SECONDS_A_DAY = 86_400;
const USUAL_PARTS: Part[] = ["year", "month", "day", "hour", "minute"];

/** Which part of a date a column's name says that it holds. */
export function partNamed(name: string): Part | undefined {
  return PART_NAMES.find(([, pattern]) => pattern.test(plainName(name)))?.[0];
}

/** The order that reads every one of these dates, unless another does and reads them otherwise. */
function settleOrder(all: [number, Unordered][], fail: Refusal): DateOrder {
  const distinct = (part: number): number => new Set(all.map(([, { parts }]) => parts[part])).size;
  const possible = DATE_ORDERS.filter((order) =>
    all.every(([, each]) => inOrder(each, order)) &&
    // Days change faster than years do.
    (order !== "ymd" || distinct(0) <= distinct(2))
  );
  if (possible.length === 0) {
    const [broken] = all.find(([, each]) => !inOrder(each, "dmy") && !inOrder(each, "mdy")) ?? [];
    if (broken !== undefined) fail(broken, "the calendar has no such day; correct it");
    const [monthFirst] = all.find(([, each]) => !inOrder(each, "dmy"))!;
    fail(monthFirst, "it has the month first, and others have the day first; spell them one way");
  }
  const [doubtful] =
    all.find(([, each]) => new Set(possible.map((order) => inOrder(each, order)!.date)).size > 1) ??
      [];
  if (doubtful === undefined) return possible[0];
  const choices = possible.map((order) => `--date-order ${order}`).join(" or ");
  return fail(doubtful, `its day and month could be either way round; give ${choices}`);
}

/** Whole dates, which are judged together. Undefined for each that is no date. */
function parseWhole(
  cells: string[],
  order: DateOrder | undefined,
  fail: Refusal,
): (Dated | undefined)[] {
  // Before 1927 a spreadsheet's serial has four digits, as a year has.
  const hasSerials = cells.includes("10000") && cells.includes("9999");
  const parsed = cells.map((cell) =>
    hasSerials && /^\d{3,4}$/.test(cell) ? fromSerial(Number(cell)) : parseDate(cell)
  );
  const unordered = [...parsed.entries()].filter((entry): entry is [number, Unordered] =>
    entry[1] !== undefined && "parts" in entry[1]
  );
  // Dotted dates say nothing of slashed ones, which came from another hand.
  const orders = new Map<string, DateOrder>();
  for (const [mark, all] of Map.groupBy(unordered, ([, each]) => each.mark)) {
    orders.set(mark, order ?? settleOrder(all, fail));
  }
  return parsed.map((each) =>
    each && "parts" in each ? inOrder(each, orders.get(each.mark)!) : each
  );
}

/** Seconds since 1970, or thousandths of them, if that is what most of a column must be. */
function fromUnixTimes(cells: string[]): Dated[] | undefined {
  const form = [/^(-?\d{9,10}|0)(\.\d+)?$/, /^(-?\d{12,13}|0)$/].findIndex((digits) =>
    cells.every((cell) => digits.test(cell))
  );
  if (form < 0) return undefined;
  const isCalendar = (cell: string): boolean => {
    const found = parseDate(cell) as Dated | undefined;
    return found?.clock !== undefined && calendarOf(found.date).year >= FIRST_HOURLY_YEAR;
  };
  if (2 * cells.filter(isCalendar).length >= cells.length) return undefined;
  return cells.map((cell) => {
    const moment = addMinutes(Number(cell) / 1000 ** form / SECONDS_A_DAY, 0);
    return {
      date: Math.floor(moment),
      step: "day",
      clock: { minutes: timeOfDay(moment), zone: 0 },
    };
  });
}

/** `2020111` is November's first dekad if every cell can be one, and otherwise a day of the year. */
function fromDekadDigits(cells: string[]): Dated[] | undefined {
  const found = cells.map((cell) => {
    const [, year, month, dekad] = /^(\d{4})(\d\d)(\d)$/.exec(cell) ?? [];
    return year === undefined ? undefined : dekadDated(year, Number(month), Number(dekad));
  });
  return found.includes(undefined) ? undefined : found as Dated[];
}

/** The dates of one column's spellings, and a notice where its digits were not taken as usual. */
export function parseDates(
  cells: string[],
  order: DateReading | undefined,
  fail: Refusal,
): { parsed: (Dated | undefined)[]; notices: Notice[] } {
  const taken = (parsed: Dated[]): string =>
    `${quote(cells[0])} is ${
      dateName(
        addMinutes(parsed[0].date, parsed[0].clock?.minutes ?? 0),
        parsed[0].clock ? "hour" : "dekad",
      )
    }`;
  const unix = fromUnixTimes(cells);
  if (unix) {
    const text = `The dates were taken for Unix times: ${taken(unix)}, in UTC.`;
    return { parsed: unix, notices: [note("unix-times", text, { option: "time" })] };
  }
  const dekads = order === "doy" ? undefined : fromDekadDigits(cells);
  if (!dekads) {
    return { parsed: parseWhole(cells, order === "doy" ? undefined : order, fail), notices: [] };
  }
  const text = `The dates were taken for dekads: ${taken(dekads)}. If they are days of the year, ` +
    "give --date-order doy.";
  const say = cells.length > 3 ? note : warning;
  return { parsed: dekads, notices: [say("dekads", text, { option: "dateOrder" })] };
}

/** What each of several columns holds. `cells` are one row's. */
export function partsOf(names: string[], cells: string[]): Part[] {
  const first = parseDate(cells[0]);
  const isDay = partNamed(names[0]) === undefined && first &&
    ("parts" in first || first.step === "day");
  const named = isDay
    ? ["date" as const, ...names.slice(1).map(() => undefined)]
    : names.map(partNamed);
  // MM is the month, unless there is one already.
  if (named.lastIndexOf("month") > named.indexOf("month")) {
    named[named.lastIndexOf("month")] = "minute";
  }
  const hasDay = named.includes("date") || named.includes("dayOfYear");
  const spare = USUAL_PARTS.slice(hasDay ? USUAL_PARTS.indexOf("hour") : 0).filter((part) =>
    !named.includes(part)
  );
  const parts = named.map((part) => part ?? spare.shift());
  const inOrder = PART_ORDER.filter((part) => parts.includes(part));
  if (inOrder.length === parts.length && FORMS.test(inOrder.join())) return parts as Part[];
  return refuse(
    "time",
    names.join(),
    "name one column of dates; or their parts, as in year,month or year,month,day or date,hour",
  );
}

function fromParts(cellOf: (part: Part) => string | undefined): Dated | undefined {
  const [year = "", month, day, ordinal, dekad] =
    (["year", "month", "day", "dayOfYear", "dekad"] as const)
      .map((part) => cellOf(part)?.replace(/\.0+$|[年日]$/, ""));
  if (!/^(\d\d){1,2}$/.test(year) || !/^\d+$/.test(day ?? ordinal ?? dekad ?? "1")) {
    return undefined;
  }
  if (ordinal) return dayOfYear(year, Number(ordinal));
  // With no month, a year has 36 dekads.
  if (month === undefined) {
    return dekadDated(year, Math.ceil(Number(dekad) / 3), (Number(dekad) + 2) % 3 + 1);
  }
  if (dekad) return dekadDated(year, monthOf(month) ?? 0, Number(dekad));
  return dated(year, monthOf(month) ?? 0, day ? Number(day) : undefined);
}

/** The dates of several columns' spellings, each with a cell for each of the parts. */
export function parseParts(
  spellings: string[][],
  parts: Part[],
  order: DateReading | undefined,
  fail: Refusal,
): (Dated | undefined)[] {
  const columnOf = (part: Part): string[] => spellings.map((cells) => cells[parts.indexOf(part)]);
  const days = parts.includes("date")
    ? parseWhole(columnOf("date"), order === "doy" ? undefined : order, fail)
    : spellings.map((cells) => fromParts((part) => cells[parts.indexOf(part)]));
  if (!parts.includes("hour")) return days;
  const minutes = columnOf("minute");
  const hours = columnOf("hour");
  // Beside 900 and 2330, 30 is half past midnight.
  const arePacked = hours.some((cell) => /^\d{3,4}$/.test(cell));
  return hours.map((hour, k) => {
    const spelt = arePacked ? hour.padStart(4, "0") : hour;
    const clock = parseClock(
      minutes[k] === undefined ? spelt : `${spelt}:${minutes[k].padStart(2, "0")}`,
    );
    return atClock(days[k], clock ?? fail(k, "it has no time of day, such as 9, 0900 or 09:00"));
  });
}
