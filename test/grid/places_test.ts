/** Rasters at stations and at cells, in any system. */
import assert from "node:assert/strict";
import { lowestWithin } from "../../src/geo/valley_floor.ts";
import { openRaster } from "../../src/formats/raster/mod.ts";
import { fit, grid, predict, readRaster } from "../../src/mod.ts";
import { Folder, testWith } from "../support/cli.ts";
import { assertClose, range } from "../support/dense.ts";
import { asciiGrid, scatter, toCsv } from "../support/networks.ts";

const CELLS = [9.5, 44.5, 0.05, 100, 80];
// Bilinear, so that sampling it is exact, and no plane, so that it is not the spline's own trend.
const height = (lon, lat) => 500 + 100 * (lon - 9) * (lat - 44);
const warmth = (lon, lat) => 20 + lon - lat / 2 - 0.006 * height(lon, lat);
const stations = () =>
  scatter(40, 1).map(({ elevation: _, ...site }) => ({ ...site, t: warmth(site.lon, site.lat) }));
const MODEL = { spline: "lon,lat", covariates: "elevation/1000", values: "t", smoothing: "rho=1" };

async function fitted(folder, more = {}) {
  const dem = folder.write("dem.asc", asciiGrid(CELLS, height));
  return await fit(stations(), { ...MODEL, with: { elevation: dem }, ...more });
}

const centres = ({ west, south, cellWidth, cellHeight, columns, rows }) =>
  range(columns * rows).map((i) => [
    west + (i % columns + 0.5) * cellWidth,
    south + (rows - Math.floor(i / columns) - 0.5) * cellHeight,
  ]);

Deno.test("a model samples its raster at stations, and remembers it for sites and grids", async () => {
  using folder = new Folder();
  const model = await fitted(folder);
  const [{ t }] = await predict(model, [{ lon: 11.234, lat: 46.111 }]);
  assertClose(t, warmth(11.234, 46.111), 1e-4);
  const whole = await grid(model, {});
  assertClose([...whole.layers.t], centres(whole).map((at) => warmth(...at)), 1e-4);
});

Deno.test("--fill-from takes only what a column lacks", async () => {
  using folder = new Folder();
  const dem = folder.write("dem.asc", asciiGrid(CELLS, () => 777));
  const rows = stations().map((row, i) => ({ ...row, elevation: i % 2 ? 10 * i : null }));
  const { job } = await fit(rows, { ...MODEL, fillFrom: { elevation: dem } });
  assertClose([...job.columns[2]], rows.map(({ elevation }) => (elevation ?? 777) / 1000), 1e-9);
});

Deno.test("--extent keeps the raster's cells, and --cell resamples them", async () => {
  using folder = new Folder();
  const model = await fitted(folder);
  const window = await grid(model, { extent: [10.01, 45.01, 10.51, 45.26] });
  assertClose([window.west, window.south, window.columns, window.rows], [10, 45, 10, 5], 1e-9);
  for (const cell of [0.02, 0.25]) {
    const other = await grid(model, { extent: [10, 45, 12, 46], cell });
    assert.equal(other.columns, 2 / cell);
    assertClose([...other.layers.t], centres(other).map((at) => warmth(...at)), 1e-3);
  }
});

testWith("gdaltransform", "--to-crs gives each cell the value where PROJ puts it", async () => {
  using folder = new Folder();
  const extent = [600e3, 5000e3, 700e3, 5100e3];
  const raster = await grid(await fitted(folder), { toCrs: "EPSG:32632", extent, cell: 10e3 });
  const input = centres(raster).map((at) => `${at.join(" ")}\n`).join("");
  const words = ["-s_srs", "EPSG:32632", "-t_srs", "EPSG:4326", "-output_xy"];
  const places = folder.spawn("gdaltransform", words, { input }).out.trim().split("\n");
  const expected = places.map((line) => warmth(...line.split(" ").map(Number)));
  assertClose([...raster.layers.t], expected, 0.02);
});

Deno.test("--clamp bounds values, and a DEM in kilometres draws a warning", async () => {
  using folder = new Folder();
  folder.write("dem.asc", asciiGrid(CELLS, height));
  folder.write("km.asc", asciiGrid(CELLS, (lon, lat) => height(lon, lat) / 1000));
  folder.write("t.csv", toCsv(stations()));
  const columns = ["-s", "lon,lat", "-c", "elevation/1000", "-v", "t"];
  folder.ok("fit", "t.csv", ...columns, "--dem", "dem.asc", "-o", "t.model");
  const bounded = folder.run(["grid", "t.model", "--clamp", "0:2", "-o", "t.asc"]);
  assert.doesNotMatch(bounded.err, /outside|Fortran/);
  const { values } = (await readRaster(folder.at("t.asc"))).layers;
  assert.deepEqual([Math.min(...values), Math.max(...values)], [0, 2]);
  const { err } = folder.run(["grid", "t.model", "--dem", "km.asc", "-o", "km.tif"]);
  assert.match(err, /Warning: .*elevation/s);
});

Deno.test("the valley's floor is the lowest ground nearby, in whichever window", async () => {
  using folder = new Folder();
  const ground = (x, y) => Math.hypot(x - 30500, y - 20500) < 600 ? 100 : 900;
  const dem = await openRaster(folder.write("dem.asc", asciiGrid([0, 0, 1000, 60, 40], ground)));
  const floor = lowestWithin(dem, 10);
  const whole = await floor.readRows(0, 40);
  centres(floor.geometry).forEach(([x, y], i) => {
    const distance = Math.hypot(x - 30500, y - 20500);
    if (Math.abs(distance - 10500) > 700) assert.equal(whole[i], distance < 10500 ? 100 : 900);
  });
  assert.deepEqual(await floor.readRows(12, 3), whole.slice(12 * 60, 15 * 60));
  dem.close();
});

Deno.test("grid and predict derive the same valley depth", async () => {
  using folder = new Folder();
  const ridges = (lon, lat) => 900 + 600 * Math.sin(9 * lon) * Math.sin(7 * lat);
  const dem = folder.write("dem.asc", asciiGrid(CELLS, ridges));
  const rows = stations().map((row) => ({
    ...row,
    t: row.t + Math.sqrt(ridges(row.lon, row.lat)),
  }));
  const model = await fit(rows, { ...MODEL, dem, valley: true });
  const raster = await grid(model, { extent: [11, 46, 11.5, 46.5], exact: true });
  const sites = centres(raster).map(([lon, lat]) => ({ lon, lat }));
  assertClose((await predict(model, sites)).map(({ t }) => t), [...raster.layers.t], 1e-4);
});
