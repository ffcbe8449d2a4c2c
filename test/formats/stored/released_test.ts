/** What each format version stored must open for ever. The samples are never regenerated. */
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { readOptimisationFile } from "../../../src/formats/stored/mod.ts";
import { fit, gcvCurve, load, predict, validate } from "../../../src/mod.ts";
import { root } from "../../support/cli.ts";
import { assertClose } from "../../support/dense.ts";

const SITE = [{ lon: -105.3, lat: 39, elevation: 2100 }];
const signalsOf = (model) => model.statistics.map(({ signal }) => signal);

for (const version of readdirSync(join(root, "fixtures", "stored"))) {
  const at = (name) => join(root, "fixtures", "stored", version, name);
  const expected = JSON.parse(Deno.readTextFileSync(at("expected.json")));

  Deno.test(`format ${version}: models, .sur and .cov give what they gave when written`, async () => {
    for (const [name, { site, signal, rmse }] of Object.entries(expected)) {
      for (const ending of ["model", "sur"]) {
        const stored = load(at(`${name}.${ending}`));
        const [row] = await predict(stored, SITE, { errors: "prediction", anusplinErrors: true });
        assertClose([row.jun, row.jul, row.jun_se, row.jul_se], site, 1e-6);
        const [full] = await predict(stored, SITE, { errors: "model" });
        const [guide] = await predict(stored, SITE, { errors: "model", anusplinErrors: true });
        assert.ok(full.jul === row.jul && full.jul_se > guide.jul_se);
      }
      const model = load(at(`${name}.model`));
      assert.deepEqual(signalsOf(model), signal);
      assertClose(validate(model).overall.rmse, rmse, 1e-6);
      // A stored model keeps its own patches, and a new fit blends its own.
      if (name === "patches") continue;
      assertClose(signalsOf(await fit(model.job)), signal, 1e-2);
    }
  });

  Deno.test(`format ${version}: .opt, knot and flag files mean what they meant`, async () => {
    const { names, curves } = readOptimisationFile(at("exact.opt"));
    assert.deepEqual(names, ["jun", "jul"]);
    assert.deepEqual(
      [...curves[1].gcv],
      gcvCurve(load(at("exact.model")), "jul").map(({ gcv }) => gcv),
    );
    const columns = { spline: "lon,lat", values: "jun,jul" };
    const stored = load(at("knots.model")).job;
    const { job } = await fit(at("stations.csv"), {
      ...columns,
      knots: at("rain.not"),
      flags: at("rain.flg"),
    });
    assert.deepEqual(job.knots, stored.knots);
    assert.deepEqual(
      job.surfaces.map(({ flags }) => flags),
      stored.surfaces.map(({ flags }) => flags),
    );
  });
}

Deno.test("format 2: automatic models, and those of several stages, give what they gave", async () => {
  const at = (name) => join(root, "fixtures", "stored", "2", name);
  const kinds = JSON.parse(Deno.readTextFileSync(at("kinds.json")));
  const numbersOf = (rows) => rows.flatMap(Object.values).map(Number);
  for (const [name, { rows, rmse }] of Object.entries(kinds)) {
    const model = load(at(`${name}.model`));
    const found = await predict(model, SITE, { errors: "prediction", quantiles: [0.9] });
    assert.deepEqual(found.map(Object.keys), rows.map(Object.keys));
    assertClose(numbersOf(found), numbersOf(rows), 1e-6);
    assertClose(validate(model).overall.rmse, rmse, 1e-6);
  }
});
