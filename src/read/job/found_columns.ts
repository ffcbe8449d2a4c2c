/** Finds a table's position, elevation, dates and values by their names, for `--auto`. */
import { rangeOf } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import { plainName, sameName } from "../../base/names.ts";
import { finite } from "../../base/summaries.ts";
import { printable } from "../../base/text.ts";
import { parseClock } from "../../data/clock.ts";
import { usedTexts } from "../../data/coded.ts";
import { isInDegrees, labelColumns, meaningOf } from "../../data/column_names.ts";
import { type Part, partNamed } from "../../data/date_columns.ts";
import { monthOf, parseDate } from "../../data/date_spellings.ts";
import { outlineOf, quoteName } from "../../data/expression.ts";
import { quantityOfName } from "../../data/measure.ts";
import { groupRows } from "../../data/row_groups.ts";
import type { Table } from "../../data/table.ts";
import { looksLikeKilometres } from "../../model/place.ts";
import type { ReadRequest } from "../request.ts";
import type { PlaceRequest } from "../stations/places.ts";

/** As `plainName` leaves them. "time" comes last, since beside a date it is the time of day. */
const DATES = [
  /^(date|datum|fecha|data|日期|(yyyy|aaaa|jjjj)[-/]?mm([-/]?(dd|jj|tt)([ _]?hh(mm)?)?)?)$/,
  /^(date[ _/]?(time|heure)|time[ _]?stamp|fecha[ _]hora|data[ _](hora|medicao)|mess_datum|zeitstempel)$/,
  /^((unix|epoch)[ _]?(time)?|time|zeit|时间)$/,
];
/** Columns of numbers that describe a station or a record, and are not what was measured. */
const NOT_VALUES =
  /^(.*[ _.])?(id|no|nr|number|code|name|label|station|stn|site|gauge|wmo|n|count|years|fold|flags?|attributes|qc|quality|index|fid|row|qualite|calidad|qualidade|qn)$|^$/i;
/** Elevation is left out if more than this share of the rows lack it, and no DEM has it. */
const MOST_LACKING = 0.5;
const FEET_A_KILOMETRE = 3280.84;
/** In metres, feet or tenths of a metre. */
const LAND = { lowest: -1500, highest: 90_000, relief: 50 };
const HEIGHT_HINT = /alt|elev|h[eo]+i?g?h|hgt|asl|snm|^[hz]\b|高/;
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
  // A table may have both degrees and a projection.
  const pairs = [!isProjected, isProjected].map((inDegrees) =>
    ["x", "y"].map((axis) =>
      table.header.find((name) => meaningOf(name)?.axis === axis && isInDegrees(name) === inDegrees)
    )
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
  const named = table.header.filter(isFree).filter(isElevation);
  // A height that never changes is an instrument's.
  const column = named.find((name) => usedTexts(table.columns[table.column(name)]).length > 1) ??
    named[0];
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

/** Whether a column's first cell is a whole date. */
function startsWithDate(table: Table, name: string): boolean {
  const cell = table.cell(0, table.column(name));
  return parseDate(cell) !== undefined || /^\d{9,13}(\.\d+)?$/.test(cell);
}

/** A column that is named for dates, or else their parts; and then any for the time of day. */
function dateColumnsOf(table: Table): string[] {
  const named = DATES.flatMap((pattern) =>
    table.header.filter((name) => pattern.test(plainName(name)))
  );
  const part = (wanted: Part): string[] =>
    table.header.filter((name) => partNamed(name) === wanted).slice(0, 1);
  // In English, "data" are the values, and a number among them may look like a year.
  const isSpelt = (name: string): boolean =>
    /\d[-/]\d|^\d{8}/.test(table.cell(0, table.column(name)));
  const date =
    named.find((name) =>
      startsWithDate(table, name) && (plainName(name) !== "data" || isSpelt(name))
    ) ??
      named.find((name) => /^(date|datum|fecha|日期)$/.test(plainName(name)));
  const forms: Part[][] = [
    ["year", "month", "day"],
    ["year", "dayOfYear"],
    ["year", "month", "dekad"],
    ["year", "dekad"],
    ["year", "month"],
    ["year"],
  ];
  const form = forms.find((parts) => parts.every((each) => part(each).length > 0)) ?? [];
  const day = date ? [date] : form.flatMap(part);
  const first = date && parseDate(table.cell(0, table.column(date)));
  const lacksHour = date
    ? first && !first.clock && ("parts" in first || first.step === "day")
    : form.includes("day") || form.includes("dayOfYear");
  const [hour] = [...part("hour"), ...named.filter((name) => name !== date)]
    .filter((name) => usedTexts(table.columns[table.column(name)]).every(parseClock));
  return lacksHour && hour ? [...day, hour, ...part("minute")] : day;
}

/** The columns of dates, if a place or a station has several rows. */
export function findTime(table: Table, position: string[], label?: number): string[] | undefined {
  const names = dateColumnsOf(table);
  if (names.length === 0) return undefined;
  const columnsOf = (some: string[]): number[] => some.map((name) => table.column(name));
  // With a row or so to a place, a year says when a station opened, or was visited.
  const hasDays = names.length === 2 && ["1", "28"].every((day) => table.header.includes(day));
  const isSeries = hasDays || areRepeated(table, columnsOf(position)) ||
    (label !== undefined && namesRecords(table, label, columnsOf(names)));
  return isSeries ? names : undefined;
}

/** Whether a column never changes within a station, which these columns tell. */
function isFixed(table: Table, name: string, stations: number[]): boolean {
  const { ofRow, firstRows } = groupRows(table, stations);
  const { codes } = table.columns[table.column(name)];
  return codes.every((code, row) => code === codes[firstRows[ofRow[row]]]);
}

/** A column that is not named as elevation, but whose numbers could be: one a station, and as high as land. */
export function likelyElevation(
  table: Table,
  taken: string[],
  position: number[],
): string | undefined {
  const couldBe = (name: string): boolean => {
    const j = table.header.indexOf(name);
    const isOther = NOT_VALUES.test(plainName(name)) || partNamed(name) ||
      labelColumns([name]).length > 0 ||
      meaningOf(name) || taken.some((other) => sameName(other, name));
    if (isOther || table.header.lastIndexOf(name) !== j || !table.isNumeric(j)) return false;
    const [low, high] = rangeOf(table.numbers(j));
    return low > LAND.lowest && high < LAND.highest && high - low > LAND.relief &&
      isFixed(table, name, position);
  };
  const isHinted = (name: string): boolean => HEIGHT_HINT.test(plainName(name));
  return table.header.filter(isHinted).find(couldBe) ?? table.header.find(couldBe);
}

/**
 * Every column of numbers that has no other part to play; the months alone, if there are any. In a
 * series, `stations` are the columns that tell them apart, and what never changes is no value.
 */
export function findValues(table: Table, taken: string[], stations?: number[]): string[] {
  const isOther = (name: string): boolean =>
    NOT_VALUES.test(plainName(name)) || meaningOf(name) !== undefined ||
    isOfTime(name) ||
    labelColumns([name]).length > 0 ||
    taken.some((other) => sameName(other, name));
  // These are a date's parts only if they were taken for them.
  const isOfTime = (name: string): boolean =>
    !/^(mm|data|da|mi)$/.test(plainName(name)) &&
    (DATES.some((pattern) => pattern.test(plainName(name))) || partNamed(name) !== undefined);
  const named = table.known.values ?? table.header;
  const free = named.filter((name) => !isOther(name) && name !== table.known.label);
  const hasNumbers = (j: number): boolean =>
    table.isNumeric(j) && table.numbers(j).some(Number.isFinite);
  // A column that is named as a value is one, so that a slip in it is reported and not passed over.
  const months = free.filter((name) => !/^\d+$/.test(name) && monthOf(name));
  const measured = free.filter(quantityOfName);
  const numeric = free.filter((name) => hasNumbers(table.header.indexOf(name)));
  const changing = numeric.filter((name) => !stations || !isFixed(table, name, stations));
  const values = [months, measured, changing, numeric].find(({ length }) => length > 0);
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
