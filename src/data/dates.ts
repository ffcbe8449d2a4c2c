/** The date of each row of a table. */
import { InputError } from "../base/errors.ts";
import { note, type Notice } from "../base/notice.ts";
import { quote } from "../base/text.ts";
import {
  parseDates,
  parseParts,
  type Part,
  partNamed,
  partsOf,
  type Refusal,
} from "./date_columns.ts";
import { DATE_ORDERS, type Dated, type DateReading, inOrder, parseDate } from "./date_spellings.ts";
import { momentsOf, type Timing } from "./hours.ts";
import { groupRows } from "./row_groups.ts";
import { Table } from "./table.ts";
import { dateName, type TimeUnit, unitOfDates } from "./time_axis.ts";

/** A table's dates, each once and in order. */
export interface RowDates {
  /** How they are spelt, and how long each lasts. */
  step: TimeUnit;
  unit: TimeUnit;
  /** For steps within a day, their length. */
  minutes?: number;
  dates: number[];
  /** For each row, an index into `dates`. */
  ofRow: Int32Array;
  notices: Notice[];
}

/** What is known of a table's dates. With no more than an order, times of day are passed over. */
export interface Dating extends Timing {
  order?: DateReading;
}

/** Months or years that are dated by one of their days use no more spellings of it than this. */
const MOST_DAYS_OF_MONTHS = 4;

/**
 * Days that look like months or years may have been picked from a daily table, by `--where`. Its
 * columns still hold the spellings of the rows that went.
 */
function unitBeforeChoice(
  table: Table,
  columns: number[],
  parts: Part[] | undefined,
  unit: TimeUnit,
  order?: DateReading,
): TimeUnit {
  const spellingsOf = (column: number): string[] => {
    const { texts } = table.columns[column];
    return Array.from({ length: texts.length }, (_, code) => texts.at(code)!).filter(Boolean);
  };
  if (parts && !parts.includes("date")) {
    const countOf = (part: Part): number =>
      parts.includes(part) ? spellingsOf(columns[parts.indexOf(part)]).length : 0;
    if (Math.max(countOf("day"), countOf("dayOfYear")) > MOST_DAYS_OF_MONTHS) return "day";
    if (unit === "dekad") return unit;
    return countOf("month") > 1 ? "month" : unit;
  }
  const parsed = spellingsOf(columns[0]).map(parseDate);
  const units = (order && order !== "doy" ? [order] : DATE_ORDERS).map((each) => {
    const read = parsed.map((one) => one && "parts" in one ? inOrder(one, each) : one);
    return unitOfDates(read.flatMap((one) => one?.step === "day" ? [one.date] : []), "day");
  });
  return [unit, "month" as const, "dekad" as const].find((each) => units.includes(each)) ?? "day";
}

function describeShortYears(all: Dated[], spellings: string[][]): Notice[] {
  const short = all.findIndex(({ isShortYear }) => isShortYear);
  if (short < 0) return [];
  const { date, step } = all[short];
  const text = `Years of two digits were taken to be in the last hundred: ${
    quote(spellings[short].join(" "))
  } is ${dateName(date, step)}.`;
  return [note("short-years", text, { option: "time" })];
}

/** Refuses a spelling that is no date, or is of another kind than the first. */
function checked(
  parsed: (Dated | undefined)[],
  spellings: string[][],
  order: DateReading | undefined,
  fail: Refusal,
): Dated[] {
  const remedy = order
    ? `it is no date in the order ${order}; correct it, or change --date-order`
    : "it is no date; write one such as 2020-01-30, 2020-01 or 2020, or use --by for other groups";
  const all = parsed.map((each, index) => each ?? fail(index, remedy));
  const [{ step }] = all;
  const odd = all.findIndex((each) => each.step !== step);
  if (odd < 0) return all;
  const first = quote(spellings[0].join(" "));
  return fail(
    odd,
    `it is a ${all[odd].step}, and ${first} is a ${step}; keep one kind with --where`,
  );
}

/** Reads one column of dates, or their parts in several. Refuses any other cell, by line. */
export function readDates(table: Table, names: string[], dating: Dating = {}): RowDates {
  const columns = names.map((name) => table.column(name));
  const header = columns.map((j) => table.header[j]);
  const order = partNamed(header[0]) === "dayOfYear" ? "doy" : dating.order;
  const { ofRow, firstRows } = groupRows(table, columns);
  const spellings = firstRows.map((row) => columns.map((column) => table.cell(row, column)));
  const fail: Refusal = (index, reason) => {
    const found = `${quote(spellings[index].join(" "))} in ${quote(names.join())}`;
    throw new InputError(`Cannot read the date ${found}: ${reason}`, table.place(firstRows[index]));
  };
  const parts = names.length > 1 ? partsOf(header, spellings[0]) : undefined;
  const { parsed, notices } = parts
    ? { parsed: parseParts(spellings, parts, order, fail), notices: [] }
    : parseDates(spellings.flat(), order, fail);
  const all = checked(parsed, spellings, order, fail);
  const { moments, minutes, notices: ofHours } = momentsOf(table, all, ofRow, dating);

  const dates = [...new Set(moments)].sort((a, b) => a - b);
  const indices = new Map(dates.map((date, index) => [date, index]));
  const ofSpelling = moments.map((date) => indices.get(date)!);
  for (let row = 0; row < ofRow.length; row++) ofRow[row] = ofSpelling[ofRow[row]];
  const step = minutes ? "hour" : all[0].step;
  const seeming = unitOfDates(dates, step);
  const unit = seeming === step ? step : unitBeforeChoice(table, columns, parts, seeming, order);
  notices.push(...describeShortYears(all, spellings), ...ofHours);
  return { step, unit, minutes, dates, ofRow, notices };
}
