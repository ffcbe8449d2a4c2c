import assert from "node:assert/strict";
import { cheapestCorrection, sizeOfDesign } from "../../src/spline/fit/stretches.ts";
import { fitSplines, holdOut } from "../../src/spline/mod.ts";
import { assertClose, range } from "../support/dense.ts";
import { randomJob } from "../support/jobs.ts";

const SERIES = { points: 200, surfaces: 40, missing: 0.15 };
/** Below this, repeated stations leave both fits to rounding. */
const LEAST_LOG_RHO = -12;

function repeated(job) {
  for (const column of job.columns) for (const i of range(6)) column[i + 10] = column[i];
  return job;
}

function withOddDays(job) {
  const change = (s, f) =>
    job.surfaces[s].values = job.surfaces[s].values.map((z, i) => z * 0 + f(i));
  change(0, () => 3);
  change(7, (i) => Math.sin(1e4 * i * i));
  change(14, (i) => Math.sin(job.columns[0][i]));
  job.surfaces[21].values = job.surfaces[21].values.map((z) => z || 10);
  return job;
}

const CASES = {
  "three variables": randomJob({ ...SERIES, d: 3, noise: 0.5 }),
  "covariates and weights": randomJob({ ...SERIES, covariates: 2, weighted: true }),
  "the linear kernel by GML": {
    ...randomJob({ ...SERIES, d: 3, covariates: 1, smoothing: { method: "gml" } }),
    kernel: "linear",
  },
  "order 3": randomJob({ ...SERIES, order: 3 }),
  "knots": randomJob({ ...SERIES, knots: 80, covariates: 1 }),
  "repeated stations": repeated(randomJob({ ...SERIES, covariates: 1 })),
  "constant, noisy, clean and whole days": withOddDays(randomJob(SERIES)),
  "a rho beyond the spectrum": randomJob({ ...SERIES, smoothing: { method: "rho", rho: 1e9 } }),
};

function assertIsSeries(fit) {
  const [spline, ...others] = fit.patches[0].splines;
  const { design, gaps } = spline.covariance;
  assert.equal(others.length, 0);
  assert.ok(cheapestCorrection(sizeOfDesign(design), gaps.map(({ length }) => length)).inSeries);
}

function alone(job, s, smoothing = job.surfaces[s].smoothing) {
  return fitSplines({ ...job, poolRho: false, surfaces: [{ ...job.surfaces[s], smoothing }] })
    .results[0];
}

function assertRatio(found, expected, tolerance, what) {
  assertClose(found, expected, tolerance * Math.abs(expected) + 1e-20, what);
}

for (const [name, job] of Object.entries(CASES)) {
  Deno.test(`a series with gaps agrees with each day's own fit: ${name}`, () => {
    const fit = fitSplines(job);
    assertIsSeries(fit);
    for (const s of [0, 7, 14, 21, 39]) {
      const { statistics, fitted, curve, boundary } = fit.results[s];
      const searched = alone(job, s);
      assert.equal(boundary, searched.boundary);
      assert.equal(fit.results[s].otherMinima.length, searched.otherMinima.length);
      if (statistics.standardDeviation > 0) {
        assertRatio(statistics.signal, searched.statistics.signal, 5e-3, `signal of ${s}`);
      }
      const own = alone(job, s, { method: "rho", rho: statistics.rho });
      assertClose(fitted, own.fitted, 1e-6);
      for (const key of ["msr", "gml"]) {
        assertRatio(statistics[key], own.statistics[key], 1e-5, key);
      }
      assertRatio(statistics.variance, own.statistics.variance, 2e-3, `variance of ${s}`);
      own.statistics.covariates.forEach(({ standardError }, c) =>
        assertRatio(statistics.covariates[c].standardError, standardError, 1e-3, "covariate")
      );
      curve.logRho.forEach((x, i) => {
        const j = own.curve.logRho.indexOf(x);
        for (const key of j < 0 || x < LEAST_LOG_RHO ? [] : ["gcv", "gml"]) {
          assertRatio(curve[key][i], own.curve[key][j], 5e-3, `${key} of ${s} at ${x}`);
        }
      });
    }
  });
}

/** Each station runs for a quarter of the time, so the network is renewed several times. */
function changingNetwork() {
  const job = randomJob({
    points: 600,
    surfaces: 400,
    missing: 0.05,
    smoothing: { method: "gml" },
  });
  job.surfaces.forEach((surface, s) => {
    surface.values = surface.values.map((z, i) => Math.abs(s - i * 2 / 3) < 60 ? z : NaN);
  });
  return { ...job, poolRho: true };
}

Deno.test("a changing network is cut into stretches, of which one keeps its factors", () => {
  const job = changingNetwork();
  const fit = fitSplines(job);
  const { splines } = fit.patches[0];
  assert.ok(splines.length > 1 && splines.length < 20, `${splines.length} stretches`);
  assert.ok(splines.every(({ covariance }) => covariance.design.rows.length < 400));
  assert.equal(splines.filter(({ covariance }) => covariance.factors).length, 1);
  for (const s of [0, 199, 200, 399]) {
    const { fitted, statistics: { rho } } = fit.results[s];
    assertClose(fitted, alone(job, s, { method: "rho", rho }).fitted, 1e-6);
  }
});

/** Groups that are given take the general way, even if each is one point. */
function oneByOne(fit, surfaces) {
  return holdOut(fit, range(fit.job.columns[0].length).map((point) => [point]), { surfaces });
}

const HELD = {
  ...CASES,
  "a few surfaces of a large fit": randomJob({
    points: 900,
    surfaces: 2,
    missing: 0.02,
    covariates: 1,
    weighted: true,
  }),
};

for (const name of Object.keys(HELD).filter((name) => !/three|order|beyond/.test(name))) {
  Deno.test(`leaving out each point agrees with its own block of I − A: ${name}`, () => {
    const fit = fitSplines(HELD[name]);
    const surfaces = [0, 1, 7, 14, 21].filter((s) => s < fit.surfaces.length);
    const expected = oneByOne(fit, surfaces);
    for (const held of [holdOut(fit), holdOut(fit, undefined, { surfaces })]) {
      for (const s of surfaces) {
        assertClose(held[s].values, expected[s].values, 1e-5);
        assertClose(held[s].errors, expected[s].errors, 1e-5);
      }
    }
  });
}
