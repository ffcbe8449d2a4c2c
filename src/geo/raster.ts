/** Where a raster lies, and how it is read. Rows run from north to south, cells west to east. */
import type { Crs } from "./crs.ts";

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

export interface RasterReader {
  /** The path as resolved. */
  readonly path: string;
  /** Every file read, headers included, so that no output overwrites one. */
  readonly files: string[];
  readonly geometry: Geometry;
  /**
   * Reads `count` rows from row `first`, with NaN for no data. Calls move forward only, and may
   * skip rows. Reading the last row checks that nothing is left over.
   */
  readRows(first: number, count: number): Promise<Float64Array>;
  close(): void;
}
