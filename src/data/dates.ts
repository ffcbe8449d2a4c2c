/** The date of each row of a table. */
import { InputError } from "../base/errors.ts";
import { refuse } from "../base/lists.ts";
import { note, type Notice } from "../base/notice.ts";
import { quote } from "../base/text.ts";
import {
  DATE_ORDERS,
  type Dated,
  dated,
  type DateOrder,
  dayOfYear,
  fromSerial,
  inOrder,
  monthOf,
  parseDate,
  type Unordered,
} from "./date_spellings.ts";
import { groupRows } from "./row_groups.ts";
import type { Table } from "./table.ts";
import { dateName, type TimeUnit, unitOfDates } from "./time_axis.ts";

/** A table's dates, each once and in order. */
export interface RowDates {
  /** How they are spelt, and how long each lasts. */
  step: TimeUnit;
  unit: TimeUnit;
  dates: number[];
  /** For each row, an index into `dates`. */
  ofRow: Int32Array;
  notices: Notice[];
}

type Part = "year" | "month" | "day" | "dayOfYear";
/** Refuses the spelling that has this index. */
type Refusal = (index: number, reason: string) => never;

const PART_NAMES: [Part, RegExp][] = [
  ["year", /^(year|yr|yyyy|yy|jahr|ann[ée]e|a[nñ]o|年份?)$/i],
  ["month", /^(month|mon|mo|mm|monat|mois|mes|月份?)$/i],
  ["dayOfYear", /^(doy|yday|jday|julian[ _]?day|day[ _]?of[ _]?year)$/i],
  ["day", /^(day|dy|da|dd|tag|jour|d[ií]a|日)$/i],
];
/** Months or years that are dated by one of their days use no more spellings of it than this. */
const MOST_DAYS_OF_MONTHS = 4;
const USUAL_PARTS: Part[] = ["year", "month", "day"];

/** Which part of a date a column's name says that it holds. */
export function partNamed(name: string): Part | undefined {
  return PART_NAMES.find(([, pattern]) => pattern.test(name))?.[0];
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
export function parseDates(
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

function partsOf(names: string[]): Part[] {
  const named = names.map(partNamed);
  const spare = USUAL_PARTS.filter((part) => !named.includes(part));
  const parts = named.map((part) => part ?? spare.shift());
  if (/^(year,dayOfYear|year,month(,day)?)$/.test(parts.toSorted().reverse().join())) {
    return parts as Part[];
  }
  return refuse("time", names.join(), "name one column of dates, or year,month or year,month,day");
}

function fromParts(parts: Part[], cells: string[]): Dated | undefined {
  const [year, month, day, ordinal] = [...USUAL_PARTS, "dayOfYear" as const].map((part) =>
    cells[parts.indexOf(part)]?.replace(/\.0+$|[年日]$/, "")
  );
  if (!/^(\d\d){1,2}$/.test(year) || !/^\d+$/.test(day ?? ordinal ?? "1")) return undefined;
  if (ordinal) return dayOfYear(year, Number(ordinal));
  return dated(year, monthOf(month) ?? 0, day ? Number(day) : undefined);
}

/**
 * Days that look like months or years may have been picked from a daily table, by `--where`. Its
 * columns still hold the spellings of the rows that went.
 */
function unitBeforeChoice(
  table: Table,
  columns: number[],
  parts: Part[] | undefined,
  unit: TimeUnit,
  order?: DateOrder,
): TimeUnit {
  const spellingsOf = (column: number): string[] => {
    const { texts } = table.columns[column];
    return Array.from({ length: texts.length }, (_, code) => texts.at(code)!).filter(Boolean);
  };
  if (parts) {
    const countOf = (part: Part): number =>
      parts.includes(part) ? spellingsOf(columns[parts.indexOf(part)]).length : 0;
    if (Math.max(countOf("day"), countOf("dayOfYear")) > MOST_DAYS_OF_MONTHS) return "day";
    return countOf("month") > 1 ? "month" : unit;
  }
  const parsed = spellingsOf(columns[0]).map(parseDate);
  const units = (order ? [order] : DATE_ORDERS).map((each) => {
    const read = parsed.map((one) => one && "parts" in one ? inOrder(one, each) : one);
    return unitOfDates(read.flatMap((one) => one?.step === "day" ? [one.date] : []), "day");
  });
  return [unit, "month" as const].find((each) => units.includes(each)) ?? "day";
}

/** Reads one column of dates, or their parts in several. Refuses any other cell, by line. */
export function readDates(table: Table, names: string[], order?: DateOrder): RowDates {
  const columns = names.map((name) => table.column(name));
  const { ofRow, firstRows } = groupRows(table, columns);
  const spellings = firstRows.map((row) => columns.map((column) => table.cell(row, column)));
  const fail: Refusal = (index, reason) => {
    const found = `${quote(spellings[index].join(" "))} in ${quote(names.join())}`;
    throw new InputError(`Cannot read the date ${found}: ${reason}`, table.place(firstRows[index]));
  };
  const parts = names.length > 1 ? partsOf(columns.map((j) => table.header[j])) : undefined;
  const parsed = parts
    ? spellings.map((cells) => fromParts(parts, cells))
    : parseDates(spellings.flat(), order, fail);
  const remedy = order
    ? `it is no date in the order ${order}; correct it, or change --date-order`
    : "it is no date; write one such as 2020-01-30, 2020-01 or 2020, or use --by for other groups";
  const all = parsed.map((each, index) => each ?? fail(index, remedy));
  const { step } = all[0];
  const odd = all.findIndex((each) => each.step !== step);
  if (odd >= 0) {
    const first = quote(spellings[0].join(" "));
    fail(odd, `it is a ${all[odd].step}, and ${first} is a ${step}; keep one kind with --where`);
  }

  const dates = [...new Set(all.map(({ date }) => date))].sort((a, b) => a - b);
  const indices = new Map(dates.map((date, index) => [date, index]));
  const ofSpelling = all.map(({ date }) => indices.get(date)!);
  for (let row = 0; row < ofRow.length; row++) ofRow[row] = ofSpelling[ofRow[row]];
  const short = all.findIndex(({ isShortYear }) => isShortYear);
  const notices = short < 0 ? [] : [note(
    "short-years",
    `Years of two digits were taken to be in the last hundred: ${
      quote(spellings[short].join(" "))
    } is ${dateName(all[short].date, step)}.`,
    { option: "time" },
  )];
  const unit = unitOfDates(dates, step);
  if (unit === step) return { step, unit, dates, ofRow, notices };
  return {
    step,
    unit: unitBeforeChoice(table, columns, parts, unit, order),
    dates,
    ofRow,
    notices,
  };
}
