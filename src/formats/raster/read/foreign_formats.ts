/** Names the raster formats that are not read, and says how to convert them. */
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError } from "../../../base/errors.ts";
import { pathWord } from "../../../base/text.ts";

/** How many of a file's first bytes `refuseByContent` needs. */
export const TELLING_BYTES = 1024;

/** By a file's first bytes, as Latin-1 text. A zero byte is shown as ~. */
const BY_CONTENT: [RegExp, string][] = [
  [/^(~~~\fjP {2}|\xffO\xffQ)/, "a JPEG 2000 image"],
  [/^[^]{0,80}GRIB[^]{3}[^ -}]/, "a GRIB file"],
  [/^EHFA_HEADER_TAG/, "an Erdas Imagine image"],
  [/^HEAD(ER|74)[^\s\w]/, "an Erdas LAN image"],
  [/^SQLite format 3~/, "a GeoPackage or another SQLite database"],
  [/<VRTDataset/, "a GDAL virtual raster (VRT)"],
  [/^(DSAA\s|DSBB|DSRB)/, "a Surfer grid"],
  [/^ENVI\s/, "the header of an ENVI image"],
  [/^\x89PNG/, "a PNG image"],
  [/^\xff\xd8\xff/, "a JPEG image"],
  [/^GIF8[79]a/, "a GIF image"],
  [/^BM[^]{4}~~~~/, "a BMP image"],
  [/^RIFF[^]{4}WEBP/, "a WebP image"],
  [/^%PDF/, "a PDF document"],
  [/^(NITF|NSIF)0/, "a NITF image"],
  [/^UHL1/, "a DTED elevation tile"],
  [/^SIMPLE {2}=/, "a FITS image"],
  [/^PCIDSK {2}/, "a PCIDSK image"],
  [/^RUU CROSS SYSTEM MAP/, "a PCRaster map"],
  [/^binterr/, "a Binary Terrain grid"],
  [/^DatasetHeader Begin/, "an ER Mapper image"],
  [/^\s*(north|south|proj):\s/i, "a GRASS ASCII grid"],
  [/^\[general\]/, "a grid of R's raster package"],
  [/^(!.*\r?\n)*@.*GRID/, "a ZMap grid"],
];

const BY_ENDING: [RegExp, string][] = [
  [/\.(sdat|sgrd|sg-grd-z)$/i, "a SAGA grid"],
  [/\.adf$/i, "an Arc/Info binary coverage"],
  [/\.(xyz|csv)$/i, "a table of points"],
  [/\.dem$/i, "a USGS DEM"],
  [/\.(hdf|h4|he4|hdf4)$/i, "an HDF4 file"],
  [/\.gri$/i, "a grid of R's raster package"],
  [/\.(mpr|mpl)$/i, "an ILWIS map"],
  [/\.(ecw|sid)$/i, "an ECW or MrSID image"],
];

/** By a file that a folder holds. */
const BY_MEMBER = [
  ["hdr.adf", "an Arc/Info binary coverage"],
  [".zgroup", "a Zarr store"],
  [".zarray", "a Zarr store"],
  ["zarr.json", "a Zarr store"],
];

const HDF4 = "\x0e\x03\x13\x01";
const PACKED = ["PK\x03\x04", "7z\xbc\xaf", "Rar!", "\xfd7zXZ", "\x28\xb5\x2f\xfd", "BZh9"];
const TAR_MARK_AT = 257;

/** The command that makes a plain GeoTIFF of a file, in the current folder. */
export function conversion(path: string, options = ""): string {
  const stem = basename(path).replace(/(\.[^.]*)?(\.gz)?$/i, "");
  const target = /\.tiff?(\.gz)?$/i.test(path) ? `${stem}-plain.tif` : `${stem}.tif`;
  const source = /\.gz$/i.test(path) ? `/vsigzip/${path}` : path;
  return ["gdal_translate", options, pathWord(source), pathWord(target)].filter(Boolean).join(" ");
}

/** Refuses a file of this format. */
export function refuseFormat(path: string, format: string): never {
  throw new InputError(`Cannot read ${format}. Convert it: ${conversion(path)}`, { file: path });
}

/** Refuses a file whose first bytes show it to be of a format that is not read. */
export function refuseByContent(path: string, start: string): void {
  const refuse = (reason: string): never => {
    throw new InputError(reason, { file: path });
  };
  if (PACKED.some((magic) => start.startsWith(magic)) || start.startsWith("ustar", TAR_MARK_AT)) {
    const isZip = start.startsWith("PK");
    const inner = pathWord(`/vsizip/${path}/NAME`);
    refuse(
      isZip
        ? `Cannot read a zip archive. Unpack it, or convert its raster: gdal_translate ${inner} out.tif`
        : "Cannot read an archive of this kind; unpack it first",
    );
  }
  const shown = start.replaceAll("\0", "~");
  if (shown.startsWith("~~'\n") || /^[^]{0,4}\{\s*"(type|features|name|crs)"/.test(shown)) {
    refuse(
      "Cannot read it as a raster: it holds shapes. Polygons can be a mask, or gdal_rasterize can grid them",
    );
  }
  if (start.startsWith(HDF4)) refuseFormat(path, "an HDF4 file");
  const format = BY_CONTENT.find(([pattern]) => pattern.test(shown))?.[1];
  if (format) refuseFormat(path, format);
}

/** Refuses a folder that is a raster of a format that is not read. */
export function refuseByFolder(path: string): void {
  const format = BY_MEMBER.find(([member]) => existsSync(join(path, member)))?.[1];
  if (format) refuseFormat(path, format);
}

/** The format that a name suggests, for a file that nothing else explains. */
export function formatByName(path: string): string | undefined {
  return BY_ENDING.find(([pattern]) => pattern.test(path.replace(/\.gz$/i, "")))?.[1];
}
