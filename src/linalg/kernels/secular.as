// Sums over the poles of a secular equation. A root is held as a pole plus an offset, so that its
// distance from nearby poles keeps its relative accuracy.
import { at, fma, pair, put, putPair, total } from "./simd";

/** Writes Σ w/(pole − root) and Σ w/(pole − root)² to `out`. */
export function poleSums(
  n: i32, poles: usize, weights: usize, origin: f64, offset: f64, out: usize,
): void {
  const base = f64x2.splat(origin), shift = f64x2.splat(offset), one = f64x2.splat(1);
  let sum = f64x2.splat(0), slope = sum;
  let i = 0;
  for (; i + 2 <= n; i += 2) {
    const inverse = f64x2.div(one, f64x2.sub(f64x2.sub(pair(poles + i), base), shift));
    const term = f64x2.mul(pair(weights + i), inverse);
    sum = f64x2.add(sum, term);
    slope = fma(term, inverse, slope);
  }
  const inverse = i < n ? 1 / (at(poles + i) - origin - offset) : 0;
  const term = i < n ? at(weights + i) * inverse : 0;
  put(out, total(sum) + term);
  put(out + 1, total(slope) + term * inverse);
}

/** Π (root − pole) / (other − pole), over n roots and as many other poles. */
export function rootProduct(n: i32, others: usize, origins: usize, offsets: usize, pole: f64): f64 {
  const base = f64x2.splat(pole);
  let product = f64x2.splat(1);
  let i = 0;
  for (; i + 2 <= n; i += 2) {
    const gap = f64x2.add(f64x2.sub(pair(origins + i), base), pair(offsets + i));
    product = f64x2.mul(product, f64x2.div(gap, f64x2.sub(pair(others + i), base)));
  }
  const last = i < n ? (at(origins + i) - pole + at(offsets + i)) / (at(others + i) - pole) : 1;
  return f64x2.extract_lane(product, 0) * f64x2.extract_lane(product, 1) * last;
}

/** out = scale z / (poles − root): the eigenvector that belongs to a root. */
export function secularVector(
  n: i32, poles: usize, z: usize, origin: f64, offset: f64, scale: f64, out: usize,
): void {
  const base = f64x2.splat(origin), shift = f64x2.splat(offset), factor = f64x2.splat(scale);
  let i = 0;
  for (; i + 2 <= n; i += 2) {
    const gap = f64x2.sub(f64x2.sub(pair(poles + i), base), shift);
    putPair(out + i, f64x2.div(f64x2.mul(factor, pair(z + i)), gap));
  }
  if (i < n) put(out + i, scale * at(z + i) / (at(poles + i) - origin - offset));
}
