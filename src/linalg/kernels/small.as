// The eigensystem of a small tridiagonal matrix, by implicit QL steps with Wilkinson's shift.
import { at, put } from "./simd";

@inline
function rotateColumns(n: i32, x: usize, y: usize, cos: f64, sin: f64): void {
  for (let i = 0; i < n; i++) {
    const u = at(x + i), v = at(y + i);
    put(x + i, cos * u - sin * v);
    put(y + i, sin * u + cos * v);
  }
}

/** One step on rows `low` to `high`, which chases a bulge upwards. */
@inline
function step(n: i32, low: i32, high: i32, d: usize, e: usize, u: usize): void {
  const half = (at(d + low + 1) - at(d + low)) / (2 * at(e + low));
  const shift = at(d + low) - at(e + low) / (half + copysign(Math.sqrt(half * half + 1), half));
  let lead = at(d + high) - shift, cos = 1.0, sin = 1.0, carried = 0.0;
  for (let i = high - 1; i >= low; i--) {
    const bulge = sin * at(e + i), link = cos * at(e + i), length = Math.sqrt(bulge * bulge + lead * lead);
    put(e + i + 1, length);
    cos = length > 0 ? lead / length : 1;
    sin = length > 0 ? bulge / length : 0;
    const below = at(d + i + 1) - carried, mixed = (at(d + i) - below) * sin + 2 * cos * link;
    carried = sin * mixed;
    put(d + i + 1, below + carried);
    lead = cos * mixed - link;
    rotateColumns(n, u + i * n, u + (i + 1) * n, cos, sin);
  }
  put(d + low, at(d + low) - carried);
  put(e + low, lead);
  put(e + high, 0);
}

/**
 * The diagonal `d`, of size near 1 or less, becomes the eigenvalues, and the identity `u` their
 * vectors. `e` holds the links, with room for one more, and is destroyed.
 */
export function solveSmall(n: i32, d: usize, e: usize, u: usize): void {
  for (let low = 0; low < n; low++) {
    for (let round = 0; round < 100; round++) {
      let high = low;
      while (high < n - 1 && abs(at(e + high)) > 1e-16 * (abs(at(d + high)) + abs(at(d + high + 1))) + 1e-100) high++;
      if (high == low) break;
      step(n, low, high, d, e, u);
    }
  }
}
