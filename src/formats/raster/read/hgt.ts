/** SRTM tiles: a degree square of big-endian heights, placed by the file's name alone. */
import { basename } from "node:path";
import { InputError } from "../../../base/errors.ts";
import { crsOfEpsg } from "../../../geo/crs/crs.ts";
import { readBinary } from "../storage/binary_cells.ts";
import type { ByteFile } from "../storage/byte_file.ts";
import type { Stack } from "./stack.ts";

/** Columns and rows. The first and last of each lie on the whole degrees. */
const SIZES = [[1201, 1201], [3601, 3601], [1801, 3601], [7201, 7201]];
const CELL_BYTES = 2;
const VOID = -32768;
const WGS84 = 4326;

/** A tile named for its south-west corner, as N39W106.hgt is. */
export function openHgt(file: ByteFile): Stack {
  const refuse = (why: string): never => {
    throw new InputError(`Cannot read it as an SRTM tile: ${why}`, { file: file.path });
  };
  const name = basename(file.path).toUpperCase();
  const [, northward, latitude, eastward, longitude] = /^([NS])(\d\d)([EW])(\d{3})/.exec(name) ??
    refuse("only its name can place it; give it back its name, such as N39W106.hgt");
  file.expectAtMost(() => Math.max(...SIZES.map(([x, y]) => x * y * CELL_BYTES)));
  const [columns, rows] = SIZES.find(([x, y]) => x * y * CELL_BYTES === file.size) ??
    refuse(`no tile has ${file.size} bytes. It is cut short, or is something else`);
  const cellWidth = 1 / (columns - 1);
  const cellHeight = 1 / (rows - 1);
  const west = (eastward === "W" ? -1 : 1) * Number(longitude) - cellWidth / 2;
  const south = (northward === "S" ? -1 : 1) * Number(latitude) - cellHeight / 2;
  const layout = {
    type: "int16",
    bigEndian: true,
    start: 0,
    rowBytes: columns * CELL_BYTES,
  } as const;
  return {
    files: [file.path],
    geometry: { columns, rows, west, south, cellWidth, cellHeight, crs: crsOfEpsg(WGS84) },
    bands: [{ noData: VOID }],
    isWhole: true,
    read: (_, window) => readBinary(file, layout, window),
  };
}
