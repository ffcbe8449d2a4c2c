/** Tables as arrays of plain objects, which print compactly. */
import { InputError } from "../base/errors.ts";
import { columns } from "../base/layout.ts";
import { isMissing, parseNumber } from "../base/numbers.ts";
import { usedTexts } from "../data/coded.ts";
import { type Table, tableOfRows } from "../data/table.ts";
import { readTable, type TableOptions } from "../formats/tables/read_table.ts";
import { checkValue } from "./arguments.ts";

/** One row of a table. A missing number is NaN. */
export type Row = Record<string, string | number>;

/** A file's name, or its rows. */
export type TableSource = string | readonly Row[];

const ROWS_SHOWN = 20;
const COLUMNS_SHOWN = 9;

/** Makes a value print as this text. */
export function printingAs<T extends object>(value: T, text: () => string): T {
  return Object.defineProperty(value, Symbol.for("nodejs.util.inspect.custom"), { value: text });
}

/** Rows as a table of text, cut short if they are many. */
export function describeRows(rows: readonly object[]): string {
  if (rows.length === 0) return "No rows.";
  const isCell = (value: unknown): boolean => typeof value !== "object" || value === null;
  const all = Object.entries(rows[0]).filter(([, value]) => isCell(value)).map(([name]) => name);
  const names = all.slice(0, COLUMNS_SHOWN);
  const cell = (value: unknown): string =>
    typeof value === "number" && !Number.isInteger(value)
      ? String(Number(value.toPrecision(Math.abs(value) < 10 ? 3 : 5)))
      : String(value ?? "");
  const shown = rows.slice(0, rows.length > ROWS_SHOWN ? ROWS_SHOWN / 2 : ROWS_SHOWN);
  const more = [
    rows.length > shown.length && `${rows.length} rows in all`,
    all.length > names.length && `also ${all.slice(COLUMNS_SHOWN, 30).join(", ")}`,
  ].filter(Boolean);
  return columns(names, shown.map((row) => names.map((name) => cell((row as Row)[name])))) +
    (more.length ? `\n(${more.join("; ")})` : "");
}

/** The same array, which prints as a table. */
export function asRows<T extends object>(rows: T[]): T[] {
  return printingAs(rows, () => describeRows(rows));
}

/** A column is text if any cell is, or has a leading zero. */
export function rowsOf(table: Table): Row[] {
  const cells = table.header.map((_, j) => {
    const isText = usedTexts(table.columns[j]).some((cell) =>
      /^0\d/.test(cell) || (!isMissing(cell) && parseNumber(cell.replace(",", ".")) === undefined)
    );
    return isText ? table.text(j) : table.numbers(j);
  });
  return asRows(
    Array.from(
      table.lines,
      (_, i) => Object.fromEntries(table.header.map((name, j) => [name, cells[j][i]])),
    ),
  );
}

/** A table from a file's name or from rows. */
export function tableOf(call: string, source: TableSource, options: TableOptions = {}): Table {
  checkValue(call, "the table", source, "string|array");
  if (typeof source === "string") return readTable(source, options);
  if (source.length === 0 || source.some((row) => typeof row !== "object")) {
    throw new InputError(
      `Cannot ${call}: give rows such as [{ lon: -105, lat: 40 }], or a file's name`,
    );
  }
  return tableOfRows(source);
}

/** Whether a list holds the names of files, and not rows. */
export function isNames(source: unknown): source is readonly string[] {
  return Array.isArray(source) && source.length > 0 &&
    source.every((each) => typeof each === "string");
}
