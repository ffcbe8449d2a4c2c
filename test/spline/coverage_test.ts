/** Errors are judged at places that the fit never saw, on surfaces as rough as real ones. */
import assert from "node:assert/strict";
import { fitSplines, Predictor } from "../../src/spline/mod.ts";
import { assertClose, dot, range, seeded, sum, table } from "../support/dense.ts";
import { coloradoJob, randomJob } from "../support/jobs.ts";
import { radial } from "./reference.ts";

const STATIONS = 160;
const SITES = 60;
const DRAWS = 150;
const NOISE = 0.1;
const RHO = 0.004;
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");

function cholesky(matrix) {
  const lower = [];
  matrix.forEach((row, i) => {
    const own = [];
    for (let j = 0; j < i; j++) own.push((row[j] - dot(own, lower[j])) / lower[j][j]);
    lower.push([...own, Math.sqrt(row[i] - dot(own, own))]);
  });
  return lower;
}

/** Surfaces from the prior of an order 2 spline in three variables: Brownian motion. */
function drawFromPrior() {
  const { normal } = seeded(4);
  const { columns } = randomJob({ points: STATIONS + SITES, d: 3 });
  const count = STATIONS + SITES;
  const between = (i, j) => radial(Math.hypot(...columns.map((x) => x[i] - (x[j] ?? 0))), 3, 2);
  const covariance = table(count, count, (i, j) => between(i, j) - between(i) - between(j));
  const lower = cholesky(covariance);
  const truths = range(DRAWS).map(() => {
    const white = range(count).map(normal);
    return lower.map((row) => dot(row, white) * NOISE / Math.sqrt(RHO));
  });
  const observations = truths.map((truth) => truth.map((value) => value + NOISE * normal()));
  const job = {
    ...randomJob({ points: STATIONS, d: 3 }),
    commonRho: true,
    columns: columns.map((x) => x.slice(0, STATIONS)),
    surfaces: observations.map((values, s) => ({
      name: `s${s}`,
      values: Float64Array.from(values.slice(0, STATIONS)),
      smoothing: { method: "gml" },
    })),
  };
  const atSites = (all) => all.map((values) => values.slice(STATIONS));
  return { job, sites: atSites(columns), truths: atSites(truths), fresh: atSites(observations) };
}

/** 1 for each value within its 95% interval, and 0 for each one outside. */
function hitsOf(fit, sites, truths, options) {
  const { values, errors } = new Predictor(fit, { interval: true, ...options }).predict(sites);
  return truths.flatMap((truth, s) =>
    [...truth].flatMap((value, i) =>
      Number.isNaN(value) ? [] : [Number(Math.abs(value - values[s][i]) <= errors[s][i])]
    )
  );
}

const mean = (values) => sum(values) / values.length;

Deno.test("intervals hold 95% of surfaces drawn from the prior, between the stations", () => {
  const { job, sites, truths, fresh } = drawFromPrior();
  const fit = fitSplines(job);
  assertClose(mean(hitsOf(fit, sites, truths, { errors: "model" })), 0.95, 0.012);
  assertClose(mean(hitsOf(fit, sites, fresh, { errors: "prediction" })), 0.95, 0.012);
  assert.ok(mean(hitsOf(fit, sites, fresh, { errors: "prediction", anusplinErrors: true })) < 0.7);

  const onKnots = fitSplines({ ...job, knots: range(80) });
  assertClose(mean(hitsOf(onKnots, sites, fresh, { errors: "prediction" })), 0.95, 0.03);
});

Deno.test("intervals hold about 95% at Colorado stations that the fit never saw", () => {
  const job = coloradoJob("tmax.csv", MONTHS, "spline");
  const coverage = (options) =>
    mean(
      range(5).flatMap((fold) => {
        const isHeld = (_, i) => i % 5 === fold;
        const surfaces = job.surfaces.map((each) => ({
          ...each,
          flags: Uint8Array.from(job.labels, isHeld),
        }));
        const sites = job.columns.map((values) => values.filter(isHeld));
        const truths = job.surfaces.map(({ values }) => values.filter(isHeld));
        return hitsOf(fitSplines({ ...job, surfaces }), sites, truths, {
          errors: "prediction",
          ...options,
        });
      }),
    );
  assertClose(coverage({}), 0.95, 0.02);
  assert.ok(coverage({ anusplinErrors: true }) < 0.85);
});

Deno.test("as rho goes to 0, errors between the stations settle, and those at them vanish", () => {
  const [rough, rougher] = [1e-7, 1e-9].map((rho) => {
    const job = randomJob({ smoothing: { method: "rho", rho } });
    const sites = job.columns.map((values) => Float64Array.of(2, values[0]));
    return new Predictor(fitSplines(job), { errors: "model" }).predict(sites).errors[0];
  });
  assertClose(rough[0] / rougher[0], 1, 0.01);
  assert.ok(rougher[0] > 0.1 && rougher[1] < 0.001);
});
