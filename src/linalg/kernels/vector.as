// Products of vectors, and of a matrix with a vector.
import { at, fma, pair, put, putPair, total } from "./simd";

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
  for (; i + 8 <= n; i += 8) {
    const p = (x + i) << 3, q = (y + i) << 3;
    v128.store(q, fma(factor, v128.load(p), v128.load(q)));
    v128.store(q, fma(factor, v128.load(p, 16), v128.load(q, 16)), 16);
    v128.store(q, fma(factor, v128.load(p, 32), v128.load(q, 32)), 32);
    v128.store(q, fma(factor, v128.load(p, 48), v128.load(q, 48)), 48);
  }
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

/** y[places] = x */
export function scatter(n: i32, x: usize, places: usize, y: usize): void {
  for (let i = 0; i < n; i++) put(y + <usize><i32>at(places + i), at(x + i));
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

/** Overwrites x with the unit v that reflects it onto the first axis, and returns its image. */
export function makeReflector(n: i32, x: usize): f64 {
  const norm = Math.sqrt(dot(n, x, x));
  if (norm < 1e-150) {
    scale(n, 0, x, x);
    return 0;
  }
  const image = at(x) > 0 ? -norm : norm;
  put(x, at(x) - image);
  scale(n, 1 / Math.sqrt(2 * norm * Math.abs(at(x))), x, x);
  return image;
}

/** A −= 2 v vᵀ A, four columns at a time, so that they are still cached for their update. */
export function reflectColumns(m: i32, n: i32, v: usize, a: usize, lda: usize): void {
  const even = m & ~1, last = m & 1 ? at(v + even) : 0;
  let j = 0;
  for (; j + 4 <= n; j += 4, a += 4 * lda) {
    const b = a + lda, c = b + lda, d = c + lda;
    let sa = f64x2.splat(0), sb = sa, sc = sa, sd = sa;
    for (let i = 0; i < even; i += 2) {
      const u = pair(v + i);
      sa = fma(u, pair(a + i), sa); sb = fma(u, pair(b + i), sb);
      sc = fma(u, pair(c + i), sc); sd = fma(u, pair(d + i), sd);
    }
    addScaled(m, -2 * (total(sa) + last * at(a + m - 1)), v, a);
    addScaled(m, -2 * (total(sb) + last * at(b + m - 1)), v, b);
    addScaled(m, -2 * (total(sc) + last * at(c + m - 1)), v, c);
    addScaled(m, -2 * (total(sd) + last * at(d + m - 1)), v, d);
  }
  for (; j < n; j++, a += lda) addScaled(m, -2 * dot(m, v, a), v, a);
}
