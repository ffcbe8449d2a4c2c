/** An archive's dates and times of day, in the one spelling that the rest of the program reads. */
import { InputError } from "../../base/errors.ts";
import { quote } from "../../base/text.ts";
import { mapTexts } from "../../data/coded.ts";
import { parseDate } from "../../data/date_spellings.ts";
import { combineColumns, respell } from "../../data/derived_columns.ts";
import type { Table, TableColumn } from "../../data/table.ts";
import { dateName, nextDate, type TimeUnit } from "../../data/time_axis.ts";
import type { Archive, ArchiveRequest, HourFormat } from "./archive.ts";

const PACKED = /^(\d{4})(\d\d)(\d\d)(\d\d)(?::?(\d\d))?(?:\.0+)?$/;
const SPACED = /^(.+?)[ T]+(\d\d?:\d\d)(?::00)?Z?$/;
const TIME = /^(?:[01]\d|2[0-3]):[0-5]\d$|^24:00$/;

/** A whole number without the point or the groups that a spreadsheet or a data frame gave it. */
export function digitsOf(cell: string): string {
  return cell.replace(/\.0{1,2}$/, "").replace(/^(\d+)[,.\s](\d{3})$/, "$1$2");
}

/** A date cut to a step. One that cannot be read here is left for the options to settle. */
function named(cell: string, step: TimeUnit): string {
  const found = parseDate(cell);
  return found && "date" in found ? dateName(found.date, step) : cell;
}

/** As HH:MM, or undefined. */
function timeOf(cell: string, hasMinutes = false): string | undefined {
  const text = digitsOf(cell.replace(/ *UTC$/i, ""));
  const digits = hasMinutes ? text.padStart(4, "0") : `${text.padStart(2, "0")}00`;
  const time = text.includes(":")
    ? text.replace(/(?<=:\d\d):00$/, "").padStart(5, "0")
    : `${digits.slice(0, 2)}:${digits.slice(2)}`;
  return text !== "" && TIME.test(time) ? time : undefined;
}

/** A date with its time of day in one cell, as YYYY-MM-DDTHH:MM and the zone. */
export function stampOf(cell: string, zone = ""): string {
  const [, year, month, day, hour, minute = "00"] = PACKED.exec(cell) ?? [];
  if (year) return `${year}-${month}-${day}T${hour}:${minute}${zone}`;
  const [, date, time] = SPACED.exec(cell) ?? [];
  return date ? `${named(date, "day")}T${time.padStart(5, "0")}${zone}` : cell;
}

function joinParts(parts: string[]): string {
  return parts.map((part) => digitsOf(part).padStart(2, "0")).join("-");
}

function stampColumn(table: Table, date: string[], clock: HourFormat): TableColumn {
  const { column, hasMinutes, isUtc } = clock;
  const zone = (typeof isUtc === "function" ? isUtc(table) : isUtc) ? "Z" : "";
  if (!column) return combineColumns(table, date, ([cell]) => stampOf(cell, zone));
  const at = table.column(column);
  const { codes, texts } = table.columns[at];
  const times = mapTexts(texts, (cell) => timeOf(cell, hasMinutes));
  const row = codes.findIndex((code) => times[code] === undefined);
  if (row >= 0) {
    throw new InputError(
      `Cannot read ${quote(table.cell(row, at))} in column ${quote(column)} as a time of day; ` +
        "correct it, or download the file again",
      table.place(row),
    );
  }
  return combineColumns(table, [column, ...date], ([time, ...parts]) => {
    const day = parts.length === 1 ? named(parts[0], "day") : joinParts(parts);
    return `${day}T${timeOf(time, hasMinutes)}${zone}`;
  });
}

/** The column `date`, from those that the archive has. */
export function dateColumn(table: Table, { date = [], step, clock }: Archive): TableColumn {
  if (clock) return stampColumn(table, date, clock);
  if (date.length > 1) return combineColumns(table, date, joinParts);
  const column = table.columns[table.column(date[0])];
  return step ? respell(column, (cell) => named(cell, step)) : column;
}

/** For each spelling of a date, whether it may be in the period. Undefined with no period. */
export function datesWithin(
  dates: TableColumn,
  period: ArchiveRequest["period"],
): boolean[] | undefined {
  if (!period) return undefined;
  return mapTexts(dates.texts, (cell) => {
    const found = parseDate(cell);
    if (!found || !("date" in found)) return true;
    return found.date < period.to && nextDate(found.date, found.step) > period.from;
  });
}
