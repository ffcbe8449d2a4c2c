/** Transformations of the data values, and the way back for values and errors. */
import type { Transformation } from "./problem.ts";

/** The half-width of a 95% interval, in standard errors. */
export const INTERVAL_FACTOR = 1.96;

/** NaN outside the transformation's domain. */
export function transformValue(transformation: Transformation, value: number): number {
  switch (transformation) {
    case "none":
      return value;
    case "log":
      return value > 0 ? Math.log(value) : NaN;
    case "sqrt":
      return Math.sqrt(value);
    case "occurrence":
      return value >= 0 ? Math.sign(value) : NaN;
  }
}

function normalDensity(x: number): number {
  return Math.exp(-x * x / 2) / Math.sqrt(2 * Math.PI);
}

/** Φ(x) = ½ + φ(x)(x + x³/3 + x⁵/15 + …), to about 1e-16. */
export function normalProbability(x: number): number {
  let sum = x;
  let term = x;
  for (let k = 3; Math.abs(term) > 1e-17 * Math.abs(sum); k += 2) {
    sum += term *= x * x / k;
  }
  return 0.5 + normalDensity(x) * sum;
}

/** Beyond this many standard deviations, {@link normalProbability} is rounding. */
const FURTHEST_QUANTILE = 8;
const QUANTILE_TOLERANCE = 1e-12;

/** The x at which Φ(x) is `probability`. */
export function normalQuantile(probability: number): number {
  let low = -FURTHEST_QUANTILE;
  let high = FURTHEST_QUANTILE;
  while (high - low > QUANTILE_TOLERANCE) {
    const middle = (low + high) / 2;
    if (normalProbability(middle) < probability) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** Beyond this many standard deviations from zero, a value is surely wet or surely dry. */
const FURTHEST_RATIO = 7;
const STEPS_A_UNIT = 64;
const TAYLOR_TERMS = 6;

let taylorTable: Float64Array | undefined;

/** The Taylor coefficients of (r² + 1) Φ(r) + r φ(r), at each step of r. */
function tabulateMeanSquare(): Float64Array {
  const steps = 2 * FURTHEST_RATIO * STEPS_A_UNIT + 1;
  const table = new Float64Array(steps * TAYLOR_TERMS);
  for (let step = 0; step < steps; step++) {
    const r = step / STEPS_A_UNIT - FURTHEST_RATIO;
    const below = normalProbability(r);
    const density = normalDensity(r);
    table.set([
      (r * r + 1) * below + r * density,
      2 * (r * below + density),
      below,
      density / 3,
      -r * density / 12,
      (r * r - 1) * density / 60,
    ], step * TAYLOR_TERMS);
  }
  return table;
}

/**
 * The mean of max(x + e, 0)²: x² + σ² where it is wet, falling to 0 as the surface goes negative.
 * A year of daily rain asks for it some hundred million times, so it is read from a table.
 */
function meanSquare(x: number, variance: number): number {
  const ratio = x / Math.sqrt(variance);
  if (Number.isNaN(x)) return NaN;
  if (!(Math.abs(ratio) < FURTHEST_RATIO)) return x > 0 ? x * x + variance : 0;
  const table = taylorTable ??= tabulateMeanSquare();
  const step = Math.floor((ratio + FURTHEST_RATIO) * STEPS_A_UNIT + 0.5);
  const offset = ratio - (step / STEPS_A_UNIT - FURTHEST_RATIO);
  let mean = 0;
  for (let k = TAYLOR_TERMS - 1; k >= 0; k--) mean = mean * offset + table[step * TAYLOR_TERMS + k];
  return Math.max(0, mean * variance);
}

/** A value in original units, corrected for bias. A `noiseVariance` of 0 makes no correction. */
export function backTransformValue(
  transformation: Transformation,
  value: number,
  noiseVariance: number,
): number {
  switch (transformation) {
    case "none":
      return value;
    case "log":
      return Math.exp(value + noiseVariance / 2);
    case "sqrt":
      return meanSquare(value, noiseVariance);
    case "occurrence":
      return Number.isNaN(value) ? NaN : +(value > 0.5);
  }
}

/** A standard error, or a 95% interval, in original units. After a logarithm that is a factor. */
export function backTransformError(
  transformation: Transformation,
  value: number,
  error: number,
  interval: boolean,
): number {
  const factor = interval ? INTERVAL_FACTOR : 1;
  const variance = error * error;
  switch (transformation) {
    case "none":
      return factor * error;
    case "log":
      return interval
        ? Math.exp(factor * error)
        : Math.exp(value + variance / 2) * Math.sqrt(Math.expm1(variance));
    case "sqrt":
      return factor * 2 * error * Math.sqrt(value * value + variance / 2);
    case "occurrence":
      return NaN;
  }
}
