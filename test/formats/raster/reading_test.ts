import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { InputError } from "../../../src/base/errors.ts";
import { cacheLimits } from "../../../src/formats/raster/storage/blocks.ts";
import { openRaster } from "../../../src/formats/raster/open.ts";
import { Folder, testWith } from "../../support/cli.ts";
import { range } from "../../support/dense.ts";
import { refusal } from "../support.ts";
import { assertCells, assertSame, byGdal, read, translate, words, writeHills } from "./gdal.ts";

const TILES = "-co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16";
const MASKED = "-mask mask,1 -a_nodata none";

const COPIES = {
  "big.tif": "-ot Int16 -co ENDIANNESS=BIG -co COMPRESS=LZW -co PREDICTOR=2",
  "wide.tif": `-ot Float64 -co COMPRESS=ZSTD -co PREDICTOR=2 -co BIGTIFF=YES ${TILES}`,
  "long.tif": "-ot Float32 -outsize 300 200 -r cubic -co COMPRESS=LZW -co BLOCKYSIZE=150",
  "floats.tif": "-ot Float32 -co COMPRESS=DEFLATE -co PREDICTOR=3",
  "half.tif": "-ot Float32 -a_nodata none -co NBITS=16 -co COMPRESS=PACKBITS",
  "bits.tif": "-ot UInt16 -a_nodata 0 -co NBITS=11",
  "bytes.tif": `-ot Byte -a_nodata 0 -co COMPRESS=LERC ${TILES}`,
  "inner.tif": `--config GDAL_TIFF_INTERNAL_MASK YES ${MASKED}`,
  "outer.tif": `--config GDAL_TIFF_INTERNAL_MASK NO ${MASKED}`,
  "outer.bil": `-of EHdr ${MASKED}`,
  "alpha.tif": "-ot Byte -b 1 -b mask -a_nodata none -co ALPHA=YES",
  "aux.tif": "-co PROFILE=BASELINE -a_scale 0.5 -a_offset 3",
  "heights.tif": "-a_srs EPSG:4326+5773 -a_scale 0.5 -a_offset 3",
  "scaled.asc": "-a_scale 0.5",
  "south.tif": "-a_ullr 10 20 63 61",
  "classic.nc": "-a_srs EPSG:4326 -ot Int16 -a_scale 0.5",
  "four.nc": "-a_srs EPSG:4326 -co FORMAT=NC4 -co COMPRESS=DEFLATE -co WRITE_BOTTOMUP=NO",
};

testWith("gdalinfo", "rasters are read as GDAL reads them, whatever their options", async () => {
  using folder = new Folder();
  writeHills(folder);
  for (const [name, options] of Object.entries(COPIES)) {
    translate(folder, `${options} hills.asc ${name}`);
    assertSame(await read(folder, name), byGdal(folder, name), name);
  }
  const hills = await read(folder, "hills.asc");
  for (const options of ["-co SPARSE_OK=TRUE", "-co COMPRESS=LERC_DEFLATE"]) {
    const warp = `-q -overwrite -ot Float32 -dstnodata nan ${TILES} ${options} hills.asc nan.tif`;
    folder.tool("gdalwarp", ...words(warp));
    assertSame(await read(folder, "nan.tif"), hills, options);
  }
  assert.deepEqual(
    (await read(folder, "outer.tif")).files,
    ["outer.tif", "outer.tif.msk"].map(folder.at),
  );
});

testWith("gdalinfo", "files beside a raster place it and give its system", async () => {
  using folder = new Folder();
  writeHills(folder);
  translate(folder, "-a_srs EPSG:4269 -co PROFILE=BASELINE -co TFW=YES hills.asc a.tif");
  assert.equal((await read(folder, "a.tif")).geometry.crs.epsg, 4269);
  Deno.removeSync(folder.at("a.tif.aux.xml"));
  assertSame(await read(folder, "a.tif"), byGdal(folder, "a.tif"), "world file");
  folder.write("a.tfw", ["1", "0.2", "0.2", "-1", "0", "0"]);
  await assert.rejects(read(folder, "a.tif"), refusal(/rotated/));
  folder.write("a.tfw", ["1", "0", "O", "-1", "0", "0"]);
  await assert.rejects(read(folder, "a.tif"), refusal(/a\.tfw, line 3: .*"O"/));

  const corners = [-2 - 1 / 2400, -9 + 1 / 2400, -1 + 1 / 2400, -10 - 1 / 2400].join(" ");
  translate(
    folder,
    `-ot Int16 -a_srs EPSG:4326 -outsize 1201 1201 -a_ullr ${corners} hills.asc S10W002.hgt`,
  );
  folder.write("s10w002.hgt.gz", gzipSync(folder.bytes("S10W002.hgt")));
  assertSame(await read(folder, "s10w002.hgt.gz"), byGdal(folder, "S10W002.hgt"), "SRTM");
  folder.write("cut.asc.gz", gzipSync(folder.bytes("hills.asc")).subarray(0, 300));
  await assert.rejects(read(folder, "cut.asc.gz"), refusal(/cut\.asc\.gz: Cannot unpack/));
});

Deno.test("a header decides the sign, the bands and the flag value", async () => {
  using folder = new Folder();
  const header = ["ncols 2", "nrows 1", "ulxmap 0", "ulymap 0", "xdim 1", "ydim 1", "nbits 16"];
  const cells = async (lines, name = "a.bil") => {
    folder.write("a.hdr", [...header, ...lines]);
    return (await read(folder, name)).cells;
  };
  folder.write("a.bil", new Uint16Array([40000, 7]));
  assert.deepEqual(await cells(["byteorder I"]), [40000, 7]);
  assert.deepEqual(await cells(["byteorder I", "nodata -9999"]), [40000 - 65536, 7]);
  await assert.rejects(cells([]), refusal(/BYTEORDER I/));
  folder.write("a.bil", new Uint16Array([9, 1, 2, 3, 4]));
  const bands = ["byteorder I", "nbands 2", "skipbytes 2"];
  assert.deepEqual(await cells(bands, "a.bil#2"), [3, 4]);
  assert.deepEqual(await cells([...bands, "layout BIP"], "a.hdr#2"), [2, 4]);

  folder.write("b.rst", new Uint8Array([0, 5]));
  const idrisi = "data type : byte\nfile type : binary\ncolumns : 2\nrows : 1\n" +
    "min. X : 0\nmax. X : 2\nmin. Y : 0\nmax. Y : 1\nflag value : 0\nflag def'n : ";
  for (const [meaning, first] of [["none", 0], ["background", NaN]]) {
    folder.write("b.rdc", idrisi + meaning);
    assert.deepEqual((await read(folder, "b.rst")).cells, [first, 5]);
  }
});

testWith("gdalinfo", "other formats are named, with a command that converts them", async () => {
  using folder = new Folder();
  writeHills(folder);
  const others = [
    ["a.jp2", "-of JP2OpenJPEG", /JPEG 2000/],
    ["b.grb", "-of GRIB -a_srs EPSG:4326", /GRIB/],
    ["c.img", "-of HFA", /Erdas/],
    ["d.gpkg", "-of GPKG", /GeoPackage/],
    ["e.vrt", "-of VRT", /VRT/],
    ["f.grd", "-of GSAG", /Surfer/],
    ["g.bil", "-of ENVI", /ENVI/],
    ["h.png", "-of PNG", /PNG/],
    ["i.tif", "-co COMPRESS=JPEG", /JPEG/],
  ];
  for (const [name, options, pattern] of others) {
    translate(folder, `-ot Byte ${options} hills.asc ${name}`);
    Deno.renameSync(folder.at(name), folder.at(name.replace(/^[^g]/, "it's $&")));
    const error = await read(folder, name.replace(/^[^g]/, "it's $&")).catch((error) => error);
    refusal(pattern)(error);
    assert.match(error.reason, /gdal_translate/);
  }
  const { reason } = await read(folder, "it's c.img").catch((error) => error);
  folder.tool("sh", "-c", reason.slice(reason.indexOf("gdal_translate")));
  assert.equal((await read(folder, "it's c.tif")).geometry.columns, 53);
});

testWith("gdalinfo", "any window is read in any order, however small the cache", async () => {
  using folder = new Folder();
  using restoring = new DisposableStack();
  restoring.adopt({ ...cacheLimits }, (limits) => Object.assign(cacheLimits, limits));
  Object.assign(cacheLimits, { least: 3000, most: 6000 });
  writeHills(folder);
  const { cells } = await read(folder, "hills.asc");
  folder.write("a.asc.gz", gzipSync(folder.bytes("hills.asc")));
  translate(
    folder,
    `-b mask -b 1 -co COMPRESS=DEFLATE ${TILES} -a_nodata -9999 -ot Int16 hills.asc a.tif`,
  );
  translate(folder, "-of EHdr hills.asc a.bil");
  translate(folder, "-a_srs EPSG:4326 hills.asc a.nc");
  const span = (count) =>
    fc.tuple(fc.nat(count - 1), fc.nat(count - 1)).map((
      [a, b],
    ) => [Math.min(a, b), Math.abs(a - b) + 1]);
  for (const name of ["hills.asc", "a.asc.gz", "a.tif#2", "a.bil", "a.nc"]) {
    const reader = restoring.adopt(await openRaster(folder.at(name)), (each) => each.close());
    const property = fc.asyncProperty(
      span(53),
      span(41),
      async ([column, columns], [row, rows]) => {
        const wanted = range(rows).flatMap((i) =>
          cells.slice(53 * (row + i) + column).slice(0, columns)
        );
        assertCells(await reader.readWindow({ column, row, columns, rows }), wanted, 0, name);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 60 });
  }
});

testWith("gdalinfo", "a damaged raster gives a result or our own error", async () => {
  using folder = new Folder();
  writeHills(folder);
  const names = ["big.tif", "bytes.tif", "inner.tif", "wide.tif", "classic.nc", "four.nc"];
  for (const name of names) translate(folder, `${COPIES[name]} hills.asc ${name}`);
  const damage = fc.tuple(fc.constantFrom(...names), fc.nat(1500), fc.option(fc.nat(255)));
  const property = fc.asyncProperty(damage, async ([name, place, byte]) => {
    const bytes = folder.bytes(name);
    const at = place % bytes.length;
    folder.write(`bad-${name}`, byte === null ? bytes.subarray(0, at) : bytes.with(at, byte));
    const error = await read(folder, `bad-${name}`).then(() => undefined, (error) => error);
    assert.ok(error instanceof InputError || (!error && byte !== null), error?.stack);
  });
  await fc.assert(property, { seed: 3, numRuns: 400 });
});
