/** Tables with named columns, as spreadsheets and scripts save them. */
import { InputError } from "../../base/errors.ts";
import { foldName } from "../../base/names.ts";
import { decimalMarks, isAmbiguous, isMissing, parseNumber } from "../../base/numbers.ts";
import { printable, quote } from "../../base/text.ts";
import { type DecodeOptions, decodeText, readBytes } from "../../io/decode.ts";
import { resolveInput } from "../../io/paths.ts";
import { separateHeader } from "./csv_header.ts";
import { splitRows } from "./csv_rows.ts";

export interface TableOptions extends DecodeOptions {
  /** One character, "tab" or "space". Default: worked out from the file. */
  delimiter?: string;
  /** The decimal mark; the other mark then separates thousands. Default: worked out. */
  decimal?: "point" | "comma";
  /** Names or expressions that will be asked for, to tell the header from titles and units. */
  expected?: string[];
}

const GROUPED = {
  point: /^[-+−]?[1-9]\d{0,2}([,'’\s]\d{3})+(\.\d*)?$/,
  comma: /^[-+−]?[1-9]\d{0,2}([.'’\s]\d{3})+(,\d*)?$/,
};

/** Reads a CSV or similar file. "-" is standard input. */
export function readTable(path: string, options?: TableOptions): Table {
  const file = path === "-" ? "/dev/stdin" : resolveInput(path);
  return parseTable(decodeText(readBytes(file), file, options), file, options);
}

/** As {@link readTable}, on text with "\n" line ends that `file` names in messages. */
export function parseTable(text: string, file: string, options: TableOptions = {}): Table {
  return new Table(text, file, options);
}

export class Table {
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

  constructor(text: string, readonly file: string, options: TableOptions) {
    const { rows: all, delimiter } = splitRows(text, file, delimiterNamed(options.delimiter));
    const { header, rows, warnings } = separateHeader(
      all,
      file,
      delimiter,
      options.expected?.join(" "),
    );
    this.header = header;
    this.rows = rows.map(({ cells }) => cells);
    this.lines = rows.map(({ line }) => line);
    this.warnings = warnings;

    const stride = Math.ceil(rows.length * header.length / 50_000);
    const { point, comma } = decimalMarks(this.rows.filter((_, i) => i % stride === 0).flat());
    this.#decimal = options.decimal ?? (point === comma ? undefined : point ? "point" : "comma");
    this.#trust = {
      thousands: options.decimal !== undefined || (delimiter === "," && this.#decimal === "point"),
      point: this.#decimal === "point" || (!this.#decimal && !comma && delimiter !== ";"),
      comma: this.#decimal === "comma",
    };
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
  text(column: number): string[] {
    return this.rows.map((cells) => unguard(cells[column]));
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

function delimiterNamed(name: string | undefined): string | undefined {
  if (name === "tab" || name === "\\t") return "\t";
  if (name === "space") return " ";
  if (name === undefined || /^[^"\n\r\w]$/.test(name)) return name;
  throw new InputError(`Cannot use the delimiter ${quote(name)}; give one mark, or tab, or space`);
}

function unguard(cell: string): string {
  return cell[0] === "'" ? cell.replace(/^'(?=[-=+@]|\d+$)/, "") : cell;
}
