import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { openRaster } from "../../../src/formats/raster/open.ts";
import { Folder, testWith } from "../../support/cli.ts";
import { refusal } from "../support.ts";
import { cornersOf, writeSamples } from "./samples.ts";

const PADDING = gzipSync(Buffer.alloc(3e7, " "));
/** Were the padding unpacked to its end, the refusal would be of this. */
const BROKEN_END = PADDING.subarray(0, 200);
const TOO_LONG = /holds over \d{7} bytes, and its header needs at most \d+\./;

function writePadded(folder, name) {
  const packed = gzipSync(folder.bytes(name));
  return folder.write(`${name}.gz`, Buffer.concat([packed, PADDING, BROKEN_END]));
}

async function assertPackedIsSame(folder, name) {
  const path = folder.write(`${name}.gz`, gzipSync(folder.bytes(name), { level: 0 }));
  assert.deepEqual(await cornersOf(path), await cornersOf(folder.at(name)), name);
}

Deno.test("a gzipped raster is unpacked no further than its header can need", async () => {
  using folder = new Folder();
  for (const name of await writeSamples(folder, 2, 2)) {
    await assert.rejects(cornersOf(writePadded(folder, name)), refusal(TOO_LONG), name);
  }
  const geometry = { columns: 2, rows: 2, west: 0, south: 0, cellWidth: 1, cellHeight: 1 };
  for (const binary of [true, false]) {
    const format = { geometry, binary };
    await assert.rejects(openRaster(folder.at("d.flt.gz"), { format }), refusal(TOO_LONG));
  }
  folder.write("other", "no grid");
  await assert.rejects(cornersOf(writePadded(folder, "other")), refusal(/Cannot tell its format/));
});

Deno.test("a refused gzip file leaves no temporary file", async () => {
  using folder = new Folder();
  using temporary = new Folder();
  await writeSamples(folder, 2, 2);
  const open = import.meta.resolve("../../../src/formats/raster/open.ts");
  const name = JSON.stringify(writePadded(folder, "f.asc"));
  const script = `await (await import("${open}")).openRaster(${name})`;
  const { err } = folder.spawn(Deno.execPath(), ["eval", script], {
    env: { TMPDIR: temporary.path },
  });
  assert.match(err, TOO_LONG);
  assert.deepEqual(temporary.list(), []);
});

Deno.test("a large gzipped raster of each format is read whole", async () => {
  using folder = new Folder();
  const names = await writeSamples(folder, 1300, 1200);
  folder.write("N10E010.hgt", Buffer.alloc(2 * 1801 * 3601, "abc"));
  for (const name of [...names, "N10E010.hgt"]) await assertPackedIsSame(folder, name);
});

testWith("gdal_translate", "gzipped NetCDF-4, and a TIFF with its directory last", async () => {
  using folder = new Folder();
  folder.write("a.flt", Buffer.alloc(4 * 1500 * 1500, "abc"));
  folder.write("a.hdr", [
    ...["ncols 1500", "nrows 1500", "xllcorner 0", "yllcorner 0", "cellsize 0.01"],
    "byteorder LSBFIRST",
  ]);
  folder.tool("gdal_translate", "-co", "FORMAT=NC4", "a.flt", "a.nc");
  folder.tool("gdal_translate", "a.flt", "a.tif");
  folder.tool("gdaladdo", "a.tif", "2");
  for (const name of ["a.nc", "a.tif"]) {
    await assertPackedIsSame(folder, name);
    await assert.rejects(cornersOf(writePadded(folder, name)), refusal(/its header needs/));
  }
});
