import assert from "node:assert/strict";
import { passesSelfCheck } from "../../src/linalg/blas.ts";
import * as la from "../../src/linalg/mod.ts";
import { defaultThreads } from "../../src/linalg/threads.ts";
import { assertClose, identity, range, seeded, table, times, transpose } from "../support/dense.ts";

const EPS = Number.EPSILON;
const { normal } = seeded(1);
const random = (rows, cols) => table(rows, cols, normal);
const lowerOf = (a) => a.map((row, i) => row.map((value, j) => j <= i ? value : 0));
const read = (m) => table(m.rows, m.cols, (i, j) => la.heap[la.address(m, i, j)]);

/** Loads into the middle of a larger matrix of NaN, so that a read outside it shows. */
function load(arena, rows) {
  const outer = arena.from(
    new Float64Array((rows.length + 3) * rows[0].length).fill(NaN),
    rows.length + 3,
  );
  const matrix = la.rowsOf(outer, 1, rows.length);
  rows.forEach((row, i) => row.forEach((value, j) => la.heap[la.address(matrix, i, j)] = value));
  return matrix;
}

// From here on, the workers and any system OpenBLAS take part.
la.expectWork(1e12);

Deno.test("products match plain loops across the edges of blocks and tiles", () => {
  const shapes = [[1, 1, 1], [5, 2, 3], [6, 3, 1], [7, 4, 257], [121, 13, 9], [3, 515, 7], [
    530,
    260,
    17,
  ]];
  for (const [m, n, k] of shapes) {
    const a = random(m, k);
    const b = random(k, n);
    const start = random(m, n);
    const plain = times(a, b);
    for (const flags of range(8)) {
      using arena = new la.Arena();
      const [transposeA, transposeB, add] = [1, 2, 4].map((bit) => (flags & bit) > 0);
      const c = la.multiply(
        load(arena, start),
        load(arena, transposeA ? transpose(a) : a),
        load(arena, transposeB ? transpose(b) : b),
        { alpha: -2, transposeA, transposeB, add },
      );
      const expected = table(m, n, (i, j) => (add ? start[i][j] : 0) - 2 * plain[i][j]);
      assertClose(read(c), expected, 40 * k * EPS);
    }
  }
});

Deno.test("a lower product gets the whole triangle", () => {
  for (const n of [1, 36, 37, 100, 530]) {
    using arena = new la.Arena();
    const a = random(n, 20);
    const x = load(arena, a);
    const c = la.multiply(arena.matrix(n, n), x, x, { transposeB: true, lower: true });
    assertClose(lowerOf(read(c)), lowerOf(times(a, transpose(a))), 400 * EPS);
  }
});

Deno.test("the radial function matches Math.log and Math.sqrt, and is zero at a knot", () => {
  for (const d of [1, 2, 3, 4, 10]) {
    for (const power of [1, 2, 3, 4, 5, 6]) {
      using arena = new la.Arena();
      const size = 10 ** (2 * power - 7);
      const points = table(7 + power, d, () => size * normal());
      const knots = [points[0], points.at(-1), ...table(66, d, () => size * normal())];
      const out = arena.matrix(points.length, knots.length);
      la.fillRadial(out, load(arena, points), load(arena, knots), { power, scale: -3 });
      read(out).forEach((row, i) =>
        row.forEach((value, j) => {
          const r = Math.hypot(...points[i].map((x, v) => x - knots[j][v]));
          const expected = r && -3 * r ** power * (power % 2 ? 1 : Math.log(r));
          assertClose(value, expected, 30 * EPS * (Math.abs(expected) + r ** power));
        })
      );
    }
  }
});

Deno.test("Cholesky factors multiply back, and solve from either side", () => {
  for (const n of [1, 2, 16, 17, 25, 70, 200]) {
    using arena = new la.Arena();
    const root = random(n, 2 * n + 5);
    const a = times(root, transpose(root));
    const factor = load(arena, a);
    assert.equal(la.cholesky(factor), 0);
    const l = lowerOf(read(factor));
    const x = random(n === 25 ? 400 : 3, n);
    assertClose(times(l, transpose(l)), a, 100 * n * EPS);
    assertClose(
      lowerOf(read(la.divideBothSides(load(arena, lowerOf(a)), factor))),
      identity(n),
      100 * n * EPS,
    );
    for (const transposed of [false, true]) {
      const solved = read(la.divideByLower(load(arena, x), factor, { transposed }));
      assertClose(times(solved, transposed ? transpose(l) : l), x, 100 * n * EPS);
    }
  }
});

Deno.test("Cholesky counts and drops singular directions", () => {
  using arena = new la.Arena();
  const root = random(30, 50);
  root[7] = root[3];
  root[29] = root[20];
  const a = times(root, transpose(root));
  const factor = load(arena, a);
  assert.equal(la.cholesky(factor, 1e-10), 2);
  const l = lowerOf(read(factor));
  assertClose(times(l, transpose(l)), a, 1e-11);
});

Deno.test("QR's reflectors act alike on few rows, many rows and both sides", () => {
  for (const [m, n] of [[1, 1], [9, 3], [130, 110]]) {
    using arena = new la.Arena();
    const a = random(m, n);
    const { q, lower } = la.factorQr(load(arena, a));
    const whole = read(la.reflect(load(arena, identity(m)), q));
    const tolerance = 50 * m * EPS;
    const r = table(m, n, (i, j) => i < n ? lower[j + i * n] : 0);
    assertClose(times(whole, r), a, tolerance);
    assertClose(times(whole, transpose(whole)), identity(m), tolerance);
    for (const x of [random(2, m), random(9, m), random(100, m)]) {
      const back = la.reflect(load(arena, x), q, { transposed: true });
      assertClose(read(back), times(x, transpose(whole)), tolerance);
    }
    const symmetric = times(a, transpose(a));
    const both = load(arena, symmetric.map((row, i) => row.map((x, j) => j > i ? NaN : x)));
    la.reflectBothSides(both, q);
    const expected = times(times(transpose(whole), symmetric), whole);
    assertClose(lowerOf(read(both)), lowerOf(expected), m * tolerance);
  }
});

const SYMMETRIC = {
  random: (n) => ((a) => table(n, n, (i, j) => a[i][j] + a[j][i]))(random(n, n)),
  zero: (n) => table(n, n, () => 0),
  "rank one": (n) => table(n, n, () => 1e-30),
  graded: (n) => table(n, n, (i, j) => 1e30 / (1 + i + j)),
  paired: (n) => table(n, n, (i, j) => i === j ? Math.abs(i % 21 - 10) : +(Math.abs(i - j) === 1)),
};

for (const [kind, make] of Object.entries(SYMMETRIC)) {
  Deno.test(`the eigensystem of a ${kind} matrix is orthogonal and exact to rounding`, () => {
    for (const n of [1, 2, 3, 35, 36, 37, 41, 73, kind === "random" ? 340 : 130]) {
      using arena = new la.Arena();
      const a = make(n);
      const system = la.solveEigensystem(la.reduceToBand(load(arena, a)));
      const vectors = read(la.writeEigenvectors(arena.matrix(n, n), system));
      const norm = Math.max(...system.values.map(Math.abs));
      const tolerance = 20 * (n + 2) * EPS;
      assertClose(times(vectors, transpose(vectors)), identity(n), tolerance);
      const stretched = vectors.map((row, i) => row.map((value) => value * system.values[i]));
      assertClose(times(vectors, a), stretched, tolerance * norm);
      const x = random(3, n);
      const turned = la.toEigenbasis(load(arena, x), system);
      assertClose(read(turned), times(x, transpose(vectors)), tolerance);
      assertClose(read(la.fromEigenbasis(turned, system)), x, tolerance);
    }
  });
}

Deno.test("a large eigensystem holds, and outlasts the next one", () => {
  using arena = new la.Arena();
  const a = SYMMETRIC.random(700);
  const x = random(2, 700);
  const system = la.solveEigensystem(la.reduceToBand(load(arena, a)));
  la.solveEigensystem(la.reduceToBand(load(arena, SYMMETRIC.random(500))));
  const stretched = la.scaleColumns(la.toEigenbasis(load(arena, x), system), system.values);
  assertClose(read(la.fromEigenbasis(stretched, system)), times(x, a), 1e-10);
});

Deno.test("the self-check passes a right product and catches one wrong element", () => {
  assert.ok(passesSelfCheck({ product: la.multiply }));
  const product = (c, a, b, options) => {
    la.multiply(c, a, b, options);
    if (c.rows > 100) la.heap[la.address(c, 77, 5)] += 1;
  };
  assert.ok(!passesSelfCheck({ product }));
});

Deno.test("the default thread count respects affinity and Slurm's grant", () => {
  assert.equal(defaultThreads(8, undefined), 8);
  assert.equal(defaultThreads(8, "3"), 3);
  assert.equal(defaultThreads(2, "16"), 2);
  assert.equal(defaultThreads(8, ""), 8);
  assert.equal(defaultThreads(128, "64"), 64);
});
