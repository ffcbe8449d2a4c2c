import assert from "node:assert/strict";
import { createSeries } from "../../../src/formats/netcdf/write/series.ts";
import { crsOfEpsg } from "../../../src/formats/raster/mod.ts";
import { Outputs } from "../../../src/io/output.ts";
import { setThreadCount, threadCount } from "../../../src/linalg/threads.ts";
import { Folder, testWith } from "../../support/cli.ts";
import { assertClose, range } from "../../support/dense.ts";

const DAY_MS = 86_400_000;
const dayOf = (date) => Date.parse(date) / DAY_MS;
const daysFrom = (date, count) =>
  range(count).map((i) => ({ start: dayOf(date) + i, end: dayOf(date) + i + 1 }));
const SMALL = {
  columns: 7,
  rows: 5,
  west: -106,
  south: 38,
  cellWidth: 0.5,
  cellHeight: 0.25,
  crs: crsOfEpsg(4326),
};
const LARGE = { ...SMALL, columns: 1001, rows: 150, cellWidth: 0.01 };
const SPEC = {
  geometry: SMALL,
  title: "T",
  history: "climspline grid t.model",
  noData: -9999,
  rowsPerBand: 2,
  steps: daysFrom("2020-02-27", 4),
  variables: [{ name: "tmax", units: "degC" }, { name: "tmax_se" }],
};
const SKIPPED_STEP = 1;

function field({ columns, rows }, variable, step) {
  return Float64Array.from(
    range(columns * rows),
    (i) => step === SKIPPED_STEP || i % 97 === 3 ? NaN : 9 * Math.sin(i / 50 + variable) + step,
  );
}

/** Writes the last step first, in pieces of `height` rows from one array that is reused. */
async function write(folder, name, changes = {}, height = undefined) {
  const spec = { ...SPEC, ...changes };
  const { columns, rows } = spec.geometry;
  height ??= spec.rowsPerBand;
  using outputs = new Outputs();
  const writer = await createSeries(outputs, folder.at(name), spec);
  const reused = new Float64Array(height * columns);
  for (const step of range(spec.steps.length).reverse()) {
    for (const variable of step === SKIPPED_STEP ? [] : range(spec.variables.length)) {
      const cells = field(spec.geometry, variable, step);
      for (let row = 0; row < rows; row += height) {
        const piece = cells.subarray(row * columns, (row + height) * columns);
        reused.set(piece);
        writer.write(variable, step, row, reused.subarray(0, piece.length));
      }
    }
  }
  const warnings = await writer.finish();
  outputs.commit();
  return warnings;
}

/** Reads with the HDF5 library itself. */
async function read(folder, name, variable) {
  const h5wasm = await import("npm:h5wasm@0.10.3/node");
  await h5wasm.ready;
  const file = new h5wasm.File(folder.at(name), "r");
  try {
    return Array.from(file.get(variable).value, (value) => value === -9999 ? NaN : value);
  } finally {
    file.close();
  }
}

const expected = (geometry, variable, steps) =>
  range(steps).flatMap((step) => [...field(geometry, variable, step)].map(Math.fround));
const numbersIn = (text) => text.trim().split(/\s+/).map(Number);

Deno.test("HDF5 reads back every value, whatever the bands and the depth of the index", async () => {
  using folder = new Folder();
  const cases = [
    [SMALL, 4, 2, 2],
    [SMALL, 1, 9, 5],
    [SMALL, 4, 2, 3],
    [SMALL, 65, 5, 1],
    [SMALL, 66, 5, 5],
    [SMALL, 900, 1, 1],
    [LARGE, 3, 70, 70],
  ];
  for (const [geometry, count, rowsPerBand, height] of cases) {
    const steps = daysFrom("1969-12-30", count);
    assert.deepEqual(await write(folder, "a.nc", { geometry, steps, rowsPerBand }, height), []);
    assertClose(await read(folder, "a.nc", "tmax"), expected(geometry, 0, count), 0);
    assertClose(await read(folder, "a.nc", "tmax_se"), expected(geometry, 1, count), 0);
    assert.deepEqual(await read(folder, "a.nc", "time_bnds"), steps.flatMap(Object.values));
  }
});

Deno.test("a precision makes the file smaller, and threads do not change a byte", async () => {
  using folder = new Folder();
  const spec = { geometry: LARGE, rowsPerBand: 70, steps: daysFrom("2020-01-01", 30) };
  const variables = [{ name: "tmax", precision: 0.01 }];
  const threads = threadCount();
  try {
    for (const count of [3, 1]) {
      setThreadCount(count);
      await write(folder, `${count}.nc`, { ...spec, variables });
    }
  } finally {
    setThreadCount(threads);
  }
  await write(folder, "exact.nc", { ...spec, variables: [{ name: "tmax" }] });
  assert.ok(folder.bytes("1.nc").equals(folder.bytes("3.nc")));
  assert.ok(folder.bytes("1.nc").length < 0.6 * folder.bytes("exact.nc").length);
  const exact = await read(folder, "exact.nc", "tmax");
  const rounded = await read(folder, "3.nc", "tmax");
  assert.ok(exact.every((x, i) => Object.is(x, rounded[i]) || Math.abs(x - rounded[i]) <= 0.01));
});

Deno.test("rows never written have no data, and a value that looks like none is reported", async () => {
  using folder = new Folder();
  using outputs = new Outputs();
  const writer = await createSeries(outputs, folder.at("a.nc"), SPEC);
  writer.write(0, 0, 1, Float64Array.of(1, 2, 3, -9999, 5, 6, 7));
  for (
    const [variable, step, row, count] of [[2, 0, 0, 7], [0, 4, 0, 7], [0, 0, 4, 14], [0, 0, 0, 6]]
  ) {
    assert.throws(() => writer.write(variable, step, row, new Float64Array(count)), RangeError);
  }
  assert.match((await writer.finish()).join(), /tmax equals the no-data value, -9999, in 1 of/);
  outputs.commit();
  const cells = new Array(4 * 35).fill(NaN);
  assertClose(await read(folder, "a.nc", "tmax_se"), cells, 0);
  cells.splice(7, 7, 1, 2, 3, NaN, 5, 6, 7);
  assertClose(await read(folder, "a.nc", "tmax"), cells, 0);
});

Deno.test("a series that is abandoned leaves nothing", async () => {
  using folder = new Folder();
  {
    using outputs = new Outputs();
    const writer = await createSeries(outputs, folder.at("a.nc"), SPEC);
    writer.write(0, 0, 0, field(SMALL, 0, 0));
    assert.equal(folder.list().length, 1);
  }
  assert.deepEqual(folder.list(), []);
});

testWith("ncdump", "netCDF-C sees the axes, the compression and legal names", async () => {
  using folder = new Folder();
  const names = ["température max", "time", "気温", "雨", "bnds", "x".repeat(300)];
  const warnings = await write(folder, "a.nc", {
    variables: [...SPEC.variables, ...names.map((name) => ({ name, units: "°C" }))],
    title: "気温 \x1b[31m",
    history: "é".repeat(40_000),
  });
  assert.equal(warnings.length, names.length + 1);
  assert.match(warnings.at(-1), /history was cut/);
  const header = folder.tool("ncdump", "-hs", "a.nc");
  const lines = [
    "time = UNLIMITED ; // (4 currently)",
    "double lat_bnds(lat, bnds)",
    'tmax:units = "degC"',
    "tmax:_FillValue = -9999.f",
    "tmax:_DeflateLevel = 1",
    'v_:long_name = "気温"',
    'time_:units = "°C"',
    ':title = "気温 \\\\x1b[31m"',
    `:history = "${"é".repeat(32_500)}"`,
    ...["tmax_se", "temperature_max", "v__", "bnds_"].map((v) => `float ${v}(time, lat, lon)`),
  ];
  for (const line of lines) assert.ok(header.includes(line), line);
  assert.deepEqual((await read(folder, "a.nc", "lat_bnds")).slice(0, 4), [39.25, 39, 39, 38.75]);
  folder.tool("nccopy", "a.nc", "b.nc");
  assertClose(await read(folder, "b.nc", "tmax"), expected(SMALL, 0, 4), 0);
});

testWith("cdo", "CDO dates, selects, averages and merges a series, and appends to it", async () => {
  using folder = new Folder();
  const cdo = (words) => folder.tool("cdo", "-s", ...words.split(" "));
  const cellsOf = (words) =>
    numbersIn(cdo(`outputf,%.9g,1 -selname,tmax ${words}`)).map((x) => x === -9999 ? NaN : x);
  await write(folder, "a.nc");
  await write(folder, "b.nc", { steps: daysFrom("2020-03-02", 40) });
  assert.match(cdo("showdate a.nc"), /^\s*2020-02-27\s+2020-02-28\s+2020-02-29\s+2020-03-01\s*$/);
  assertClose(cellsOf("-seldate,2020-02-29 a.nc"), field(SMALL, 0, 2), 1e-5);
  assertClose(cellsOf("-timmean a.nc"), field(SMALL, 0, 5 / 3), 1e-5);
  const both = [...expected(SMALL, 0, 4), ...expected(SMALL, 0, 40)];
  cdo("mergetime b.nc a.nc merged.nc");
  assertClose(await read(folder, "merged.nc", "tmax"), both, 0);
  cdo("cat b.nc a.nc");
  assertClose(await read(folder, "a.nc", "tmax"), both, 0);
});

testWith("gdalinfo", "GDAL reads a step as a band, in its place", async () => {
  using folder = new Folder();
  await write(folder, "a.nc", { variables: [{ name: "tmax" }] });
  const info = JSON.parse(folder.tool("gdalinfo", "-json", "a.nc"));
  assertClose(info.geoTransform, [-106, 0.5, 0, 39.25, 0, -0.25], 1e-12);
  assert.match(info.coordinateSystem.wkt, /WGS 84/);
  const text = folder.tool("gdallocationinfo", "-valonly", "a.nc", "2", "1");
  const [first, , ...rest] = range(4).map((step) => field(SMALL, 0, step)[9]);
  assertClose(numbersIn(text), [first, -9999, ...rest], 1e-5);
});
