/** Opens a raster of any format, by its name and its first bytes. */
import { InputError } from "../../base/errors.ts";
import type { RasterReader } from "../../geo/raster.ts";
import { findInput, resolveInput } from "../../io/paths.ts";
import { firstBytes } from "./cells.ts";
import { idrisiPairs } from "./idrisi_names.ts";
import { openArc } from "./read_arc.ts";
import { type GenericLayout, openGeneric } from "./read_generic.ts";
import { openIdrisi } from "./read_idrisi.ts";

export interface OpenOptions {
  folder?: string;
  /** Omitted, the name decides. A GeoTIFF is known by its name or content whatever this says. */
  format?: "arc" | "idrisi" | GenericLayout;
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
