/** Arc/Info grids: ASCII, or binary with a .hdr. */
import { InputError } from "../../../base/errors.ts";
import { isMissing } from "../../../base/numbers.ts";
import { checkGeometry } from "../../../geo/geometry.ts";
import type { Geometry } from "../../../geo/raster.ts";
import { readText } from "../../../io/decode.ts";
import { findInput, resolveInput } from "../../../io/paths.ts";
import { readProjection, withEnding } from "../crs.ts";
import { type BinaryLayout, checkSize, readBinary } from "../storage/binary_cells.ts";
import type { ByteFile } from "../storage/byte_file.ts";
import { CELL_TYPES, type CellType, sizeOf } from "../storage/cells.ts";
import { startOfText } from "../storage/text_cells.ts";
import { TextWindows } from "../storage/text_windows.ts";
import {
  conversion,
  formatByName,
  refuseByContent,
  refuseFormat,
  TELLING_BYTES,
} from "./foreign_formats.ts";
import { Header } from "./header.ts";
import type { Stack } from "./stack.ts";

/** Esri's images, whose cells are unsigned integers unless the header says otherwise. */
const IMAGE_ENDING = /\.(bil|bip|bsq|dem)$/i;
const MOST_BANDS = 1e6;

/** The header, and the text that it takes up. Titles and remarks may come before the cells. */
function parseHeader(text: string, file: string): [Header, string] {
  const header = new Header(file);
  let length = 0;
  let line = 1;
  for (const [source] of text.matchAll(/[^\r\n]*(\r*\n|\r|$)/g)) {
    const [word = "", value = ""] = source.replaceAll('"', "").trim().split(
      /[\s=:;]+|(?<=[a-z]),/i,
    );
    const key = word.toLowerCase();
    const isCell = /^[-+−.]?\d/.test(key) ||
      (key !== "" && (isMissing(key) || /^[-+]?inf/.test(key)));
    if (isCell && header.has("ncols")) break;
    if (!isCell) {
      header.add(key === "nodata" ? "nodata_value" : key, value.replace(/,+$/, ""), line);
    }
    length += source.length;
    line++;
  }
  return [header, text.slice(0, length)];
}

function geometryOf(header: Header): Geometry {
  const columns = header.number("ncols");
  const rows = header.number("nrows");
  const cellWidth = header.number("cellsize", "dx", "xdim");
  const cellHeight = header.number("cellsize", "dy", "ydim");
  const edge = (corner: string, centres: string[], cell: number): number =>
    header.number(corner, ...centres) - (header.has(corner) ? 0 : cell / 2);
  const south = header.has("ulymap")
    ? header.number("ulymap") - (rows - 0.5) * cellHeight
    : edge("yllcorner", ["yllcenter", "yllcentre"], cellHeight);
  const west = edge("xllcorner", ["xllcenter", "xllcentre", "ulxmap"], cellWidth);
  return checkGeometry({ columns, rows, west, south, cellWidth, cellHeight }, header.file);
}

/** As GDAL does, this takes a negative no-data value, or a negative minimum in a .stx, for a sign. */
function isSigned(header: Header, path: string): boolean {
  if (header.has("pixeltype")) return !header.text("pixeltype").startsWith("unsigned");
  if ((header.noData("nodata_value") ?? 0) < 0) return true;
  const statistics = findInput(withEnding(path, "stx"));
  return statistics !== undefined && /^\s*\d+\s+-/.test(readText(statistics));
}

/** `bytes` is what the file's size leaves for each cell. */
function typeOf(header: Header, path: string, bytes: number): CellType {
  const isImage = IMAGE_ENDING.test(path);
  const pixel = header.text("pixeltype");
  if (!/^(float|signed|unsigned|$)/.test(pixel)) {
    header.refuse("pixeltype", "give SIGNEDINT, UNSIGNEDINT or FLOAT");
  }
  const usualBits = isImage && [1, 2].includes(bytes) ? 8 * bytes : 32;
  const bits = header.has("nbits") ? header.number("nbits") : usualBits;
  const isFloat = pixel
    ? pixel.startsWith("float")
    : bits === 32 && !(isImage && header.has("nbits"));
  const isByte = bits === 8 && !pixel;
  const kind = isFloat ? "float" : !isByte && isSigned(header, path) ? "int" : "uint";
  if (!(kind + bits in CELL_TYPES)) header.refuse("nbits", "give 8, 16, 32 or 64");
  return kind + bits as CellType;
}

function isBigEndian(header: Header, path: string, type: CellType): boolean {
  const order = header.text("byteorder");
  if (!/^([ilm]|$)/.test(order)) header.refuse("byteorder", "give LSBFIRST or MSBFIRST");
  if (!order && sizeOf(type) > 1 && IMAGE_ENDING.test(path)) {
    // Esri then takes the machine's order, and GDAL the opposite of a PC's.
    throw new InputError(
      "Cannot tell the order of its bytes: add the line BYTEORDER I if it was made on a PC, or else BYTEORDER M",
      { file: header.file },
    );
  }
  return order.startsWith("m");
}

/** Where each band lies: by line, by pixel, or one after another. */
function layoutsOf(header: Header, file: ByteFile, geometry: Geometry): BinaryLayout[] {
  const { columns, rows } = geometry;
  const bands = header.has("nbands") ? header.number("nbands") : 1;
  if (!Number.isInteger(bands) || bands < 1 || bands > MOST_BANDS) {
    header.refuse("nbands", "give the number of bands");
  }
  const skipped = header.has("skipbytes") ? header.number("skipbytes") : 0;
  if (!Number.isInteger(skipped) || skipped < 0) {
    header.refuse("skipbytes", "give a count of bytes");
  }
  const cells = columns * rows * bands;
  const bits = header.has("nbits") ? header.number("nbits") : 32;
  // The type may be told from the file's size, which a gzip file does not yet have.
  file.expectAtMost(() => skipped + cells * Math.min(bits, 64) / 8);
  const type = typeOf(header, file.plainPath, (file.size - skipped) / cells);
  const bigEndian = isBigEndian(header, file.plainPath, type);
  const size = sizeOf(type);
  checkSize(file, geometry, type, skipped + cells * size);
  const order = bands > 1 ? header.text("layout") || "bil" : "bil";
  const line = columns * size;
  const bandBytes = new Map([["bil", line], ["bip", size], ["bsq", rows * line]]).get(order) ??
    header.refuse("layout", "give BIL, BIP or BSQ");
  return Array.from({ length: bands }, (_, band) => ({
    type,
    bigEndian,
    start: skipped + band * bandBytes,
    rowBytes: order === "bsq" ? line : bands * line,
    step: order === "bip" ? bands : 1,
  }));
}

/** The file of cells that a name means: itself, or the one that goes with a .hdr or a stem. */
export function findArc(name: string, folder?: string): string {
  const isHeader = /\.hdr$/i.test(name);
  const isStem = !/\.\w+$/.test(name) && !findInput(name, folder);
  const endings = isHeader || isStem ? ["flt", "bil", "asc", "bip", "bsq", "dem"] : [];
  const data = endings.values().map((ending) => findInput(withEnding(name, ending), folder));
  return data.find(Boolean) ?? resolveInput(name, folder);
}

function findHeader(file: ByteFile): string {
  const { path, plainPath } = file;
  const found = findInput(withEnding(plainPath, "hdr")) ?? findInput(`${plainPath}.hdr`);
  const format = formatByName(path);
  // A .hdr of the same stem may belong to another file, but GTOPO30's tiles are .dem with a .hdr.
  if (format && !(found && IMAGE_ENDING.test(plainPath))) refuseFormat(path, format);
  if (found) return found;
  const reason = /\.(asc|txt|flt|bil|bip|bsq)$/i.test(plainPath)
    ? "Cannot read it as an Arc/Info grid: it has no header with ncols and nrows, and no .hdr beside it"
    : "Cannot tell its format: it is not GeoTIFF or NetCDF, and has no header with ncols and nrows, " +
      `nor a .hdr beside it. If it is a raster, convert it: ${conversion(path)}`;
  throw new InputError(reason, { file: path });
}

/** An ASCII grid if the file starts with a header, or else a binary one. */
export function openArc(file: ByteFile, closing: DisposableStack): Stack {
  const start = startOfText(file);
  if (/\bncols\b/i.test(start)) {
    const [header, headerText] = parseHeader(start, file.path);
    const isArc = header.has("ncols") && ["cellsize", "dx", "xdim"].some((key) => header.has(key));
    if (!isArc) refuseByContent(file.path, file.start(TELLING_BYTES));
    const { crs, files } = readProjection(file.plainPath);
    const geometry = { ...geometryOf(header), crs };
    const text = closing.use(new TextWindows(file, geometry, headerText, header.comma));
    return {
      files: [file.path, ...files],
      geometry,
      bands: [{ noData: header.noData("nodata_value") }],
      read: (_, window) => text.read(window),
    };
  }
  // Bare cells may start with any bytes.
  const isBare = /\.(flt|bil|bip|bsq)$/i.test(file.plainPath);
  if (!isBare) refuseByContent(file.path, file.start(TELLING_BYTES));
  const headerPath = findHeader(file);
  const headerText = readText(headerPath);
  if (/^ENVI\s/.test(headerText)) refuseFormat(file.path, "an ENVI image");
  if (!isBare && !/ncols|nrows/i.test(headerText)) {
    refuseFormat(file.path, "an image whose .hdr is not Esri's");
  }
  const [header] = parseHeader(headerText, headerPath);
  const { crs, files } = readProjection(file.plainPath);
  const geometry = { ...geometryOf(header), crs };
  const layouts = layoutsOf(header, file, geometry);
  const noData = header.noData("nodata_value");
  return {
    files: [file.path, headerPath, ...files],
    geometry,
    bands: layouts.map(() => ({ noData })),
    isWhole: !layouts[0].type.startsWith("float"),
    read: (band, window) => readBinary(file, layouts[band], window),
  };
}
