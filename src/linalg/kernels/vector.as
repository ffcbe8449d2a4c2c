// Products of vectors, and of a matrix with a vector.
import { at, fma, pair, put, putPair, splatAt, total } from "./simd";

export function dot(n: i32, x: usize, y: usize): f64 {
  let s0 = f64x2.splat(0), s1 = s0, s2 = s0, s3 = s0;
  let i = 0;
  for (; i + 8 <= n; i += 8) {
    const p = (x + i) << 3, q = (y + i) << 3;
    s0 = fma(v128.load(p), v128.load(q), s0);
    s1 = fma(v128.load(p, 16), v128.load(q, 16), s1);
    s2 = fma(v128.load(p, 32), v128.load(q, 32), s2);
    s3 = fma(v128.load(p, 48), v128.load(q, 48), s3);
  }
  let sum = total(f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3)));
  for (; i < n; i++) sum += at(x + i) * at(y + i);
  return sum;
}

/** y += alpha x */
export function addScaled(n: i32, alpha: f64, x: usize, y: usize): void {
  const factor = f64x2.splat(alpha);
  let i = 0;
  for (; i + 2 <= n; i += 2) putPair(y + i, fma(factor, pair(x + i), pair(y + i)));
  if (i < n) put(y + i, at(y + i) + alpha * at(x + i));
}

/** y = alpha x */
export function scale(n: i32, alpha: f64, x: usize, y: usize): void {
  const factor = f64x2.splat(alpha);
  let i = 0;
  for (; i + 2 <= n; i += 2) putPair(y + i, f64x2.mul(factor, pair(x + i)));
  if (i < n) put(y + i, alpha * at(x + i));
}

/** z = x y, element by element. */
export function times(n: i32, x: usize, y: usize, z: usize): void {
  let i = 0;
  for (; i + 2 <= n; i += 2) putPair(z + i, f64x2.mul(pair(x + i), pair(y + i)));
  if (i < n) put(z + i, at(x + i) * at(y + i));
}

/** z += alpha x y, element by element. */
export function addTimes(n: i32, alpha: f64, x: usize, y: usize, z: usize): void {
  const factor = f64x2.splat(alpha);
  let i = 0;
  for (; i + 2 <= n; i += 2) {
    putPair(z + i, fma(f64x2.mul(factor, pair(x + i)), pair(y + i), pair(z + i)));
  }
  if (i < n) put(z + i, at(z + i) + alpha * at(x + i) * at(y + i));
}

/** y += alpha A x, where the elements of x are `step` apart. */
export function addCombination(
  m: i32, n: i32, alpha: f64, a: usize, lda: usize, x: usize, step: usize, y: usize,
): void {
  let j = 0;
  for (; j + 4 <= n; j += 4, a += 4 * lda, x += 4 * step) {
    const b = a + lda, c = b + lda, d = c + lda;
    const xa = alpha * at(x), xb = alpha * at(x + step);
    const xc = alpha * at(x + 2 * step), xd = alpha * at(x + 3 * step);
    const va = f64x2.splat(xa), vb = f64x2.splat(xb), vc = f64x2.splat(xc), vd = f64x2.splat(xd);
    let i = 0;
    for (; i + 2 <= m; i += 2) {
      const sum = fma(vb, pair(b + i), fma(va, pair(a + i), pair(y + i)));
      putPair(y + i, fma(vd, pair(d + i), fma(vc, pair(c + i), sum)));
    }
    if (i < m) {
      put(y + i, at(y + i) + xa * at(a + i) + xb * at(b + i) + xc * at(c + i) + xd * at(d + i));
    }
  }
  for (; j < n; j++, a += lda, x += step) addScaled(m, alpha * at(x), a, y);
}

/** Four columns' share of a symmetric product, in one pass over memory. They are n long. */
export function addFourSymmetric(n: i32, a: usize, lda: usize, x: usize, y: usize): void {
  const x0 = splatAt(x), x1 = splatAt(x + 1), x2 = splatAt(x + 2), x3 = splatAt(x + 3);
  let s0 = f64x2.splat(0), s1 = s0, s2 = s0, s3 = s0;
  const a0 = a << 3, a1 = (a + lda) << 3, a2 = (a + 2 * lda) << 3, a3 = (a + 3 * lda) << 3;
  const from = x << 3, to = y << 3, end = <usize>(n & ~1) << 3;
  for (let i: usize = 32; i < end; i += 16) {
    const xi = v128.load(from + i);
    let v = v128.load(a0 + i);
    let sum = fma(v, x0, v128.load(to + i));
    s0 = fma(v, xi, s0);
    v = v128.load(a1 + i); sum = fma(v, x1, sum); s1 = fma(v, xi, s1);
    v = v128.load(a2 + i); sum = fma(v, x2, sum); s2 = fma(v, xi, s2);
    v = v128.load(a3 + i); sum = fma(v, x3, sum); s3 = fma(v, xi, s3);
    v128.store(to + i, sum);
  }
  put(y, at(y) + total(s0));
  put(y + 1, at(y + 1) + total(s1));
  put(y + 2, at(y + 2) + total(s2));
  put(y + 3, at(y + 3) + total(s3));
  for (let j = 0; j < 4; j++, a += lda) {
    for (let i = j; i < 4; i++) addMirrored(i, j, at(a + i), x, y);
    if (n & 1) addMirrored(n - 1, j, at(a + n - 1), x, y);
  }
}

@inline
function addMirrored(i: i32, j: i32, value: f64, x: usize, y: usize): void {
  put(y + i, at(y + i) + value * at(x + j));
  if (i != j) put(y + j, at(y + j) + value * at(x + i));
}

/** Adds to y the part of A x that comes from some columns of A's lower triangle. */
export function addSymmetric(
  n: i32, first: i32, end: i32, a: usize, lda: usize, x: usize, y: usize,
): void {
  // Successive sizes sweep in opposite directions, so that each starts on what is still cached.
  const groups = (end - first) >> 2;
  for (let group = 0; group < groups; group++) {
    const j = first + 4 * (n & 1 ? groups - 1 - group : group);
    addFourSymmetric(n - j, a + j + j * lda, lda, x + j, y + j);
  }
  for (let j = first + 4 * groups; j < end; j++) {
    const column = a + j + j * lda;
    put(y + j, at(y + j) + dot(n - j, column, x + j));
    addScaled(n - j - 1, at(x + j), column + 1, y + j + 1);
  }
}
