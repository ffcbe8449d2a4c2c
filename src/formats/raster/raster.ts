/** What every raster format writes. Rows run from north to south, cells west to east. */
import type { Geometry } from "../../geo/raster.ts";
import type { MapStyle } from "../figure/figure.ts";
import type { VariableMeaning } from "../netcdf/write/description.ts";

/** Takes a raster from the north down, so that it need never be whole in memory. */
export interface RasterWriter {
  /** Appends whole rows: one array for each layer, with NaN for no data. */
  writeRows(layers: ArrayLike<number>[]): void;
  /** Completes the files, and returns warnings. They get their names when the outputs commit. */
  finish(): string[];
}

/** Every format that is written. */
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
  /** For each layer, what NetCDF says of it. */
  meanings?: VariableMeaning[];
  /** For each layer, in ISO 8601; empty where it has none. GeoTIFF records them. */
  dates?: string[];
  /** For a PNG: how each layer is shown, and what x and y are called if they have no system. */
  looks?: MapStyle[];
  axes?: string[];
  noData: number;
  /** A Fortran format, for the first four as text. Without one they are binary. */
  text?: string;
  /** BigTIFF even where the file is small enough to do without. */
  bigTiff?: boolean;
}
