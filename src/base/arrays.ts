/** Small operations on arrays of numbers. */

/** The indices at which a mask is set. */
export function indicesOf(mask: Uint8Array): Int32Array {
  const indices = new Int32Array(mask.length);
  let count = 0;
  for (let i = 0; i < mask.length; i++) {
    if (!mask[i]) continue;
    indices[count] = i;
    count++;
  }
  return indices.subarray(0, count);
}

/** Passes over NaN. With no numbers it is [Infinity, -Infinity]. */
export function rangeOf(values: ArrayLike<number>): [low: number, high: number] {
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}

/** The values at these rows; NaN for -1. */
export function pick(values: ArrayLike<number>, rows: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) picked[i] = rows[i] < 0 ? NaN : values[rows[i]];
  return picked;
}

/** Added in order. One NaN makes it NaN. */
export function sumOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

/** Added in order. One NaN makes it NaN. */
export function sumOfSquares(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * values[i];
  return sum;
}

/** Its multiples, taken as shares of a whole, fall evenly and keep to no season. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** At most `count` items, from all through a list. */
export function spreadOver<T>(all: T[], count: number): T[] {
  if (all.length <= count) return all;
  const step = all.length / count;
  return Array.from({ length: count }, (_, k) => all[Math.floor((k + k * GOLDEN % 1) * step)]);
}
