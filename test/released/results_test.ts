/** Types can outlive the code behind them, so these pass every released option, and read the results. */
import assert from "node:assert/strict";
import * as library from "../../src/mod.ts";
import { Folder } from "../support/cli.ts";
import { assertFieldsKept } from "./promised.ts";
import { writeFaulty, writeRows, writeSparse } from "./stations.ts";

const LAPSE = { spline: "lon,lat", covariates: "elevation/1000" };
const READING = { delimiter: ",", decimal: "point", encoding: "utf-8" };
const HOLDING_OUT = { blocks: 6, folds: 3, seed: 2 };
const CALCULATING = {
  surfaces: "jul",
  errors: "prediction",
  maxError: 100,
  backTransform: true,
  biasCorrection: true,
  exact: true,
};

function assertKept(name, ...results) {
  assertFieldsKept("results.txt", name, results);
}

function fitRain(folder) {
  return library.fit(folder.at("rain.csv"), { ...LAPSE, values: "jul", transform: "sqrt" });
}

Deno.test("fit takes its options, and a model and its job keep their fields", async () => {
  using folder = new Folder("colorado");
  const table = folder.at("tmax.csv");
  const complete = library.readStations(table).filter((row) => !Object.values(row).includes(NaN));
  const long = complete.flatMap(({ station, lon, lat, jun, jul }) => [
    { station, lon, lat, month: "jun", tmax: jun },
    { station, lon, lat, month: "jul", tmax: jul },
  ]);
  const fits = [
    [table, {
      ...LAPSE,
      ...READING,
      values: ["jun", "jul"],
      label: "station",
      variances: "elevation",
      title: "Summer",
      units: "mm,lon=degrees,lat=degrees",
      transform: "log",
      order: 2,
      smoothing: "gml",
      commonRho: true,
      knots: 30,
      refineKnots: true,
      limits: "lon=-110:-100:1",
      anisotropy: [30, 2],
      missing: -9999,
      missingBelow: -99,
      flags: folder.write("one.flg", ["028468 1 0"]),
    }],
    [table, { ...LAPSE, values: "jun:aug", smoothing: "rho=0.1,signal=30,mse=0.5" }],
    [complete, {
      ...LAPSE,
      values: "jun:jul",
      surfaceSpline: "jan:feb",
      surfaceCovariates: "mar:apr",
    }],
    [table, { ...LAPSE, values: "jul", patches: 60 }],
    [long, { spline: "lon,lat", values: "tmax", by: "month" }],
    [writeSparse(folder), { ...LAPSE, values: "z" }],
  ];
  const models = [];
  for (const [stations, options] of fits) {
    models.push(await library.fit(stations, options));
  }
  assertKept("fit", ...models);
});

Deno.test("stations, knots and stored models keep their fields", async () => {
  using folder = new Folder("colorado");
  const path = writeRows(folder, "one.csv", [{ station: "007", height: 12 }]);
  assertKept("readStations", library.readStations(path, READING));

  const model = await fitRain(folder);
  assertKept("chooseKnots", await library.chooseKnots(model.job, { knots: 20 }));

  library.save(model, folder.at("rain.model"));
  library.save(model, folder.at("rain.sur"));
  const whole = library.load(folder.at("rain.model"));
  const bare = library.load(folder.at("rain.sur"), { cov: folder.at("rain.cov") });
  assertKept("load", whole, bare);
});

Deno.test("the result of a command file keeps its fields", () => {
  using folder = new Folder("examples/sine");
  // A command file's names are relative to the working folder, so this needs its own process.
  folder.write("job.ts", [
    'const options = { dialect: "splina-4.37" };',
    'const { log, model } = await runCommands("splina", "01-splina.cmd", options);',
    'const again = await fit("01-splina.cmd", options);',
    "console.log(JSON.stringify({ log, model: { ...model, job: undefined }, again: again.title }));",
  ]);
  const { again, ...result } = JSON.parse(folder.ok("run", "job.ts"));
  assert.equal(again, result.model.title);
  assertKept("runCommands", result);
});

Deno.test("predictions and grids keep their fields", async () => {
  using folder = new Folder("colorado");
  const model = await fitRain(folder);
  const sites = [{ name: "Boulder", lon: -105.3, lat: 40, height: 1650 }];
  const renamed = { ...CALCULATING, with: { elevation: "height" } };
  assertKept(
    "predict",
    await library.predict(model, sites, renamed),
    await library.predict(model, sites, { ...renamed, errors: "model95" }),
  );

  const dem = folder.at("dem.asc");
  const onDem = { ...CALCULATING, with: { elevation: dem }, mask: dem, crs: "EPSG:4326" };
  const level = { with: "elevation=1500", axes: "lon,lat", extent: [-106, 38, -104, 40], cell: 1 };
  assertKept("grid", await library.grid(model, onDem), await library.grid(model, level));

  const output = folder.at("rain.tif");
  assertKept("saveGrid", await library.saveGrid(model, { ...onDem, output, fill: -1 }));
  assertKept("readRaster", await library.readRaster(`${output}#1`));
});

Deno.test("residuals, curves, charts and scores keep their fields", async () => {
  using folder = new Folder("colorado");
  const model = await fitRain(folder);
  assertKept("residuals", library.residuals(model, { surface: "jul", top: 3 }));
  assertKept("gcvCurve", library.gcvCurve(model, "jul"));
  assertKept("validate", library.validate(model, HOLDING_OUT));
  assertKept("compare", library.compare(model, { ...HOLDING_OUT, elevation: "elevation/1000" }));

  const drawing = { surface: 1, dem: folder.at("dem.asc"), width: 60, height: 20, ascii: true };
  for (const chart of ["gcv", "signal", "histogram", "fitted", "stations", "map", "errors"]) {
    assertKept("plot", await library.plot(model, chart, drawing));
  }
});

Deno.test("a screening keeps its fields", async () => {
  using folder = new Folder("colorado");
  const model = await library.fit(writeFaulty(folder), { ...LAPSE, values: "jan:dec" });
  const options = { threshold: 4, dem: folder.at("dem.asc"), elevation: "elevation/1000" };
  assertKept("screen", await library.screen(model, options));
});

Deno.test("a fault in a file is an InputError that gives its place", async () => {
  using folder = new Folder("colorado");
  const table = folder.write("bad.csv", folder.text("tmax.csv").replace("1385", "high"));
  const error = await library.fit(table, { ...LAPSE, values: "jul" }).catch((error) => error);
  assert.ok(error instanceof library.InputError);
  assert.equal(error.name, "InputError");
  assert.equal(error.file, table);
  assert.equal(error.line, 3);
  assert.equal(error.message, `${table}, line 3: ${error.reason}`);
});
