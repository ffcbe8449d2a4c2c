/** Warnings about the cells that have been read as numbers. Each spelling is looked at once. */
import { note, type Notice, warning } from "../../base/notice.ts";
import { listOf, printable } from "../../base/text.ts";
import { countCodes } from "../../data/coded.ts";
import { numberIn } from "../../data/decimal_marks.ts";
import { quoteName } from "../../data/expression.ts";
import { describeCode, findMissingCodes } from "../../data/missing_codes.ts";
import type { Table } from "../../data/table.ts";
import type { TableColumns } from "./columns.ts";

/** One column's numbers, by spelling: NaN for a spelling that no row has. */
interface Spelt {
  column: number;
  values: Float64Array;
  counts: Int32Array;
}

const DIRECTION_NAME =
  /^(wdir|wd|dd|drct|awdr|wdf.)$|(wind|wnd).*(dir|richtung)|^dir(ection)?$|风向/i;
const FULL_TURN = 360;
/** Directions fill the circle: this share of them is in each of its first and last quarters. */
const SHARE_AT_ENDS = 0.1;
const FEWEST_DIRECTIONS = 20;
const LAST_POINT = 337;
const MOST_CODES = 6;

function spelt({ table, request }: TableColumns, column: number, isData: boolean): Spelt {
  const counts = countCodes(table.columns[column]);
  const floor = isData ? request.missingBelow ?? -Infinity : -Infinity;
  const values = table.numbersByCode(column, isData).map((value, code) =>
    counts[code] > 0 && value > floor && value < Infinity ? value : NaN
  );
  return { column, values, counts };
}

/** How many cells have a value that passes a test. */
function countOf(group: Spelt[], passes: (value: number) => boolean): number {
  let count = 0;
  for (const { values, counts } of group) {
    values.forEach((value, code) => count += passes(value) ? counts[code] : 0);
  }
  return count;
}

function undeclaredCodes(table: Table, group: Spelt[], isData: boolean, label?: number): Notice[] {
  const found = findMissingCodes(group.map(({ values }) => values)).slice(0, MOST_CODES);
  return found.map(({ value, column: first }) => {
    const { column, values } = group[first];
    const row = table.columns[column].codes.findIndex((code) => values[code] === value);
    const { file, line } = table.place(row, column);
    const station = label === undefined ? "" : `${table.cell(row, label)}, `;
    const place = `${station}${file === table.file ? "" : `${file}, `}line ${line}`;
    const trace = isData && value > 0 ? `; if a trace, --trace ${value}` : "";
    const count = countOf(group, (each) => each === value);
    const remedy = `give --missing ${value}${trace}`;
    const text = describeCode(value, count, `${place} (${table.header[column]})`, remedy);
    return warning("missing-code", text, { option: "missing" });
  });
}

function traces(table: Table, group: Spelt[]): Notice[] {
  const spellings = new Set<string>();
  let count = 0;
  for (const { column, values, counts } of group) {
    const { texts, marks } = table.columns[column];
    values.forEach((value, code) => {
      if (value !== 0 || numberIn(texts.at(code)!, marks) === 0) return;
      spellings.add(texts.at(code)!);
      count += counts[code];
    });
  }
  if (count === 0) return [];
  const text = `Took ${count} ${count === 1 ? "trace" : "traces"} as 0: ${listOf([...spellings])}.`;
  return [note("traces", text, { option: "trace" })];
}

function looksLikeDirections(table: Table, own: Spelt): boolean {
  const name = table.header[own.column];
  const within = (low: number, high: number): number =>
    countOf([own], (value) => value >= low && value <= high);
  const all = within(-Infinity, Infinity);
  const quarter = FULL_TURN / 4;
  const isNamed = DIRECTION_NAME.test(name) || table.known.units?.[name] === "degrees";
  if (isNamed) return within(quarter, FULL_TURN) > 0;
  return all >= FEWEST_DIRECTIONS && within(0, FULL_TURN) === all &&
    within(LAST_POINT, FULL_TURN) >= SHARE_AT_ENDS * all / 4 &&
    within(0, FULL_TURN - LAST_POINT) > 0 &&
    Math.min(within(0, quarter), within(3 * quarter, FULL_TURN)) >= SHARE_AT_ENDS * all;
}

function directions(table: Table, group: Spelt[]): Notice[] {
  const found = group.filter((own) => looksLikeDirections(table, own));
  // One month of twelve may lie between 0 and 360 by chance.
  const names = found.map(({ column }) => table.header[column]);
  if (2 * names.length < group.length && !names.some((name) => DIRECTION_NAME.test(name))) {
    return [];
  }
  if (names.length === 0) return [];
  const [sine, cosine] = ["sin", "cos"].map((f) => `-speed*${f}(${quoteName(names[0])}*pi/180)`);
  const text =
    `The values of ${listOf(names)} look like wind directions, in which 359 is next to ` +
    `1 and not far from it. Fit the components: --values='${sine},${cosine}'.`;
  return [warning("directions", printable(text), { option: "values" })];
}

/** For the columns that have been read so far. */
export function checkCells(columns: TableColumns, label?: number): Notice[] {
  const { table } = columns;
  const group = (read: Set<number>, isData: boolean): Spelt[] =>
    [...read].map((column) => spelt(columns, column, isData));
  const data = group(columns.data, true);
  const others = group(columns.read.difference(columns.data), false);
  return [
    ...undeclaredCodes(table, data, true, label),
    ...others.flatMap((own) => undeclaredCodes(table, [own], false, label)),
    ...traces(table, data),
    ...directions(table, data.filter(({ column }) => columns.plain.has(column))),
  ];
}
