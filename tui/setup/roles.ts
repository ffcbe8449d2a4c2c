/** The part that each column of a table plays, and the options of `fit` that say so. */
import { isMissing, parseNumber } from "../../src/base/numbers.ts";
import { meaningOf } from "../../src/data/column_names.ts";
import { partNamed } from "../../src/data/date_columns.ts";
import { monthOf, parseDate } from "../../src/data/date_spellings.ts";
import { quoteName } from "../../src/data/expression.ts";
import type { OptionTexts } from "../widgets/option_form.ts";

/** Each part, and what it means. */
export const ROLE_HELP = {
  ignore: "This column is not used.",
  label: "The station's name or number, shown beside its residuals.",
  date: "The row's date, or a part of it. Each date makes a surface.",
  spline: "The surface bends over this: longitude, latitude, and for rain, elevation.",
  elevation: "The automatic model decides how to use this; in a plain one it acts linearly.",
  covariate: "This acts linearly, as elevation does on temperature.",
  value: "Data to fit. Each such column makes a surface.",
  variance: "How uncertain each station is, relative to the others.",
};

/** One of the parts. */
export type Role = keyof typeof ROLE_HELP;

/** A column, and some of its cells from all through the table. */
export interface ColumnSample {
  name: string;
  cells: string[];
}

/** What an archive's format says of its columns. */
export interface Hints {
  label?: string;
  time?: string[];
  /** The likeliest to be wanted first. */
  values?: string[];
}

const LABEL = /^(station|stn|sta_?id|site|gauge|id$|label|name|code)|[ _]id$/i;
const STANDARD_ERROR = /(^|[ _.])(se|sd|std|stdev|stderr|sigma|err|error)([ _.]|$)/i;
/** Numbers that describe a value, and are not one. */
const ABOUT_VALUES =
  /(^|[ _.])(var|variance|n|count|years|nyears|fold|index|row|weight|flag|[mqs]_?flag|qc|quality|attributes|source)$/i;
const DATE = /date|datum|^time$|^day$|fecha|日期/i;
/** The names that a copy of a file with no header has. */
const NUMBERED = /^c\d+$/;
/** Elevations that never reach this are in kilometres already. */
const HIGHEST_KILOMETRES = 10;
const WIDEST_DEGREES = 360;
const SMALLEST_FAMILY = 3;
/** A run of at least this many columns is written as a range. */
const SHORTEST_RANGE = 3;

function numbersOf({ cells }: ColumnSample): number[] {
  return cells.flatMap((cell) => parseNumber(cell.replace(",", ".")) ?? []);
}

function mostly({ cells }: ColumnSample, holds: (cell: string) => boolean): boolean {
  const filled = cells.filter((cell) => !isMissing(cell));
  return filled.filter(holds).length > filled.length / 2;
}

function isNumeric(column: ColumnSample): boolean {
  return mostly(column, (cell) => parseNumber(cell.replace(",", ".")) !== undefined);
}

function isDate(column: ColumnSample): boolean {
  if (partNamed(column.name)) return true;
  const mayBe = DATE.test(column.name) || !isNumeric(column);
  const varies = new Set(column.cells).size > 1;
  return mayBe && varies && mostly(column, (cell) => parseDate(cell) !== undefined);
}

function axisOf({ name }: ColumnSample): string | undefined {
  return meaningOf(name)?.axis;
}

/** Whether the automatic model would use a column that the user has set aside. */
export function isFoundAnyway(column: ColumnSample, role: Role): boolean {
  return role === "ignore" && axisOf(column) === "elevation";
}

/** Whether any column's name says that it is a position. */
export function hasPlace(columns: ColumnSample[]): boolean {
  return columns.some((column) => axisOf(column) === "x");
}

/** Whether the model will have an elevation that is known as one, and so a use for a DEM. */
export function takesDem(columns: ColumnSample[], roles: Role[], isAutomatic: boolean): boolean {
  const isUsed = (j: number): boolean => ["elevation", "spline", "covariate"].includes(roles[j]);
  const hasElevation = columns.some((column, j) => axisOf(column) === "elevation" && isUsed(j));
  return hasElevation || (isAutomatic && hasPlace(columns));
}

/** An archive says what all its columns are, but for place. */
function roleByHints({ name }: ColumnSample, { label, time, values }: Hints): Role | undefined {
  if (name === label) return "label";
  if (time?.includes(name)) return "date";
  if (values === undefined) return undefined;
  return name === values[0] || (monthOf(name) && values.includes(name)) ? "value" : "ignore";
}

/** Months, or names that differ only in their numbers, are one quantity; any others are likely not. */
function likeliestValues(columns: ColumnSample[], values: number[], hasDates: boolean): number[] {
  const familyOf = (j: number): string =>
    /^\d+$/.test(columns[j].name) || !monthOf(columns[j].name)
      ? columns[j].name.replace(/\d+/g, "0")
      : "months";
  const families = [...Map.groupBy(values, familyOf).values()];
  const [largest = []] = families.sort((a, b) => b.length - a.length);
  if (largest.length >= SMALLEST_FAMILY && largest.length > values.length / 2) return largest;
  // Beside dates, columns are different quantities, which want a model each.
  return hasDates ? values.slice(0, 1) : values;
}

/** What a newcomer would most likely want. */
export function guessRoles(columns: ColumnSample[], hints: Hints = {}): Role[] {
  const isPlaceNamed = hasPlace(columns);
  const roles: Role[] = [];
  const count = (role: Role): number => roles.filter((each) => each === role).length;

  function roleOf(column: ColumnSample, j: number): Role {
    const axis = axisOf(column);
    const isSerial = j === 0 && columns.length > 3 &&
      column.cells.every((cell) => /^\d+$/.test(cell));
    if (axis === "x" || axis === "y") return count("spline") < 2 ? "spline" : "ignore";
    if (axis === "elevation") return count("elevation") === 0 ? "elevation" : "ignore";
    const hinted = roleByHints(column, hints);
    if (hinted) return hinted;
    if (LABEL.test(column.name)) return count("label") === 0 ? "label" : "ignore";
    if (isDate(column)) return "date";
    if (STANDARD_ERROR.test(column.name) || ABOUT_VALUES.test(column.name)) return "ignore";
    if (isSerial || !isNumeric(column)) return count("label") === 0 ? "label" : "ignore";
    if (!isPlaceNamed && count("spline") < Math.min(2, columns.length - 1)) return "spline";
    const followsPlace = roles.at(-1) === "spline" && j < columns.length - 1;
    return NUMBERED.test(column.name) && followsPlace ? "covariate" : "value";
  }

  columns.forEach((column, j) => roles.push(roleOf(column, j)));
  const values = [...roles.keys()].filter((j) => roles[j] === "value");
  const kept = new Set(likeliestValues(columns, values, count("date") > 0));
  return roles.map((role, j) => role === "value" && !kept.has(j) ? "ignore" : role);
}

/** Names, with each long run of neighbouring columns as `first:last`. */
function rangesOf(columns: ColumnSample[], chosen: number[]): string[] {
  const runs: number[][] = [];
  for (const j of chosen) {
    if (runs.at(-1)?.at(-1) === j - 1) runs.at(-1)!.push(j);
    else runs.push([j]);
  }
  return runs.flatMap((run) => {
    const names = run.map((j) => quoteName(columns[j].name));
    return run.length < SHORTEST_RANGE ? names : `${names[0]}:${names.at(-1)}`;
  });
}

/**
 * Position comes east then north, and elevation in metres is put in kilometres beside degrees. The
 * automatic model keeps whatever it is given, so it is not given what it can find by name.
 */
export function textsOfRoles(
  columns: ColumnSample[],
  roles: Role[],
  isAutomatic: boolean,
): OptionTexts {
  const indicesOf = (role: Role): number[] => [...roles.keys()].filter((j) => roles[j] === role);
  const having = (role: Role): ColumnSample[] => indicesOf(role).map((j) => columns[j]);
  const rank = (column: ColumnSample): number => ({ x: 0, y: 1 })[axisOf(column) ?? ""] ?? 2;
  const spline = having("spline").sort((a, b) => rank(a) - rank(b));
  const inDegrees = spline.slice(0, 2).flatMap(numbersOf)
    .every((value) => Math.abs(value) <= WIDEST_DEGREES);
  const isFound = (column: ColumnSample): boolean => isAutomatic && axisOf(column) === "elevation";
  const linear = [...having("elevation").filter((each) => !isFound(each)), ...having("covariate")];
  const [third] = [...spline, ...linear].slice(2);
  const axes = columns.filter((column) => rank(column) < 2);
  const isPlaceFound = isAutomatic && axes.length === 2 && spline.map(axisOf).join() === "x,y";

  function variableOf(column: ColumnSample, isScaled: boolean): string {
    const isElevation = axisOf(column) === "elevation" ||
      (column === third && NUMBERED.test(column.name));
    const isInMetres = numbersOf(column).some((value) => value >= HIGHEST_KILOMETRES);
    return quoteName(column.name) + (isElevation && isInMetres && isScaled ? "/1000" : "");
  }

  const varianceOf = ({ name }: ColumnSample): string =>
    quoteName(name) + (STANDARD_ERROR.test(name) ? "^2" : "");
  return {
    spline: isPlaceFound ? "" : spline.map((column) => variableOf(column, inDegrees)).join(),
    covariates: linear.map((column) => variableOf(column, true)).join(),
    values: rangesOf(columns, indicesOf("value")).join(),
    label: having("label")[0]?.name ?? "",
    time: having("date").map(({ name }) => quoteName(name)).join(),
    variances: having("variance").map(varianceOf).join(),
  };
}
