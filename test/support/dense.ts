/** Plain loops on arrays of rows: the twins that the tuned code is checked against. */
import assert from "node:assert/strict";

/** Seeded uniform numbers in (0, 1), with normal ones beside them. */
export function seeded(seed) {
  const uniform = () => {
    seed = (seed + 0x9e3779b9) | 0;
    let x = Math.imul(seed ^ (seed >>> 16), 0x85ebca6b);
    x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
    return (((x ^ (x >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  };
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal };
}

export const range = (n) => Array.from({ length: n }, (_, i) => i);
export const table = (rows, cols, f) => range(rows).map((i) => range(cols).map((j) => f(i, j)));
export const identity = (n) => table(n, n, (i, j) => +(i === j));
export const transpose = (a) => table(a[0].length, a.length, (i, j) => a[j][i]);
export const sum = (x) => x.reduce((a, b) => a + b, 0);
export const dot = (x, y) => x.reduce((total, value, i) => total + value * y[i], 0);

export function times(a, b) {
  const columns = transpose(b);
  return a.map((row) => columns.map((column) => dot(row, column)));
}

/** Gauss-Jordan elimination with row pivoting: A⁻¹B and ln |det A|. */
export function eliminate(a, b) {
  const n = a.length;
  const rows = a.map((row, i) => [...row, ...b[i]]);
  let logDeterminant = 0;
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k; i < n; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivot = rows[k][k];
    logDeterminant += Math.log(Math.abs(pivot));
    rows[k] = rows[k].map((value) => value / pivot);
    for (let i = 0; i < n; i++) {
      const factor = i === k ? 0 : rows[i][k];
      for (let j = k; factor && j < rows[i].length; j++) rows[i][j] -= factor * rows[k][j];
    }
  }
  return { solution: rows.map((row) => row.slice(n)), logDeterminant };
}

export const inverse = (a) => eliminate(a, identity(a.length)).solution;

/** Numbers, arrays or arrays of rows agree within an absolute tolerance; NaN matches only NaN. */
export function assertClose(actual, expected, tolerance, what = "value") {
  if (typeof expected === "number") {
    const agree = Number.isNaN(expected)
      ? Number.isNaN(actual)
      : Math.abs(actual - expected) <= tolerance;
    return assert.ok(agree, `${what}: ${actual}, expected ${expected} within ${tolerance}`);
  }
  assert.equal(actual.length, expected.length, `length of ${what}`);
  for (let i = 0; i < expected.length; i++) {
    assertClose(actual[i], expected[i], tolerance, `${what}[${i}]`);
  }
}
