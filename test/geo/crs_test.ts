import assert from "node:assert/strict";
import fc from "fast-check";
import { InputError } from "../../src/base/errors.ts";
import { readCrs, readProjection } from "../../src/formats/raster/crs.ts";
import { cfGridMapping, crsOfCfMapping } from "../../src/geo/crs/cf_mapping.ts";
import {
  crsOfEpsg,
  crsOfGeoKeys,
  crsOfWkt,
  describeCrs,
  geographicOf,
  linearUnitOf,
  sameCrs,
  wktOf,
} from "../../src/geo/crs/crs.ts";
import { projector } from "../../src/geo/projection/projection.ts";
import { Folder, testWith } from "../support/cli.ts";
import { askProj } from "./projection_support.ts";

const keysOf = (...pairs) => ({
  directory: [1, 1, 0, pairs.length, ...pairs.flatMap(([key, value]) => [key, 0, 1, value])],
  doubles: [],
  ascii: "",
});

Deno.test("a code's kind comes from the table, not from its range", () => {
  const kinds = [4547, 6365, 4087, 7844].map((code) => crsOfEpsg(code).geographic);
  assert.deepEqual(kinds, [false, true, false, true]);
  assert.deepEqual([7405, 4979].map((code) => crsOfEpsg(code).epsg), [27700, 4326]);
  for (const code of [4978, 5703, 99999]) assert.throws(() => readCrs(`EPSG:${code}`), InputError);
  assert.deepEqual(crsOfEpsg(31, true), { epsg: 31, geographic: true });
});

Deno.test("systems have names, units, and longitudes on their own datum", () => {
  assert.equal(describeCrs({ epsg: 32613 }), "WGS 84 / UTM zone 13N (EPSG:32613)");
  assert.equal(describeCrs({ geographic: true }), "longitude and latitude");
  assert.equal(linearUnitOf(crsOfEpsg(2263)).name, "US survey foot");
  assert.equal(linearUnitOf(crsOfEpsg(2222)).metres, 0.3048);
  assert.equal(linearUnitOf(crsOfEpsg(4326)), undefined);
  const bases = [26713, 27700, 3857, 27572, 4807].map((code) => geographicOf({ epsg: code }).epsg);
  assert.deepEqual(bases, [4267, 4277, 4326, 4275, 4275]);
});

testWith("gdalinfo", "spellings of one system are the same, and neighbours are not", () => {
  const codes = [4326, 4269, 4267, 32613, 26913, 26713, 32614, 2263, 32118, 3857, 3395, 3413];
  const spelt = askProj(codes.map((code) => ({ system: `EPSG:${code}` }))).map((answer) => [
    ...Object.values(answer.texts).map(crsOfWkt),
    ...Object.values(answer.keys).map(crsOfGeoKeys),
  ]);
  spelt.forEach((spellings, i) => {
    assert.deepEqual(spellings.slice(0, 5).map(({ epsg }) => epsg), Array(5).fill(codes[i]));
    for (const crs of spellings) {
      const matches = codes.filter((epsg) => sameCrs({ ...crs, epsg: undefined }, { epsg }));
      assert.deepEqual(matches, [codes[i]]);
      assert.match(wktOf(crs), /^(GEOG|PROJ)CS\[/);
    }
  });
});

Deno.test("WKT that was edited loses the code that it still bears", () => {
  const edited = crsOfWkt(crsOfEpsg(32613).wkt.replace("-105", "-104"));
  assert.equal(edited.epsg, undefined);
  assert.ok(!sameCrs(edited, crsOfEpsg(32613)));
});

Deno.test("GeoTIFF keys may give a system in parts, or change a code's unit", () => {
  const inParts = keysOf([1024, 1], [2048, 4267], [3072, 32767], [3074, 16013], [3076, 9001]);
  assert.ok(sameCrs(crsOfGeoKeys(inParts), crsOfEpsg(26713)));
  const inFeet = crsOfGeoKeys(keysOf([1024, 1], [3072, 32118], [3076, 9003]));
  assert.ok(sameCrs(inFeet, crsOfEpsg(2263)));
  assert.equal(crsOfGeoKeys(keysOf([1025, 1])), undefined);
});

Deno.test("CF attributes have CF's names, and never a near miss", () => {
  const { crs_wkt, ...polar } = cfGridMapping(crsOfEpsg(3031));
  assert.deepEqual(polar, {
    grid_mapping_name: "polar_stereographic",
    straight_vertical_longitude_from_pole: 0,
    latitude_of_projection_origin: -90,
    standard_parallel: -71,
    false_easting: 0,
    false_northing: 0,
    semi_major_axis: 6378137,
    inverse_flattening: 298.257223563,
    longitude_of_prime_meridian: 0,
    horizontal_datum_name: "WGS_1984",
  });
  assert.equal(crsOfCfMapping({ crs_wkt }).epsg, 3031);
  assert.equal(cfGridMapping(crsOfEpsg(2263)).false_easting, 984250);
  for (const epsg of [3857, 27572, 28992]) {
    assert.deepEqual(Object.keys(cfGridMapping({ epsg })), ["crs_wkt"]);
  }
  const albers = crsOfCfMapping({
    grid_mapping_name: "albers_conical_equal_area",
    standard_parallel: Float32Array.of(29.5, 45.5),
    longitude_of_central_meridian: [264],
    latitude_of_projection_origin: "23.0",
    semi_major_axis: 6378137,
    inverse_flattening: 298.257222101,
    horizontal_datum_name: "NAD83",
  });
  assert.ok(sameCrs(albers, crsOfEpsg(5070)));
  assert.equal(crsOfCfMapping({ long_name: "crs" }), undefined);
});

Deno.test("a .prj is read as it is saved, and in Arc/Info's older form", () => {
  using folder = new Folder();
  const read = (content) => readProjection(folder.write("a.prj", content)).crs;
  const pretty = `\ufeff${crsOfEpsg(26713).wkt.replaceAll("],", "],\r\n    ")}\r\n`;
  assert.equal(read(pretty).epsg, 26713);
  assert.equal(read(Buffer.from(pretty, "utf16le")).epsg, 26713);
  assert.equal(read(["Projection UTM", "Zone 13", "Datum NAD27", "Units METERS"]).epsg, 26713);
  const south = ["Projection UTM", "Zone 33", "Datum WGS84", "Units METERS", "Yshift 10000000"];
  assert.equal(read(south).epsg, 32733);
  assert.equal(read(["Projection GEOGRAPHIC", "Datum NAD83", "Units DD"]).epsg, 4269);
  assert.equal(describeCrs(read(["Projection ALBERS", "Datum NAD83"])), "Arc/Info ALBERS");
  assert.equal(read(""), undefined);
});

Deno.test("mangled WKT gives a system, nothing, or our own error", async () => {
  const { wkt } = crsOfEpsg(2263);
  const place = fc.nat(wkt.length);
  const filler = fc.constantFrom("", "]", "[", '"', ",", "0", "-", "e999", "constructor");
  await fc.assert(
    fc.asyncProperty(place, fc.nat(30), filler, async (at, cut, text) => {
      const crs = crsOfWkt(wkt.slice(0, at) + text + wkt.slice(at + cut));
      if (!crs) return;
      assert.notEqual(describeCrs(crs), "");
      cfGridMapping(crs);
      await projector(crs, geographicOf(crs)).then(
        (project) => project(Float64Array.of(1e6), Float64Array.of(2e5)),
        (error) => assert.ok(error instanceof InputError, error),
      );
    }),
    { seed: 1, numRuns: 500 },
  );
});
