// Powers of the distance between points, with or without its logarithm.
import { fma, pair, put, putPair, splatAt } from "./simd";

/** The natural logarithm to about an ulp. It is finite at zero, so that r² ln r² is zero there. */
@inline
function logarithm(x: v128): v128 {
  // Split x into 2^k m, with m between √½ and √2.
  const rootHalf = i64x2.splat(0x3fe6a09e00000000);
  const bits = i64x2.add(x, i64x2.splat(0x3ff0000000000000 - 0x3fe6a09e00000000));
  const exponent = i64x2.shr_u(bits, 52);
  const k = f64x2.sub(
    v128.or(exponent, i64x2.splat(0x4330000000000000)), f64x2.splat(4503599627370496.0 + 1023),
  );
  const m = i64x2.add(i64x2.sub(bits, i64x2.shl(exponent, 52)), rootHalf);
  // ln m = 2 atanh s, by its series.
  const one = f64x2.splat(1);
  const s = f64x2.div(f64x2.sub(m, one), f64x2.add(m, one));
  const u = f64x2.mul(s, s), v = f64x2.mul(u, u);
  let even = fma(v, f64x2.splat(2.0 / 17), f64x2.splat(2.0 / 13));
  let odd = fma(v, f64x2.splat(2.0 / 19), f64x2.splat(2.0 / 15));
  even = fma(v, even, f64x2.splat(2.0 / 9));
  odd = fma(v, odd, f64x2.splat(2.0 / 11));
  even = fma(v, even, f64x2.splat(2.0 / 5));
  odd = fma(v, odd, f64x2.splat(2.0 / 7));
  even = fma(v, even, f64x2.splat(2));
  odd = fma(v, odd, f64x2.splat(2.0 / 3));
  return fma(k, f64x2.splat(Math.LN2), f64x2.mul(s, fma(u, odd, even)));
}

@inline
function shape(squared: v128, power: i32, factor: v128): v128 {
  let value = f64x2.mul(factor, power & 1 ? f64x2.sqrt(squared) : logarithm(squared));
  for (let p = power; p > 1; p -= 2) value = f64x2.mul(value, squared);
  return value;
}

@inline
function addSquare(a: v128, b: v128, sum: v128): v128 {
  const gap = f64x2.sub(a, b);
  return fma(gap, gap, sum);
}

export function radialColumn(
  m: i32, d: i32, x: usize, ldx: usize, knot: usize, ldk: usize, power: i32, scale: f64, to: usize,
): void {
  const factor = f64x2.splat(power & 1 ? scale : scale / 2), zero = f64x2.splat(0);
  const k0 = splatAt(knot);
  const k1 = d > 1 ? splatAt(knot + ldk) : zero, k2 = d > 2 ? splatAt(knot + 2 * ldk) : zero;
  const y = x + ldx, z = y + ldx;
  let i = 0;
  if (d == 3 && power == 1) {
    for (; i + 2 <= m; i += 2) {
      const flat = addSquare(pair(y + i), k1, addSquare(pair(x + i), k0, zero));
      putPair(to + i, f64x2.mul(factor, f64x2.sqrt(addSquare(pair(z + i), k2, flat))));
    }
  } else if (d == 2) {
    for (; i + 2 <= m; i += 2) {
      const squared = addSquare(pair(y + i), k1, addSquare(pair(x + i), k0, zero));
      putPair(to + i, shape(squared, power, factor));
    }
  }
  // The last row of an odd count reads one double too far, and drops it.
  for (; i < m; i += 2) {
    let squared = zero;
    for (let v = 0; v < d; v++) {
      squared = addSquare(pair(x + i + v * ldx), splatAt(knot + v * ldk), squared);
    }
    const value = shape(squared, power, factor);
    if (i + 1 < m) putPair(to + i, value);
    else put(to + i, f64x2.extract_lane(value, 0));
  }
}

/** out(i, j) = scale r^power, times ln r if the power is even; r is from point i to knot j. */
export function radial(
  m: i32, n: i32, d: i32, points: usize, ldp: usize, knots: usize, ldk: usize,
  power: i32, scale: f64, out: usize, ldo: usize,
): void {
  for (let j = 0; j < n; j++) {
    radialColumn(m, d, points, ldp, knots + j, ldk, power, scale, out + j * ldo);
  }
}
