/** Summaries of lists of numbers. All pass over NaN, and give NaN for an empty list. */

/** The median size of a standard normal variable. */
const NORMAL_MEDIAN_SIZE = 0.6745;
/** Values beyond this many times the scale do not count towards it. */
const GROSS = 4;
const MOST_STEPS = 20;

/** A copy without NaN or infinities. */
export function finite(values: ArrayLike<number>): Float64Array {
  return Float64Array.from(values).filter(Number.isFinite);
}

/** The arithmetic mean. */
export function mean(values: ArrayLike<number>): number {
  const known = finite(values);
  return known.reduce((sum, value) => sum + value, 0) / known.length;
}

/** About zero, not about the mean. */
export function rootMeanSquare(values: ArrayLike<number>): number {
  return Math.sqrt(mean(finite(values).map((value) => value * value)));
}

/** Divides by the count, not by one less. */
export function standardDeviation(values: ArrayLike<number>): number {
  const centre = mean(values);
  return rootMeanSquare(finite(values).map((value) => value - centre));
}

/** `share` runs from 0, the least, to 1. Between two values it is interpolated. */
export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = finite(values).sort();
  const at = share * (sorted.length - 1);
  const below = Math.floor(at);
  return sorted[below] + (at - below) * (sorted[Math.ceil(at)] - sorted[below]);
}

/** With an even count, halfway between the middle two. */
export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/**
 * The root mean square of what lies within four times itself, approached from the median size. It
 * ignores gross errors, yet is fairer than a median to the long tails of climate residuals.
 */
export function robustScale(values: ArrayLike<number>): number {
  const sizes = finite(values).map(Math.abs);
  let scale = median(sizes) / NORMAL_MEDIAN_SIZE;
  for (let step = 0; step < MOST_STEPS; step++) {
    const next = rootMeanSquare(sizes.filter((size) => size <= GROSS * scale));
    if (next === scale) break;
    scale = next;
  }
  return scale;
}
