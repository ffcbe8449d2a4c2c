/** How a public archive's files are known and read. Each is described by data of this type. */
import type { TimeUnit } from "../../data/time_axis.ts";
import type { Unit } from "../../data/units.ts";

/** One thing that an archive measures. */
export interface ArchiveElement {
  /** What it comes out as. Default: the archive's own name, in lower case. */
  name?: string;
  /** Once converted. */
  unit?: Unit;
  /** From the archive's number to that unit. */
  convert?(value: number): number;
  /** Its own codes for no value, beside the archive's. */
  missing?: number[];
}

/** A column that says whether a value is to be trusted. */
export interface Check {
  /** A name, in which `{}` stands for the measure's own; or a pattern for one. */
  column: string | RegExp;
  /** The cells for which the value is left out. */
  fails: RegExp;
}

/** Lines with no delimiter to rely on. */
export interface RecordFormat {
  /** Its named groups are the columns. */
  pattern: RegExp;
  /** In a file that has other text too, how a record starts. */
  start?: RegExp;
  /** For a line that ends in a run of days or months, each a value of five characters and three flags. */
  run?: { column: string; count: number; flags: string[] };
}

/** One kind of file. Names on the left are the archive's own. */
export interface Archive {
  name: string;
  /** A list of stations has no observations. */
  isList?: boolean;

  /** It is known by having all these names in one row... */
  columns?: string[];
  /** ...and by how it starts, where quotes are gone and any delimiter is a comma. */
  signature?: RegExp;

  /** For delimited text with no row of names. */
  header?: string[];
  records?: RecordFormat;
  /** For a small file that is not rows at all. */
  parse?(text: string): Record<string, unknown>[];

  /** The columns that are `station`, `name`, `lon`, `lat` and `elevation`. */
  names?: Record<string, string>;
  /** Where the id is in parts, or above the table. */
  id?: string[] | RegExp;
  /** A column of dates, or their parts from the year down. */
  date?: string[];
  /** Set where a month or a year is given as its first day. */
  step?: TimeUnit;

  measures?: Record<string, ArchiveElement>;
  /** Where each row has one measure: the column that names it, and the one with its value. */
  long?: { element: string; value: string };
  /** Codes for no value, in any measure. */
  missing?: number[];
  missingElevation?: (number | string)[];
  checks?: Check[];
  /** Where files overlap, the row that is higher in these columns is kept. */
  rank?: RegExp;
  /** Set where values to be converted are whole numbers, so that a fraction shows that they have been. */
  isWhole?: boolean;
  /** What the user must be told. */
  caution?: string;
}

/** The same measure under each of some names. */
export function each(names: string, measure: ArchiveElement): Record<string, ArchiveElement> {
  return Object.fromEntries(names.split(" ").map((name) => [name, measure]));
}

/** From tenths of a unit. */
export function tenths(value: number): number {
  return value / 10;
}
