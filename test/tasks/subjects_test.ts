/** What a task reads: rows, options that do not apply, position, and jobs built by hand. */
import assert from "node:assert/strict";
import { fit, InputError, plot, predict, readStations, residuals, screen } from "../../src/mod.ts";
import { Folder, TMAX } from "../support/cli.ts";
import { assertClose, range, seeded } from "../support/dense.ts";

const JULY = { spline: "lon,lat", covariates: "elevation/1000", values: "jul" };

Deno.test("an empty row keeps its place, and every other row keeps its own answer", async () => {
  using folder = new Folder("colorado");
  const rows = readStations(folder.at("tmax.csv"));
  const empty = Object.fromEntries(Object.keys(rows[0]).map((name) => [name, null]));
  const model = await fit(rows, JULY);
  const expected = (await predict(model, rows.slice(0, 3))).map(({ jul }) => jul);
  const found = await predict(model, [empty, rows[0], empty, {}, rows[1], rows[2], empty]);
  assert.deepEqual(found.map(({ jul }) => jul), [
    NaN,
    expected[0],
    NaN,
    NaN,
    ...expected.slice(1),
    NaN,
  ]);

  const padded = [empty, ...rows.slice(0, 9), empty, ...rows.slice(9)];
  const worst = residuals(await fit(padded, JULY));
  assert.deepEqual(worst.map(({ row }) => padded[row].station), worst.map(({ label }) => label));
});

Deno.test("each option that a model or a command file has no use for is named", () => {
  using folder = new Folder("examples/sine");
  folder.write("t.csv", [
    "x,y,z",
    ...range(30).map((i) => `${i % 6},${i * 7 % 5 + i / 40},${i % 4}`),
  ]);
  folder.ok("fit", "t.csv", "-s", "x,y", "-v", "z", "-o", "a.model");
  for (const command of ["validate", "compare", "screen"]) {
    for (const job of ["a.model", "01-splina.cmd"]) {
      const { code, out, err } = folder.run([
        command,
        job,
        "--order",
        "3",
        "--flags",
        "nosuch.flg",
        "--json",
      ]);
      assert.equal(code, 0, err);
      assert.match(err, /--order was ignored[^]*--flags was ignored/);
      const ignored = JSON.parse(out).notices.filter(({ code }) => code === "ignored-option");
      assert.deepEqual(ignored.map(({ option }) => option), ["order", "flags"]);
    }
  }
  assert.equal(folder.run(["validate", "a.model", "--folds", "3", "--threads", "1"]).err, "");
});

Deno.test("a long table's surface covariate serves its own row's surface, and no other", () => {
  using folder = new Folder();
  const { uniform } = seeded(1);
  const places = range(40).map(() => [uniform(), uniform()]);
  const rows = places.flatMap(([x, y], i) =>
    [1, 2].map((day) => {
      const cloud = uniform();
      return `s${i},${x},${y},0${day},${cloud},${day + x + 10 * cloud}`;
    })
  );
  folder.write("t.csv", ["station,x,y,day,cloud,z", ...rows]);
  folder.ok(
    "fit",
    "t.csv",
    "-s",
    "x,y",
    "-v",
    "z",
    "--by",
    "day",
    "--surface-covariates",
    "cloud",
    "-o",
    "t.model",
  );
  folder.write("sites.csv", ["x,y,day,cloud", "0.5,0.5,1,0.1", "0.5,0.5,2,0.9"]);
  const { out, err } = folder.run(["predict", "t.model", "sites.csv"]);
  assert.deepEqual([out.split("\n").slice(1, 3), err], [[
    "0.5,0.5,1,0.1,2.5,",
    "0.5,0.5,2,0.9,,11.5",
  ], ""]);
  folder.write("other.csv", folder.text("sites.csv").replace("day", "when"));
  assert.match(folder.run(["predict", "t.model", "other.csv"]).err, /used for all of them[^]*--by/);
  assert.match(folder.ok("predict", "t.model", "other.csv", "--by", "when"), /,,11.5/);
});

Deno.test("a DEM serves screen and plot however the position is written", async () => {
  using folder = new Folder("colorado");
  const dem = folder.at("dem.asc");
  const rows = readStations(folder.at("tmax.csv"));
  rows[30].elevation += 900;
  const east = rows.map((row) => ({ ...row, lon: row.lon + 360 }));
  const seen = async (stations, spline) => {
    const model = await fit(stations, { ...JULY, spline });
    const { terrainConflicts } = await screen(model, { dem });
    const map = (await plot(model, "map", { dem, ascii: true })).text;
    return [terrainConflicts, map.split("\n").slice(1, -3).map((line) => line.slice(7))];
  };
  const expected = await seen(rows, "lon,lat");
  assert.equal(expected[0][0].label, rows[30].station);
  assert.deepEqual(await seen(rows, "lat,lon"), expected);
  assert.deepEqual(await seen(east, "lon,lat"), expected);
  assert.deepEqual((await seen(rows, "lon*111,lat*111"))[0], expected[0]);
  assert.deepEqual((await seen(rows, "lon*cos(lat*pi/180),lat"))[0], expected[0]);
});

Deno.test("a job built by hand is refused for any word that is not known", async () => {
  using folder = new Folder("colorado");
  const { job, statistics } = await fit(folder.at("tmax.csv"), JULY);
  assertClose((await fit(job)).statistics[0].rho, statistics[0].rho, 0);
  const smoothed = (smoothing) => ({ surfaces: [{ ...job.surfaces[0], smoothing }] });
  const changes = [
    [smoothed({ method: "GCV" }), /smooth jul by "GCV": give gcv/],
    [smoothed({ method: "rho" }), /rho is undefined/],
    [smoothed(undefined), /give gcv/],
    [{ transformation: "square root" }, /"square root"; give none, log/],
    [{ variables: job.variables.with(2, { name: "h", role: "linear" }) }, /role of h/],
    [
      { variables: job.variables.with(2, { ...job.variables[2], transform: { kind: "ln" } }) },
      /"ln"/,
    ],
    [{ labels: job.labels.slice(1) }, /each of 221 points/],
  ];
  for (const [change, reason] of changes) {
    await assert.rejects(
      fit({ ...job, ...change }),
      (error) => error instanceof InputError && reason.test(error.message),
    );
  }
});

Deno.test("too many spline variables are refused before any cell is read as a number", () => {
  using folder = new Folder();
  const names = range(12).map((k) => `v${k}`);
  folder.write("t.csv", [
    names.join(),
    ...range(3).map((i) => names.map(() => i).join()),
    names.map((_, k) => k ? 1 : "x").join(),
  ]);
  folder.refuses(["fit", "t.csv", "-s", "v0:v10", "-v", "v11"], /11 spline variables/);
});

Deno.test("the engine's refusal of one value names its file and line", () => {
  using folder = new Folder("colorado");
  folder.write(
    "t.csv",
    folder.text("tmax.csv").replace(/^(050109(?:,[^,]*){9}),[^,]*/m, "$1,1e200"),
  );
  folder.refuses(
    ["fit", "t.csv", ...TMAX, "-v", "jul"],
    /t.csv, line 3: Cannot fit jul: at point 2 \(050109\)/,
  );
});
