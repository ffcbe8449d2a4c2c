import assert from "node:assert/strict";
import fc from "fast-check";
import { InputError } from "../../../src/base/errors.ts";
import {
  createRaster,
  crsOfEpsg,
  formatByEnding,
  openRaster,
  readCrs,
} from "../../../src/formats/raster/mod.ts";
import { readKnotFile } from "../../../src/formats/stored/knot_file.ts";
import { Outputs } from "../../../src/io/output.ts";
import { Folder, testWith } from "../../support/cli.ts";
import { assertClose, range } from "../../support/dense.ts";

const GEOMETRY = {
  columns: 301,
  rows: 140,
  west: -106.5,
  south: 38.25,
  cellWidth: 0.125,
  cellHeight: 0.125,
};
const layer = (k) =>
  Float64Array.from(
    range(301 * 140),
    (i) => i % 97 === 5 ? NaN : Math.round(800 * Math.sin(i / 50 + k)) / 8,
  );

async function write(folder, name, spec = {}) {
  using outputs = new Outputs();
  const full = {
    geometry: GEOMETRY,
    title: "T",
    layers: ["jan"],
    noData: -9999,
    ...formatByEnding(name),
    ...spec,
  };
  const writer = await createRaster(outputs, folder.at(name), full);
  for (const [from, to] of [[0, 1], [1, 120], [120, 140]]) {
    writer.writeRows(full.layers.map((_, k) => layer(k).subarray(301 * from, 301 * to)));
  }
  writer.finish();
  outputs.commit();
}

async function read(folder, name, options) {
  const raster = await openRaster(folder.at(name), options);
  const { rows } = raster.geometry;
  const half = rows >> 1;
  try {
    return {
      geometry: raster.geometry,
      cells: [...await raster.readRows(0, half), ...await raster.readRows(half, rows - half)],
    };
  } finally {
    raster.close();
  }
}

function byGdal(folder, name, band = 1) {
  const info = JSON.parse(folder.tool("gdalinfo", "-json", name));
  folder.tool(
    "gdal_translate",
    "-q",
    "-of",
    "ENVI",
    "-ot",
    "Float64",
    "-b",
    String(band),
    name,
    "gdal-copy.bin",
  );
  const cells = [...new Float64Array(Uint8Array.from(folder.bytes("gdal-copy.bin")).buffer)].map((
    x,
  ) => x === -9999 ? NaN : x);
  return { info, cells, wkt: info.coordinateSystem?.wkt ?? "" };
}

const KINDS = {
  "a.asc": {},
  "narrow.asc": { text: "(7f8.3)" },
  "a.flt": {},
  "a.rst": {},
  "a.tif": {},
  "big.tif": { bigTiff: true },
  "a.nc": {},
};

testWith(
  "gdalinfo",
  "GDAL reads each kind that we write with the same values, extent and no-data",
  async () => {
    for (const [name, spec] of Object.entries(KINDS)) {
      using folder = new Folder();
      await write(folder, name, { ...spec, geometry: { ...GEOMETRY, crs: crsOfEpsg(4326) } });
      const { info, cells, wkt } = byGdal(folder, name);
      assertClose(cells, layer(0), 0, name);
      assertClose(info.geoTransform, [-106.5, 0.125, 0, 55.75, 0, -0.125], 1e-12, name);
      assert.equal(info.bands[0].noDataValue, -9999, name);
      assert.match(wkt, /WGS 84/, name);
    }
    using folder = new Folder();
    await write(folder, "a.xyz");
    folder.tool("gdal_translate", "-q", "-of", "AAIGrid", "a.xyz", "b.asc");
    const { geometry, cells } = await read(folder, "b.asc");
    assertClose([geometry.west, geometry.south, geometry.columns], [-106.5, 38.25, 301], 1e-9);
    assertClose(cells, layer(0), 0);
  },
);

testWith("gdalinfo", "bands keep their names, and projected systems pass through", async () => {
  using folder = new Folder();
  await write(folder, "plain.tif");
  folder.tool(
    "gdal_translate",
    "-q",
    "-a_srs",
    "+proj=aea +lat_1=20 +lat_2=60 +lon_0=-96 +datum=NAD83",
    "plain.tif",
    "custom.tif",
  );
  folder.write(
    "utm.prj",
    folder.tool("gdalsrsinfo", "-o", "wkt_esri", "--single-line", "EPSG:26913"),
  );
  const systems = [[crsOfEpsg(32613), /UTM zone 13N/i], [
    readCrs(folder.at("utm.prj")).crs,
    /UTM.zone.13N/i,
  ], [(await read(folder, "custom.tif")).geometry.crs, /Albers/]];
  for (const [crs, pattern] of systems) {
    const spec = { geometry: { ...GEOMETRY, crs }, layers: ["jan", "2 <&> é"] };
    await write(folder, "b.tif", spec);
    const { info, cells, wkt } = byGdal(folder, "b.tif", 2);
    assert.deepEqual(info.bands.map(({ description }) => description), spec.layers);
    assertClose(cells, layer(1), 0);
    assert.match(wkt, pattern);
    if (crs.geoKeys) continue;
    await write(folder, "b.nc", spec);
    const second = byGdal(folder, "NETCDF:b.nc:v2_");
    assertClose(second.cells, layer(1), 0);
    assert.match(second.wkt, pattern);
  }
});

testWith("gdalinfo", "we read GDAL's GeoTIFFs and binary grids", async () => {
  using folder = new Folder();
  await write(folder, "a.tif");
  const copies = [
    ["b.tif", "-co TILED=YES -co BLOCKYSIZE=32 -co COMPRESS=LZW"],
    ["c.tif", "-co COMPRESS=ZSTD -co BIGTIFF=YES -co ENDIANNESS=BIG -ot Float64"],
    ["d.tif", "-mo AREA_OR_POINT=Point -a_srs EPSG:4326"],
    ["e.tif", "-ot Int16 -scale 0 1 0 8 -a_scale 0.125 -co COMPRESS=DEFLATE -co PREDICTOR=2"],
    ["f.flt", "-of EHdr"],
    ["g.rst", "-of RST"],
    ["h.asc", "-of AAIGrid"],
  ];
  for (const [name, options] of copies) {
    folder.tool("gdal_translate", "-q", ...options.split(" "), "a.tif", name);
    const { geometry, cells } = await read(folder, name);
    assertClose(cells, layer(0), 0, name);
    assertClose(
      Object.keys(GEOMETRY).map((key) => geometry[key]),
      Object.values(GEOMETRY),
      1e-6,
      name,
    );
  }
});

testWith("gfortran", "Fortran reads our unformatted rows", async () => {
  using folder = new Folder();
  await write(folder, "rows.bin", { format: "generic" });
  folder.write("r.f90", [
    "real :: row(301)",
    "open(1, file='rows.bin', form='unformatted')",
    "read(1) row",
    "read(1) row",
    "print *, row(1), row(301)",
    "end",
  ]);
  folder.tool("gfortran", "r.f90", "-o", "r");
  assert.deepEqual(folder.tool("./r").trim().split(/\s+/).map(Number), [
    layer(0)[301],
    layer(0)[601],
  ]);
});

Deno.test("what we write, we read back; several bands need a choice", async () => {
  using folder = new Folder();
  const kinds = { ...KINDS, "text.img": { text: "(f9.3)" }, "old.img": {} };
  for (const [name, spec] of Object.entries(kinds).filter(([name]) => !name.endsWith(".nc"))) {
    await write(folder, name, spec);
    assertClose((await read(folder, name)).cells, layer(0), 0, name);
  }
  await write(folder, "two.tif", { layers: ["a", "b"] });
  await assert.rejects(read(folder, "two.tif"), /2 bands/);
  assertClose((await read(folder, "two.tif#2")).cells, layer(1), 0);
  await write(folder, "map.png", { layers: ["a", "b"] });
  assert.equal(folder.bytes("map.png").toString("latin1", 1, 4), "PNG");
});

Deno.test("ASCII grids are read as people save them, and refused by line when wrong", async () => {
  using folder = new Folder();
  const header = "ncols 3\nnrows 2\nxllcorner 10\nyllcorner 20\ncellsize 0.5\nNODATA_value -9999\n";
  const clean = `${header}1.5 -2 -9999\n4 5e1 6\n`;
  const variants = [
    clean.replaceAll("\n", "\r\n"),
    clean.replaceAll("\n", "\r"),
    Buffer.from(`\ufeff${clean}`, "utf16le"),
    `\ufeffA title\n\n${clean.replaceAll(" ", "\t").toUpperCase()}\x1a`,
    clean.replaceAll(".", ","),
    "dy 0.5\nDX 0.5\nyllcenter 20.25\nxllcenter 10.25\nnrows 2\nncols 3\nnodata_value nan\n1.5\n-2 nan 4\n50 6",
  ];
  for (const text of variants) {
    folder.write("v.asc", text);
    const { geometry: { west, south }, cells } = await read(folder, "v.asc");
    assertClose([west, south, ...cells], [10, 20, 1.5, -2, NaN, 4, 50, 6], 0);
  }
  const faults = [["1 2 3\n4 5O 6", /line 8: .*"5O"/], ["1 2 3\n4 5", /ends after 5/], [
    "1 2 3\n4 5 6 7",
    /more values/,
  ], ["1,580 2 3\n4 5 6", /decimal points/]];
  for (const [body, pattern] of faults) {
    await assert.rejects(read(folder, folder.write("w.asc", header + body) && "w.asc"), pattern);
  }
  folder.write("w.asc", clean.replace("ncols 3", "ncols 2000000000"));
  await assert.rejects(read(folder, "w.asc"), /the limit is/);
});

Deno.test("mangled rasters and knot files give a result or our own error", async () => {
  using folder = new Folder();
  for (const name of ["a.asc", "b.flt", "c.rst", "d.tif"]) await write(folder, name);
  folder.write("e.not", ["1 A", "2 B"]);
  const readers = {
    "a.asc": "a.asc",
    "b.hdr": "b.flt",
    "c.rdc": "c.rst",
    "d.tif": "d.tif",
    "e.not": undefined,
  };
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...Object.keys(readers)),
      fc.nat(400),
      fc.option(fc.nat(255)),
      async (name, place, byte) => {
        const bytes = folder.bytes(name);
        const at = name === "d.tif" ? bytes.length - 1 - place : place % bytes.length;
        folder.write(name, byte === null ? bytes.subarray(0, at) : bytes.with(at, byte));
        const attempt = Promise.try(() =>
          readers[name] ? read(folder, readers[name]) : readKnotFile(folder.at(name), ["A", "B"])
        );
        await attempt.catch((error) => assert.ok(error instanceof InputError, error.stack)).finally(
          () => folder.write(name, bytes),
        );
      },
    ),
    { seed: 2, numRuns: 300 },
  );
});
