/** Generic grids: bare rows, whose geometry the caller knows. */
import type { Geometry } from "../../../geo/raster.ts";
import { checkSize, readBinary } from "../storage/binary_cells.ts";
import type { ByteFile } from "../storage/byte_file.ts";
import { cellsOf } from "../storage/cells.ts";
import { TextWindows } from "../storage/text_windows.ts";
import type { Stack } from "./stack.ts";

/** What a file of bare rows cannot say for itself. */
export interface GenericLayout {
  geometry: Geometry;
  binary: boolean;
  noData?: number;
}

/** The bytes in a cell, and in a Fortran record's length mark. */
const WORD = 4;

/** Text, or float32 with or without Fortran's record marks. */
export function openGeneric(
  file: ByteFile,
  { geometry, binary, noData }: GenericLayout,
  closing: DisposableStack,
): Stack {
  const { columns, rows } = geometry;
  const known = { files: [file.path], geometry, bands: [{ noData }] };
  if (!binary) {
    const text = closing.use(new TextWindows(file, geometry, "", "separator"));
    return { ...known, read: (_, window) => text.read(window) };
  }
  // A Fortran record has its length before and after it, which also shows the byte order.
  const isBare = file.size < WORD || file.size === WORD * columns * rows;
  const bigEndian = !isBare && cellsOf(file.read(0, WORD), "uint32", true)[0] === WORD * columns;
  const start = isBare ? 0 : WORD;
  const layout = {
    type: "float32",
    bigEndian,
    start,
    rowBytes: WORD * columns + 2 * start,
  } as const;
  checkSize(file, geometry, layout.type, rows * layout.rowBytes);
  return { ...known, read: (_, window) => readBinary(file, layout, window) };
}
