/** Quantiles, and what the commands say of errors that cannot be trusted. */
import assert from "node:assert/strict";
import { fit, grid, load, predict, save, validate } from "../../src/mod.ts";
import { Folder, TMAX } from "../support/cli.ts";
import { assertClose } from "../support/dense.ts";

const SITES = [{ lon: -105.3, lat: 39, elevation: 2100 }, { lon: -60, lat: 39, elevation: 0 }];
/** The normal distribution's 97.5% and 90% points. */
const Z_975 = 1.959963985;
const Z_90 = 1.281551566;
const BACK = { none: (x) => x, sqrt: (x) => Math.max(0, x) ** 2, log: Math.exp };

for (const [transform, back] of Object.entries(BACK)) {
  Deno.test(`${transform}: quantiles are those of a new observation, in original units`, async () => {
    using folder = new Folder("colorado");
    const model = await fit(folder.at("rain.csv"), {
      spline: "lon,lat",
      values: "jan,jul",
      transform,
    });
    const plain = await predict(model, SITES, { errors: "prediction", backTransform: false });
    const rows = await predict(model, SITES, { errors: "model", quantiles: [0.025, 0.9] });
    assert.deepEqual(
      Object.keys(rows[0]).slice(3),
      ["jan", "jul", "jan_se", "jul_se", "jan_q2.5", "jul_q2.5", "jan_q90", "jul_q90"],
    );
    plain.forEach(({ jul, jul_se }, i) => {
      const expected = [jul - Z_975 * jul_se, jul + Z_90 * jul_se].map(back);
      assertClose([rows[i]["jul_q2.5"], rows[i].jul_q90], expected, 1e-6 * Math.abs(expected[1]));
    });
    assert.equal(rows[1]["jan_q2.5"] < 0, transform === "none", "far from the stations");

    const cell = { extent: [-105.8, 38.5, -104.8, 39.5], cell: 1, quantiles: 0.9 };
    assertClose((await grid(model, cell)).layers.jul_q90[0], rows[0].jul_q90, 1e-6);
  });
}

Deno.test("grid writes a file or a band for each quantile, and refuses a percentage", () => {
  using folder = new Folder("colorado");
  folder.ok("fit", "tmax.csv", ...TMAX, "--values", "jul", "-o", "t.model");
  const command = ["grid", "t.model", "--with", "elevation=dem.asc", "-o", "t.asc"];
  folder.refuses([...command, "--quantiles", "2.5"], /"2.5".*between 0 and 1/);
  folder.ok(...command, "--quantiles", "0.025,0.975", "--errors", "prediction");
  const [low, high, errors] = ["q2.5", "q97.5", "se"].map((end) => folder.cells(`t_${end}.asc`));
  assertClose(high.map((value, i) => (value - low[i]) / 2 / Z_975), errors, 1e-3);
});

Deno.test("a fit at the rough end says so again in predict and grid, from a model or a .sur", () => {
  using folder = new Folder("colorado");
  const [header, ...rows] = folder.lines("tmax.csv");
  folder.write("twice.csv", [header, ...rows.slice(0, 60), ...rows.slice(0, 60)]);
  assert.match(
    folder.ok("fit", "twice.csv", ...TMAX, "-v", "jul", "-o", "r.model"),
    /rough boundary/,
  );
  save(load(folder.at("r.model")), folder.at("r.sur"));
  for (const name of ["r.model", "r.sur"]) {
    assert.match(folder.run(["predict", name, "tmax.csv"]).err, /rough boundary for jul/);
    const { err } = folder.run(["grid", name, "--with", "elevation=dem.asc", "-o", "r.tif"]);
    assert.match(err, /rough boundary for jul/);
  }
  folder.ok("fit", "tmax.csv", ...TMAX, "-v", "jul", "-o", "sound.model");
  assert.equal(folder.run(["predict", "sound.model", "tmax.csv"]).err, "");
});

Deno.test("validate says plainly when the intervals are too narrow or too wide", async () => {
  using folder = new Folder("colorado");
  const options = { spline: "lon,lat,elevation/1000", values: "jan:jun" };
  const model = await fit(folder.at("tmax.csv"), options);
  assert.deepEqual(validate(model).advice, []);
  save(model, folder.at("t.model"));
  assert.match(folder.ok("validate", "t.model", "--anusplin-errors"), /too small.*only 8\d\.\d%/);
  const coarse = await fit(folder.at("tmax.csv"), { ...options, knots: 20, smoothing: "rho=1e-4" });
  assert.match(validate(coarse).advice.join(), /too large/);
});

Deno.test("compare and screen take the guide's errors when asked", () => {
  using folder = new Folder("colorado");
  const json = (command, ...more) =>
    JSON.parse(folder.ok(command, "rain.csv", "-s", "lon,lat", "-v", "jan", "--json", ...more));
  const coverages = [[], ["--anusplin-errors"]].map((flag) =>
    json("compare", ...flag).models[0].coverage
  );
  assert.ok(coverages[0] > 0.9 && coverages[1] < coverages[0], String(coverages));
  assert.notDeepEqual(json("screen"), json("screen", "--anusplin-errors"));
});
