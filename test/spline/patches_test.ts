import assert from "node:assert/strict";
import { advise, warnOfRoughFit } from "../../src/assess/advice.ts";
import { validateFit } from "../../src/assess/mod.ts";
import { textsOf } from "../../src/base/notice.ts";
import { predictOnce } from "../../src/model/kinds.ts";
import { fitSplines, holdOut, Predictor } from "../../src/spline/mod.ts";
import { weighPoints } from "../../src/spline/patches/blend.ts";
import { drawTogether } from "../../src/spline/patches/smoothing.ts";
import { assertClose, range, seeded, sum } from "../support/dense.ts";
import { coloradoJob, fitOfJob, leaving, randomJob } from "../support/jobs.ts";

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
  const coarse = bend(1500);
  const fine = bend(6000);
  fine.forEach((value, k) => assert.ok(value < coarse[k] / 10, `${coarse[k]} then ${value}`));
});

Deno.test("the blended fit's own values, signal and held-out error match a single fit's", () => {
  const whole = fitSplines(job);
  const { values } = new Predictor(patched).predict(job.columns);
  patched.results.forEach(({ fitted, data, statistics }, s) => {
    assertClose(fitted, values[s], 1e-9);
    assert.equal(statistics.points, whole.results[s].statistics.points);
    assertClose(statistics.gcv / whole.results[s].statistics.gcv, 1, 0.04);
    assertClose(statistics.covariates[0].coefficient, 0.7, 0.03);
    const rms = (fit) =>
      Math.sqrt(sum([...holdOut(fit)[s].values].map((x, i) => (x - data[i]) ** 2 || 0)));
    assert.ok(rms(patched) < 1.02 * rms(whole));
  });
});

Deno.test("the signal is the trace of the blended influence, and held-out values are exact", () => {
  const small = {
    ...unevenJob({ points: 150, smoothing: { method: "rho", rho: 0.05 } }),
    patches: 40,
  };
  const fit = fitSplines(small);
  const [{ fitted, statistics }] = fit.results;
  const held = holdOut(fit)[0].values;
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

Deno.test("cuts that run out of a dense cluster leave no steps among the sparse stations", () => {
  const clustered = randomJob({ points: 700 });
  const { normal } = seeded(3);
  for (const values of clustered.columns) {
    values.forEach((_, i) => i % 5 && (values[i] = 2 + 0.05 * normal()));
  }
  const [x, y] = clustered.columns;
  clustered.surfaces[0].values = x.map((_, i) =>
    Math.sin(4 * x[i]) * Math.cos(3 * y[i]) + 0.2 * normal()
  );
  const fits = [clustered, { ...clustered, patches: 90 }].map((each) => fitSplines(each));
  const across = line(800, (t) => 1 + 2 * t);
  const transects = [0.3, 1, 3, 3.7].flatMap((
    at,
  ) => [[across, across.map(() => at)], [across.map(() => at), across]]);
  const [exact, blended] = fits.map((fit) =>
    Math.max(...transects.map((columns) => {
      const [z] = new Predictor(fit).predict(columns).values;
      return Math.max(...range(799).map((i) => Math.abs(z[i + 1] - z[i])));
    }))
  );
  assert.ok(blended < 1.2 * exact, `${blended} against ${exact}`);
});

Deno.test("a patch that runs to the rough end is drawn to its neighbours, and reported", () => {
  const repeated = randomJob({ points: 640 });
  const [x, y] = repeated.columns;
  const { values } = repeated.surfaces[0];
  // Stations entered twice make GCV fall all the way to interpolation.
  const corner = range(640).filter((i) => x[i] < 1.5 && y[i] < 1.8);
  for (let k = 1; k < corner.length; k += 2) {
    for (const array of [x, y, values]) array[corner[k]] = array[corner[k - 1]];
  }
  const fit = fitOfJob({ ...repeated, patches: 80 });
  assert.ok(fit.surfaces[0].patchesAtBoundary.rough > 0);
  assert.match(
    textsOf(advise(fit)).join(),
    /own optima are at the rough boundary, for s0 \(\d of 8\)/,
  );
  assert.match(textsOf(warnOfRoughFit(fit, [0])).join(), /rough boundary/);
  const { errors } = predictOnce(fit, [x, y], { errors: "prediction" });
  assert.ok(Math.min(...errors[0]) > 0.05, "the noise is 0.2");
});

Deno.test("a flat criterion gives way to the neighbours' rho, and a sharp one does not", () => {
  const logRho = line(81, (t) => 8 * t - 6);
  const search = (at, depth) => [{
    statistics: { rho: 10 ** at, points: 200, standardDeviation: 1 },
    curve: { logRho, gcv: logRho.map((x) => 1 + depth * (x - at) ** 2) },
  }];
  const shared = range(4).map(() => Int32Array.of(0));
  const drawn = (depth) => {
    const searches = [search(-3, depth), ...range(3).map(() => search(-1, 0.1))];
    return drawTogether(randomJob(), searches, shared).flat().map(Math.log10);
  };
  assertClose(drawn(1e-4), [-1, -1, -1, -1], 0.01);
  assertClose(drawn(0.02), [-2, -1, -1, -1], 0.11);
  assertClose(drawn(1), [-3, -1, -1, -1], 0.01);
});

Deno.test("blocks that swallow whole patches are still scored, as a refit would predict them", () => {
  const july = { ...coloradoJob("tmax.csv", ["jul"]), patches: 30 };
  const fit = fitOfJob(july);
  const { overall, unpredictable, groupOf, predictions } = validateFit(fit, { blocks: 4 });
  assert.deepEqual([overall.points, unpredictable], [218, 0]);
  const block = range(222).filter((i) => groupOf[i] === 0 && !Number.isNaN(fit.results[0].data[i]));
  const { fitted } = fitSplines(leaving(july, 0, block, fit.surfaces[0].rho)).results[0];
  assertClose(block.map((i) => predictions[0].values[i]), block.map((i) => fitted[i]), 1e-7);
});

Deno.test("the signal is the same whether it is found by a factor or by eigenvectors", () => {
  for (const weighted of [false, true]) {
    const job = {
      ...randomJob({ points: 300, surfaces: 3, covariates: 1, weighted }),
      patches: 60,
    };
    const signalOf = (surfaces) => fitOfJob({ ...job, surfaces }).results[0].statistics.signal;
    const fixed = job.surfaces.map((each) => ({
      ...each,
      smoothing: { method: "rho", rho: 0.01 },
    }));
    assertClose(signalOf(fixed.slice(0, 1)), signalOf(fixed), 1e-8);
  }
});
