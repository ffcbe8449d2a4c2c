// Reduction of a symmetric band matrix to tridiagonal form, by chasing bulges down the band.
// Sweep s clears column s with reflectors that tile rows s + 1 onwards, `width` rows each; they are
// stored one after another, sweep after sweep.
import { at, fma, put, splatAt, total } from "./simd";
import { addCombination, addScaled, dot, makeReflector, scale } from "./vector";

/** A += x pᵀ + y qᵀ */
export function addRankTwo(
  m: i32, n: i32, a: usize, lda: usize, x: usize, p: usize, y: usize, q: usize,
): void {
  const end = <usize>(m & ~1) << 3, xs = x << 3, ys = y << 3, gap = lda << 3;
  let j = 0;
  for (; !(m & 1) && j + 4 <= n; j += 4) {
    const p0 = splatAt(p + j), p1 = splatAt(p + j + 1), p2 = splatAt(p + j + 2), p3 = splatAt(p + j + 3);
    const q0 = splatAt(q + j), q1 = splatAt(q + j + 1), q2 = splatAt(q + j + 2), q3 = splatAt(q + j + 3);
    const first = (a + j * lda) << 3;
    for (let i: usize = 0; i < end; i += 16) {
      const u = v128.load(xs + i), v = v128.load(ys + i);
      let to = first + i;
      v128.store(to, fma(u, p0, fma(v, q0, v128.load(to)))); to += gap;
      v128.store(to, fma(u, p1, fma(v, q1, v128.load(to)))); to += gap;
      v128.store(to, fma(u, p2, fma(v, q2, v128.load(to)))); to += gap;
      v128.store(to, fma(u, p3, fma(v, q3, v128.load(to))));
    }
  }
  for (; j < n; j++) {
    addScaled(m, at(p + j), x, a + j * lda);
    addScaled(m, at(q + j), y, a + j * lda);
  }
}

/** y = −2 Aᵀ x */
export function imagesOfColumns(m: i32, n: i32, a: usize, lda: usize, x: usize, y: usize): void {
  const end = <usize>(m & ~1) << 3, xs = x << 3, gap = lda << 3;
  let j = 0;
  for (; !(m & 1) && j + 6 <= n; j += 6) {
    let s0 = f64x2.splat(0), s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0;
    const first = (a + j * lda) << 3;
    for (let i: usize = 0; i < end; i += 16) {
      const u = v128.load(xs + i);
      let from = first + i;
      s0 = fma(u, v128.load(from), s0); from += gap;
      s1 = fma(u, v128.load(from), s1); from += gap;
      s2 = fma(u, v128.load(from), s2); from += gap;
      s3 = fma(u, v128.load(from), s3); from += gap;
      s4 = fma(u, v128.load(from), s4); from += gap;
      s5 = fma(u, v128.load(from), s5);
    }
    put(y + j, -2 * total(s0)); put(y + j + 1, -2 * total(s1)); put(y + j + 2, -2 * total(s2));
    put(y + j + 3, -2 * total(s3)); put(y + j + 4, -2 * total(s4)); put(y + j + 5, -2 * total(s5));
  }
  for (; j < n; j++) put(y + j, -2 * dot(m, x, a + j * lda));
}

@inline
function setZero(n: i32, x: usize): void {
  for (let i = 0; i < n; i++) put(x + i, 0);
}

/** Writes to v the reflector that clears a column, and returns the column's image. */
@inline
function reflectorFor(n: i32, column: usize, v: usize): f64 {
  scale(n, 1, column, v);
  return makeReflector(n, v);
}

@inline
function setColumn(n: i32, column: usize, first: f64): void {
  setZero(n, column);
  put(column, first);
}

/**
 * A = H A H for a diagonal block. Whole blocks make for quicker loops than triangles, and only the
 * last column above the diagonal was not in the same block one sweep ago.
 */
@inline
function reflectDiagonalBlock(n: i32, a: usize, lda: usize, v: usize, w: usize): void {
  for (let i = 0; i < n - 1; i++) put(a + i + (n - 1) * lda, at(a + n - 1 + i * lda));
  imagesOfColumns(n, n, a, lda, v, w);
  addScaled(n, -dot(n, w, v), v, w);
  addRankTwo(n, n, a, lda, v, w, w, v);
}

/** B = H₂ B H₁ for an m by n block, where H₂, written to `next`, clears B's first column. */
@inline
function reflectBulge(m: i32, n: i32, b: usize, ldb: usize, v: usize, next: usize, w: usize): void {
  const images = w + n;
  setZero(m, w);
  addCombination(m, n, -2, b, ldb, v, 1, w);
  addScaled(m, at(v), w, b);
  const image = reflectorFor(m, b, next);
  imagesOfColumns(m, n, b, ldb, next, images);
  addScaled(n, -2 * dot(m, next, w), v, images);
  addRankTwo(m, n, b, ldb, w, v, next, images);
  setColumn(m, b, image);
}

/**
 * One step of a sweep, whose reflectors start at v. It needs the previous sweep to be a step ahead.
 * Element (i, j) is at band + i + j·stride, with room for a width above the diagonal and two below.
 */
export function sweepStep(
  n: i32, width: i32, sweep: i32, step: i32, band: usize, stride: usize, v: usize, scratch: usize,
): void {
  const row = sweep + 1 + step * width, length = min(width, n - row), below = min(width, n - row - width);
  if (length <= 0) return;
  const corner = band + row + row * stride;
  v += step * width;
  if (step == 0) setColumn(length, corner - stride, reflectorFor(length, corner - stride, v));
  reflectDiagonalBlock(length, corner, stride, v, scratch);
  if (below > 0) reflectBulge(below, width, corner + width, stride, v, v + width, scratch);
}

/** Applies one sweep's reflectors, `length` numbers in all, to a strip of 8 rows from the right. */
export function sweepStrip(length: i32, width: i32, v: usize, strip: usize): void {
  const zero = f64x2.splat(0), minusTwo = f64x2.splat(-2);
  for (let first = 0; first < length; first += width) {
    const start = (v + first) << 3, end = start + (min(width, length - first) << 3);
    const columns = (strip + 8 * first) << 3;
    let s0 = zero, s1 = zero, s2 = zero, s3 = zero, t0 = zero, t1 = zero, t2 = zero, t3 = zero;
    let p = start, x = columns;
    for (; p + 8 < end; p += 16, x += 128) {
      const a = v128.load64_splat(p), b = v128.load64_splat(p, 8);
      s0 = fma(a, v128.load(x), s0); s1 = fma(a, v128.load(x, 16), s1);
      s2 = fma(a, v128.load(x, 32), s2); s3 = fma(a, v128.load(x, 48), s3);
      t0 = fma(b, v128.load(x, 64), t0); t1 = fma(b, v128.load(x, 80), t1);
      t2 = fma(b, v128.load(x, 96), t2); t3 = fma(b, v128.load(x, 112), t3);
    }
    if (p < end) {
      const a = v128.load64_splat(p);
      s0 = fma(a, v128.load(x), s0); s1 = fma(a, v128.load(x, 16), s1);
      s2 = fma(a, v128.load(x, 32), s2); s3 = fma(a, v128.load(x, 48), s3);
    }
    s0 = f64x2.mul(minusTwo, f64x2.add(s0, t0)); s1 = f64x2.mul(minusTwo, f64x2.add(s1, t1));
    s2 = f64x2.mul(minusTwo, f64x2.add(s2, t2)); s3 = f64x2.mul(minusTwo, f64x2.add(s3, t3));
    for (p = start, x = columns; p < end; p += 8, x += 64) {
      const a = v128.load64_splat(p);
      v128.store(x, fma(a, s0, v128.load(x)));
      v128.store(x, fma(a, s1, v128.load(x, 16)), 16);
      v128.store(x, fma(a, s2, v128.load(x, 32)), 32);
      v128.store(x, fma(a, s3, v128.load(x, 48)), 48);
    }
  }
}

/** The same, for a single row. */
export function sweepRow(length: i32, width: i32, v: usize, row: usize): void {
  for (let first = 0; first < length; first += width) {
    const count = min(width, length - first);
    addScaled(count, -2 * dot(count, v + first, row + first), v + first, row + first);
  }
}
