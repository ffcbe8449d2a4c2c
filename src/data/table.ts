/** Tables with named columns. */
import { type FilePlace, InputError } from "../base/errors.ts";
import { foldName } from "../base/names.ts";
import { type Notice, textsOf } from "../base/notice.ts";
import { isAmbiguous, isMissing } from "../base/numbers.ts";
import { printable, quote } from "../base/text.ts";
import { parseAngle } from "./angles.ts";
import { CellCodes } from "./cell_codes.ts";
import { type Coded, type Codes, ColumnBuilder, pickCodes, usedTexts } from "./coded.ts";
import { meaningOf } from "./column_names.ts";
import { type Marks, numberIn, POINTS, standardise } from "./decimal_marks.ts";
import { type FilePart, placeAmong } from "./lines.ts";
import type { Measure } from "./measure.ts";
import type { Years } from "./time_axis.ts";
import type { Unit } from "./units.ts";

/** One column's cells, trimmed. */
export interface TableColumn extends Coded {
  marks: Marks;
  /** For a column from a list of stations, where each of its spellings was read. */
  placeOf?(code: number): FilePlace;
}

/** What an archive's format, or a table's shape, says of its columns. Each is named as in the header. */
export interface Known {
  label?: string;
  time?: string[];
  /** The measurements, the likeliest to be wanted first. */
  values?: string[];
  units?: Record<string, Unit>;
  /** What the metadata beside a table say of its columns of values. */
  measures?: Record<string, { measure: Measure; years?: Years }>;
  /** An archive's own names, each with the column that it stands for. */
  aliases?: Record<string, string>;
  /** The values that were converted from the archive's units. */
  scaled?: string[];
  /** The quality flags that have been applied. */
  spent?: string[];
  /** Set once stations are joined, rows chosen and coordinates converted. */
  isPrepared?: boolean;
}

/** What a table is made from. */
export interface TableParts {
  /** For messages and titles: the first file, if there are several. */
  file: string;
  header: string[];
  columns: TableColumn[];
  /** The line on which each row starts. With several files, see {@link Table.place}. */
  lines: Int32Array;
  files?: FilePart[];
  /** The paths that were read. */
  inputs?: string[];
  notices?: Notice[];
  known?: Known;
  cellCodes?: CellCodes;
}

/** Which rows are wanted, and whether they hold data values, which are never angles. */
export interface Wanted {
  rows?: ArrayLike<number>;
  isData?: boolean;
}

/** Stands for a cell that is not a number, as no cell is read as infinite. */
const UNREADABLE = Infinity;
const MOST_NAMES = 30;

/** Cells as text, held by column, and read as numbers a column at a time. */
export class Table {
  readonly file: string;
  readonly header: string[];
  readonly columns: TableColumn[];
  readonly lines: Int32Array;
  readonly files: FilePart[];
  readonly inputs: string[];
  /** What reading it showed. */
  readonly notices: Notice[];
  readonly known: Known;
  readonly cellCodes: CellCodes;
  readonly #numbers = new Map<string, Float64Array>();
  #byName: Map<string, number[]> | undefined;
  #rows: string[][] | undefined;
  #isPlain: boolean[] | undefined;

  constructor(parts: TableParts) {
    this.file = parts.file;
    this.header = parts.header;
    this.columns = parts.columns;
    this.lines = parts.lines;
    this.files = parts.files ?? [{ file: parts.file, before: 0 }];
    this.inputs = parts.inputs ?? [parts.file];
    this.notices = parts.notices ?? [];
    this.known = parts.known ?? {};
    this.cellCodes = parts.cellCodes ?? new CellCodes();
  }

  /** How many rows there are. */
  get length(): number {
    return this.lines.length;
  }

  /** Every cell as a string, which takes many times the room. For a large table, use {@link row}. */
  get rows(): string[][] {
    return this.#rows ??= Array.from(this.lines, (_, row) => this.row(row));
  }

  get warnings(): string[] {
    return textsOf(this.notices, "warning");
  }

  /** All that a column can be called. */
  get names(): string[] {
    return [...this.header, ...Object.keys(this.known.aliases ?? {})];
  }

  /** A table that differs in some parts. Notices, and what is known, add to those it has. */
  with(changes: Partial<TableParts>): Table {
    const notices = [...this.notices, ...changes.notices ?? []];
    return new Table({ ...this, ...changes, notices, known: { ...this.known, ...changes.known } });
  }

  /** Only these rows, in this order. */
  take(rows: Int32Array): Table {
    // The columns from a list of stations share their codes.
    const picked = new Map<Codes, Codes>();
    const columns = this.columns.map((column) => {
      if (!picked.has(column.codes)) picked.set(column.codes, pickCodes(column, rows));
      return { ...column, codes: picked.get(column.codes)! };
    });
    return this.with({ columns, lines: rows.map((row) => this.lines[row]) });
  }

  /** One cell, as it was written. */
  cell(row: number, column: number): string {
    const { codes, texts } = this.columns[column];
    return texts.at(codes[row])!;
  }

  /** One row's cells. */
  row(row: number): string[] {
    return this.header.map((_, column) => this.cell(row, column));
  }

  /** Where a row, or one of its cells, was read. */
  place(row: number, column = -1): FilePlace {
    const own = this.columns[column];
    return own?.placeOf?.(own.codes[row]) ?? placeAmong(this.files, this.lines[row]);
  }

  /** The index of a column, named in any letter case, or undefined. Refuses a name used twice. */
  find(name: string): number | undefined {
    this.#byName ??= Map.groupBy(this.header.keys(), (j) => foldName(this.header[j]));
    const alike = this.#byName.get(foldName(name)) ?? [];
    const exact = alike.filter((j) => this.header[j] === name.trim());
    const found = exact.length > 0 ? exact : alike;
    if (found.length === 1) return found[0];
    if (found.length === 0) {
      const aliases = Object.entries(this.known.aliases ?? {});
      const [, meant] = aliases.find(([alias]) => foldName(alias) === foldName(name)) ?? [];
      return meant !== undefined && this.header.includes(meant) ? this.find(meant) : undefined;
    }
    throw new InputError(
      `Cannot tell which column ${quote(name)} means: columns ${
        found.map((j) => j + 1).join(" and ")
      } have that name; rename one`,
      { file: this.file },
    );
  }

  /** As {@link find}, but refuses a name that is not there. */
  column(name: string): number {
    const index = this.find(name);
    if (index !== undefined) return index;
    const { header, known } = this;
    const names = header.slice(0, MOST_NAMES).map((name) => printable(name.slice(0, 40)));
    const more = header.length > MOST_NAMES ? ` and ${header.length - MOST_NAMES} more` : "";
    const lacksPlaces = known.isPrepared && meaningOf(name) && !header.some(meaningOf);
    const hint = lacksPlaces ? ". Name the list of stations with --stations" : "";
    throw new InputError(
      `Cannot find a column ${quote(name)}; the columns are ${names.join(", ")}${more}${hint}`,
      { file: this.file },
    );
  }

  /** A column as labels: leading zeros stay, and an apostrophe that guards a formula goes. */
  text(column: number, rows?: ArrayLike<number>): string[] {
    const { length } = rows ?? this;
    return Array.from({ length }, (_, i) => unguard(this.cell(rows ? rows[i] : i, column)));
  }

  /** The number that each of a column's spellings stands for; infinite for one that is none. */
  numbersByCode(column: number, isData = false): Float64Array {
    const key = `${column} ${isData}`;
    if (this.#numbers.has(key)) return this.#numbers.get(key)!;
    const { texts, marks } = this.columns[column];
    const axis = meaningOf(this.header[column])?.axis;
    const read = (cell: string): number | undefined => {
      const value = numberIn(cell, marks);
      if (this.cellCodes.isMissing(cell, value)) return NaN;
      if ((isData || !axis) && this.cellCodes.isTrace(cell, value)) return 0;
      if (value !== undefined || isData || axis === "elevation") return value;
      return parseAngle(cell, axis);
    };
    const values = new Float64Array(texts.length);
    for (let code = 0; code < values.length; code++) {
      values[code] = read(texts.at(code)!) ?? UNREADABLE;
    }
    this.#numbers.set(key, values);
    return values;
  }

  /** A column as numbers, NaN where missing. Refuses any other cell, by line. */
  numbers(column: number, { rows, isData }: Wanted = {}): Float64Array {
    const byCode = this.numbersByCode(column, isData);
    const { codes } = this.columns[column];
    const values = new Float64Array((rows ?? codes).length);
    for (let i = 0; i < values.length; i++) {
      const row = rows ? rows[i] : i;
      values[i] = byCode[codes[row]];
      if (values[i] === UNREADABLE) throw this.#notNumber(row, column);
    }
    return values;
  }

  /** Whether every cell of a column can be read by {@link numbers}. */
  isNumeric(column: number): boolean {
    const byCode = this.numbersByCode(column);
    return this.columns[column].codes.every((code) => byCode[code] !== UNREADABLE);
  }

  /** A row to copy to a CSV of ours: as it was, but with decimal points in columns of numbers. */
  cellsForOutput(row: number): string[] {
    this.#isPlain ??= this.columns.map((column) =>
      usedTexts(column).every((cell) =>
        isMissing(cell) || numberIn(cell, column.marks) !== undefined
      )
    );
    return this.row(row).map((cell, j) => {
      if (!this.#isPlain![j]) return unguard(cell);
      if (isMissing(cell)) return "";
      return standardise(cell, this.columns[j].marks).replace("−", "-").replace(/^\+/, "");
    });
  }

  #notNumber(row: number, column: number): InputError {
    const cell = this.cell(row, column);
    const reason = isAmbiguous(cell)
      ? "where the mark could be for decimals or for thousands; give --decimal point or --decimal comma"
      : "which is not a number; correct it, or if the value is missing, leave the cell empty or declare it with --missing";
    return new InputError(
      `Cannot read column ${quote(this.header[column])}: found ${quote(cell)}, ${reason}`,
      this.place(row, column),
    );
  }
}

/** A label without the apostrophe that kept a spreadsheet from changing it. */
export function unguard(cell: string): string {
  return cell[0] === "'" ? cell.replace(/^'(?=[-=+@]|\d+$)/, "") : cell;
}

/** Objects as a table, with a row for each of them whatever it holds. Null is an empty cell. */
export function tableOfRows(
  objects: readonly (Record<string, unknown> | null)[],
  file = "the rows",
): Table {
  const names = new Set<string>();
  for (const object of objects) Object.keys(object ?? {}).forEach((name) => names.add(name));
  const columns = [...names].map((name) => {
    const column = new ColumnBuilder();
    for (const object of objects) {
      const value = object?.[name] ?? "";
      column.add((value instanceof Date ? value.toJSON() ?? "" : String(value)).trim());
    }
    return { ...column.finish(), marks: { ...POINTS, thousands: true } };
  });
  const header = [...names].map((name) => name.trim());
  return new Table({ file, header, columns, lines: Int32Array.from(objects, (_, row) => row + 1) });
}
