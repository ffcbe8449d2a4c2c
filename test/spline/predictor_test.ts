import assert from "node:assert/strict";
import {
  backTransformValue,
  fitSplines,
  Predictor,
  transformColumns,
  transformValue,
} from "../../src/spline/mod.ts";
import { assertClose, range, sum } from "../support/dense.ts";
import { randomJob } from "../support/jobs.ts";

const columnsOf = (...lists) => lists.map((values) => Float64Array.from(values));

/** The mean of f(x + s·e) for a standard normal e, by the trapezium rule. */
function normalMean(f, x, s) {
  const steps = range(16001).map((i) => i / 1000 - 8);
  return sum(steps.map((e) => f(x + s * e) * Math.exp(-e * e / 2))) / 1000 / Math.sqrt(2 * Math.PI);
}

Deno.test("back-transformed values are the means that the manual says", () => {
  for (const x of [-9, -1, 0, 0.0054, 0.4, 2, 9]) {
    assertClose(
      backTransformValue("sqrt", x, 0.49),
      normalMean((y) => Math.max(y, 0) ** 2, x, 0.7),
      1e-8,
    );
    assertClose(backTransformValue("log", x, 0.49) / normalMean(Math.exp, x, 0.7), 1, 1e-8);
  }
  assert.deepEqual([-2, 0, 3].map((x) => backTransformValue("sqrt", x, 0)), [0, 0, 9]);
  assert.deepEqual([0.5, 0.51, NaN].map((x) => backTransformValue("occurrence", x, 1)), [
    0,
    1,
    NaN,
  ]);
  assert.deepEqual([-1, 0, 7].map((z) => transformValue("occurrence", z)), [NaN, 0, 1]);
  assert.deepEqual([transformValue("log", 0), transformValue("sqrt", -1)], [NaN, NaN]);
});

Deno.test("back-transformed errors are the spread of the back-transformed value", () => {
  for (const [transformation, f] of [["sqrt", (y) => y * y], ["log", Math.exp]]) {
    const fit = fitSplines({ ...randomJob({ weighted: true, noise: 1 }), transformation });
    const at = (options) => {
      const { values, errors } = new Predictor(fit, { errors: "prediction", ...options }).predict(
        columnsOf([1], [2]),
      );
      return [values[0][0], errors[0][0]];
    };
    const [x, s] = at({ backTransform: false });
    const [, model] = at({ backTransform: false, errors: "model" });
    const { variance, meanRelativeVariance } = fit.results[0].statistics;
    assertClose(s * s, model ** 2 + variance * meanRelativeVariance, 1e-12);
    const spread = Math.sqrt(normalMean((y) => f(y) ** 2, x, s) - normalMean(f, x, s) ** 2);
    assertClose(at({})[1], spread, 1e-7);
    assertClose(
      at({ interval: true })[1],
      transformation === "log" ? Math.exp(1.96 * s) : 1.96 * spread,
      1e-7,
    );
    assertClose(at({ biasCorrection: false })[0], f(x), 1e-12);
  }
});

Deno.test("each transform of a variable follows its formula", () => {
  const expected = {
    divide: 4,
    multiply: 16,
    log: 2 * Math.log(12),
    power: 4,
    exp: 2 * Math.exp(2),
    tanh: 2 * Math.tanh(2),
  };
  for (const [kind, value] of Object.entries(expected)) {
    const [[found]] = transformColumns(
      [{ role: "spline", transform: { kind, a: 2, b: 4 } }],
      columnsOf([8]),
    );
    assertClose(found, value, 1e-14, kind);
  }
  const pair = [{ kind: "angle", a: 45 }, { kind: "factor", a: 2 }].map((transform) => ({
    role: "spline",
    transform,
  }));
  // One step along the direction is halved; one across it is not.
  assertClose(transformColumns(pair, columnsOf([1, -1], [1, 1])), [[Math.SQRT1_2, 0], [
    0,
    Math.SQRT2,
  ]], 1e-15);
});

Deno.test("points beyond the limits or the maximum error get NaN, and leave the mean", () => {
  const job = randomJob({ surfaces: 2 });
  job.variables[0].limits = { low: 0, high: 4, lowMargin: 0, highMargin: 3 };
  const fit = fitSplines(job);
  const options = { surfaces: [1], errors: "model", meanError: true };
  const predictor = new Predictor(fit, { ...options, maxErrors: [0.4] });
  const { values: [values] } = predictor.predict(columnsOf([1, 2, 7, 7.1, NaN], [2, 2, 2, 2, 2]));
  assert.deepEqual([...values].map(Number.isNaN), [false, false, true, true, true]);
  assert.equal(predictor.beyondLimits, 1);
  const kept = new Predictor(fit, options);
  for (const x of [1, 2]) kept.predict(columnsOf([x], [2]));
  assertClose(predictor.meanErrors(), kept.meanErrors(), 1e-12);
});

Deno.test("a surface variable gives each surface the fit that its own column would", () => {
  const job = randomJob({ surfaces: 2, covariates: 2 });
  const [x, y, first, second] = job.columns;
  const variables = job.variables.slice(0, 3);
  const fit = fitSplines({
    ...job,
    variables: variables.with(2, { ...variables[2], perSurface: true }),
    columns: [x, y, [first, second]],
  });
  const alone = fitSplines({
    ...job,
    variables,
    columns: [x, y, second],
    surfaces: [job.surfaces[1]],
  });
  const { values } = new Predictor(fit, { surfaces: [1] }).predict([x, y, [second]]);
  assertClose(values[0], alone.results[0].fitted, 1e-10);
});
