/** The Cholesky factorisation, and solving with its factor. */
import { heap, kernels } from "./heap.ts";
import {
  address,
  addToDiagonal,
  Arena,
  columnsOf,
  diagonalBlock,
  type Matrix,
  mirrorLower,
  rowsOf,
} from "./matrix.ts";
import { defineTask, parallel } from "./pool.ts";
import { evenShare, multiply } from "./product.ts";

const SMALLEST_BLOCK = 16;
const PANEL = 16;
/** What copying an element across the diagonal costs. */
const MIRROR_FLOPS = 20;
const ROWS_A_PIECE = 384;
const LOWER_ROWS_A_PIECE = 192;

function halve(size: number): number {
  return Math.ceil(size / 24) * 12;
}

function solveHere(x: Matrix, l: Matrix, transposed: boolean): void {
  const n = l.rows;
  if (n > SMALLEST_BLOCK) {
    const half = halve(n);
    const corner = rowsOf(columnsOf(l, 0, half), half);
    const parts = [
      [columnsOf(x, 0, half), diagonalBlock(l, 0, half)],
      [columnsOf(x, half), diagonalBlock(l, half)],
    ];
    const [[first, firstFactor], [second, secondFactor]] = transposed ? parts : parts.reverse();
    solveHere(first, firstFactor, transposed);
    multiply(second, first, corner, { alpha: -1, add: true, transposeB: transposed });
    return solveHere(second, secondFactor, transposed);
  }
  for (let done = 0; done < n; done++) {
    const j = transposed ? done : n - 1 - done;
    const to = address(x, 0, j);
    const known = transposed ? x.at : to + x.stride;
    const factors = transposed ? address(l, j, 0) : address(l, j + 1, j);
    const spacing = transposed ? l.stride : 1;
    kernels.addCombination(x.rows, done, -1, known, x.stride, factors, spacing, to);
    const pivot = heap[address(l, j, j)];
    kernels.scale(x.rows, pivot === 0 ? 0 : 1 / pivot, to, to);
  }
}

function solveRows([x, l, transposed, height]: [Matrix, Matrix, boolean, number], i: number): void {
  solveHere(rowsOf(x, i * height, height), l, transposed);
}

const solveTask = defineTask(import.meta.url, solveRows);

/** A column of X L⁻ᵀ needs none to its right, so rows can stop at the diagonal. Longest first. */
function solveLowerRows([x, l]: Matrix[], piece: number): void {
  const end = x.rows - piece * LOWER_ROWS_A_PIECE;
  const first = Math.max(0, end - LOWER_ROWS_A_PIECE);
  solveHere(rowsOf(columnsOf(x, 0, end), first, end - first), diagonalBlock(l, 0, end), true);
}
const lowerRowsTask = defineTask(import.meta.url, solveLowerRows);

/**
 * X = X L⁻¹, or X L⁻ᵀ, for a lower triangular L, in rows·n² operations. A zero on L's diagonal
 * gives a zero column.
 */
export function divideByLower(x: Matrix, l: Matrix, { transposed = false } = {}): Matrix {
  const height = x.rows < 128 ? 128 : evenShare(x.rows, ROWS_A_PIECE);
  parallel(solveTask, [x, l, transposed, height], {
    pieces: Math.ceil(x.rows / height),
    flops: x.rows * l.rows ** 2,
  });
  return x;
}

/** Copies a panel of the lower triangle into the upper, or of the upper into the lower. */
function mirrorPanel([a, upwards]: [Matrix, boolean], piece: number): void {
  const first = piece * PANEL;
  const [across, along] = upwards ? [1, a.stride] : [a.stride, 1];
  for (let j = first + 1; j < a.rows; j++) {
    const end = Math.min(j, first + PANEL);
    for (let i = first; i < end; i++) {
      heap[a.at + i * across + j * along] = heap[a.at + j * across + i * along];
    }
  }
}
const mirrorTask = defineTask(import.meta.url, mirrorPanel);

/** A = L⁻¹ A L⁻ᵀ, on the lower triangle of a symmetric A, in 4n³/3 operations. */
export function divideBothSides(a: Matrix, l: Matrix): Matrix {
  const mirroring = { pieces: Math.ceil(a.rows / PANEL), flops: MIRROR_FLOPS * a.rows ** 2 };
  parallel(mirrorTask, [a, true], mirroring);
  divideByLower(a, l, { transposed: true });
  // Only the lower triangle of the transpose is needed.
  parallel(mirrorTask, [a, false], mirroring);
  parallel(lowerRowsTask, [a, l], {
    pieces: Math.ceil(a.rows / LOWER_ROWS_A_PIECE),
    flops: a.rows ** 3 / 3,
  });
  return a;
}

/**
 * Overwrites the lower triangle of A with L, where A = L Lᵀ, in n³/3 operations. A pivot at or
 * below `tolerance` is a direction in which A is singular: its column of L is zero, and the
 * number of these is returned.
 */
export function cholesky(a: Matrix, tolerance = 0): number {
  const n = a.rows;
  if (n > SMALLEST_BLOCK) {
    const half = halve(n);
    const top = diagonalBlock(a, 0, half);
    const bottom = diagonalBlock(a, half);
    const dropped = cholesky(top, tolerance);
    const corner = divideByLower(rowsOf(columnsOf(a, 0, half), half), top, { transposed: true });
    multiply(bottom, corner, corner, { alpha: -1, add: true, transposeB: true, lower: true });
    return dropped + cholesky(bottom, tolerance);
  }
  let dropped = 0;
  for (let j = 0; j < n; j++) {
    const at = address(a, j, j);
    const row = address(a, j, 0);
    kernels.addCombination(n - j, j, -1, row, a.stride, row, a.stride, at);
    const sound = heap[at] > tolerance;
    if (!sound) dropped++;
    kernels.scale(n - j, sound ? 1 / Math.sqrt(heap[at]) : 0, at, at);
  }
  return dropped;
}

/** x = (L Lᵀ)⁻¹ x, for the vector at address `x`. L must have no zero on its diagonal. */
export function solveVector(l: Matrix, x: number): void {
  const n = l.rows;
  for (let j = 0; j < n; j++) {
    const at = address(l, j, j);
    heap[x + j] /= heap[at];
    kernels.addScaled(n - j - 1, -heap[x + j], at + 1, x + j + 1);
  }
  for (let j = n - 1; j >= 0; j--) {
    const at = address(l, j, j);
    heap[x + j] = (heap[x + j] - kernels.dot(n - j - 1, at + 1, x + j + 1)) / heap[at];
  }
}

/** Sets the whole of `out` to A⁻¹, from A's factor. */
export function invertFromFactor(out: Matrix, l: Matrix): Matrix {
  using arena = new Arena();
  const root = addToDiagonal(arena.zeros(l.rows, l.rows), 1);
  divideByLower(root, l, { transposed: true });
  return mirrorLower(multiply(out, root, root, { transposeB: true, lower: true }));
}

/** ln det A, from its factor. */
export function logDeterminant(l: Matrix): number {
  let sum = 0;
  for (let j = 0; j < l.rows; j++) sum += 2 * Math.log(heap[address(l, j, j)]);
  return sum;
}
