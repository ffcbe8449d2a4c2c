/** Generic grids: bare rows, whose geometry the caller knows. */
import type { Geometry, RasterReader } from "../../geo/raster.ts";
import { binaryCells, firstBytes, readerOver } from "./cells.ts";
import { checkRoomFor, TextCells } from "./text_cells.ts";

export interface GenericLayout {
  geometry: Geometry;
  binary: boolean;
  noData?: number;
}

export function openGeneric(
  path: string,
  { geometry, binary, noData }: GenericLayout,
): RasterReader {
  const { columns, rows } = geometry;
  if (!binary) {
    checkRoomFor(columns * rows, path);
    return readerOver(new TextCells(path, "", "separator"), [path], geometry, noData);
  }
  // A Fortran record has its length before and after it, which also shows the byte order.
  const start = firstBytes(path, 4);
  const isBare = start.length < 4 || Deno.statSync(path).size === 4 * columns * rows;
  const bigEndian = !isBare && new DataView(start.buffer).getUint32(0) === 4 * columns;
  return readerOver(
    binaryCells(path, geometry, { type: "float32", bigEndian, mark: isBare ? 0 : 4 }),
    [path],
    geometry,
    noData,
  );
}
