/** What every raster format reads and writes. Rows run from north to south, cells west to east. */

/** A coordinate system, in whichever forms its source gave. */
export interface Crs {
  epsg?: number;
  wkt?: string;
  /** Whether coordinates are longitude and latitude, where known. */
  geographic?: boolean;
  /** A GeoTIFF's own keys, so that a system with no EPSG code passes through unchanged. */
  geoKeys?: { directory: number[]; doubles: number[]; ascii: string };
}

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

export interface RasterWriter {
  /** Appends whole rows: one array for each layer, with NaN for no data. */
  writeRows(layers: ArrayLike<number>[]): void;
  /** Completes the files, and returns warnings. They get their names when the outputs commit. */
  finish(): string[];
}

export type RasterFormat = "xyz" | "generic" | "arc" | "idrisi" | "geotiff" | "netcdf" | "png";

/** A raster to write. */
export interface RasterSpec {
  format: RasterFormat;
  geometry: Geometry;
  title: string;
  /** Their names. The first four formats hold one. */
  layers: string[];
  /** For each layer, where known. */
  units?: (string | undefined)[];
  noData: number;
  /** A Fortran format, for the first four as text. Without one they are binary. */
  text?: string;
  /** BigTIFF even where the file is small enough to do without. */
  bigTiff?: boolean;
}
