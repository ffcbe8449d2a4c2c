/** What each format version stored must open for ever. The samples are never regenerated. */
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { readOptimisationFile } from "../../../src/formats/stored/mod.ts";
import { openModel } from "../../../src/formats/stored/open.ts";
import { fit, gcvCurve, load, predict, readStations, save, validate } from "../../../src/mod.ts";
import { standingChoice } from "../../../src/model/history/entries.ts";
import { explicitFlags, remakingOf } from "../../../src/read/job/command.ts";
import { Folder, root } from "../../support/cli.ts";
import { assertClose } from "../../support/dense.ts";
import { TMAX_SERIES } from "../../support/networks.ts";

const SITE = [{ lon: -105.3, lat: 39, elevation: 2100 }];
const signalsOf = (model) => model.statistics.map(({ signal }) => signal);
const sampleOf = (version, name) => join(root, "fixtures", "stored", version, name);
const isoOf = (days) => new Date(days * 864e5).toISOString().slice(0, 10);
const spansOf = ({ surfaces }) =>
  surfaces.map(({ step }) => `${isoOf(step.start)} ${isoOf(step.end)}`);

const flaggedIn = (ids, surfaces) =>
  surfaces.flatMap(({ name, values, flags }) =>
    ids.flatMap((id, site) => flags?.[site] && !isNaN(values[site]) ? `${id} ${name}` : [])
  );

/** A sample as it opens, and as it opens after being saved in the present format. */
function openedAndResaved(path) {
  using folder = new Folder();
  save(load(path), folder.at("again.model"));
  return [path, folder.at("again.model")].map((each) => openModel(each, { whole: true }).model);
}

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

  Deno.test(`format ${version}: models keep their unit and their flags`, () => {
    for (const name of Object.keys(expected)) {
      const fits = openedAndResaved(at(`${name}.model`));
      for (const { surfaces } of [...fits, openModel(at(`${name}.sur`)).model]) {
        assert.deepEqual(surfaces.map(({ measure }) => measure.unit), ["mm", "mm"]);
      }
      for (const { stations: { ids, surfaces } } of fits) {
        assert.deepEqual(flaggedIn(ids, surfaces), ["050183 jun", "050183 jul", "050776 jul"]);
      }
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
    // The quantiles of dry days have been corrected since, for the chance that it is dry.
    const standing = (all) => all.map(({ rain_q90: _, ...row }) => row);
    assertClose(numbersOf(standing(found)), numbersOf(standing(rows)), 1e-6);
    assert.ok(found.every((row, k) => !(row.rain_q90 > rows[k].rain_q90 + 1e-3)));
    assertClose(validate(model).overall.rmse, rmse, 1e-6);
  }
});

Deno.test("format 2: an automatic model keeps its choice, its options and its dates", () => {
  for (const model of openedAndResaved(sampleOf("2", "automatic.model"))) {
    const { quantity, trials, reasons, screening } = standingChoice(model.spec.history);
    assert.equal(quantity, "rain");
    assert.deepEqual(trials.map(({ chosen }) => chosen), [false, true, false]);
    assert.equal(reasons[1], "A kilometre of height counts as 111 along the ground.");
    assert.equal(screening, "A quick look found nothing amiss.");
    assert.equal(
      explicitFlags(model),
      "--spline lon,lat,elevation/1000 --covariates elevation/1000 --values jun,jul " +
        "--crs EPSG:4269 --sphere --transform sqrt --smoothing gml --units mm --kernel linear " +
        "--pool-rho --unbiased",
    );
    assert.equal(model.spec.crs.epsg, 4269);
  }
  for (const model of openedAndResaved(sampleOf("2", "staged.model"))) {
    const years = [1961, 1962, 1963, 1964, 1965];
    assert.deepEqual(spansOf(model), years.map((year) => `${year}-01-01 ${year + 1}-01-01`));
    assert.deepEqual(model.spec.stages, {
      dryDays: true,
      anomalies: { from: 1961, to: 1965, scale: 1 },
    });
    assert.match(explicitFlags(model), /--dry-days --anomalies 1961:1965 --anomaly-scale 1$/);
  }
});

Deno.test("format 2: a series keeps its unit, dates, moves, flags, command and checksums", () => {
  const inputs = ["series.csv", "series.flg"].map((file) => ({
    file,
    sha256: createHash("sha256").update(Deno.readFileSync(sampleOf("2", file))).digest("hex"),
  }));
  for (const model of openedAndResaved(sampleOf("2", "series.model"))) {
    const { spec, stations: { ids, surfaces, stationOf } } = model;
    assert.ok(surfaces.every(({ measure }) => measure.name === "tmax" && measure.unit === "degC"));
    assert.deepEqual(spansOf(model), [1, 2, 3, 5, 6].map((m) => `2001-0${m}-01 2001-0${m + 1}-01`));
    assert.deepEqual([spec.time.start, spec.time.end].map(isoOf), ["2001-01-01", "2001-07-01"]);
    assert.deepEqual([ids.length, new Set(stationOf).size], [28, 25]);
    assert.deepEqual(flaggedIn(ids, surfaces), ["S2 2001-02", "S8 2001-03"]);
    assert.equal(spec.history.entries[0].version, "1.1.0");
    assert.deepEqual(spec.history.entries[0].inputs, inputs);
    assert.equal(
      remakingOf(model, "new.model").command,
      "climspline fit series.csv --spline lon,lat --covariates elevation/1000 --values tmax " +
        "--time date --units degC --flags series.flg -o new.model",
    );
  }
});

Deno.test("format 2: a series gives what it gave, and so does its flag file in any order", async () => {
  const { rows, points, rmse } = JSON.parse(Deno.readTextFileSync(sampleOf("2", "series.json")));
  const stored = load(sampleOf("2", "series.model"));
  assertClose(validate(stored).overall.rmse, rmse, 1e-6);
  const table = readStations(sampleOf("2", "series.csv"));
  const options = { ...TMAX_SERIES, flags: sampleOf("2", "series.flg") };
  const numbersOf = (each) => each.map(({ tmax, tmax_se }) => [tmax, tmax_se]);
  for (const model of [stored, await fit(table, options), await fit(table.toReversed(), options)]) {
    const found = await predict(model, SITE, { errors: "prediction" });
    assert.deepEqual(found.map(({ date }) => date), rows.map(({ date }) => date));
    assertClose(numbersOf(found), numbersOf(rows), model === stored ? 1e-6 : 1e-3);
    assert.deepEqual(model.statistics.map((each) => each.points), points);
  }
});
