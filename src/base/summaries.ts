/** Summaries of lists of numbers. All pass over NaN, and give NaN for an empty list. */

export function finite(values: ArrayLike<number>): Float64Array {
  return Float64Array.from(values).filter(Number.isFinite);
}

export function mean(values: ArrayLike<number>): number {
  const known = finite(values);
  return known.reduce((sum, value) => sum + value, 0) / known.length;
}

export function rootMeanSquare(values: ArrayLike<number>): number {
  return Math.sqrt(mean(finite(values).map((value) => value * value)));
}

export function standardDeviation(values: ArrayLike<number>): number {
  const centre = mean(values);
  return rootMeanSquare(finite(values).map((value) => value - centre));
}

export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = finite(values).sort();
  const at = share * (sorted.length - 1);
  const below = Math.floor(at);
  return sorted[below] + (at - below) * (sorted[Math.ceil(at)] - sorted[below]);
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/**
 * The root mean square of what lies within four times itself, approached from the median size. It
 * ignores gross errors, yet is fairer than a median to the long tails of climate residuals.
 */
export function robustScale(values: ArrayLike<number>): number {
  const sizes = finite(values).map(Math.abs);
  let scale = median(sizes) / 0.6745;
  for (let step = 0; step < 20; step++) {
    const next = rootMeanSquare(sizes.filter((size) => size <= 4 * scale));
    if (next === scale) break;
    scale = next;
  }
  return scale;
}
