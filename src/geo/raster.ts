/** Where a raster lies, and how it is read. Rows run from north to south, cells west to east. */
import type { Crs } from "./crs/crs.ts";

export type { Crs };

/** `west` and `south` are the outer edges of the cells, not their centres. */
export interface Geometry {
  columns: number;
  rows: number;
  west: number;
  south: number;
  cellWidth: number;
  cellHeight: number;
  crs?: Crs;
}

/** A rectangle of cells: its first column and row, counted from 0, and its size. */
export interface Window {
  column: number;
  row: number;
  columns: number;
  rows: number;
}

/** An open raster of one band, which is read in parts. */
export interface RasterReader {
  /** The path as resolved. */
  readonly path: string;
  /** Every file read, headers included, so that no output overwrites one. */
  readonly files: string[];
  readonly geometry: Geometry;
  /** Reads `count` whole rows from row `first`, in any order, with NaN for no data. */
  readRows(first: number, count: number): Promise<Float64Array>;
  /** Reads any window within the raster, row by row, with NaN for no data. */
  readWindow(window: Window): Promise<Float64Array>;
  close(): void;
}

/** Completes a reader of windows with `readRows`. */
export function readerOfWindows(parts: Omit<RasterReader, "readRows">): RasterReader {
  const { columns } = parts.geometry;
  return { ...parts, readRows: (row, rows) => parts.readWindow({ column: 0, row, columns, rows }) };
}
