import assert from "node:assert/strict";
import { samplesOf } from "../../src/assess/automatic/samples.ts";
import { quantityOfName } from "../../src/data/measure.ts";
import { fit, predict, validate } from "../../src/mod.ts";
import { fromFitJob } from "../../src/model/fit_job.ts";
import { COMMAND, Folder } from "../support/cli.ts";
import { assertClose, range } from "../support/dense.ts";
import { randomJob } from "../support/jobs.ts";
import { normals, rmse, scatter, toCsv } from "../support/networks.ts";

const report = (folder, ...words) => JSON.parse(folder.ok("fit", ...words, "--auto", "--json"));
const chosen = ({ choice }) =>
  choice.trials.filter((trial) => trial.chosen).map(({ name }) => name);

function network(valueAt, count = 120) {
  const noise = normals(2);
  return scatter(count, 1).map((site) => ({ ...site, v: valueAt(site) + 0.1 * noise() }));
}
const waves = ({ lon, lat }) => 3 * Math.sin(2 * lon) * Math.cos(2 * lat);

Deno.test("the options that it prints give the same model without --auto", () => {
  using folder = new Folder("colorado");
  for (const table of ["tmax.csv", "rain.csv"]) {
    const automatic = report(folder, table, "--dem", "dem.asc", "-o", "a.model");
    const line = `"$@" fit ${table} ${automatic.choice.options} -o b.model --json`;
    const explicit = JSON.parse(folder.tool("sh", "-c", line, "sh", ...COMMAND));
    assert.equal(explicit.choice, undefined);
    assert.equal(automatic.transform, table === "rain.csv" ? "sqrt" : "none");
    assert.equal(automatic.surfaces.length, 12);
    for (const key of ["signal", "rtgcv"]) {
      const [own, other] = [automatic, explicit].map((each) => each.surfaces.map((s) => s[key]));
      assertClose(other, own, 1e-4, key);
    }
    folder.write("site.csv", ["lon,lat", "-106.2,39.1"]);
    for (const name of ["a", "b"]) {
      folder.ok("predict", `${name}.model`, "site.csv", "-o", `${name}.csv`);
    }
    assertClose(folder.rows("b.csv")[1], folder.rows("a.csv")[1], 1e-5);
  }
});

Deno.test("on Colorado it beats the guide's model at stations left out", async () => {
  using folder = new Folder("colorado");
  const score = async (options) =>
    (await validate(await fit(folder.at("tmax.csv"), options), { blocks: 10 })).overall;
  const automatic = await score({ auto: true });
  const guide = await score({ spline: "lon,lat,elevation/1000", values: "jan:dec" });
  assert.ok(automatic.rmse < guide.rmse, `${automatic.rmse}, ${guide.rmse}`);
  assertClose(automatic.coverage, 0.95, 0.03);
});

Deno.test("elevation's scale follows the data", () => {
  using folder = new Folder();
  folder.write("flat.csv", toCsv(network((site) => waves(site) - site.elevation / 200)));
  folder.write("layered.csv", toCsv(network((site) => 3 * Math.sin(site.elevation / 200))));
  assert.deepEqual(chosen(report(folder, "flat.csv")), ["10 km a km"]);
  assert.deepEqual(chosen(report(folder, "layered.csv")), ["1000 km a km"]);
});

Deno.test("x and y may be in any unit, and elevation absent", async () => {
  const rows = network((site) => waves(site) + Math.sin(site.elevation / 500));
  const inUnit = (unit) =>
    rows.map(({ lon, lat, ...rest }) => ({ x: lon * unit, y: lat * unit, ...rest }));
  const valuesIn = async (unit) => {
    const sites = inUnit(unit).slice(0, 20).map(({ v: _, ...site }) => site);
    const model = await fit(inUnit(unit).slice(20), { auto: true });
    return (await predict(model, sites)).map(({ v }) => v);
  };
  assertClose(await valuesIn(1e5), await valuesIn(1e-2), 1e-6);
  const bare = await fit(network(waves).map(({ elevation: _, ...row }) => row), { auto: true });
  assert.ok((await validate(bare)).overall.rmse < 0.5);
});

Deno.test("whatever is given is kept", () => {
  using folder = new Folder("colorado");
  const given = [
    "--order",
    "3",
    "--transform",
    "none",
    "--smoothing",
    "signal=40",
    "--knots",
    "90",
  ];
  const own = report(folder, "rain.csv", ...given, "-s", "lon,lat", "-v", "jul");
  assert.deepEqual([own.order, own.transform, own.knots], [3, "none", 90]);
  assert.deepEqual([own.spline, own.covariates], [["lon", "lat"], ["elevation/1000"]]);
  assertClose(own.surfaces.map(({ signal }) => signal), [40], 1e-3);
});

Deno.test("with --no-clean it names a bad station, and rejects nothing", () => {
  using folder = new Folder("colorado");
  const lines = folder.lines("tmax.csv");
  const cells = lines[50].split(",");
  const warmed = cells.map((cell, j) => j > 3 && cell ? Number(cell) + 9 : cell);
  folder.write("bad.csv", lines.with(50, warmed.join()));
  const bad = report(folder, "bad.csv", "--no-clean");
  assert.match(bad.choice.screening, new RegExp(`suspect station.*${cells[0]}`));
  const points = ({ surfaces }) => surfaces.map((surface) => surface.points);
  assert.deepEqual(points(bad), points(report(folder, "tmax.csv")));
});

Deno.test("it finds a long table's dates, and censors daily rain", () => {
  using folder = new Folder();
  const rows = scatter(40, 1).flatMap((site) =>
    range(5).map((d) => ({
      ...site,
      date: `2020-03-0${d + 1}`,
      amount: Math.max(0, waves({ ...site, lon: site.lon + d })) ** 2,
    }))
  );
  folder.write("long.csv", toCsv(rows));
  const { choice, surfaces } = report(folder, "long.csv");
  assert.equal(surfaces[4].name, "2020-03-05");
  assert.equal(choice.quantity, "rain");
  assert.match(choice.options, /--time date .*--censored/);
});

Deno.test("it says what it cannot find, or choose between", () => {
  using folder = new Folder();
  folder.write("a.csv", ["e,n,v", "1,2,3"]);
  folder.write("b.csv", ["lon,lat,tmax,prcp", "1,2,3,4"]);
  folder.write("c.csv", ["lon,lat,jan,feb", "1,2,3,4", "2,3,4,5x", "3,1,4,5"]);
  folder.refuses(["fit", "c.csv", "--auto"], /line 3.*5x/s);
  folder.refuses(["fit", "a.csv", "--auto"], /Cannot find the position.*--spline/s);
  folder.refuses(["fit", "b.csv", "--auto"], /tmax, prcp, which are of different kinds/s);
});

Deno.test("--validation, compare and screen take the automatic model", () => {
  using folder = new Folder("colorado");
  const lines = folder.lines("tmax.csv");
  folder.write("train.csv", lines.filter((_, i) => i % 5 !== 1));
  folder.write("test.csv", lines.filter((_, i) => i === 0 || i % 5 === 1));
  const tested = report(folder, "train.csv", "--dem", "dem.asc", "--validation", "test.csv");
  assert.ok(tested.validation.every(({ points, rmse }) => points > 40 && rmse < 1.3));

  const compare = ["compare", "tmax.csv", "--auto", "-v", "jul", "-o", "best.cmd", "--json"];
  const { models } = JSON.parse(folder.ok(...compare));
  assert.equal(models.filter(({ name }) => name === "the automatic model").length, 1);
  assert.ok(models.length > 6);
  folder.ok("validate", "best.cmd");

  const cells = lines[50].split(",");
  folder.write("bad.csv", lines.with(50, cells.with(3, Number(cells[3]) + 900).join()));
  const { suspects } = JSON.parse(folder.ok("screen", "bad.csv", "--auto", "--json"));
  const [explanation] = suspects[0].explanations;
  assertClose(explanation.elevation, Number(cells[3]), 250);
});

Deno.test("a large job is tuned on whole districts, and some of its surfaces", () => {
  const job = fromFitJob(randomJob({ points: 5000, surfaces: 40 }));
  const samples = samplesOf(job);
  assert.equal(samples.length, 6);
  const area = ({ stations }) =>
    [0, 1].map((v) => Math.max(...stations.columns[v]) - Math.min(...stations.columns[v]))
      .reduce((a, b) => a * b);
  for (const sample of samples) {
    assert.equal(sample.stations.surfaces.length, 24);
    assert.ok(sample.stations.ids.length <= 450 && area(sample) < area(job) / 8);
  }
});

Deno.test("a quantity is told by whole words", () => {
  const names = ["PRCP", "daily_rain_mm", "tmax2020", "error", "terrain", "temp_and_rain"];
  const expected = ["rain", "rain", "temperature", undefined, undefined, undefined];
  assert.deepEqual(names.map(quantityOfName), expected);
});

Deno.test("a dense field's grain is found, whatever its direction", () => {
  using folder = new Folder();
  for (const angle of [30, -60]) {
    const [cos, sin] = [Math.cos, Math.sin].map((f) => f(angle * Math.PI / 180));
    const rows = scatter(400, 1, [0, 0, 4, 4]).map(({ lon: x, lat: y }) => {
      const [along, across] = [cos * x + sin * y, cos * y - sin * x];
      return { x, y, v: Math.sin(6 * across + Math.sin(along)) };
    });
    folder.write("ridges.csv", toCsv(rows));
    const { options } = report(folder, "ridges.csv", "--patches", "200").choice;
    const [found, factor] = /anisotropy[ =](\S+)/.exec(options)[1].split(",").map(Number);
    assertClose(found, angle, 15);
    assert.ok(factor > 1.5);
  }
});

Deno.test("in a wide gap, linear patches stay near the exact fit", async () => {
  const field = ({ lon, lat }) => 4 * Math.sin(lon) + 3 * Math.cos(1.5 * lat) + waves({ lon, lat });
  const inGap = ({ lon, lat }) => Math.hypot(lon - 12, lat - 46.5) < 1;
  const rows = scatter(1500, 3).filter((site) => !inGap(site)).map((s) => ({ ...s, v: field(s) }));
  const sites = scatter(200, 4).filter(inGap);
  const valuesWith = async (more) => {
    const options = { spline: "lon,lat", values: "v", kernel: "linear", smoothing: "rho=0.01" };
    return (await predict(await fit(rows, { ...options, ...more }), sites)).map(({ v }) => v);
  };
  const [exact, patched] = [await valuesWith({}), await valuesWith({ patches: 60 })];
  assert.ok(rmse(patched.map((v, i) => v - exact[i])) < 0.1);
});
