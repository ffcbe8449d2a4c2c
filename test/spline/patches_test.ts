import assert from "node:assert/strict";
import { weighPoints } from "../../src/spline/blend.ts";
import { fitSplines, holdOut, Predictor } from "../../src/spline/mod.ts";
import { assertClose, range, sum } from "../support/dense.ts";
import { randomJob } from "../support/jobs.ts";

/** Crowded towards one corner, as real networks are. */
function unevenJob(options) {
  const job = randomJob({ points: 900, covariates: 1, ...options });
  for (const v of [0, 1]) job.columns[v] = job.columns[v].map((x) => x * x / 4);
  const before = randomJob({ points: 900, covariates: 1, ...options });
  job.surfaces.forEach(({ values }, s) => {
    const at = ({ columns }, i) => job.truth(s, columns.map((column) => column[i]));
    values.forEach((_, i) => values[i] += at(job, i) - at(before, i));
  });
  return job;
}

const job = unevenJob({ surfaces: 2, missing: 0.03, weighted: true });
const patched = fitSplines({ ...job, patches: 120 });
const line = (count, f) => Float64Array.from(range(count), (i) => f(i / (count - 1)));

Deno.test("the weights of patches sum to one, also far outside the network", () => {
  assert.equal(patched.patches.length, 8);
  const columns = [
    line(3000, (t) => 2 + 9 * t * Math.sin(200 * t)),
    line(3000, (t) => 2 + 9 * t * Math.cos(200 * t)),
  ];
  const total = new Float64Array(3000);
  for (const { ramps } of patched.patches) {
    const { points, weights } = weighPoints(ramps, columns, Int32Array.from(range(3000)));
    points.forEach((point, i) => total[point] += weights[i]);
  }
  assertClose(total, total.map(() => 1), 1e-12);
});

Deno.test("neither values nor slopes have seams", () => {
  // A jump in value or slope would keep second differences from falling with the square of the step.
  const bend = (count) => {
    const columns = [
      line(count, (t) => 4 * t),
      line(count, (t) => 0.2 + 3 * t),
      line(count, () => 1),
    ];
    const { values: [z], errors: [e] } = new Predictor(patched, {
      errors: "prediction",
      exact: true,
    }).predict(columns);
    return [z, e].map((x) =>
      Math.max(...range(count - 2).map((i) => Math.abs(x[i] - 2 * x[i + 1] + x[i + 2])))
    );
  };
  const [coarse, fine] = [bend(1500), bend(6000)];
  fine.forEach((value, k) => assert.ok(value < coarse[k] / 10, `${coarse[k]} then ${value}`));
});

Deno.test("the blended fit's own values, signal and held-out error match a single fit's", () => {
  const whole = fitSplines(job), { values } = new Predictor(patched).predict(job.columns);
  patched.results.forEach(({ fitted, data, statistics }, s) => {
    assertClose(fitted, values[s], 1e-9);
    assert.equal(statistics.points, whole.results[s].statistics.points);
    assertClose(statistics.gcv / whole.results[s].statistics.gcv, 1, 0.04);
    assertClose(statistics.covariates[0].coefficient, 0.7, 0.03);
    const rms = (fit) =>
      Math.sqrt(sum([...holdOut(fit, s).values].map((x, i) => (x - data[i]) ** 2 || 0)));
    assert.ok(rms(patched) < 1.02 * rms(whole));
  });
});

Deno.test("the signal is the trace of the blended influence, and held-out values are exact", () => {
  const small = {
    ...unevenJob({ points: 150, smoothing: { method: "rho", rho: 0.05 } }),
    patches: 40,
  };
  const fit = fitSplines(small),
    [{ fitted, statistics }] = fit.results,
    held = holdOut(fit, 0).values;
  const withValues = (values) =>
    fitSplines({ ...small, surfaces: [{ ...small.surfaces[0], values }] });
  const { values } = small.surfaces[0];
  // A value equal to its own held-out prediction leaves no residual, in a region of one patch.
  const own = range(150).find((i) =>
    fit.patches.some(({ ramps }) =>
      weighPoints(ramps, small.columns, Int32Array.of(i)).weights[0] === 1
    )
  );
  assertClose(withValues(values.with(own, held[own])).results[0].fitted[own], held[own], 1e-8);
  const bumped = fitSplines({
    ...small,
    surfaces: range(150).map((i) => ({
      ...small.surfaces[0],
      values: values.with(i, values[i] + 1),
    })),
  });
  assertClose(
    sum(bumped.results.map((result, i) => result.fitted[i] - fitted[i])),
    statistics.signal,
    1e-6,
  );
});

Deno.test("a patch where a surface has no values reaches further", () => {
  const sparse = unevenJob({ points: 400, surfaces: 2 });
  sparse.surfaces[1].values = sparse.surfaces[1].values.map((z, i) =>
    sparse.columns[0][i] < 1.5 ? NaN : z
  );
  assert.ok(fitSplines({ ...sparse, patches: 50 }).results[1].fitted.every(Number.isFinite));
});
