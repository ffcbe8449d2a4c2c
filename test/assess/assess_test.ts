import assert from "node:assert/strict";
import { compareModels, refineKnots, screenValues, validateFit } from "../../src/assess/mod.ts";
import { fromFitJob } from "../../src/model/fit_job.ts";
import { selectKnots } from "../../src/spline/knots/knots.ts";
import { fitSplines, holdOut } from "../../src/spline/mod.ts";
import { holdOutByRefits } from "../../src/spline/predict/refits.ts";
import { Folder, tableIn, TMAX } from "../support/cli.ts";
import { assertClose, range } from "../support/dense.ts";
import { coloradoJob, fitOfJob, leaving, randomJob } from "../support/jobs.ts";

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");

Deno.test("leave-one-out, folds and blocks match brute-force refits, and are seeded", () => {
  const job = randomJob({ points: 60, covariates: 1, missing: 0.05 });
  const fit = fitOfJob(job);
  const { values } = job.surfaces[0];
  for (const options of [{}, { folds: 4 }, { blocks: 5, seed: 3 }]) {
    const { groupOf, surfaces: [score], predictions } = validateFit(fit, options);
    const misses = [];
    for (
      const [group, points] of Map.groupBy(
        range(60).filter((i) => !Number.isNaN(values[i])),
        (i) => groupOf[i],
      )
    ) {
      assert.ok(group >= 0);
      const { fitted } = fitSplines(leaving(job, 0, points, fit.surfaces[0].rho)).results[0];
      for (const point of points) assertClose(predictions[0].values[point], fitted[point], 1e-7);
      misses.push(...points.map((point) => fitted[point] - values[point]));
    }
    assertClose([score.points, score.rmse], [
      misses.length,
      Math.hypot(...misses) / Math.sqrt(misses.length),
    ], 1e-7);
    assert.deepEqual(validateFit(fit, options).groupOf, groupOf);
  }
  assert.notDeepEqual(
    validateFit(fit, { folds: 4, seed: 2 }).groupOf,
    validateFit(fit, { folds: 4 }).groupOf,
  );
});

Deno.test("very large groups are held out by refits, with the same values and errors", () => {
  const fit = fitSplines(randomJob({ points: 90, knots: 30, weighted: true }));
  const groups = [range(20), [50, 70]];
  for (const [anusplinErrors, within] of [[true, 1e-7], [false, 0.04]]) {
    // A refit takes its noise from its own stations.
    const [refitted] = holdOutByRefits(fit, groups, holdOut(fit, []), { anusplinErrors });
    const [{ values, errors }] = holdOut(fit, groups, { anusplinErrors });
    assertClose(refitted.values, values, 1e-7);
    assertClose(refitted.errors, errors, within);
  }
});

Deno.test("comparison prefers elevation, and calls near ties noise", () => {
  const { models } = compareModels(fromFitJob(coloradoJob("tmax.csv", ["jul"])));
  assert.notEqual(models[0].elevation, "none");
  assert.ok(
    models.filter(({ elevation }) => elevation === "none").every(({ withinNoise }) => !withinNoise),
  );
  assert.ok(models[1].withinNoise);
  assertClose(
    models.find(({ given }) => given).rmse,
    validateFit(fitOfJob(coloradoJob("tmax.csv", ["jul"]))).overall.rmse,
    1e-9,
  );
});

Deno.test("screening explains several faults at once, and spares their neighbours", () => {
  const job = coloradoJob("tmax.csv", MONTHS);
  const [x, y, z] = job.columns;
  const truth = z[30];
  z[30] += 600;
  [x[60], y[60]] = [y[60], x[60]];
  for (const { values } of job.surfaces) values[90] = 32 + 1.8 * values[90];
  job.surfaces[6].values[120] *= 10;
  const { suspects, values, flagged } = screenValues(fromFitJob(job));
  const first = (point) => suspects.find((each) => each.point === point).explanations[0];
  assert.deepEqual([30, 60, 90].map((point) => first(point).kind), [
    "elevation",
    "swapped",
    "fahrenheit",
  ]);
  assertClose(first(30).elevation, truth, 200);
  assert.deepEqual([values[0].point, values[0].surface, values[0].slip], [120, 6, "ten-times"]);
  assert.ok(flagged < 3 * 12 + 1 + 8);
});

Deno.test("refining starts again when the signal nears the knots, and lowers GCV", () => {
  const job = randomJob({ points: 300, noise: 0.02 });
  const coarse = { ...job, knots: selectKnots(job, 12).knots };
  const { fit, steps } = refineKnots(fromFitJob(coarse));
  const [{ statistics }] = fit.results;
  assert.match(steps.join(), /neared the 12 knots.*worst residuals/);
  assert.ok(
    statistics.signal < 0.9 * fit.stations.knots.length &&
      statistics.gcv < fitSplines(coarse).results[0].statistics.gcv / 2,
  );
});

Deno.test("the commands write a winner that runs to the same numbers, and flags that fit reads", () => {
  using folder = new Folder("colorado");
  const table = ["tmax.csv", ...TMAX, "--values", "jun:jul"];
  const json = (...args) => JSON.parse(folder.ok(...args, "--json"));
  const { models: [best] } = json("compare", ...table, "-o", "best.cmd");
  assert.equal(tableIn(folder.ok("splina", "best.cmd"), "SURFACE STATISTICS").length, 2);
  const { overall } = json("validate", "best.cmd");
  assertClose((overall.original ?? overall).rmse, best.rmse, 1e-6);
  const wrong = folder.text("tmax.csv").replace("-105.27,40,1672", "-105.27,40,2672");
  folder.write("tmax.csv", wrong);
  assert.match(
    folder.ok("screen", ...table, "--dem", "dem.asc", "-o", "t.flg"),
    /050848: .*not 2,672 m[^]*at odds with the DEM\n {2}050848/,
  );
  assert.equal(folder.text("tmax.csv"), wrong);
  assert.ok(json("fit", ...table, "--flags", "t.flg").surfaces[1].rtgcv < 0.72);
});
