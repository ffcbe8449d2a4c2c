import assert from "node:assert/strict";
import { createRaster, filesOf, formatByEnding } from "../../../src/formats/raster/create.ts";
import { crsOfEpsg, crsOfWkt } from "../../../src/geo/crs/crs.ts";
import { Outputs } from "../../../src/io/output.ts";
import { Folder, testWith } from "../../support/cli.ts";
import { assertClose } from "../../support/dense.ts";

const CELLS = { columns: 3, rows: 2, west: 10, south: 40, cellWidth: 2, cellHeight: 2 };
const VALUES = [-1.234567e-5, -9.87654e-30, 3, -4e20, 5, 6];
const UTM = crsOfEpsg(32613);

/** Returns the writer's warnings. */
async function write(folder, name, { crs, cells, inputs = [], commit = true, ...rest } = {}) {
  using outputs = new Outputs(inputs.map(folder.at));
  const geometry = { ...CELLS, ...cells, crs };
  const spec = {
    geometry,
    title: "T",
    layers: ["a"],
    noData: -9999,
    ...formatByEnding(name),
    ...rest,
  };
  for (const file of filesOf(folder.at(name), spec)) outputs.check(file);
  const writer = await createRaster(outputs, folder.at(name), spec);
  writer.writeRows(spec.layers.map(() => VALUES));
  const warnings = writer.finish();
  if (commit) outputs.commit();
  return warnings;
}

const infoOf = (folder, name) => JSON.parse(folder.tool("gdalinfo", "-json", name));

testWith("gdalinfo", "GDAL finds the true system in every format", async () => {
  const systems = [
    ...["4267", "32733", "2263", "27700", "3413", "3857", "8857"].map((code) => `EPSG:${code}`),
    "+proj=lcc +lat_1=25 +lat_2=60 +lat_0=42.5 +lon_0=-100 +R=6371229 +units=km",
    "+proj=longlat +ellps=airy +towgs84=375,-111,431",
  ];
  for (const system of systems) {
    using folder = new Folder();
    const spelt = (form, of) => folder.tool("gdalsrsinfo", "-o", form, of).trim();
    const crs = crsOfWkt(spelt("wkt2", system));
    for (const name of ["a.asc", "b.flt", "c.rst", "d.tif", "e.xyz"]) {
      assert.deepEqual(await write(folder, name, { crs }), []);
      assert.equal(spelt("proj4", name), spelt("proj4", system), `${system} in ${name}`);
    }
  }
});

Deno.test("an Idrisi header never claims a false system or unit", async () => {
  using folder = new Folder();
  const expected = {
    4326: "latlong deg",
    4269: "latlong deg",
    4267: "plane deg",
    32733: "utm-33s m",
    26713: "plane m",
    2263: "plane ft",
  };
  for (const [code, reference] of Object.entries(expected)) {
    await write(folder, "a.rst", { crs: crsOfEpsg(Number(code)) });
    const [, system, units] = /ref. system : (\S+)\s+ref. units +: (\S+)/.exec(
      folder.text("a.rdc"),
    );
    assert.equal(`${system} ${units}`, reference);
    assert.equal(folder.has("a.rst.aux.xml"), !/4326|32733/.test(code));
  }
});

testWith("gdalinfo", "GDAL places cells that are not square", async () => {
  using folder = new Folder();
  for (const name of ["a.asc", "b.flt", "c.rst", "d.tif"]) {
    await write(folder, name, { cells: { cellHeight: 0.5 } });
    assertClose(infoOf(folder, name).geoTransform, [10, 2, 0, 41, 0, -0.5], 1e-12, name);
  }
});

testWith("gdalinfo", "a GeoTIFF's bands have their units and dates", async () => {
  using folder = new Folder();
  const units = ["°C <&>", undefined];
  const dates = ["2020-02-29", "2020-03-01"];
  await write(folder, "a.tif", { layers: ["a", "b"], units, dates });
  const { bands } = infoOf(folder, "a.tif");
  assert.deepEqual(bands.map(({ unit }) => unit), units);
  assert.deepEqual(bands.map(({ metadata }) => metadata[""].DATE), dates);
});

testWith("gdalinfo", "a DEM's vertical system does not make our values heights", async () => {
  using folder = new Folder();
  const keys = [[1024, 1], [3072, 32613], [4096, 5703], [4099, 9001]];
  const directory = [1, 1, 1, 4, ...keys.flatMap(([key, value]) => [key, 0, 1, value])];
  await write(folder, "a.tif", { crs: { ...UTM, geoKeys: { directory, doubles: [], ascii: "" } } });
  const { bands, coordinateSystem } = infoOf(folder, "a.tif");
  assert.equal(bands[0].unit, undefined);
  assert.match(coordinateSystem.wkt, /^PROJCRS\["WGS 84 \/ UTM zone 13N/);
});

Deno.test("our own text formats fit any number, and only a user's is warned of", async () => {
  using folder = new Folder();
  const cells = { west: -0.07, south: -0.05, cellWidth: 0.01, cellHeight: 0.01 };
  for (const name of ["a.asc", "a.xyz"]) assert.deepEqual(await write(folder, name, { cells }), []);
  assert.deepEqual(folder.cells("a.asc"), VALUES);
  assert.match((await write(folder, "a.asc", { text: "(3f6.1)" }))[0], /too wide/);
});

Deno.test("overwriting removes what described the old raster, but only on success", async () => {
  using folder = new Folder();
  await write(folder, "a.flt", { crs: UTM });
  for (const name of ["a.flt.aux.xml", "a.flt.ovr", "a.flt.msk", "a.stx", "a.tif.ovr"]) {
    folder.write(name, "old");
  }
  const before = folder.list();
  await write(folder, "a.flt", { commit: false });
  assert.deepEqual(folder.list(), before);
  await write(folder, "a.tif");
  assert.ok(folder.has("a.prj") && !folder.has("a.tif.ovr"));
  assert.deepEqual(await write(folder, "a.flt"), []);
  assert.deepEqual(folder.list(), ["a.flt", "a.hdr", "a.tif"]);
});

Deno.test("a .prj that is an input's or another file's is never removed", async () => {
  using folder = new Folder();
  await write(folder, "dem.flt", { crs: UTM });
  const inputs = ["dem.flt", "dem.hdr", "dem.prj"];
  assert.match((await write(folder, "dem.asc"))[0], /take its system from .*dem.prj/);
  assert.match((await write(folder, "dem.asc", { inputs }))[0], /dem.prj/);
  assert.ok(folder.has("dem.prj"));
  assert.deepEqual(await write(folder, "dem.asc", { inputs, crs: UTM }), []);
  const other = { inputs, crs: crsOfEpsg(4326) };
  await assert.rejects(write(folder, "dem.asc", other), /overwrite the input/);
  assert.equal(folder.text("dem.prj"), UTM.wkt);
});

Deno.test("a system that a format cannot hold is not lost in silence", async () => {
  using folder = new Folder();
  const [warning] = await write(folder, "a.asc", { crs: { epsg: 31, geographic: false } });
  assert.match(warning, /cannot record EPSG:31/);
  const [wkt2] = await write(folder, "a.asc", { crs: crsOfEpsg(9311) });
  assert.match(wkt2, /cannot record .*EPSG:9311/);
});
