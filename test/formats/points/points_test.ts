import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readShapefilePoints } from "../../../src/formats/points/shapefile.ts";
import { readShapefile } from "../../../src/formats/polygons/shapefile.ts";
import { crsOfEpsg } from "../../../src/geo/crs/crs.ts";
import { readSites } from "../../../src/read/table/table.ts";
import { Folder, testWith } from "../../support/cli.ts";
import { refusal } from "../support.ts";
import {
  assertSurvives,
  damaged,
  dbase,
  doubles,
  integers,
  multipoint,
  oneDamaged,
  read,
  shape,
  shapes,
  writeParts,
} from "./support.ts";

const point = (coordinates, properties, more) => ({
  type: "Feature",
  geometry: coordinates && { type: "Point", coordinates },
  properties,
  ...more,
});
const collection = (features, more) =>
  JSON.stringify({ type: "FeatureCollection", ...more, features });

const FEATURES = [
  point([7.25, 46.5, 1580], { station: "007", name: "Säntis", rain: 1.125 }),
  point([8, 47, 410.5], { station: "012", name: "Bern, Nord", rain: null }),
];
const ROWS = ["007,Säntis,1.125,7.25,46.5,1580", "012,Bern, Nord,,8,47,410.5"];

const FIELDS = [["ID", "C", 6], ["RAIN", "N", 9], ["OPENED", "D", 8], ["AUTO", "L", 1]];
const LAYER = {
  ...shapes([shape(11, 7, 46, 900, 0), shape(11, 8, 47, 5, 0), shape(0), shape(11, 9, 48, 20, 0)]),
  dbf: dbase(FIELDS, [
    [" ", "007", "   12.500", "19990131", "T"],
    ["*", "gone", "1", "", "F"],
    [" ", "lost", "2", "", "F"],
    [" ", "\xcc\xe8\xf0", "*********", "00000000", "?"],
  ]),
  cpg: "ANSI 1251",
};
const RING = [0, 0, 0, 1, 1, 1, 0, 0];
const POLYGON = Buffer.concat([
  shape(5, 0, 0, 1, 1),
  integers(2, 8, 0, 4),
  doubles(...RING, ...RING),
]);

Deno.test("GeoJSON's points are stations, in a collection or a line each", async () => {
  using folder = new Folder();
  const texts = [collection(FEATURES), FEATURES.map((each) => `\x1e${JSON.stringify(each)}`)];
  for (const text of texts) {
    const { header, rows, said } = await read(folder.write("a.txt", text));
    assert.equal(header, "station,name,rain,lon,lat,elevation");
    assert.deepEqual(rows, ROWS);
    assert.match(said, /elevation from the points' Z/);
  }
});

Deno.test("the geometry gives the position, and an attribute the elevation", async () => {
  using folder = new Folder();
  const features = [
    point([7, 46, 99], { Longitude: 7.01, lon: 700, lat: 46, ALT: 5 }, { id: "a" }),
  ];
  const { header, rows, said } = await read(folder.write("a.json", collection(features)));
  assert.equal(header, "lon,lat,Longitude,lon_attribute,ALT,id");
  assert.deepEqual(rows, ["7,46,7.01,700,5,a"]);
  assert.match(said, /now lon_attribute/);
  const flat = await read(
    folder.write("b.json", collection([point([7, 46, 0], { STAID: 4 }, { id: 0 })])),
  );
  assert.equal(flat.header, "STAID,fid,lon,lat");
});

Deno.test("Python's NaN in GeoJSON is no value, but stays in text", async () => {
  using folder = new Folder();
  const text = collection([point([7, 46], { name: 'a "NaN" b', rain: 0 })]).replace(":0", ":NaN");
  assert.deepEqual((await read(folder.write("a.json", text))).rows, ['a "NaN" b,,7,46']);
});

Deno.test("projected points are x and y, and their system is named", async () => {
  using folder = new Folder();
  const features = [point([500000, 4400000], { id: 1 })];
  const crs = { type: "name", properties: { name: "urn:ogc:def:crs:EPSG::32613" } };
  const stated = await read(folder.write("a.geojson", collection(features, { crs })));
  assert.equal(stated.header, "id,x,y");
  assert.match(stated.said, /UTM zone 13N.*--crs EPSG:32613/);
  const unstated = await read(folder.write("b.geojson", collection(features)));
  assert.equal(unstated.header, "id,x,y");
  assert.match(unstated.table.warnings[0], /too large for longitude and latitude/);
  const parts = { ...shapes([shape(1, 30, 40)]), prj: crsOfEpsg(32613).wkt };
  const { header, said } = await read(writeParts(folder, "c", parts));
  assert.equal(header, "x,y");
  assert.match(said, /--crs \S+c\.prj/);
});

Deno.test("features that are not points are named, and faulty ones refused", async () => {
  using folder = new Folder();
  const other = (type, coordinates) => ({ type: "Feature", geometry: { type, coordinates } });
  const line = other("LineString", [[0, 0], [1, 1]]);
  const features = [
    other("MultiPoint", [[1, 2]]),
    point(null, {}),
    line,
    other("MultiPoint", [[1, 2], [3, 4]]),
  ];
  const { rows, table } = await read(folder.write("a.geojson", collection(features)));
  assert.deepEqual(rows, ["1,2"]);
  assert.match(table.warnings.join(), /no position.*number 2.*a line.*number 3.*several points/);
  const faults = [
    [collection([line]), /Cannot find any points: its features have a line/],
    [collection([]), /it is empty/],
    [collection([FEATURES[0], point(["7", 46], {})]), /feature 2 has .* for a point/],
    [collection(FEATURES).slice(0, -9), /Cannot read it as GeoJSON/],
  ];
  for (const [text, pattern] of faults) {
    await assert.rejects(read(folder.write("b.geojson", text)), refusal(pattern));
  }
});

Deno.test("a shapefile gives its attributes, without deleted and empty records", async () => {
  using folder = new Folder();
  const path = writeParts(folder, "in/a", LAYER);
  for (const name of [path, folder.at("in")]) {
    const { header, rows, said, table } = await read(name);
    assert.equal(header, "ID,RAIN,OPENED,AUTO,lon,lat,elevation");
    assert.deepEqual(rows, ["007,12.5,1999-01-31,true,7,46,900", "Мир,,,,9,48,20"]);
    assert.match(said, /1 feature with no position[^]*1 record marked as deleted/);
    assert.deepEqual(table.inputs.map((input) => input.slice(-3)).sort(), [
      "cpg",
      "dbf",
      "shp",
      "shx",
    ]);
  }
  assert.equal((await readSites(path, {})).length, 2);
  await assert.rejects(read(folder.at("in/a.dbf")), refusal(/name its \.shp/));
  folder.write("in/a.dbf", dbase(FIELDS, [[" ", "1", "", "", ""]]));
  await assert.rejects(read(path), refusal(/its 4 shapes to the 1 record /));
});

Deno.test("every kind of point is read, and a measure is no height", async () => {
  using folder = new Folder();
  const kinds = [
    [shape(21, 1, 2, 77), "1,2"],
    [multipoint(8, 1, 1, 2), "1,2"],
    [multipoint(28, 1, 1, 2, 0, 0, 77), "1,2"],
    [multipoint(18, 1, 1, 2, 0, 0, 300), "1,2,300"],
    [shape(11, 1, 2, -1e39), "1,2"],
  ];
  for (const [record, row] of kinds) {
    assert.deepEqual((await read(writeParts(folder, "a", shapes([record])))).rows, [row]);
  }
});

Deno.test("a .dbf's code page comes from --encoding, its .cpg, its header or its bytes", async () => {
  using folder = new Folder();
  const named = (text, language) => dbase([["N", "C", 9]], [[" ", text]], language);
  const cases = [
    [{ dbf: named("\x93\x8c\x8b\x9e"), cpg: "932\r\n" }, {}, "東京"],
    [{ dbf: named("\xa3\xf3d\x9f", 0xc8) }, {}, "Łódź"],
    [{ dbf: named("\xb1\xb1\xbe\xa9", 0x57) }, {}, "北京"],
    [{ dbf: named("K\xf6ln"), cpg: "88591" }, {}, "Köln"],
    [{ dbf: named("\xa3\xf3d\x9f"), cpg: "UTF-8" }, { encoding: "windows-1250" }, "Łódź"],
  ];
  for (const [i, [parts, options, name]] of cases.entries()) {
    const path = writeParts(folder, `a${i}`, { ...shapes([shape(1, 1, 2)]), ...parts });
    assert.deepEqual((await read(path, options)).rows, [`${name},1,2`]);
  }
});

Deno.test("points serve as a list of stations, and a boundary beside tables is passed over", async () => {
  using folder = new Folder();
  const stations = folder.write("list.geojson", collection(FEATURES));
  const observed = folder.write("in/a.csv", ["station,tmax", "12,3.5"]);
  const joined = await read(observed, { stations });
  assert.deepEqual(joined.rows, ["012,3.5,Bern, Nord,,8,47,410.5"]);
  writeParts(folder, "in/edge", shapes([POLYGON]));
  writeParts(folder, "in/list", {
    ...shapes([shape(1, 8, 47)]),
    dbf: dbase([["ID", "N", 3]], [[" ", "12"]]),
  });
  const { rows, said } = await read(folder.at("in"), { values: "tmax" });
  assert.deepEqual(rows, ["12,3.5,8,47"]);
  assert.match(said, /Passed over \S+edge\.shp/);
  await assert.rejects(read(folder.at("in/edge.shp")), refusal(/its features have a polygon/));
});

testWith("ogr2ogr", "GDAL's shapefiles read as their source does, loose or zipped", async () => {
  using folder = new Folder();
  folder.write("a.geojson", collection(FEATURES));
  folder.tool("ogr2ogr", "a.shp", "a.geojson");
  folder.tool("ogr2ogr", "-lco", "ENCODING=UTF-8", "-nlt", "MULTIPOINTZ", "b.shp.zip", "a.geojson");
  for (const name of ["a.shp", "b.shp.zip"]) {
    assert.deepEqual((await read(folder.at(name))).rows, ROWS, name);
  }
});

testWith("ogr2ogr", "the commands that convert a GeoPackage and SQLite work", async () => {
  using folder = new Folder();
  folder.write("a.geojson", collection(FEATURES));
  const cases = [["b.gpkg", /a GeoPackage/, "b.geojson", ROWS[0]], [
    "c.sqlite",
    /SQLite/,
    "c.csv",
    "007,Säntis,1.125",
  ]];
  for (const [name, format, result, row] of cases) {
    folder.tool("ogr2ogr", name, "a.geojson");
    const { message } = await read(folder.at(name)).catch((error) => error);
    assert.match(message, format);
    folder.tool("sh", "-c", /ogr2ogr [^(]*/.exec(message)[0]);
    assert.equal((await read(folder.at(result))).rows[0], row);
  }
});

Deno.test("formats that are not read are named by their content", async () => {
  using folder = new Folder();
  const starts = [
    ["PAR1\x15\x04\x15\0", /Cannot read Parquet.*read_parquet/],
    ["ARROW1\0\0", /Arrow or Feather.*read_feather/],
    ["\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0", /old Excel workbook.*\.xlsx/],
    ["X\n\0\0\0\x03", /\.rds.*readRDS/],
  ];
  for (const [start, pattern] of starts) {
    await assert.rejects(
      read(folder.write("a.bin", Buffer.from(start, "latin1"))),
      refusal(pattern),
    );
  }
  assert.equal((await read(folder.write("a.csv", ["PAR1,CDF", "1,2"]))).header, "PAR1,CDF");
});

Deno.test("damaged shapefiles of points give a table or our own error", async () => {
  const whole = { ...LAYER, prj: crsOfEpsg(4326).wkt };
  const { shx: _, ...unindexed } = {
    ...whole,
    ...shapes(Array(4).fill(multipoint(18, 1, 1, 2, 0, 0, 3))),
  };
  for (const sample of [whole, unindexed]) {
    await assertSurvives(oneDamaged(sample), (parts) => {
      const entries = Object.entries(parts)
        .map((
          [ending, bytes],
        ) => [ending, { file: ending, path: ending, bytes: Buffer.from(bytes) }]);
      assert.ok(readShapefilePoints(Object.fromEntries(entries), {}).rows.length <= 4);
    }, 600);
  }
});

Deno.test("damaged shapefiles of polygons give finite rings or our own error", async () => {
  const { shp, shx } = shapes([POLYGON, shape(0), POLYGON]);
  const dbf = dbase([["N", "C", 1]], [[" ", "a"], [" ", "b"], ["*", "c"]]);
  for (const sample of [{ shp, shx, dbf }, { shp }]) {
    await assertSurvives(oneDamaged(sample), (parts) => {
      const numbers = readShapefile(parts, "a.shp").flat().flatMap((ring) => [...ring]);
      assert.ok(numbers.every(Number.isFinite) && 8 * numbers.length <= shp.length);
    }, 600);
  }
});

Deno.test("damaged GeoJSON gives a table or our own error", async () => {
  using folder = new Folder();
  const sample = Buffer.from(collection(FEATURES));
  await assertSurvives(damaged(sample), (bytes) => read(folder.write("a.geojson", bytes)));
});
