/** Rasters made and read by GDAL, to compare with ours. */
import assert from "node:assert/strict";
import { openRaster } from "../../../src/formats/raster/open.ts";
import { range } from "../../support/dense.ts";

export const words = (text) => text.split(" ").filter(Boolean);

/** Writes an ASCII grid whose cells are `value(column, row)`, with NaN for no data. */
export function writeGrid(folder, name, { columns, rows, west, south, cell }, value) {
  const line = (row) => range(columns).map((column) => value(column, row)).join(" ");
  return folder.write(name, [
    `ncols ${columns}\nnrows ${rows}\nxllcorner ${west}\nyllcorner ${south}\ncellsize ${cell}`,
    "nodata_value -9999",
    ...range(rows).map((row) => line(row).replaceAll("NaN", "-9999")),
  ]);
}

/** Hills of whole heights from 1 to 250, with a gap that covers whole tiles of 16 cells. */
export function writeHills(folder, name = "hills.asc") {
  const place = { columns: 53, rows: 41, west: -107, south: 36, cell: 0.125 };
  const height = (x, y) => 125 + Math.round(80 * Math.sin(x / 5) + 44 * Math.cos(y / 3 + x / 9));
  return writeGrid(folder, name, place, (x, y) => x < 33 && y < 17 ? NaN : height(x, y));
}

export const translate = (folder, options) =>
  folder.tool("gdal_translate", "-q", ...words(options));

/** A band's geometry and true values as GDAL has them, north first. */
export function byGdal(folder, name, band = 1) {
  translate(
    folder,
    `-of ENVI -ot Float64 -unscale -b ${band} -b mask,${band} -co INTERLEAVE=BSQ ${name} gdal.bin`,
  );
  const { size: [columns, rows], geoTransform } = JSON.parse(
    folder.tool("gdalinfo", "-json", name),
  );
  const [west, cellWidth, , top, , dy] = geoTransform;
  const both = new Float64Array(Uint8Array.from(folder.bytes("gdal.bin")).buffer);
  const cells = range(columns * rows).map((i) => {
    const at = dy < 0 ? i : (rows - 1 - Math.floor(i / columns)) * columns + i % columns;
    return both[columns * rows + at] === 0 ? NaN : both[at];
  });
  const south = Math.min(top, top + rows * dy);
  return { geometry: { columns, rows, west, south, cellWidth, cellHeight: Math.abs(dy) }, cells };
}

/** All of a reader's cells. It is then closed. */
export async function drain(reader) {
  try {
    const { geometry, files } = reader;
    return { geometry, files, cells: [...await reader.readRows(0, geometry.rows)] };
  } finally {
    reader.close();
  }
}

export const read = async (folder, name) => drain(await openRaster(folder.at(name)));

/** Within `slack`, and with no data in the same cells. */
export function assertCells(found, wanted, slack = 0, label = "") {
  assert.equal(found.length, wanted.length, label);
  const at = [...wanted].findIndex((value, i) =>
    Number.isNaN(value) ? !Number.isNaN(found[i]) : !(Math.abs(found[i] - value) <= slack)
  );
  assert.equal(at, -1, `${label}: cell ${at} is ${found[at]}, not ${wanted[at]}`);
}

export function assertSame(found, wanted, label) {
  assertCells(found.cells, wanted.cells, 1e-4, label);
  const keys = Object.keys(wanted.geometry).filter((key) => key !== "crs");
  const numbers = ({ geometry }) => keys.map((key) => geometry[key]);
  assertCells(numbers(found), numbers(wanted), 1e-6, `${label}, geometry`);
}
