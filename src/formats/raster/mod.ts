/** Reading and writing rasters, by bands of rows. */
import { InputError } from "../../errors.ts";
import type { Outputs } from "../output.ts";
import { findInput, resolveInput } from "../paths.ts";
import { firstBytes } from "./cells.ts";
import { idrisiPairs } from "./idrisi_names.ts";
import type { RasterFormat, RasterReader, RasterSpec, RasterWriter } from "./raster.ts";
import { openArc } from "./read_arc.ts";
import { type GenericLayout, openGeneric } from "./read_generic.ts";
import { openIdrisi } from "./read_idrisi.ts";
import { createRows, rowFiles } from "./write_rows.ts";

export { crsOfEpsg, parseCrs } from "./crs.ts";
export * from "./geometry.ts";
export type * from "./raster.ts";

export interface OpenOptions {
  folder?: string;
  /** Omitted, the name decides. A GeoTIFF is known by its name or content whatever this says. */
  format?: "arc" | "idrisi" | GenericLayout;
}

/** The usual endings of outputs. Text keeps seven figures, as a float32 does. */
const BY_ENDING: [RegExp, RasterFormat, string?][] = [
  [/\.tiff?$/i, "geotiff"],
  [/\.nc$/i, "netcdf"],
  [/\.png$/i, "png"],
  [/\.(asc|grd|txt)$/i, "arc", "(*(g14.7))"],
  [/\.flt$/i, "arc"],
  [/\.(rst|img)$/i, "idrisi"],
  [/\.xyz$/i, "xyz", "(2g19.12,g15.7)"],
];

export function formatByEnding(path: string): Pick<RasterSpec, "format" | "text"> | undefined {
  const found = BY_ENDING.find(([pattern]) => pattern.test(path));
  return found && { format: found[1], text: found[2] };
}

export function holdsLayers(format: RasterFormat): boolean {
  return format === "geotiff" || format === "netcdf" || format === "png";
}

/** `name#2` is a GeoTIFF's second band. */
export async function openRaster(
  name: string,
  { folder, format }: OpenOptions = {},
): Promise<RasterReader> {
  const [, bare = name, band] = /^(.*\.tiff?)#(\d+)$/i.exec(name) ?? [];
  const found = findInput(bare, folder);
  const start = found && Deno.statSync(found).isFile
    ? String.fromCharCode(...firstBytes(found, 4))
    : "";
  if (/\.tiff?$/i.test(bare) || ["II*\0", "II+\0", "MM\0*", "MM\0+"].includes(start)) {
    const { openGeoTiff } = await import("./read_geotiff.ts");
    return openGeoTiff(resolveInput(bare, folder), band ? Number(band) : undefined);
  }
  if (typeof format === "object") return openGeneric(resolveInput(name, folder), format);
  if (
    ["CDF", "\x89HDF", "\x1f\x8b", "PK\x03"].some((magic) => start.startsWith(magic)) &&
    !/\.(flt|bil|img|rst)$/i.test(name)
  ) {
    throw new InputError(
      "Cannot read NetCDF or a compressed file as a grid; convert it to GeoTIFF, as with gdal_translate",
      { file: found },
    );
  }
  const isIdrisi = format ? format === "idrisi" : /\.(img|doc|rst|rdc)$/i.test(name) ||
    (!found && idrisiPairs(name).some(({ documentation }) => findInput(documentation, folder)));
  return isIdrisi ? openIdrisi(name, folder) : openArc(name, folder);
}

/** Every file that writing to `path` makes. */
export function filesOf(path: string, spec: RasterSpec): string[] {
  return holdsLayers(spec.format) ? [path] : rowFiles(path, spec);
}

export async function createRaster(
  outputs: Outputs,
  path: string,
  spec: RasterSpec,
): Promise<RasterWriter> {
  switch (spec.format) {
    case "geotiff":
      return (await import("./write_geotiff.ts")).createGeoTiff(outputs, path, spec);
    case "netcdf":
      return (await import("./write_netcdf.ts")).createNetCdf(outputs, path, spec);
    case "png":
      return (await import("./write_png.ts")).createPng(outputs, path, spec);
    default:
      return createRows(outputs, path, spec);
  }
}
