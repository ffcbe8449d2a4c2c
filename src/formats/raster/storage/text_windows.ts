/**
 * Any window of a text raster. Text can only be parsed forwards, so once a reader turns back the
 * rows are parsed one more time, and kept as binary in a temporary file.
 */
import { InputError } from "../../../base/errors.ts";
import type { Geometry, Window } from "../../../geo/raster.ts";
import { readBinary } from "./binary_cells.ts";
import { type ByteFile, ScratchFile } from "./byte_file.ts";
import { type Comma, TextCells } from "./text_cells.ts";

const DOUBLE = Float64Array.BYTES_PER_ELEMENT;
/** A field of 64 characters, in UTF-16. */
const MOST_BYTES_A_CELL = 128;

/** The cells that follow `header` in a text file. */
export class TextWindows implements Disposable {
  #cells?: TextCells;
  #nextRow = 0;
  #kept?: ScratchFile;

  constructor(
    readonly file: ByteFile,
    readonly geometry: Geometry,
    readonly header: string,
    readonly comma: Comma,
  ) {
    const cells = geometry.columns * geometry.rows;
    file.expectAtMost(() => cells * MOST_BYTES_A_CELL);
    if (file.size >= 2 * cells - 1) return;
    throw new InputError(
      `Cannot read ${cells} cells from a file of ${file.size} bytes. ` +
        "It is cut short, or its header is wrong",
      { file: file.path },
    );
  }

  /** Reading the last row checks that nothing is left over. */
  read(window: Window): Float64Array {
    if (!this.#kept && window.row < this.#nextRow) {
      this.#rewind();
      this.#kept = new ScratchFile(this.file.path);
    }
    try {
      return this.#kept ? this.#readKept(window, this.#kept) : this.#readOn(window);
    } catch (error) {
      // A later call must not carry on from the middle of a row.
      this.#rewind();
      throw error;
    }
  }

  #readOn({ column, row, columns, rows }: Window): Float64Array {
    const values = new Float64Array(columns * rows);
    const line = new Float64Array(this.geometry.columns);
    while (this.#nextRow < row) this.#parseRow(line);
    for (let i = 0; i < rows; i++) {
      this.#parseRow(line);
      values.set(line.subarray(column, column + columns), i * columns);
    }
    return values;
  }

  #readKept(window: Window, kept: ScratchFile): Float64Array {
    const line = new Float64Array(this.geometry.columns);
    while (this.#nextRow < window.row + window.rows) {
      this.#parseRow(line);
      kept.append(line);
    }
    return readBinary(kept, { type: "float64", start: 0, rowBytes: line.length * DOUBLE }, window);
  }

  #parseRow(line: Float64Array): void {
    const { columns, rows } = this.geometry;
    const cells = this.#cells ??= new TextCells(this.file, this.header, this.comma);
    const refuse = (found: string): never => {
      const reason = `Cannot read ${columns} by ${rows} cells: ${found}, or its header is wrong`;
      throw new InputError(reason, { file: this.file.path, line: cells.line });
    };
    const count = cells.read(line);
    if (count < columns) {
      refuse(`the file ends after ${this.#nextRow * columns + count}. It is cut short`);
    }
    this.#nextRow++;
    if (this.#nextRow < rows) return;
    if (cells.read(new Float64Array(1)) > 0) refuse("more values follow. It is damaged");
    this.#cells = undefined;
  }

  #rewind(): void {
    this.#kept?.[Symbol.dispose]();
    this.#kept = undefined;
    this.#cells = undefined;
    this.#nextRow = 0;
  }

  [Symbol.dispose](): void {
    this.#rewind();
  }
}
