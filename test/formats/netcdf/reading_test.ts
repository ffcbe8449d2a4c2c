import assert from "node:assert/strict";
import { cfDates } from "../../../src/formats/netcdf/read/time.ts";
import { openRaster } from "../../../src/formats/raster/open.ts";
import { sampleBilinear } from "../../../src/geo/resample/resample.ts";
import { Folder, testWith } from "../../support/cli.ts";
import { range } from "../../support/dense.ts";
import { assertCells, read, translate, words, writeHills } from "../raster/gdal.ts";
import { refusal } from "../support.ts";

const KINDS = ["classic", "64-bit-offset", "cdf5", "nc4"];

/** Three columns by two rows, south first, on two days. */
function write(folder, kind, variables, data, { lon = "10, 11, 12", time = "unlimited" } = {}) {
  folder.write(
    "a.cdl",
    `netcdf a { dimensions: time = ${time}; lat = 2; lon = 3;
    variables: double time(time); time:units = "days since 2020-01-30"; float lat(lat), lon(lon);
    ${variables} data: time = 0.5, 1.5; lat = 50, 52; lon = ${lon}; ${data} }`,
  );
  folder.tool("ncgen", "-k", kind, "-o", "a.nc", "a.cdl");
}

testWith("ncgen", "packed, unsigned and missing values are read in each format", async () => {
  using folder = new Folder();
  const variables = `
    short packed(time, lat, lon); packed:scale_factor = 0.5; packed:add_offset = 100.;
      packed:_FillValue = -1s; packed:missing_value = -2s, -3s; packed:valid_range = -5s, 20s;
    byte signed(time, lat, lon);
    byte unsigned(lat, lon); unsigned:_Unsigned = "true"; unsigned:_FillValue = -1b;
    short units(lat, lon); units:scale_factor = 0.1f; units:valid_range = 0.f, 50.f;
    float unwritten(lat, lon); unwritten:missing_value = 1e20;`;
  const data = `packed = 0, 0, 0, 0, 0, 0, -1, -2, -3, -4, 20, 21;
    signed = 0, 0, 0, 0, 0, 0, 1, 2, 3, -127, 5, 6; unsigned = 1, 2, 3, -1, -2, -128;
    units = 0, 500, 501, -1, 100, 200; unwritten = 1, _, 1e20, 4, 5, 6;`;
  const wanted = {
    "packed#2020-01-31": [98, 110, NaN, NaN, NaN, NaN],
    "signed#2": [-127, 5, 6, 1, 2, 3],
    "UNSIGNED": [NaN, 254, 128, 1, 2, 3],
    "units": [NaN, 10, 20, 0, 50, NaN],
    "unwritten": [4, 5, 6, 1, NaN, NaN],
  };
  for (const kind of KINDS) {
    write(folder, kind, variables, data);
    for (const [name, cells] of Object.entries(wanted)) {
      assertCells((await read(folder, `a.nc#${name}`)).cells, cells, 1e-5, `${kind} ${name}`);
    }
    const { geometry } = await read(folder, "a.nc#units");
    const place = { columns: 3, rows: 2, west: 9.5, south: 49, cellWidth: 1, cellHeight: 2 };
    assert.deepEqual(geometry, { ...place, crs: { geographic: true } });
    await assert.rejects(read(folder, "a.nc#2"), refusal(/Cannot find the variable "2": .*packed/));
    await assert.rejects(
      read(folder, "a.nc#packed"),
      refusal(/2 bands, from .* as in .*#packed#1/),
    );
  }
});

testWith("ncgen", "dimensions may come in any order", async () => {
  using folder = new Folder();
  const lengths = { time: 2, lat: 2, lon: 3 };
  const weights = { time: 100, lat: 10, lon: 1 };
  for (const order of ["time lon lat", "lon lat time", "lat time lon", "lat lon time"].map(words)) {
    const values = order.reduce(
      (sums, name) =>
        sums.flatMap((sum) => range(lengths[name]).map((i) => sum + i * weights[name])),
      [0],
    );
    for (const [kind, chunks] of [["classic", ""], ["nc4", "v:_ChunkSizes = 2, 1, 2;"]]) {
      write(folder, kind, `int v(${order}); ${chunks}`, `v = ${values};`, { time: 2 });
      const { cells } = await read(folder, "a.nc#2020-01-31T12");
      assert.deepEqual(cells, [110, 111, 112, 100, 101, 102], `${kind} ${order}`);
    }
  }
});

testWith("ncgen", "an axis may fall or cross a seam, but not be irregular", async () => {
  using folder = new Folder();
  const withLongitudes = (lon) => {
    write(folder, "classic", "int v(lat, lon);", "v = 1, 2, 3, 4, 5, 6;", { lon });
    return read(folder, "a.nc");
  };
  assert.deepEqual((await withLongitudes("12, 11, 10")).cells, [6, 5, 4, 3, 2, 1]);
  const { west, cellWidth } = (await withLongitudes("179, 180, -179")).geometry;
  assert.deepEqual([west, cellWidth], [178.5, 1]);
  await assert.rejects(
    withLongitudes("10, 11, 13"),
    refusal(/"lon": it is irregular.*cdo remapbil/),
  );
});

testWith("gdalinfo", "a grid mapping places a raster, by WKT or by its parameters", async () => {
  using folder = new Folder();
  writeHills(folder);
  translate(folder, "-a_srs EPSG:5070 -a_ullr -900000 1900000 -847000 1859000 hills.asc a.nc");
  const text = folder.tool("ncdump", "a.nc");
  const bare = text.replace(/^.*:(crs_wkt|spatial_ref) = .*\n/gm, "");
  const inKm = (cdl) =>
    cdl.replace(/([xy]):units = "m"/g, '$1:units = "km"; $1:scale_factor = 0.001');
  const wanted = Number(
    folder.tool("gdallocationinfo", ...words("-valonly -geoloc a.nc -860500 1870500")),
  );
  const point = folder.spawn("gdaltransform", words("-s_srs EPSG:5070 -t_srs EPSG:4269"), {
    input: "-860500 1870500",
  });
  const [x, y] = words(point.out).map(Number);
  for (const cdl of [text, bare, inKm(text), inKm(bare)]) {
    folder.tool("ncgen", "-o", "b.nc", folder.write("b.cdl", cdl));
    const reader = await openRaster(folder.at("b.nc"));
    assertCells(await sampleBilinear(reader, [x], [y], { geographic: true }), [wanted], 0.05);
    reader.close();
  }
});

testWith("ncgen", "dates are those that ncdump gives, in each calendar", () => {
  using folder = new Folder();
  const axes = [
    ...["standard", "proleptic_gregorian", "julian", "noleap", "all_leap", "360_day"]
      .map((
        calendar,
      ) => [calendar, "days since 1896-02-28 06:00", [-400, 0.75, 1.75, 1462, 45000.5]]),
    ["standard", "hours since 1-1-1 00:00:0.0", [17067072, 17698200]],
  ];
  for (const [calendar, units, times] of axes) {
    folder.write(
      "t.cdl",
      `netcdf t { dimensions: t = ${times.length}; variables: double t(t);
      t:units = "${units}"; t:calendar = "${calendar}"; data: t = ${times}; }`,
    );
    folder.tool("ncgen", "-o", "t.nc", "t.cdl");
    const wanted = folder.tool("ncdump", "-i", "t.nc").split("data:")[1].match(/(?<=")\d[^"]+/g);
    const found = cfDates(times, units, calendar).map((date) => date.replace(/(T00)?:00:00$/, ""));
    assert.deepEqual(found, wanted, calendar);
  }
  assert.deepEqual(cfDates([0.5, 13], "months since 1960-01-01"), [
    "1960-01-16T12:00:00",
    "1961-02-01T00:00:00",
  ]);
  assert.deepEqual(cfDates([0], "hours since 2020-01-01 09:00 +10:00"), ["2019-12-31T23:00:00"]);
  assert.deepEqual(cfDates([20200130.5], "day as %Y%m%d.%f"), ["2020-01-30T12:00:00"]);
  assert.equal(cfDates([1], "m"), undefined);
});
