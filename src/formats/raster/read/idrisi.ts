/** Idrisi images, text or binary. */
import { splitLines } from "../../../base/text.ts";
import { type Crs, crsOfEpsg } from "../../../geo/crs/crs.ts";
import { checkGeometry } from "../../../geo/geometry.ts";
import type { Geometry } from "../../../geo/raster.ts";
import { readText } from "../../../io/decode.ts";
import { readProjection } from "../crs.ts";
import { checkSize, readBinary } from "../storage/binary_cells.ts";
import type { ByteFile } from "../storage/byte_file.ts";
import { type CellType, sizeOf } from "../storage/cells.ts";
import { TextWindows } from "../storage/text_windows.ts";
import { readAuxiliary } from "./gdal_metadata.ts";
import { Header } from "./header.ts";
import { placementOf, type Stack } from "./stack.ts";

const TYPES = new Map<string, CellType>([["byte", "uint8"], ["integer", "int16"], [
  "real",
  "float32",
]]);

/** The EPSG codes of WGS 84's UTM zones are these plus the zone. */
const UTM_NORTH = 32600;
const UTM_SOUTH = 32700;

function readDocumentation(path: string): Header {
  const header = new Header(path);
  splitLines(readText(path)).forEach((line, i) => {
    const [, key, value] = /^\s*([^:]*?)\s*:\s*(.*?)\s*$/.exec(line) ?? [];
    if (key && !/^(comment|lineage)/i.test(key)) {
      header.add(key.toLowerCase().replace(/\s+/g, " "), value, i + 1);
    }
  });
  return header;
}

function geometryOf(header: Header): Geometry {
  const columns = header.number("columns");
  const rows = header.number("rows");
  const west = header.number("min. x");
  const cellWidth = (header.number("max. x") - west) / columns;
  const south = header.number("min. y");
  const cellHeight = (header.number("max. y") - south) / rows;
  return checkGeometry({ columns, rows, west, south, cellWidth, cellHeight }, header.file);
}

function crsOf(header: Header): Crs | undefined {
  const system = header.text("ref. system");
  if (/^lat\/?long/.test(system) || header.text("ref. units").startsWith("deg")) {
    return { geographic: true };
  }
  const [, zone, half] = /^utm-([1-9]|[0-5]\d|60)([ns])$/.exec(system) ?? [];
  if (!zone || !/^(m|met.*|)$/.test(header.text("ref. units"))) return undefined;
  return crsOfEpsg((half === "n" ? UTM_NORTH : UTM_SOUTH) + Number(zone));
}

/** `documentation` is the path of the image's .rdc or .doc. */
export function openIdrisi(file: ByteFile, documentation: string, closing: DisposableStack): Stack {
  const header = readDocumentation(documentation);
  const projection = readProjection(file.plainPath);
  const stated = geometryOf(header);
  // GDAL lets an .aux.xml move an Idrisi image, though not an Arc/Info grid.
  const moved = readAuxiliary(file.plainPath)?.transform;
  const placement = moved
    ? placementOf(moved, stated.columns, stated.rows, file.path)
    : { geometry: stated };
  const geometry = { ...placement.geometry, crs: projection.crs ?? crsOf(header) };
  const noData = header.text("flag def'n") === "none" ? undefined : header.noData("flag value");
  const files = [file.path, documentation, ...projection.files];
  const known = { ...placement, files, geometry, bands: [{ noData }] };
  const kind = header.text("file type");
  if (kind === "ascii") {
    const text = closing.use(new TextWindows(file, geometry, "", header.comma));
    return { ...known, read: (_, window) => text.read(window) };
  }
  if (kind !== "binary") header.refuse("file type", "convert the image to ascii or binary");
  const type = TYPES.get(header.text("data type")) ??
    header.refuse("data type", "give byte, integer or real");
  const layout = { type, start: 0, rowBytes: geometry.columns * sizeOf(type) };
  checkSize(file, geometry, type, geometry.rows * layout.rowBytes);
  return { ...known, read: (_, window) => readBinary(file, layout, window) };
}
