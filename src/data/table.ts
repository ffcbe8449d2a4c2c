/** Tables with named columns. */
import { InputError } from "../base/errors.ts";
import { foldName } from "../base/names.ts";
import { decimalMarks, isAmbiguous, isMissing, parseNumber } from "../base/numbers.ts";
import { printable, quote } from "../base/text.ts";

const GROUPED = {
  point: /^[-+−]?[1-9]\d{0,2}([,'’\s]\d{3})+(\.\d*)?$/,
  comma: /^[-+−]?[1-9]\d{0,2}([.'’\s]\d{3})+(,\d*)?$/,
};

/** About this many cells are looked at to tell the decimal mark. */
const CELLS_SAMPLED = 50_000;

/** What a table is made from. */
export interface Cells {
  /** For messages. */
  file: string;
  header: string[];
  rows: string[][];
  lines: number[];
  warnings?: string[];
  /** What parted the cells, which says something of their decimal mark. */
  delimiter?: string;
  decimal?: "point" | "comma";
}

/** Cells as text, which are read as numbers a column at a time. */
export class Table {
  readonly file: string;
  readonly header: string[];
  /** Trimmed cells; every row is as long as the header. */
  readonly rows: string[][];
  /** The line on which each row starts. */
  readonly lines: number[];
  readonly warnings: string[];
  /** Undefined where the file leaves it in doubt. */
  #decimal: "point" | "comma" | undefined;
  /** Whether 1,580 or 1.580 may be taken as thousands, and whether as decimals. */
  #trust: { thousands: boolean; point: boolean; comma: boolean };
  #isNumeric: boolean[] | undefined;

  constructor({ file, header, rows, lines, warnings = [], delimiter, decimal }: Cells) {
    this.file = file;
    this.header = header;
    this.rows = rows;
    this.lines = lines;
    this.warnings = warnings;

    const stride = Math.ceil(rows.length * header.length / CELLS_SAMPLED);
    const { point, comma } = decimalMarks(this.rows.filter((_, i) => i % stride === 0).flat());
    this.#decimal = decimal ?? (point === comma ? undefined : point ? "point" : "comma");
    this.#trust = {
      thousands: decimal !== undefined || (delimiter === "," && this.#decimal === "point"),
      point: this.#decimal === "point" || (!this.#decimal && !comma && delimiter !== ";"),
      comma: this.#decimal === "comma",
    };
  }

  /** How many rows there are. */
  get length(): number {
    return this.rows.length;
  }

  /** One cell, as it was written. */
  cell(row: number, column: number): string {
    return this.rows[row][column];
  }

  /** Where a row was read. */
  place(row: number): { file: string; line: number } {
    return { file: this.file, line: this.lines[row] };
  }

  /** A column's distinct cells, and which of them each row has. */
  coded(column: number): { codes: number[]; texts: string[] } {
    const cells = this.rows.map((cells) => cells[column]);
    const texts = [...new Set(cells)];
    const indices = new Map(texts.map((text, code) => [text, code]));
    return { codes: cells.map((cell) => indices.get(cell)!), texts };
  }

  /** The index of a column, named in any letter case, or undefined. Refuses a name used twice. */
  find(name: string): number | undefined {
    const indices = [...this.header.keys()];
    const exact = indices.filter((j) => this.header[j] === name.trim());
    const found = exact.length > 0
      ? exact
      : indices.filter((j) => foldName(this.header[j]) === foldName(name));
    if (found.length <= 1) return found[0];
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
    const names = this.header.slice(0, 30).map((name) => printable(name.slice(0, 40))).join(", ");
    const more = this.header.length > 30 ? ` and ${this.header.length - 30} more` : "";
    throw new InputError(`Cannot find a column ${quote(name)}; the columns are ${names}${more}`, {
      file: this.file,
    });
  }

  /** A column as labels: leading zeros stay, and an apostrophe that guards a formula goes. */
  text(column: number, rows = [...this.rows.keys()]): string[] {
    return rows.map((row) => unguard(this.rows[row][column]));
  }

  /** A column as numbers, NaN where empty or NA. Refuses any other cell, by line. */
  numbers(column: number): Float64Array {
    const values = new Float64Array(this.rows.length);
    for (let row = 0; row < values.length; row++) {
      const cell = this.rows[row][column];
      const value = parseNumber(this.#standardise(cell)) ?? (isMissing(cell) ? NaN : undefined);
      if (value === undefined) throw this.#notNumber(row, column);
      values[row] = value;
    }
    return values;
  }

  /** A row to copy to a CSV of ours: as it was, but with decimal points in columns of numbers. */
  cellsForOutput(row: number): string[] {
    this.#isNumeric ??= this.header.map((_, j) =>
      this.rows.every((cells) =>
        isMissing(cells[j]) || parseNumber(this.#standardise(cells[j])) !== undefined
      )
    );
    return this.rows[row].map((cell, j) => {
      if (!this.#isNumeric![j]) return unguard(cell);
      return isMissing(cell) ? "" : this.#standardise(cell).replace("−", "-").replace(/^\+/, "");
    });
  }

  /** A number's text with a decimal point and no separators; "" if it could be read two ways. */
  #standardise(cell: string): string {
    const trust = this.#trust;
    if (trust.point && !/[,'’\s]/.test(cell)) return cell;
    if (isAmbiguous(cell)) {
      if (trust[cell.includes(",") ? "comma" : "point"]) return cell.replace(",", ".");
      return trust.thousands ? cell.replace(/[.,]/, "") : "";
    }
    if (GROUPED.point.test(cell)) return cell.replace(/[,'’\s]/g, "");
    return (GROUPED.comma.test(cell) ? cell.replace(/[.'’\s]/g, "") : cell).replace(",", ".");
  }

  #notNumber(row: number, column: number): InputError {
    const cell = this.rows[row][column];
    const reason = isAmbiguous(cell)
      ? "where the mark could be for decimals or for thousands; give --decimal point or --decimal comma"
      : "which is not a number; correct it, or leave the cell empty if the value is missing";
    return new InputError(
      `Cannot read column ${quote(this.header[column])}: found ${quote(cell)}, ${reason}`,
      { file: this.file, line: this.lines[row] },
    );
  }
}

function unguard(cell: string): string {
  return cell[0] === "'" ? cell.replace(/^'(?=[-=+@]|\d+$)/, "") : cell;
}

/** Objects as a table, with a row for each of them whatever it holds. Null is an empty cell. */
export function tableOfRows(objects: readonly (Record<string, unknown> | null)[]): Table {
  const names = new Set<string>();
  for (const object of objects) Object.keys(object ?? {}).forEach((name) => names.add(name));
  const keys = [...names];
  return new Table({
    file: "the rows",
    header: keys.map((name) => name.trim()),
    rows: objects.map((object) => keys.map((name) => String(object?.[name] ?? "").trim())),
    lines: objects.map((_, row) => row + 1),
    decimal: "point",
  });
}
