/** Starts a raster of any format. */
import type { Outputs } from "../../io/output.ts";
import type { RasterFormat, RasterSpec, RasterWriter } from "./raster.ts";
import { createRows, rowFiles } from "./write/rows.ts";
import { retireSidecars } from "./write/system.ts";

/**
 * The usual endings of outputs. Text keeps seven figures, as a float32 does, in fields that are
 * wide enough for any number and a blank.
 */
const BY_ENDING: [RegExp, RasterFormat, string?][] = [
  [/\.tiff?$/i, "geotiff"],
  [/\.nc$/i, "netcdf"],
  [/\.png$/i, "png"],
  [/\.(asc|grd|txt)$/i, "arc", "(*(g15.7))"],
  [/\.flt$/i, "arc"],
  [/\.(rst|img)$/i, "idrisi"],
  [/\.xyz$/i, "xyz", "(2g20.12,g15.7)"],
];

/** Undefined for an ending that names no format. */
export function formatByEnding(path: string): Pick<RasterSpec, "format" | "text"> | undefined {
  const found = BY_ENDING.find(([pattern]) => pattern.test(path));
  return found && { format: found[1], text: found[2] };
}

/** Whether one file can hold several layers. */
export function holdsLayers(format: RasterFormat): boolean {
  return format === "geotiff" || format === "netcdf" || format === "png";
}

/** Every file that writing to `path` makes. */
export function filesOf(path: string, spec: RasterSpec): string[] {
  return holdsLayers(spec.format) ? [path] : rowFiles(path, spec);
}

/** Starts a raster among the outputs, in any format. */
export async function createRaster(
  outputs: Outputs,
  path: string,
  spec: RasterSpec,
): Promise<RasterWriter> {
  retireSidecars(outputs, filesOf(path, spec)[0]);
  switch (spec.format) {
    case "geotiff":
      return (await import("./write/geotiff.ts")).createGeoTiff(outputs, path, spec);
    case "netcdf":
      return (await import("../netcdf/write/classic.ts")).createNetCdf(outputs, path, spec);
    case "png":
      return (await import("./write/png.ts")).createPng(outputs, path, spec);
    default:
      return createRows(outputs, path, spec);
  }
}
