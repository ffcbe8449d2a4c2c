/** Arc/Info grids: ASCII, or binary with a .hdr. */
import { InputError } from "../../base/errors.ts";
import { isMissing } from "../../base/numbers.ts";
import { checkGeometry } from "../../geo/geometry.ts";
import type { Geometry, RasterReader } from "../../geo/raster.ts";
import { readText } from "../../io/decode.ts";
import { findInput, resolveInput } from "../../io/paths.ts";
import { binaryCells, type BinaryLayout, CELL_TYPES, readerOver } from "./cells.ts";
import { readProjection, withEnding } from "./crs.ts";
import { Header } from "./header.ts";
import { checkRoomFor, startOfText, TextCells } from "./text_cells.ts";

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

function layoutOf(header: Header, path: string): BinaryLayout {
  if (header.has("nbands") && header.number("nbands") !== 1) {
    header.refuse("nbands", "give a grid with one band");
  }
  const order = header.text("byteorder");
  const pixel = header.text("pixeltype");
  if (!/^([ilm]|$)/.test(order)) header.refuse("byteorder", "give LSBFIRST or MSBFIRST");
  const bits = header.has("nbits") ? header.number("nbits") : 32;
  const isFloat = pixel ? pixel.startsWith("float") : bits === 32 && !/\.bil$/i.test(path);
  const type = `${
    isFloat ? "float" : pixel.startsWith("unsigned") || (!pixel && bits === 8) ? "uint" : "int"
  }${bits}`;
  if (!(type in CELL_TYPES)) header.refuse("nbits", "give 8, 16, 32 or 64");
  return { type: type as BinaryLayout["type"], bigEndian: order.startsWith("m") };
}

export function openArc(name: string, folder?: string): RasterReader {
  const data = /\.hdr$/i.test(name) || !findInput(name, folder)
    ? ["flt", "bil", "asc"].map((ending) => findInput(withEnding(name, ending), folder)).find(
      Boolean,
    )
    : undefined;
  const path = (/\.(?!hdr$)\w+$/i.test(name) ? undefined : data) ?? resolveInput(name, folder);
  const start = startOfText(path);
  const { crs, files } = readProjection(path);
  if (/\bncols\b/i.test(start)) {
    const [header, text] = parseHeader(start, path);
    const geometry = { ...geometryOf(header), crs };
    checkRoomFor(geometry.columns * geometry.rows, path);
    const noData = header.noData("nodata_value");
    return readerOver(new TextCells(path, text, header.comma), [path, ...files], geometry, noData);
  }
  const headerPath = findInput(withEnding(path, "hdr")) ?? findInput(`${path}.hdr`);
  if (!headerPath) {
    throw new InputError(
      "Cannot read it as an Arc/Info grid: it has no header with ncols and nrows, and no .hdr beside it",
      { file: path },
    );
  }
  const [header] = parseHeader(readText(headerPath), headerPath);
  const geometry = { ...geometryOf(header), crs };
  const noData = header.noData("nodata_value");
  return readerOver(
    binaryCells(path, geometry, layoutOf(header, path)),
    [path, headerPath, ...files],
    geometry,
    noData,
  );
}
