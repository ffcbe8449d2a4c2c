import assert from "node:assert/strict";
import { allocate, release } from "../../src/linalg/heap.ts";
import { fitSplines, Predictor } from "../../src/spline/mod.ts";
import { range } from "../support/dense.ts";
import { randomJob } from "../support/jobs.ts";

const SERIES = { points: 400, surfaces: 26, missing: 0.15 };
const SIDE = 110;
const STRIDE = 3;

/** Every third day loses all the stations of a wide region. */
function withHoles(job) {
  const [x, y] = job.columns;
  job.surfaces.forEach((surface, s) => {
    const isOut = (i) => s % 3 === 0 && Math.hypot(x[i] - s / 7, y[i] - 1.5) < 0.9;
    surface.values = surface.values.map((z, i) => isOut(i) ? NaN : z);
  });
  return job;
}

function withRhos(job) {
  job.surfaces.forEach((surface, s) => {
    surface.smoothing = { method: "rho", rho: 10 ** (s / 3 - 6) };
  });
  return job;
}

const CASES = {
  "steep terrain": { job: randomJob({ ...SERIES, d: 3 }), relief: 2 },
  "the linear kernel": {
    job: { ...randomJob({ ...SERIES, covariates: 1, weighted: true }), kernel: "linear" },
  },
  "regions that fall silent": { job: withHoles(randomJob({ ...SERIES, missing: 0.05 })) },
  "rho over eight decades": { job: withRhos(randomJob(SERIES)) },
  "far outside the network": { job: randomJob({ ...SERIES, covariates: 1 }), from: -8, width: 20 },
  "order 3 on knots": { job: randomJob({ ...SERIES, knots: 200, order: 3, missing: 0.08 }) },
};

function cellsOf({ job, from = 0, width = 4, relief = 0.3 }) {
  return [
    (i) => from + width * (i % SIDE) / SIDE,
    (i) => from + width * Math.floor(i / SIDE) / SIDE,
    (i) => 2 + relief * Math.sin(i % SIDE / 3) * Math.cos(i / SIDE / 4),
  ].slice(0, job.columns.length).map((f) => Float64Array.from(range(SIDE * SIDE), f));
}

function errorsOf(fit, columns, options) {
  using predictor = new Predictor(fit, { errors: "model", ...options });
  return predictor.predict(columns).errors;
}

for (const [name, example] of Object.entries(CASES)) {
  Deno.test(`the errors of a series with gaps are within 1%: ${name}`, () => {
    const fit = fitSplines(example.job);
    const columns = cellsOf(example);
    const every = (values) => values.filter((_, i) => i % STRIDE === 0);
    const exact = errorsOf(fit, columns.map(every), { exact: true });
    const worst = Math.max(
      ...errorsOf(fit, columns).map((errors, s) =>
        Math.max(...every(errors).map((error, i) => Math.abs(error / exact[s][i] - 1)))
      ),
    );
    assert.ok(worst < 0.006, `out by ${worst}`);
    assert.ok(worst > 1e-4, "stations were dropped");
  });
}

Deno.test("a series' errors leave nothing in the heap", () => {
  const example = CASES["the linear kernel"];
  const fit = fitSplines(example.job);
  const firstRoom = () => {
    errorsOf(fit, cellsOf(example), { surfaces: [3, 9] });
    const at = allocate(1e7);
    release(at, 1e7);
    return at;
  };
  assert.equal(firstRoom(), firstRoom());
});
