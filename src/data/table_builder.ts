/** Gathers a table's rows as they are read. */
import { InputError } from "../base/errors.ts";
import { ColumnBuilder, doubled } from "./coded.ts";
import { marksOf } from "./decimal_marks.ts";
import { Table } from "./table.ts";

/** The most that a table may hold, from all its files together. */
export const LIMITS = { rows: 5e7, cells: 5e8, bytes: 4e9 };

/** About this many spellings are looked at to tell the decimal mark. */
const CELLS_SAMPLED = 50_000;

/** Refuses a table that is, or is going to be, past the limits. */
export function checkTableSize(file: string, rows: number, columns: number, bytes = 0): void {
  if (rows <= LIMITS.rows && rows * columns <= LIMITS.cells && bytes <= LIMITS.bytes) return;
  throw new InputError(
    `Cannot hold so large a table: the limits are ${LIMITS.rows / 1e6} million rows, ` +
      `${LIMITS.cells / 1e6} million cells and ${LIMITS.bytes / 1e9} GB a file; ` +
      "take fewer years or stations at a time",
    { file },
  );
}

/** Give each column a cell, then end the row. */
export class TableBuilder {
  readonly columns: ColumnBuilder[];
  length = 0;
  #lines = new Int32Array(16);

  constructor(readonly file: string, readonly header: string[]) {
    this.columns = header.map(() => new ColumnBuilder());
  }

  endRow(line: number): void {
    if (this.length === this.#lines.length) this.#lines = doubled(this.#lines);
    this.#lines[this.length++] = line;
    checkTableSize(this.file, this.length, this.columns.length);
  }

  /** A whole row. */
  add(cells: string[], line: number): void {
    for (let j = 0; j < cells.length; j++) this.columns[j].add(cells[j]);
    this.endRow(line);
  }

  /** Takes the last row back. */
  pop(): { cells: string[]; line: number } {
    this.length--;
    const cells = this.columns.map((column) => column.cell(--column.length));
    return { cells, line: this.#lines[this.length] };
  }

  /** `delimiter` is what parted the cells, which says something of their decimal mark. */
  finish(delimiter?: string, decimal?: "point" | "comma"): Table {
    const { file, header } = this;
    const sample: string[] = [];
    const spellings = this.columns.reduce((sum, { texts }) => sum + texts.length, 0);
    const stride = Math.ceil(spellings / CELLS_SAMPLED);
    // With no comma in any cell, only semicolons between them leave a point in doubt.
    const isPlain = delimiter !== ";" && !this.columns.some(({ texts }) => texts.includes(","));
    for (const { texts } of isPlain ? [] : this.columns) {
      for (let code = 0; code < texts.length; code += stride) sample.push(texts.at(code));
    }
    const marks = marksOf(sample, delimiter, decimal);
    const columns = this.columns.map((column) => ({ ...column.finish(), marks }));
    return new Table({ file, header, columns, lines: this.#lines.subarray(0, this.length) });
  }
}
