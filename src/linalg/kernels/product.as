// The matrix product, on packed panels. Matrices are column-major, and pointers count doubles.
import { at, fma, pair, put, putPair } from "./simd";

// A 6x3 block of the result fills the vector registers. A panel of A stays in the second-level
// cache, and a strip of B in the first.
const MR = 6;
const NR = 3;
const MC = 120;
const NC = 510;
const KC = 256;

/** The doubles of scratch space that `product` needs. */
export function productScratch(): i32 {
  return (MC + NC) * KC + MR * NR;
}

/** Copies `count` lines, `across` apart, into strips of `width` lines, padded with zeros. */
export function pack(
  count: i32, depth: i32, width: i32, from: usize, across: usize, along: usize, to: usize,
): void {
  const whole = count - count % width, strip = width * depth;
  if (across == 1) {
    // Memory is read in its own order.
    for (let p = 0; p < depth; p++) {
      let source = (from + p * along) << 3, target = (to + p * width) << 3;
      const end = source + (whole << 3);
      if (width == MR) {
        for (; source != end; source += MR * 8, target += strip << 3) {
          v128.store(target, v128.load(source));
          v128.store(target, v128.load(source, 16), 16);
          v128.store(target, v128.load(source, 32), 32);
        }
      } else {
        for (; source != end; source += NR * 8, target += strip << 3) {
          v128.store(target, v128.load(source));
          store<f64>(target, load<f64>(source, 16), 16);
        }
      }
    }
  } else {
    for (let line = 0; line < whole; line += NR) {
      let source = (from + line * across) << 3;
      let target = (to + line / width * strip + line % width) << 3;
      const gap = across << 3;
      for (let p = 0; p < depth; p++, source += along << 3, target += width << 3) {
        v128.store(target, v128.load64_lane(source + gap, v128.load64_zero(source), 1));
        store<f64>(target, load<f64>(source + 2 * gap), 16);
      }
    }
  }
  for (let p = 0; whole < count && p < depth; p++) {
    for (let i = 0; i < width; i++) {
      const value = whole + i < count ? at(from + (whole + i) * across + p * along) : 0;
      put(to + whole * depth + p * width + i, value);
    }
  }
}

@inline
function addColumn(to: usize, alpha: v128, top: v128, middle: v128, bottom: v128): void {
  putPair(to, fma(alpha, top, pair(to)));
  putPair(to + 2, fma(alpha, middle, pair(to + 2)));
  putPair(to + 4, fma(alpha, bottom, pair(to + 4)));
}

/** Exported so that it is not inlined: a short function reaches the optimising compiler sooner. */
export function addBlock(depth: i32, alpha: f64, a: usize, b: usize, c: usize, ldc: usize): void {
  const zero = f64x2.splat(0);
  let c00 = zero, c10 = zero, c20 = zero;
  let c01 = zero, c11 = zero, c21 = zero;
  let c02 = zero, c12 = zero, c22 = zero;
  let left = a << 3, right = b << 3;
  const end = left + depth * MR * 8;
  do {
    const a0 = v128.load(left), a1 = v128.load(left, 16), a2 = v128.load(left, 32);
    let s = v128.load64_splat(right);
    c00 = fma(a0, s, c00); c10 = fma(a1, s, c10); c20 = fma(a2, s, c20);
    s = v128.load64_splat(right, 8);
    c01 = fma(a0, s, c01); c11 = fma(a1, s, c11); c21 = fma(a2, s, c21);
    s = v128.load64_splat(right, 16);
    c02 = fma(a0, s, c02); c12 = fma(a1, s, c12); c22 = fma(a2, s, c22);
    left += MR * 8;
    right += NR * 8;
  } while (left != end);
  const scale = f64x2.splat(alpha);
  addColumn(c, scale, c00, c10, c20);
  addColumn(c + ldc, scale, c01, c11, c21);
  addColumn(c + 2 * ldc, scale, c02, c12, c22);
}

export function addPanels(
  m: i32, n: i32, depth: i32, alpha: f64, a: usize, b: usize, c: usize, ldc: usize, edge: usize,
): void {
  for (let j = 0; j < n; j += NR) {
    for (let i = 0; i < m; i += MR) {
      const to = c + i + j * ldc;
      if (i + MR <= m && j + NR <= n) {
        addBlock(depth, alpha, a + i * depth, b + j * depth, to, ldc);
        continue;
      }
      for (let e = 0; e < MR * NR; e++) put(edge + e, 0);
      addBlock(depth, alpha, a + i * depth, b + j * depth, edge, MR);
      for (let q = 0; q < min(NR, n - j); q++) {
        for (let p = 0; p < min(MR, m - i); p++) {
          put(to + p + q * ldc, at(to + p + q * ldc) + at(edge + p + q * MR));
        }
      }
    }
  }
}

/** C += alpha A B, where A is m by k and B is k by n once transposed as asked. */
export function product(
  transposeA: bool, transposeB: bool, m: i32, n: i32, k: i32, alpha: f64,
  a: usize, lda: usize, b: usize, ldb: usize, c: usize, ldc: usize, scratch: usize,
): void {
  const aAcross: usize = transposeA ? lda : 1, aAlong: usize = transposeA ? 1 : lda;
  const bAcross: usize = transposeB ? 1 : ldb, bAlong: usize = transposeB ? ldb : 1;
  const packedB = scratch + MC * KC, edge = packedB + NC * KC;
  for (let j = 0; j < n; j += NC) {
    const width = min(NC, n - j);
    for (let p = 0; p < k; p += KC) {
      const depth = min(KC, k - p);
      pack(width, depth, NR, b + j * bAcross + p * bAlong, bAcross, bAlong, packedB);
      for (let i = 0; i < m; i += MC) {
        const height = min(MC, m - i);
        pack(height, depth, MR, a + i * aAcross + p * aAlong, aAcross, aAlong, scratch);
        addPanels(height, width, depth, alpha, scratch, packedB, c + i + j * ldc, ldc, edge);
      }
    }
  }
}
