/** Windows of a raster whose cells lie in a file as they are, at regular steps. */
import { InputError } from "../../../base/errors.ts";
import type { Geometry, Window } from "../../../geo/raster.ts";
import type { ByteFile } from "./byte_file.ts";
import { cellsOf, type CellType, sizeOf } from "./cells.ts";

/** Where one band's cells lie. */
export interface BinaryLayout {
  type: CellType;
  bigEndian?: boolean;
  /** The position of the first cell. */
  start: number;
  /** From one row's start to the next one's. */
  rowBytes: number;
  /** From one cell to the next, in cells: more than 1 where bands alternate cell by cell. */
  step?: number;
}

/** Whole rows are read together, in pieces small enough to stay in the processor's cache. */
const BYTES_AT_ONCE = 1 << 16;

/** The values in a window, row by row. */
export function readBinary(file: ByteFile, layout: BinaryLayout, window: Window): Float64Array {
  const { type, bigEndian, rowBytes, step = 1 } = layout;
  const { columns, rows } = window;
  const size = sizeOf(type);
  const length = ((columns - 1) * step + 1) * size;
  const start = layout.start + window.row * rowBytes + window.column * step * size;
  const values = new Float64Array(columns * rows);
  const rowsAtOnce = length === rowBytes ? Math.ceil(BYTES_AT_ONCE / length) : 1;
  const room = new Uint8Array(Math.min(rows, rowsAtOnce) * length);
  for (let row = 0; row < rows; row += rowsAtOnce) {
    const bytes = room.subarray(0, (rows - row) * length);
    file.fill(start + row * rowBytes, bytes);
    const cells = cellsOf(bytes, type, bigEndian);
    if (step === 1) values.set(cells, row * columns);
    else for (let i = 0; i < columns; i++) values[row * columns + i] = cells[i * step];
  }
  return values;
}

/** With no other check on a bare file's header, its size must be exactly what that implies. */
export function checkSize(file: ByteFile, geometry: Geometry, type: CellType, size: number): void {
  file.expectAtMost(() => size);
  if (file.size === size) return;
  throw new InputError(
    `Cannot read ${geometry.columns} by ${geometry.rows} cells of ${type}: that takes ${size} ` +
      `bytes, and the file has ${file.size}. It is cut short, or its header is wrong`,
    { file: file.path },
  );
}
