/** Opens a raster of any format, by its name and its first bytes. */
import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { crsOfWkt } from "../../geo/crs/crs.ts";
import { type RasterReader, readerOfWindows } from "../../geo/raster.ts";
import { findInput, resolveInput } from "../../io/paths.ts";
import { idrisiPairs } from "./idrisi_names.ts";
import { findArc, openArc } from "./read/arc.ts";
import { chooseBand } from "./read/band_choice.ts";
import { refuseByContent, refuseByFolder, TELLING_BYTES } from "./read/foreign_formats.ts";
import { bandIn, readAuxiliary } from "./read/gdal_metadata.ts";
import { type GenericLayout, openGeneric } from "./read/generic.ts";
import { openGeoTiff } from "./read/geotiff.ts";
import { openHgt } from "./read/hgt.ts";
import { openIdrisi } from "./read/idrisi.ts";
import { withMaskFile } from "./read/mask_file.ts";
import { type Dataset, readValues, type Stack } from "./read/stack.ts";
import { ByteFile } from "./storage/byte_file.ts";
import { lease } from "./storage/shared_files.ts";
import { isTiff } from "./tiff/directory.ts";

/** How a raster's name is to be taken. */
export interface OpenOptions {
  folder?: string;
  /** Omitted, the name decides. GeoTIFF and NetCDF are known by their content whatever this says. */
  format?: "arc" | "idrisi" | GenericLayout;
}

const GZIP = "\x1f\x8b\x08";
const NETCDF = ["CDF\x01", "CDF\x02", "CDF\x05", "\x89HDF"];
const IDRISI_ENDING = /\.(img|doc|rst|rdc)$/i;

/** A raster's file, and what follows each # after it. A file's own name may hold a #. */
export function splitRasterName(name: string, folder?: string): { file: string; parts: string[] } {
  const pieces = name.split("#");
  if (pieces.length === 1) return { file: name, parts: [] };
  const splits = pieces.map((_, i) => ({
    file: pieces.slice(0, pieces.length - i).join("#"),
    parts: pieces.slice(pieces.length - i),
  }));
  // Looking for another letter case lists the folder, so exact names are tried first.
  const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();
  return splits.find(({ file }) => isFile(resolve(folder ?? ".", file))) ??
    splits.find(({ file }) => findInput(file, folder)) ??
    splits.findLast(({ file }) => /\.\w+$/.test(file)) ?? splits[0];
}

function isIdrisi(name: string, { folder, format }: OpenOptions): boolean {
  if (format) return format === "idrisi";
  if (IDRISI_ENDING.test(name.replace(/\.gz$/i, ""))) return true;
  return !findInput(name, folder) &&
    idrisiPairs(name).some(({ documentation }) => findInput(documentation, folder));
}

/** The file that holds the cells, where a header or a stem was named. */
function findCells(name: string, options: OpenOptions): string {
  const { folder, format } = options;
  if (typeof format === "object") return resolveInput(name, folder);
  if (!isIdrisi(name, options)) return findArc(name, folder);
  const images = idrisiPairs(name).map(({ image }) => image);
  const found = images.map((image) => findInput(image, folder)).find(Boolean);
  if (found) return found;
  return (IDRISI_ENDING.test(name) ? undefined : findInput(name, folder)) ??
    resolveInput(images[0], folder);
}

/** An .aux.xml supplies what a header has no place for, or leaves out. */
function withAuxiliary(stack: Stack, path: string): Stack {
  const auxiliary = readAuxiliary(path);
  if (!auxiliary) return stack;
  const bands = stack.bands.map(({ noData }, i) => {
    const band = bandIn(auxiliary, i, auxiliary.file);
    return { ...band, noData: noData ?? band.noData, isAlpha: false };
  });
  const crs = stack.geometry.crs ?? (auxiliary.wkt ? crsOfWkt(auxiliary.wkt) : undefined);
  const geometry = { ...stack.geometry, crs };
  return { ...stack, geometry, bands, files: [...stack.files, auxiliary.file] };
}

function openWithHeader(
  file: ByteFile,
  format: OpenOptions["format"],
  closing: DisposableStack,
): Stack {
  const { plainPath } = file;
  if (/\.hgt$/i.test(plainPath)) return openHgt(file);
  if (!isIdrisi(file.path, { format })) return openArc(file, closing);
  const [{ documentation }] = idrisiPairs(plainPath);
  const isErdas = file.start(TELLING_BYTES).startsWith("EHFA_HEADER_TAG");
  // Erdas, ENVI and Esri use .img too.
  if (!isErdas && findInput(documentation)) {
    return openIdrisi(file, resolveInput(documentation), closing);
  }
  refuseByContent(file.path, file.start(TELLING_BYTES));
  if (!format && findInput(plainPath.replace(/\.\w+$/, ".hdr"))) return openArc(file, closing);
  return openIdrisi(file, resolveInput(documentation), closing);
}

function openStack(file: ByteFile, format: OpenOptions["format"], closing: DisposableStack): Stack {
  const { plainPath } = file;
  if (isTiff(file.start(4)) || /\.tiff?$/i.test(plainPath)) {
    if (!isTiff(file.start(4))) refuseByContent(file.path, file.start(TELLING_BYTES));
    return openGeoTiff(file, closing);
  }
  if (typeof format === "object") return openGeneric(file, format, closing);
  const stack = withAuxiliary(openWithHeader(file, format, closing), plainPath);
  return withMaskFile(stack, plainPath, closing);
}

async function openDataset(
  path: string,
  format: OpenOptions["format"],
  closing: DisposableStack,
): Promise<Dataset> {
  if (Deno.statSync(path).isDirectory) refuseByFolder(path);
  const openPlain = async (file: ByteFile): Promise<Dataset> => {
    closing.use(file);
    if (NETCDF.includes(file.start(4))) {
      const { openNetcdf } = await import("../netcdf/read/netcdf.ts");
      return await openNetcdf(file, closing);
    }
    const stack = openStack(file, format, closing);
    return { choose: (parts) => ({ stack, band: parts.length > 0 ? parts.join("#") : undefined }) };
  };
  const file = closing.use(new ByteFile(path));
  const mayBeBare = typeof format === "object" || /\.(flt|bil|bip|bsq|img|rst|hgt)$/i.test(path);
  const isPacked = file.start(GZIP.length) === GZIP && (!mayBeBare || /\.gz$/i.test(path));
  if (!isPacked) return await openPlain(file);
  file[Symbol.dispose]();
  const { withUnpacked } = await import("./storage/gzip.ts");
  return await withUnpacked(path, openPlain);
}

/**
 * Opens one band. After the file's name, `#` gives a NetCDF variable, and a band by its number,
 * name, date or month: `stack.tif#2`, `stack.tif#jan`, `file.nc#tmax#2020-01-30`.
 */
export async function openRaster(name: string, options: OpenOptions = {}): Promise<RasterReader> {
  const { folder, format } = options;
  const { file, parts } = splitRasterName(name, folder);
  const path = findCells(file, options);
  const kind = JSON.stringify(format ?? "");
  const held = await lease(path, kind, (closing) => openDataset(path, format, closing));
  try {
    const { stack, band: text, label } = held.dataset.choose(parts);
    held.watch([...stack.files, `${path}.aux.xml`, `${path}.msk`]);
    const band = chooseBand(stack.bands, text, path, label);
    return readerOfWindows({
      path,
      files: stack.files,
      geometry: stack.geometry,
      readWindow: (window) => readValues(stack, band, window),
      close: held.release,
    });
  } catch (error) {
    held.release();
    throw error;
  }
}
