/** Finds a table's position, elevation, dates and values by their names, for `--auto`. */
import { InputError } from "../../base/errors.ts";
import { sameName } from "../../base/names.ts";
import { finite } from "../../base/summaries.ts";
import { printable } from "../../base/text.ts";
import { meaningOf } from "../../data/column_names.ts";
import { monthOf } from "../../data/date_spellings.ts";
import { outlineOf, quoteName } from "../../data/expression.ts";
import { quantityOfName } from "../../data/measure.ts";
import type { Table } from "../../data/table.ts";
import { looksLikeKilometres } from "../../model/place.ts";
import type { ReadRequest } from "../request.ts";
import type { PlaceRequest } from "../stations/places.ts";

/** Pairs of names, the likeliest first. A table may have both degrees and a projection. */
const DEGREES = [/^(lon|long|longitude|lng)$/i, /^(lat|latitude)$/i];
const PLANE = [/^(x|east|easting)$/i, /^(y|north|northing)$/i];
const DATE = /^(date|time|datetime|datum|fecha|日期)$/i;
const CALENDAR = [/^(year|yr|jahr|年)$/i, /^(month|mon|monat|月)$/i, /^(day|tag|日)$/i];
/** Columns of numbers that describe a station or a record, and are not what was measured. */
const NOT_VALUES =
  /^(.*[ _.])?(id|no|nr|number|code|name|label|station|stn|site|gauge|wmo|n|count|years|fold|flags?|attributes|qc|quality|index|fid|row)$|^$/i;
/** Elevation is left out if more than this share of the rows lack it, and no DEM has it. */
const MOST_LACKING = 0.5;
const FEET_A_KILOMETRE = 3280.84;
const LISTED = 8;

function listed(names: string[]): string {
  const more = names.length > LISTED ? ", ..." : "";
  return printable(names.slice(0, LISTED).join(", ")) + more;
}

/** The inputs that some options name. */
export function inputsNamed(table: Table, ...lists: string[][]): string[] {
  return lists.flat().flatMap((item) =>
    item.includes(":") || item.includes("{") ? [] : outlineOf(item, table.names).columns
  );
}

/** x and y, as spline variables. A declared system that is projected prefers x and y to degrees. */
export function findPosition(table: Table, isProjected: boolean): string[] {
  const pairs = (isProjected ? [PLANE, DEGREES] : [DEGREES, PLANE]).map((pair) =>
    pair.map((pattern) => table.header.find((name) => pattern.test(name)))
  );
  const found = pairs.find(([x, y]) => x && y);
  if (found) return found.map((name) => quoteName(name!));
  throw new InputError(
    `Cannot find the position: no columns are named lon and lat, or x and y, among ${
      listed(table.header)
    }; name them with --spline, or give the stations' list with --stations`,
    { file: table.file },
  );
}

/** Elevation in kilometres, as an expression; undefined if neither the table nor a raster has it. */
export function findElevation(
  table: Table,
  request: ReadRequest,
  place: PlaceRequest,
): string | undefined {
  const sampled = [...place.whole.pairs, ...place.gaps.pairs];
  const isElevation = (name: string): boolean => meaningOf(name)?.axis === "elevation";
  const valueNames = inputsNamed(table, request.values.items);
  const isFree = (name: string): boolean => !valueNames.some((value) => sameName(value, name));
  const column = table.header.filter(isFree).find(isElevation);
  const bound = sampled.map(([input]) => input).find(isElevation);
  const hasRaster = place.dem !== undefined || bound !== undefined;
  if (column === undefined) {
    return hasRaster ? `${quoteName(bound ?? "elevation")}/1000` : undefined;
  }

  const name = quoteName(column);
  const heights = finite(table.numbers(table.column(column)));
  const isUsable = heights.length >= (1 - MOST_LACKING) * table.length &&
    heights.some((height) => height !== heights[0]);
  if (!isUsable && !hasRaster) return undefined;
  if (meaningOf(column)?.unit === "ft") return `${name}/${FEET_A_KILOMETRE}`;
  const isDeclared = request.units.some(({ name }) => sameName(name, column));
  const isLow = !hasRaster && looksLikeKilometres(heights);
  return isDeclared || isLow ? name : `${name}/1000`;
}

/** Whether the cells of some columns come back, on average, at least once. */
function areRepeated(table: Table, columns: number[]): boolean {
  const seen = new Set<string>();
  for (let row = 0; row < table.length && 2 * seen.size >= row - LISTED; row++) {
    seen.add(columns.map((j) => table.cell(row, j)).join());
  }
  return 2 * seen.size <= table.length;
}

/** Whether a label has several dates, and no date twice: a station that moves has few rows at each place. */
function namesRecords(table: Table, label: number, dates: number[]): boolean {
  const keyOf = (row: number): string => [label, ...dates].map((j) => table.cell(row, j)).join();
  const keys = new Set(Array.from({ length: table.length }, (_, row) => keyOf(row)));
  return keys.size === table.length && areRepeated(table, [label]);
}

/** The columns of dates, if a place or a station has several rows. */
export function findTime(table: Table, position: string[], label?: number): string[] | undefined {
  const named = (pattern: RegExp): string | undefined => table.header.find((h) => pattern.test(h));
  const date = named(DATE);
  const calendar = CALENDAR.map(named);
  const known = calendar.includes(undefined) ? calendar.indexOf(undefined) : calendar.length;
  const names = date ? [date] : calendar.slice(0, known) as string[];
  if (names.length === 0) return undefined;
  const columnsOf = (some: string[]): number[] => some.map((name) => table.column(name));
  // With a row or so to a place, a year says when a station opened, or was visited.
  const isSeries = areRepeated(table, columnsOf(position)) ||
    (label !== undefined && namesRecords(table, label, columnsOf(names)));
  return isSeries ? names : undefined;
}

/** Every column of numbers that has no other part to play; the months alone, if there are any. */
export function findValues(table: Table, taken: string[]): string[] {
  const isOther = (name: string): boolean =>
    NOT_VALUES.test(name) || meaningOf(name) !== undefined ||
    [DATE, ...CALENDAR].some((pattern) => pattern.test(name)) ||
    taken.some((other) => sameName(other, name));
  const named = table.known.values ?? table.header;
  const free = named.filter((name) => !isOther(name) && name !== table.known.label);
  const hasNumbers = (j: number): boolean =>
    table.isNumeric(j) && table.numbers(j).some(Number.isFinite);
  // A column that is named as a value is one, so that a slip in it is reported and not passed over.
  const months = free.filter((name) => !/^\d+$/.test(name) && monthOf(name));
  const measured = free.filter(quantityOfName);
  const numeric = free.filter((name) => hasNumbers(table.header.indexOf(name)));
  const values = [months, measured, numeric].find(({ length }) => length > 0);
  const place = { file: table.file };
  if (!values) {
    throw new InputError(
      `Cannot find the values among ${listed(table.header)}; name them with --values`,
      place,
    );
  }
  if (new Set(values.map(quantityOfName)).size > 1) {
    throw new InputError(
      `Cannot choose one model for ${listed(values)}, which are of different kinds; ` +
        "name those of one kind with --values",
      place,
    );
  }
  return values;
}
