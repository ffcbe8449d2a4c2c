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
function normalProbability(x: number): number {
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

/** The mean of max(x + e, 0)²: x² + σ² where it is wet, falling to 0 as the surface goes negative. */
function meanSquare(x: number, variance: number): number {
  const sigma = Math.sqrt(variance);
  const ratio = x / sigma;
  if (Number.isNaN(x)) return NaN;
  if (!(Math.abs(ratio) < 7)) return x > 0 ? x * x + variance : 0;
  const mean = (x * x + variance) * normalProbability(ratio) + x * sigma * normalDensity(ratio);
  return Math.max(0, mean);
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
