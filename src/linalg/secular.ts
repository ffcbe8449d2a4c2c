/**
 * The eigensystem of D + z zᵀ, for strictly increasing poles D and no zero in z. The vectors
 * follow Gu and Eisenstat: z is recomputed from the roots, which keeps them orthogonal.
 */
import { heap, kernels } from "./heap.ts";
import { address, Arena, column, columnsOf, type Matrix, toArray } from "./matrix.ts";
import { defineTask, parallel } from "./pool.ts";
import { multiply } from "./product.ts";

/** A row for each pole, stored column-major: O(n) numbers that stand for n eigenvectors. */
export type SecularSystem = Float64Array;

const POLE = 0;
const Z = 1;
const ORIGIN = 2;
const OFFSET = 3;
const SCALE = 4;
const WEIGHT = 5;
const FIELDS = 6;
const MOST_ROUNDS = 200;
const ROOTS_A_PIECE = 64;
const VECTORS_AT_ONCE = 384;
const VECTORS_A_PIECE = 24;
const FEW_ROWS = 16;
const SUMS = new Arena().matrix(4, 1).at;

/** Solves 1 + Σ z²/(pole − x) = 0 above pole i, by rational steps kept within a bracket. */
function findRoot(table: Matrix, i: number): void {
  const n = table.rows;
  const poles = address(table, 0, POLE);
  const weights = address(table, 0, WEIGHT);
  const last = i === n - 1;
  let origin = heap[poles + i];
  const evaluate = (offset: number): number => {
    kernels.poleSums(i + 1, poles, weights, origin, offset, SUMS);
    kernels.poleSums(n - i - 1, poles + i + 1, weights + i + 1, origin, offset, SUMS + 2);
    return 1 + heap[SUMS] + heap[SUMS + 2];
  };
  const width = last ? column(table, WEIGHT).reduce((a, b) => a + b) : heap[poles + i + 1] - origin;
  let low = 0;
  let high = last ? width : width / 2;
  let offset = high;
  let value = evaluate(offset);
  if (value < 0 && !last) {
    origin = heap[poles + i + 1];
    low = -high;
    high = 0;
    offset = low;
  }
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const size = 1 - heap[SUMS] + heap[SUMS + 2];
    if (Math.abs(value) <= 4 * Number.EPSILON * size) break;
    if (value > 0) high = offset;
    else low = offset;
    // Match each side's value and slope with one pole, and solve the quadratic for the step.
    const below = heap[poles + i] - origin - offset;
    const slopeBelow = heap[SUMS + 1];
    const above = last ? 0 : heap[poles + i + 1] - origin - offset;
    const slopeAbove = heap[SUMS + 3];
    const c = value - below * slopeBelow - above * slopeAbove;
    const a = (below + above) * value - below * above * (slopeBelow + slopeAbove);
    const b = below * above * value;
    const root = Math.sqrt(Math.abs(a * a - 4 * b * c));
    let step: number;
    if (last) step = below * value / c;
    else if (a > 0) step = 2 * b / (a + root);
    else step = (a - root) / (2 * c);
    if (Math.abs(step) <= 2 * Number.EPSILON * Math.abs(offset)) break;
    const next = offset + step > low && offset + step < high ? offset + step : (low + high) / 2;
    if (next === low || next === high) break;
    offset = next;
    value = evaluate(offset);
  }
  heap[address(table, i, ORIGIN)] = origin;
  heap[address(table, i, OFFSET)] = offset;
}

function recomputeZ(table: Matrix, i: number): void {
  const poles = address(table, 0, POLE);
  const pole = heap[poles + i];
  const origins = address(table, 0, ORIGIN);
  const offsets = address(table, 0, OFFSET);
  const next = i + 1;
  const weight = (heap[origins + i] - pole + heap[offsets + i]) *
    kernels.rootProduct(i, poles, origins, offsets, pole) *
    kernels.rootProduct(table.rows - next, poles + next, origins + next, offsets + next, pole);
  heap[address(table, i, WEIGHT)] = weight;
  heap[address(table, i, Z)] = Math.sign(heap[address(table, i, Z)]) * Math.sqrt(weight);
}

function normalise(table: Matrix, i: number): void {
  const origin = heap[address(table, i, ORIGIN)];
  const offset = heap[address(table, i, OFFSET)];
  kernels.poleSums(table.rows, table.at, address(table, 0, WEIGHT), origin, offset, SUMS);
  heap[address(table, i, SCALE)] = 1 / Math.sqrt(heap[SUMS + 1]);
}

const PASSES = [findRoot, recomputeZ, normalise];

function runPass(table: Matrix, piece: number, pass: number): void {
  const end = Math.min(table.rows, (piece + 1) * ROOTS_A_PIECE);
  for (let i = piece * ROOTS_A_PIECE; i < end; i++) PASSES[pass](table, i);
}

const passTask = defineTask(import.meta.url, runPass);

/** Costs O(n²). The roots interlace the poles, in the same order. */
export function solveSecular(poles: number[], z: number[]): [SecularSystem, roots: number[]] {
  using arena = new Arena();
  const n = poles.length;
  const table = arena.matrix(n, FIELDS);
  heap.set(poles, address(table, 0, POLE));
  heap.set(z, address(table, 0, Z));
  heap.set(z.map((value) => value * value), address(table, 0, WEIGHT));
  for (let step = 0; step < PASSES.length; step++) {
    parallel(passTask, table, { pieces: Math.ceil(n / ROOTS_A_PIECE), flops: 30 * n * n, step });
  }
  const roots = poles.map((_, i) =>
    heap[address(table, i, ORIGIN)] + heap[address(table, i, OFFSET)]
  );
  return [toArray(table), roots];
}

function fillVectors(block: Matrix, table: Matrix, first: number): Matrix {
  for (let j = 0; j < block.cols; j++) {
    const field = (index: number): number => heap[address(table, first + j, index)];
    // deno-fmt-ignore
    kernels.secularVector(
      table.rows, table.at, address(table, 0, Z), field(ORIGIN), field(OFFSET), field(SCALE),
      address(block, 0, j),
    );
  }
  return block;
}

/** With few rows, making the vectors is most of the work, so each piece makes its own. */
function timesSomeVectors([result, x, table]: Matrix[], piece: number): void {
  using arena = new Arena();
  const first = piece * VECTORS_A_PIECE;
  const out = columnsOf(result, first, VECTORS_A_PIECE);
  multiply(out, x, fillVectors(arena.matrix(x.cols, out.cols), table, first));
}

const productTask = defineTask(import.meta.url, timesSomeVectors);

/** X U, or X Uᵀ, in a new matrix. U, the eigenvectors, is made a few columns at a time. */
export function timesSecularVectors(
  arena: Arena,
  x: Matrix,
  system: SecularSystem,
  transposed: boolean,
): Matrix {
  const n = x.cols;
  const result = arena.matrix(x.rows, n);
  const table = arena.from(system, n);
  const hasFewRows = x.rows <= FEW_ROWS;
  if (hasFewRows && !transposed) {
    const pieces = Math.ceil(n / VECTORS_A_PIECE);
    parallel(productTask, [result, x, table], { pieces, flops: 30 * n * n });
    return result;
  }
  const vectors = arena.matrix(n, Math.min(n, hasFewRows ? VECTORS_A_PIECE : VECTORS_AT_ONCE));
  for (let first = 0; first < n; first += vectors.cols) {
    const block = fillVectors(columnsOf(vectors, 0, n - first), table, first);
    if (transposed) {
      multiply(result, columnsOf(x, first, block.cols), block, {
        transposeB: true,
        add: first > 0,
      });
    } else {
      multiply(columnsOf(result, first, block.cols), x, block);
    }
  }
  return result;
}
