import assert from "node:assert/strict";
import { Cancelled } from "../../src/base/errors.ts";
import { fromFitJob } from "../../src/model/fit_job.ts";
import { checkJob } from "../../src/model/kinds.ts";
import { fitSplines, holdOut, Predictor, withRho } from "../../src/spline/mod.ts";
import { assertClose, range, seeded, table, transpose } from "../support/dense.ts";
import { leaving, randomJob } from "../support/jobs.ts";
import { referenceFit } from "./reference.ts";

const MODELS = {
  "one variable": { d: 1, points: 14, seed: 4 },
  "one variable, order 1": { d: 1, order: 1 },
  "two variables, a covariate and weights": { covariates: 1, weighted: true, surfaces: 6 },
  "order 3": { order: 3, covariates: 2 },
  "three variables": { d: 3 },
  "four variables, order 3": { d: 4, order: 3, points: 70 },
  "five variables, order 3": { d: 5, order: 3, points: 70 },
  "knots": { points: 90, knots: 30, covariates: 1, weighted: true, surfaces: 2 },
  "knots, order 3": { points: 90, knots: 30, d: 3, order: 3 },
  "gaps": { points: 80, surfaces: 3, missing: 0.04, covariates: 1, weighted: true },
  "knots and gaps": {
    points: 130,
    knots: 50,
    surfaces: 3,
    missing: 0.03,
    covariates: 1,
    weighted: true,
  },
  "knots and gaps, equal weights": { points: 130, knots: 50, surfaces: 3, missing: 0.03 },
  "knots that leave no noise": { points: 90, knots: 20, smoothing: { method: "rho", rho: 1e-4 } },
  "more knots than values": { points: 40, knots: 40, surfaces: 2, missing: 0.2 },
};

const fittedErrors = (fit, options) =>
  new Predictor(fit, { errors: "model", exact: true, ...options }).predict(fit.job.columns).errors;
const asColumns = (points) => transpose(points).map((values) => Float64Array.from(values));

for (const [name, options] of Object.entries(MODELS)) {
  Deno.test(`${name}: the fit agrees with the dense influence matrix`, () => {
    const job = randomJob(options);
    const fit = fitSplines(job);
    const { uniform } = seeded(5);
    if (name.includes("gaps")) assert.equal(fit.patches[0].splines.length, 1, "one decomposition");
    const sites = table(7, job.columns.length, () => 5 * uniform() - 0.5);
    using predictor = new Predictor(fit, {
      errors: "model",
      meanError: true,
      anusplinErrors: true,
    });
    const { values, errors } = predictor.predict(asColumns(sites));
    const [model, prediction] = ["model", "prediction"].map((errors) =>
      new Predictor(fit, { errors }).predict(asColumns(sites)).errors
    );
    fit.results.forEach(({ statistics, fitted, boundary }, s) => {
      const expected = referenceFit(job, s, statistics.rho);
      for (const [key, value] of Object.entries(expected.statistics)) {
        assertClose(statistics[key], value, 2e-5 * Math.abs(value), key);
      }
      assertClose(statistics.covariates.map(Object.values), expected.covariates, 1e-6);
      assertClose(values[s], sites.map(expected.value), 1e-5);
      assertClose(errors[s], sites.map(expected.error), 1e-5);
      assertClose(model[s], sites.map(expected.fullError), 2e-5);
      const withNoise = (x) => Math.sqrt(expected.fullError(x) ** 2 + expected.noise);
      assertClose(prediction[s], sites.map(withNoise), 2e-5);
      assertClose(predictor.meanErrors()[s], expected.meanError(sites), 1e-6);
      const stations = transpose(job.columns);
      assertClose(fitted, stations.map(expected.value), 1e-5);
      assertClose(fittedErrors(fit)[s], stations.map(expected.fullError), 2e-5);
      assertClose(
        fittedErrors(fit, { anusplinErrors: true })[s],
        stations.map(expected.error),
        1e-5,
      );
      if (!job.knots) assertClose(values[s], expected.bordered(sites), 1e-8);
      if (boundary || s > 0 || options.smoothing) return;
      for (const factor of [0.98, 1.02]) {
        const { gcv } = referenceFit(job, s, statistics.rho * factor).statistics;
        assert.ok(gcv > expected.statistics.gcv, "GCV is higher on both sides");
      }
    });
  });

  for (const anusplinErrors of [false, true]) {
    const formula = anusplinErrors ? "the guide's" : "full";
    Deno.test(`${name}: held-out values and ${formula} errors agree with refits`, () => {
      const job = randomJob(options);
      const fit = fitSplines(job);
      const s = job.surfaces.length - 1;
      const { rho, variance, meanRelativeVariance } = fit.results[s].statistics;
      const { values, variances } = job.surfaces[s];
      const noise = anusplinErrors
        ? variance
        : referenceFit(job, s, rho).noise / meanRelativeVariance;
      for (
        const groups of [undefined, [[0, 5, 6, 11], [3], [
          8,
          13,
          ...values.length > 39 ? [39] : [],
        ]]]
      ) {
        const held = holdOut(fit, groups, { anusplinErrors })[s];
        for (const group of groups ?? [[1], [values.length - 1]]) {
          const refit = fitSplines(leaving(job, s, group, rho));
          const [{ fitted, statistics }] = refit.results;
          const [errors] = fittedErrors(refit, { anusplinErrors });
          for (const point of group.filter((i) => !Number.isNaN(values[i]))) {
            const model = errors[point] ** 2 * variance / statistics.variance;
            const error = Math.sqrt(model + noise * (variances?.[point] ?? 1));
            assertClose(held.values[point], fitted[point], 1e-6);
            assertClose(held.errors[point], error, 1e-5 * error);
          }
        }
      }
    });
  }
}

Deno.test("ten spline variables fit at their lowest order", () => {
  const smoothing = { method: "signal", signal: 3010 };
  assert.throws(() => checkJob(fromFitJob(randomJob({ d: 10, order: 5 }))), /6 or more/);
  assert.throws(
    () => checkJob(fromFitJob(randomJob({ d: 10, order: 6, smoothing }))),
    /at least 3004/,
  );
  const job = randomJob({ d: 7, order: 4, points: 135, smoothing: { method: "rho", rho: 1e-4 } });
  const { fitted } = fitSplines(job).results[0];
  assertClose(fitted, referenceFit(job, 0, 1e-4).bordered(transpose(job.columns)), 1e-6);
});

Deno.test("every point a knot is the exact fit", () => {
  const job = randomJob({ covariates: 1 });
  assert.deepEqual(
    fitSplines({ ...job, knots: range(50).reverse() }).results,
    fitSplines(job).results,
  );
});

Deno.test("results do not depend on units or origin", () => {
  for (const knots of [undefined, 30]) {
    const job = randomJob({ order: 3, covariates: 1, points: 70, knots });
    const columns = job.columns.map((values) => values.map((x) => 9e6 + 3e4 * x));
    const [near, far] = [job, { ...job, columns }].map((each) => fitSplines(each));
    assertClose(far.results[0].fitted, near.results[0].fitted, 1e-5);
    assertClose(fittedErrors(far), fittedErrors(near), 1e-5);
    assertClose(far.surfaces[0].rho / near.surfaces[0].rho / 3e4 ** 4, 1, 1e-4);
  }
});

Deno.test("coincident points act as their mean with half the variance", () => {
  const job = randomJob({ points: 80, surfaces: 3, smoothing: { method: "rho", rho: 0.02 } });
  for (const column of job.columns) column.set([column[0], column[1]], 78);
  // The second surface lacks one of a pair, and the third lacks both.
  job.surfaces[1].values[78] = job.surfaces[2].values[1] = job.surfaces[2].values[79] = NaN;
  const fit = fitSplines(job);
  const sites = table(5, 2, (i, v) => job.columns[v][i] + 0.1);
  assert.equal(fit.patches[0].splines.length, 1);
  const { values, errors } = new Predictor(fit, { errors: "model" }).predict(asColumns(sites));
  job.surfaces.forEach((surface, s) => {
    const merged = surface.values.slice();
    const variances = merged.map(() => 1);
    for (const i of [0, 1]) {
      if (!Number.isNaN(merged[78 + i])) {
        [merged[i], variances[i]] = [(merged[i] + merged[78 + i]) / 2, 0.5];
      }
      merged[78 + i] = NaN;
    }
    const expected = referenceFit({ ...job, surfaces: [{ values: merged, variances }] }, 0, 0.02);
    const scale = Math.sqrt(fit.results[s].statistics.variance / expected.statistics.variance);
    assertClose(values[s], sites.map(expected.value), 1e-7);
    assertClose(errors[s], sites.map((x) => scale * expected.fullError(x)), 1e-5);
  });
});

Deno.test("a constant surface fits exactly, with zero errors", () => {
  for (const knots of [undefined, 20]) {
    const job = randomJob({ surfaces: 2, covariates: 1, knots });
    job.surfaces[1].values.fill(0.1)[4] = NaN;
    const fit = fitSplines(job);
    const { statistics, fitted, boundary } = fit.results[1];
    assertClose([statistics.gcv, statistics.gml, statistics.variance], [0, 0, 0], 1e-200);
    assertClose(fitted, fitted.map(() => 0.1), 0);
    assertClose(fittedErrors(fit)[1], fitted.map(() => 0), 0);
    assert.equal(boundary, undefined);
  }
});

Deno.test("gaps corrected for give the fit and the curves of a decomposition of its own", () => {
  for (const knots of [undefined, 90]) {
    const job = randomJob({ points: 250, surfaces: 5, missing: 0.03, covariates: 1, knots });
    const together = fitSplines(job);
    assert.equal(together.patches[0].splines.length, 1);
    together.results.forEach(({ statistics, curve, fitted }, s) => {
      const [alone] = fitSplines({ ...job, surfaces: [job.surfaces[s]] }).results;
      assertClose(statistics.rho / alone.statistics.rho, 1, 1e-3);
      assertClose(fitted, alone.fitted, 1e-4);
      curve.logRho.forEach((x, i) => {
        const j = alone.curve.logRho.indexOf(x);
        for (const key of j < 0 ? [] : ["gcv", "gml", "signal"]) {
          assertClose(curve[key][i] / alone.curve[key][j], 1, 2e-4, `${key} at ${x}`);
        }
      });
    });
  }
});

Deno.test("each way of smoothing meets its own condition", () => {
  const statisticsBy = (smoothing) =>
    fitSplines(randomJob({ points: 80, smoothing })).results[0].statistics;
  assertClose(statisticsBy({ method: "signal", signal: 17 }).signal, 17, 1e-6);
  for (const smoothing of [{ method: "gml" }, { method: "mse", sigma: 0.3 }]) {
    const score = ({ gml, msr, error }) =>
      smoothing.sigma ? msr - 2 * 0.09 * error / 80 + 0.09 : gml;
    const best = statisticsBy(smoothing);
    assertClose(best[smoothing.method], score(best), 1e-12);
    for (const factor of [0.97, 1.03]) {
      assert.ok(score(statisticsBy({ method: "rho", rho: best.rho * factor })) > score(best));
    }
  }
});

Deno.test("a common rho minimises the mean GCV, across decompositions", () => {
  const job = randomJob({ surfaces: 3, weighted: true });
  job.surfaces[2].variances = undefined;
  const fit = fitSplines({ ...job, commonRho: true });
  const { rho } = fit.surfaces[0];
  assert.deepEqual(fit.surfaces.map((surface) => surface.rho), [rho, rho, rho]);
  const total = (at) =>
    range(3).reduce((sum, s) => sum + referenceFit(job, s, at).statistics.gcv, 0);
  assert.ok(total(rho) < Math.min(total(rho * 0.98), total(rho * 1.02)));
});

Deno.test("of two GCV minima the smoother is taken, even when it is the higher", () => {
  const { normal } = seeded(3);
  const job = randomJob({ d: 1, points: 400 });
  job.columns[0] = Float64Array.from(range(400), (i) => i / 100);
  job.surfaces[0].values = job.columns[0].map((x) =>
    2 * Math.sin(1.5 * x) + 0.5 * Math.sin(60 * x) + 0.2 * normal()
  );
  const [{ statistics, otherMinima, curve, boundary }] = fitSplines(job).results;
  assert.equal(boundary, undefined);
  assert.equal(otherMinima.length, 1);
  assert.ok(statistics.signal < 12 && otherMinima[0] < Math.log10(statistics.rho));
  assert.ok(curve.gcv[curve.logRho.indexOf(otherMinima[0])] < statistics.gcv / 2);
});

Deno.test("an optimum at either end is marked", () => {
  const job = randomJob({ d: 1, points: 30, noise: 0 });
  assert.equal(fitSplines(job).results[0].boundary, "rough");
  job.columns[0] = Float64Array.from(range(30));
  job.surfaces[0].values = job.columns[0].map((x) => x + x % 2);
  const [{ boundary, statistics }] = fitSplines(job).results;
  assert.equal(boundary, "smooth");
  assertClose(statistics.signal, 2, 0.01);
});

Deno.test("moving rho gives what a fit at that rho gives, and leaves the old fit alone", () => {
  const job = randomJob({ points: 80, surfaces: 3, missing: 0.04, covariates: 1 });
  const fit = fitSplines(job);
  const before = fit.results[1].fitted.slice();
  const moved = withRho(fit, 1, 0.3);
  const fresh = fitSplines(leaving(job, 1, [], 0.3));
  assertClose(moved.results[1].fitted, fresh.results[0].fitted, 1e-9);
  assertClose(fittedErrors(moved)[1], fittedErrors(fresh)[0], 1e-7);
  assertClose(fit.results[1].fitted, before, 0);
  assert.equal(moved.results[0], fit.results[0]);
});

Deno.test("a fit reports named progress, and stops when asked", () => {
  const job = randomJob({ points: 200 });
  const stages = new Set();
  const signal = { aborted: false };
  fitSplines(job, { onProgress: ({ stage }) => stages.add(stage) });
  assert.ok(stages.has("Decomposing") && stages.has("Choosing rho"));
  const onProgress = ({ fraction }) => signal.aborted = fraction > 0;
  assert.throws(() => fitSplines(job, { signal, onProgress }), Cancelled);
});

Deno.test("what cannot be fitted is refused by name, before any work", () => {
  const changed = (options, change) => () => {
    const job = randomJob(options);
    change(job);
    checkJob(fromFitJob(job));
  };
  const refusals = [
    [{ points: 3 }, () => {}, /3 data points.*at least 4/],
    [{ points: 40_000 }, () => {}, /40000 points without knots.*Use knots/],
    [{ knots: 2 }, () => {}, /2 knots/],
    [{ covariates: 1 }, (job) => job.columns[2].fill(7), /covariate "x2" has the same value/],
    [{ covariates: 1 }, (job) => job.columns[2].set(job.columns[0]), /"x2" is a combination/],
    [{}, (job) => job.columns[1].set(job.columns[0]), /lie on a line/],
    [
      { weighted: true },
      (job) => job.surfaces[0].variances[6] = 0,
      /point 7 \(P7\).*variance is 0/,
    ],
    [{}, (job) => job.variables[0].transform = { kind: "log", a: 1, b: -2 }, /Cannot transform x0/],
    [{}, (job) => job.variables[1].transform = { kind: "angle", a: 30 }, /anisotropy/],
    [
      {},
      (job) => job.variables[0].limits = { low: 8, high: 9, lowMargin: 0, highMargin: 0 },
      /limits 8 to 9, data from/,
    ],
  ];
  for (const [options, change, pattern] of refusals) {
    assert.throws(changed(options, change), pattern);
  }
});

Deno.test("knots too ill-conditioned for the normal equations still agree with the reference", () => {
  const job = randomJob({
    points: 90,
    knots: 30,
    weighted: true,
    smoothing: { method: "rho", rho: 0.01 },
  });
  job.surfaces[0].variances[80] = 1e14;
  const [{ fitted }] = fitSplines(job).results;
  assertClose(fitted, transpose(job.columns).map(referenceFit(job, 0, 0.01).value), 1e-7);
});
