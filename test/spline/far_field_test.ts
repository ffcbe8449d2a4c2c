import assert from "node:assert/strict";
import { fitSplines, Predictor } from "../../src/spline/mod.ts";
import { assertClose, range, seeded } from "../support/dense.ts";
import { randomJob } from "../support/jobs.ts";

const SIDE = 150;
const STRIDE = 7;

function clustered(options) {
  const job = randomJob(options);
  const { normal } = seeded(2);
  for (const v of [0, 1]) {
    job.columns[v] = job.columns[v].map((x, i) => i % 10 ? 0.5 + (i + v) % 3 + 0.05 * normal() : x);
  }
  return job;
}

function withRhos(job) {
  job.surfaces.forEach((surface, s) =>
    surface.smoothing = { method: "rho", rho: 10 ** (s / 6 - 5) }
  );
  return job;
}

/** The box of stations, stretched over so many degrees. The third variable is elevation. */
function onSphere(job, degrees) {
  for (const [v, kind] of ["longitude", "latitude"].entries()) {
    job.variables[v].transform = { kind, a: 0 };
    job.columns[v] = job.columns[v].map((x) => (x / 4 - 0.5) * degrees * (2 - v));
  }
  return { job: { ...job, kernel: "linear" }, from: -degrees / 2, width: degrees };
}

const CASES = {
  "a continent on the sphere": onSphere(randomJob({ points: 500, d: 3 }), 40),
  "the whole sphere": onSphere(randomJob({ points: 500 }), 178),
  "steep terrain": { job: randomJob({ points: 500, d: 3, surfaces: 7 }), relief: 2 },
  "clustered stations": { job: clustered({ points: 500, covariates: 1 }) },
  "a nearly interpolating fit": {
    job: randomJob({ points: 400, smoothing: { method: "signal", signal: 390 } }),
  },
  "surfaces whose rho differs by five decades": {
    job: withRhos(randomJob({ points: 400, surfaces: 30 })),
  },
  "far outside the network": {
    job: randomJob({ points: 400, covariates: 1 }),
    from: -20,
    width: 50,
  },
  "order 3 on knots": { job: randomJob({ points: 900, knots: 400, order: 3, covariates: 1 }) },
  "order 4 in three variables": { job: randomJob({ points: 400, d: 3, order: 4 }) },
  "one variable": { job: randomJob({ points: 300, d: 1 }) },
  "surfaces with gaps": { job: randomJob({ points: 400, surfaces: 3, missing: 0.04 }) },
};

for (const [name, { job, from = 0, width = 4, relief = 0.3 }] of Object.entries(CASES)) {
  Deno.test(`far-field interpolation stays within 0.001 RTVAR: ${name}`, () => {
    const fit = fitSplines(job);
    const cells = range(SIDE * SIDE);
    const columns = [
      (i) => from + width * (i % SIDE + i / SIDE ** 2) / SIDE,
      (i) => from + width * Math.floor(i / SIDE) / SIDE,
      (i) => 2 + relief * Math.sin(i % SIDE / 3) * Math.cos(i / SIDE / 4),
    ].slice(0, job.columns.length).map((f) => Float64Array.from(cells, f));
    const every = (values) => values.filter((_, i) => i % STRIDE === 0);
    for (const anusplinErrors of [false, true]) {
      const options = { errors: "model", anusplinErrors };
      const fast = new Predictor(fit, options).predict(columns);
      const exact = new Predictor(fit, { ...options, exact: true }).predict(columns.map(every));
      fit.results.forEach(({ statistics }, s) => {
        const rtvar = Math.sqrt(statistics.variance);
        for (const key of ["values", "errors"]) {
          assertClose(every(fast[key][s]), exact[key][s], 1e-3 * rtvar, key);
        }
      });
      // On a line, the far knots' terms are a cubic, which is interpolated to rounding.
      const gaps = every(fast.errors[0]).map((x, i) => Math.abs(x - exact.errors[0][i]));
      assert.ok(Math.max(...gaps) > 1e-10 || columns.length === 1, "interpolation was used");
    }
  });
}

Deno.test("a constant surface stays constant beside one that is interpolated", () => {
  const job = randomJob({ points: 300, surfaces: 2 });
  job.surfaces[1].values.fill(0);
  const columns = [(i) => i % 100 / 25, (i) => i / 2500].map((f) =>
    Float64Array.from(range(1e4), f)
  );
  const { values, errors } = new Predictor(fitSplines(job), { errors: "prediction" }).predict(
    columns,
  );
  assert.ok([...values[1], ...errors[1]].every((x) => x === 0));
});
