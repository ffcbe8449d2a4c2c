import assert from "node:assert/strict";
import fc from "fast-check";
import { InputError } from "../../../src/base/errors.ts";
import { openMask } from "../../../src/formats/raster/open_mask.ts";
import { crsOfEpsg } from "../../../src/geo/crs/crs.ts";
import { Folder, testWith } from "../../support/cli.ts";
import { range } from "../../support/dense.ts";
import { refusal } from "../support.ts";
import { assertCells, drain, read, words, writeGrid } from "./gdal.ts";

const ring = (x, y, radius, points = 14) =>
  range(points + 1).map((i) => {
    const angle = 2 * Math.PI * (i % points) / points;
    const reach = radius * (i % 2 ? 0.7 : 1);
    return [x + reach * Math.cos(angle), y + reach * Math.sin(angle)];
  });
const feature = (type, coordinates) => ({
  type: "Feature",
  properties: {},
  geometry: { type, coordinates },
});

/** A star with a hole, an island in that, and another feature that overlaps both. */
const STARS = JSON.stringify({
  type: "FeatureCollection",
  features: [
    feature("MultiPolygon", [[ring(-105.03, 39.01, 2), ring(-105.03, 39.01, 1)], [
      ring(-105.03, 39.01, 0.4),
    ]]),
    { type: "Feature", properties: {}, geometry: null },
    feature("Polygon", [ring(-103.51, 39.52, 1.3)]),
  ],
});

const square = (west, crs) => ({
  columns: 4,
  rows: 1,
  west,
  south: 0,
  cellWidth: 1,
  cellHeight: 1,
  crs,
});

async function maskOf(folder, name, target) {
  const { reader, note } = await openMask(folder.at(name), target);
  return { note, ...await drain(reader) };
}

testWith("gdal_rasterize", "polygons keep the cells that gdal_rasterize burns", async () => {
  using folder = new Folder();
  folder.write("a.geojson", STARS);
  const convert = (options) => folder.tool("ogr2ogr", ...words(`${options} a.geojson`));
  convert("-dim XYZ b.shp");
  convert("-segmentize 0.002 -t_srs EPSG:32613 c.shp.zip");
  convert("-segmentize 0.002 -t_srs EPSG:5070 d.geojson");
  convert("-f GeoJSONSeq e.geojsonl");
  for (const [layer, cell] of [["a.geojson", 0.07], ["d.geojson", 7000]]) {
    const options = `-q -burn 1 -a_nodata 0 -tap -tr ${cell} ${cell} ${layer} ${cell}.tif`;
    folder.tool("gdal_rasterize", ...words(options));
    const { geometry, cells } = await read(folder, `${cell}.tif`);
    assert.ok(cells.filter(Number.isFinite).length > 1000);
    for (const name of ["a.geojson", "b.shp", "c.shp.zip", "d.geojson", "e.geojsonl"]) {
      const mask = await maskOf(folder, name, geometry);
      assertCells(mask.cells, cells, 0, `${name} on ${layer}`);
      assert.equal(mask.note, undefined);
    }
  }
  const { geometry } = await read(folder, "0.07.tif");
  const damage = fc.tuple(
    fc.constantFrom("b.shp", "c.shp.zip", "a.geojson"),
    fc.nat(600),
    fc.option(fc.nat(255)),
  );
  const property = fc.asyncProperty(damage, async ([name, at, byte]) => {
    const bytes = folder.bytes(name);
    folder.write(`bad-${name}`, byte === null ? bytes.subarray(0, at) : bytes.with(at, byte));
    await maskOf(folder, `bad-${name}`, geometry).catch((error) =>
      assert.ok(error instanceof InputError, error.stack)
    );
  });
  await fc.assert(property, { seed: 4, numRuns: 200 });
});

Deno.test("polygons meet a grid in the other convention, and faults are named", async () => {
  using folder = new Folder();
  const box = (west, east) => [[[west, -1], [east, -1], [east, 2], [west, 2]]];
  const cells = async (content, target) => {
    folder.write("a.json", typeof content === "string" ? content : JSON.stringify(content));
    return (await maskOf(folder, "a.json", target)).cells;
  };
  const acrossDateLine = feature("MultiPolygon", [box(179, 180), box(-180, -179)]);
  assert.deepEqual(await cells(acrossDateLine, square(178, crsOfEpsg(4326))), [NaN, 1, 1, NaN]);
  assert.deepEqual(await cells(acrossDateLine, square(-182)), [NaN, 1, 1, NaN]);
  await cells(feature("Polygon", box(5001, 5003)), square(5000));
  assert.match(
    (await maskOf(folder, "a.json", square(5000, crsOfEpsg(32613)))).note,
    /names no coordinate system/,
  );
  const faults = [
    [feature("Polygon", box(50, 60)), /does not overlap/],
    [feature("LineString", box(0, 1)[0]), /holds no polygons/],
    [feature("Polygon", [[[0, "1"]]]), /feature 1 has .* for a point/],
    [{ type: "Topology" }, /"Topology".*ogr2ogr/],
    ['{\n"type" "Polygon"}', /line 2: Cannot read it as GeoJSON/],
  ];
  for (const [content, pattern] of faults) {
    await assert.rejects(cells(content, square(0)), refusal(pattern));
  }
});

Deno.test("a raster's zeros are out only if it holds zeros, ones and nothing else", async () => {
  using folder = new Folder();
  const masks = [
    [[0, 1, NaN], [NaN, NaN, 1, 1], /zeros are left out/],
    [[0, 1, 2], [0, 0, 1, 1], /^$/],
    [[0, NaN, 0], [0, 0, NaN, NaN], /^$/],
  ];
  for (const [values, wanted, pattern] of masks) {
    writeGrid(
      folder,
      "m.asc",
      { columns: 3, rows: 1, west: 0, south: 0, cell: 2 },
      (x) => values[x],
    );
    const { cells, note = "" } = await maskOf(folder, "m.asc", square(0));
    assert.deepEqual(cells, wanted);
    assert.match(note, pattern);
  }
});
