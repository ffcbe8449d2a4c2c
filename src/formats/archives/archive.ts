/** How a public archive's files are known and read. Each is described by data of this type. */
import type { Table } from "../../data/table.ts";
import type { TimeUnit } from "../../data/time_axis.ts";
import type { Unit } from "../../data/units.ts";
import type { TableOptions, TextReader } from "../tables/csv_reader.ts";

/** What the user has asked of an archive. */
export interface ArchiveRequest {
  /** Whether the options name a column. */
  mentions(name: string): boolean;
  /** The user's own codes, which may be in the archive's units. */
  missing: string[];
  /** What to call values that the file does not name. */
  valueName: string;
  /** Whether values will be aggregated, so that rain gathered over several days is of use. */
  gathers: boolean;
  /** In days since 1970. The end is the first day that is not wanted. */
  period?: { from: number; to: number };
}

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
  /** Set where failing means that rain gathered over several days: the column that counts them. */
  days?: string | RegExp;
}

/** Where an hourly file has the time of day. */
export interface HourFormat {
  /** Default: it follows the date, in the same cell. */
  column?: string;
  /** Set where 100 is one o'clock. */
  hasMinutes?: boolean;
  isUtc: boolean | ((table: Table) => boolean);
}

/** What is at hand when a file's rows are rearranged. */
export interface FileContext {
  /** How the file starts. */
  head: string;
  request: ArchiveRequest;
  /** Counts rows that are left out, for the note. `why` follows their number, as in "of rain". */
  leaveOut(rows: number, why: string): void;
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
  /** ...and by a test of its first block, in place of the names, where those may come late... */
  isKind?(text: string): boolean;
  /** ...and by its name, without the folder. */
  fileName?: RegExp;

  /** For delimited text with no row of names. */
  header?: string[];
  records?: RecordFormat;
  /** For a small file that is not rows at all. */
  parse?(text: string): Record<string, unknown>[];
  /** For a layout of its own. */
  reader?(file: string, options: TableOptions): TextReader;
  /** Lines of delimited text that are no rows. The pattern has the flags g and m. */
  ignored?: RegExp;
  /** For names that differ by language or year: a name for each, and its pattern without accents. */
  spellings?: Record<string, RegExp>;
  /** A column so named, after one of the `spellings`, holds its flags. It becomes `NAME_flag`. */
  flagName?: RegExp;
  /** What data cannot describe. It comes after the `spellings`, and before all that follows. */
  prepare?(table: Table, context: FileContext): Table;

  /** The columns that are `station`, `name`, `lon`, `lat` and `elevation`. */
  names?: Record<string, string>;
  /** Where the id is in parts, or above the table. */
  id?: string[] | RegExp;
  /** Where the id is in the file's name: its groups are joined. */
  idInName?: RegExp;
  /** A column of dates, or their parts from the year down. */
  date?: string[];
  /** Set where a month or a year is given as its first day. */
  step?: TimeUnit;
  clock?: HourFormat;
  /** Columns that only repeat the date, or serve the flags. */
  spent?: RegExp;

  measures?: Record<string, ArchiveElement>;
  /** The column of a measure that only the user can name. */
  unnamed?: string;
  /** Set where any other column with a flag of its own is a measure too, if the options name it. */
  hasOthers?: boolean;
  /** Where rain that gathered over several days is an element of its own, and so are its days. */
  gathered?: { amount: string; days: string };
  /** Set where a station's measures for one date come out in several rows. */
  isSparse?: boolean;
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
  /** What was assumed in reading it, for the note. */
  remark?: string;
  /** Set for a layout that has no scales or flags. */
  isBare?: boolean;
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

/** From tenths of a unit, where -1 is a trace. */
export function tenthsOrTrace(value: number): number {
  return value === -1 ? 0 : value / 10;
}

/** The usual measures, where they need no conversion. */
export const TMAX: ArchiveElement = { name: "tmax", unit: "degC" };
export const TMIN: ArchiveElement = { name: "tmin", unit: "degC" };
export const TAVG: ArchiveElement = { name: "tavg", unit: "degC" };
export const TEMP: ArchiveElement = { name: "temp", unit: "degC" };
export const DEWP: ArchiveElement = { name: "dewp", unit: "degC" };
export const PRCP: ArchiveElement = { name: "prcp", unit: "mm" };
export const RHUM: ArchiveElement = { name: "rhum", unit: "%" };

/** A count of days that is more than one. */
export const SEVERAL = /^0*([2-9]|[1-9]\d)/;

/** A line of whole numbers with these names, parted by blanks or by a spreadsheet's marks. */
export function wholeNumbers(names: string[]): RecordFormat {
  const fields = names.map((name) => `(?<${name}>-?\\d+)`);
  return { pattern: new RegExp(`^[\\s"]*${fields.join('"?(?:\\s+|\\s*[,;]\\s*)"?')}[\\s",;]*$`) };
}
