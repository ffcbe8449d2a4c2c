import assert from "node:assert/strict";
import { openRaster } from "../../src/formats/raster/open.ts";
import { crsOfEpsg } from "../../src/geo/crs/crs.ts";
import { readerOfWindows } from "../../src/geo/raster.ts";
import { resampled, sampleBilinear } from "../../src/geo/resample/resample.ts";
import { assertCells, drain, read, translate, words, writeHills } from "../formats/raster/gdal.ts";
import { Folder, testWith } from "../support/cli.ts";
import { range } from "../support/dense.ts";

const DEGREES = crsOfEpsg(4326);

const grid = (columns, rows, west, south, cell, crs) => ({
  columns,
  rows,
  west,
  south,
  cellWidth: cell,
  cellHeight: cell,
  crs,
});

/** A raster of `value(column, row)` that records the windows asked of it. */
function rasterOf(geometry, value) {
  const sizes = [];
  const readWindow = ({ column, row, columns, rows }) => {
    assert.ok(
      column >= 0 && column + columns <= geometry.columns && row >= 0 &&
        row + rows <= geometry.rows,
    );
    sizes.push(columns * rows);
    const values = new Float64Array(columns * rows);
    return Promise.resolve(
      values.map((_, i) => value(column + i % columns, row + Math.floor(i / columns))),
    );
  };
  return { sizes, ...readerOfWindows({ path: "a", files: [], geometry, readWindow, close() {} }) };
}

const cellsOn = async (reader, target, method = "values") =>
  (await drain(await resampled(reader, target, method))).cells;

testWith("gdalwarp", "cells are those of gdalwarp, and the same in any band", async () => {
  using folder = new Folder();
  writeHills(folder);
  translate(folder, "-a_srs EPSG:4326 hills.asc hills.tif");
  const warps = [
    ["bilinear", "-te -107.31 35.72 -100.11 41.42 -tr 0.05 0.05", 1e-6],
    ["bilinear", "-t_srs EPSG:5070 -tr 5000 5000", 0.01],
    ["near", "-t_srs EPSG:32613 -tr 9000 9000", 0],
    ["average", "-te -106.93 36.11 -100.63 41.01 -tr 0.35 0.35", 1e-6],
  ];
  for (const [method, options, slack] of warps) {
    const exact = "-et 0 -wo XSCALE=1 -wo YSCALE=1 -ot Float64";
    folder.tool(
      "gdalwarp",
      ...words(`-q -overwrite ${exact} -r ${method} ${options} hills.tif warped.tif`),
    );
    const { geometry, cells } = await read(folder, "warped.tif");
    const source = await openRaster(folder.at("hills.tif"));
    const reader = await resampled(source, geometry, method === "near" ? "nearest" : "values");
    const byRows = [];
    for (const row of range(geometry.rows).reverse()) {
      byRows.unshift(...await reader.readRows(row, 1));
    }
    const window = await reader.readWindow({ column: 5, row: 9, columns: 7, rows: 1 });
    assertCells(window, byRows.slice(9 * geometry.columns + 5).slice(0, 7));
    assertCells((await drain(reader)).cells, byRows);
    assertCells(byRows, cells, slack, options);
  }
});

testWith("gdalwarp", "a turned cell is the mean over its own area", async () => {
  using folder = new Folder();
  writeHills(folder);
  translate(folder, "-a_srs EPSG:4326 -a_nodata none -srcwin 0 17 53 24 hills.asc hills.tif");
  // Here the polar grid is at 59° to the meridians. Each cell is judged by 40 by 40 points in it.
  const target = grid(3, 3, -5250000, -3225000, 50000, crsOfEpsg(3413));
  const fine =
    "-t_srs EPSG:3413 -te -5250000 -3225000 -5100000 -3075000 -ts 120 120 -dstnodata nan";
  folder.tool("gdalwarp", ...words(`-q -et 0 -ot Float64 ${fine} hills.tif fine.tif`));
  translate(folder, "-r average -outsize 3 3 fine.tif coarse.tif");
  const { cells } = await read(folder, "coarse.tif");
  assert.ok(cells.every(Number.isFinite));
  assertCells(await cellsOn(await openRaster(folder.at("hills.tif")), target), cells, 0.1);
});

Deno.test("the same cells are the same reader, and a subset is a plain window", async () => {
  const source = rasterOf(grid(10, 10, 250, 30, 1, DEGREES), (x, y) => 10 * y + x);
  assert.equal(await resampled(source, grid(10, 10, 250, 30, 1), "values"), source);
  assert.deepEqual(await cellsOn(source, grid(2, 2, -107.001, 31, 1, DEGREES)), [73, 74, 83, 84]);
  assert.deepEqual(source.sizes, [4]);
  assert.deepEqual(await cellsOn(source, grid(2, 1, -101, 30, 1, DEGREES)), [99, NaN]);
});

Deno.test("a global raster wraps at its seam, in either convention", async () => {
  const source = rasterOf(grid(36, 18, 0, -90, 10, DEGREES), (x) => x);
  assert.deepEqual(await cellsOn(source, grid(4, 1, -20, 0, 10, DEGREES)), [34, 35, 0, 1]);
  assertCells(await cellsOn(source, grid(1, 1, -20, 0, 30, DEGREES)), [23], 1e-9);
  assertCells(await sampleBilinear(source, [0, 360, -2.5, 722.5, 15], [0, 0, 0, 0, -90]), [
    17.5,
    17.5,
    26.25,
    8.75,
    1,
  ], 1e-9);
  const repeated = rasterOf(grid(37, 19, -185, -95, 10, DEGREES), (x) => x % 36);
  assertCells(await sampleBilinear(repeated, [175, -180, 180], [0, 0, 0]), [17.5, 0, 0], 1e-9);
  const metres = rasterOf(grid(10, 10, 5e5, 0, 1000), () => 1);
  assertCells(await sampleBilinear(metres, [10], [50], DEGREES), [NaN]);
});

Deno.test("beside no data the weights are shared out, and in it there is no value", async () => {
  const source = rasterOf(grid(2, 2, 0, 0, 1), (x, y) => [[1, 2], [4, NaN]][y][x]);
  const found = await sampleBilinear(source, [0.75, 1.25, 0.1, -0.1, NaN], [1.25, 0.75, 1.9, 1, 1]);
  assertCells(found, [(9 * 1 + 3 * 2 + 3 * 4) / 15, NaN, 1, NaN, NaN], 1e-12);
  assertCells(await cellsOn(source, grid(1, 1, 0, 0, 2)), [7 / 3], 1e-12);
});

Deno.test("a global raster of 30 seconds is read in small windows", async () => {
  const source = rasterOf(grid(43200, 21600, -180, -90, 1 / 120, DEGREES), (_, row) => row);
  const polar = await cellsOn(source, grid(40, 40, -1e4, -1e4, 500, crsOfEpsg(3413)));
  assert.ok(polar.every((row) => row >= 0 && row < 16));
  const latitudes = range(300).map((i) => 89 * Math.sin(i));
  const found = await sampleBilinear(source, range(300).map((i) => 37 * i), latitudes);
  assertCells(found, latitudes.map((y) => 120 * (90 - y) - 0.5), 1e-6);
  assertCells(await cellsOn(source, grid(1, 1, 170, 70, 20, DEGREES)), [1199.5], 1e-6);
  assert.ok(source.sizes.every((size) => size < 2.2e6));
});

Deno.test("cells that are part of a cell apart are interpolated, and not taken for the same", async () => {
  const source = rasterOf(grid(10, 10, 0, 0, 1), (column, row) => column + 10 * row);
  for (const shift of [0.15, 0.45]) {
    for (const size of [4, 10]) {
      const eastward = await cellsOn(source, grid(size, size, shift, 10 - size, 1));
      assertCells(eastward.slice(size + 1, size + 3), [11 + shift, 12 + shift], 1e-9);
      const southward = await cellsOn(source, grid(size, size, 0, 10 - size - shift, 1));
      assertCells(southward.slice(size + 1, size + 2), [11 + 10 * shift], 1e-9);
    }
  }
});
