/** Reduction of a symmetric band matrix to tridiagonal form, by chasing bulges down the band. */
import { heap, kernels } from "./heap.ts";
import {
  address,
  Arena,
  column,
  copyInto,
  diagonalBlock,
  type Matrix,
  mirrorLower,
  packedStart,
  rowsOf,
  toArray,
} from "./matrix.ts";
import { defineTask, parallel, waitWhile } from "./pool.ts";
import type { Banded } from "./to_band.ts";

/** B = Q T Qᵀ, where Q is the product of the sweeps that kernels/band.as describes. */
export interface Tridiagonal {
  diagonal: Float64Array;
  offDiagonal: Float64Array;
  width: number;
  /** A view of the heap for the latest reduction, and otherwise a copy. */
  sweeps: Float64Array;
}

/** The rows that the sweep kernel takes at once. */
const STRIP = 8;
/** The sweeps that share one pass over the band, while it is cached. */
const WAVE = 6;
/** Each piece counts its steps on a cache line of its own. */
const COUNTER_SPACING = 8;
/** More steps than any piece waits for. */
const FINISHED = 2 ** 30;
/** Larger sweeps leave the heap at once, since the next fit may need the room. */
const MOST_RESIDENT = 1e7;

const counters = new Int32Array(heap.buffer);
/** Most runs reduce one matrix, and fresh memory for a copy of its sweeps is slow to touch. */
const residence = new Arena();
let resident: Tridiagonal | undefined;

function moveOut(): void {
  if (resident) resident.sweeps = toArray(sweepsIn(residence, resident));
  resident = undefined;
  residence[Symbol.dispose]();
}

function sweepsIn(arena: Arena, { sweeps }: Tridiagonal): Matrix {
  const { buffer, byteOffset, length: rows } = sweeps;
  return buffer === heap.buffer
    ? { at: byteOffset / 8, rows, cols: 1, stride: rows }
    : arena.from(sweeps);
}

function waitBeyond(counter: number, steps: number): void {
  while (true) {
    const done = Atomics.load(counters, counter);
    if (done > steps) return;
    waitWhile(counters, counter, done);
  }
}

/** A few sweeps go down the band together, a step apart, behind those of the piece before. */
function chaseBulges(
  [dense, width, sweeps, progress]: [Matrix, number, Matrix, Matrix],
  piece: number,
): void {
  using arena = new Arena();
  const n = dense.rows;
  const first = piece * WAVE;
  const scratch = arena.matrix(width, 2).at;
  const counter = 2 * address(progress, 0, piece);
  const ahead = counter - 2 * progress.stride;
  for (let time = 0; time < Math.ceil((n - first) / width) + WAVE; time++) {
    if (piece > 0) waitBeyond(ahead, time + WAVE);
    for (let k = 0; k < WAVE && k <= time; k++) {
      const reflectors = sweeps.at + packedStart(n - 1, first + k);
      kernels.sweepStep(n, width, first + k, time - k, dense.at, dense.stride, reflectors, scratch);
    }
    Atomics.store(counters, counter, time + 1);
    Atomics.notify(counters, counter);
  }
  Atomics.store(counters, counter, FINISHED);
  Atomics.notify(counters, counter);
}

const chaseTask = defineTask(import.meta.url, chaseBulges);

/** Costs 6·width·n² operations. */
export function tridiagonalise({ width, band }: Banded): Tridiagonal {
  const n = band.length / (width + 1);
  const count = Math.max(0, n - 1);
  moveOut();
  using arena = new Arena();
  const roomy = copyInto(rowsOf(arena.zeros(3 * width + 1, n), width), arena.from(band, width + 1));
  const dense = { at: roomy.at, rows: n, cols: n, stride: roomy.stride - 1 };
  for (let first = 1; first < n; first += width) mirrorLower(diagonalBlock(dense, first, width));
  const sweeps = residence.matrix(packedStart(count, count), 1);
  const pieces = Math.ceil(count / WAVE);
  const progress = arena.zeros(COUNTER_SPACING, pieces);
  parallel(chaseTask, [dense, width, sweeps, progress], { pieces, flops: 6 * width * n * n });
  const [diagonal, below] = [0, 1].map((row) => toArray(rowsOf(roomy, row, 1)));
  const offDiagonal = below.subarray(0, count);
  const result = { diagonal, offDiagonal, width, sweeps: column(sweeps) };
  resident = result;
  if (sweeps.rows > MOST_RESIDENT) moveOut();
  return result;
}

function sweepRows(
  [x, sweeps, width, transposed]: [Matrix, Matrix, number, boolean],
  piece: number,
): void {
  using arena = new Arena();
  const rows = rowsOf(x, piece * STRIP, STRIP);
  const count = x.cols - 1;
  const isSingle = rows.rows === 1;
  const strip = copyInto(arena.zeros(isSingle ? 1 : STRIP, x.cols), rows);
  const sweepOnce = isSingle ? kernels.sweepRow : kernels.sweepStrip;
  for (let step = 0; step < count; step++) {
    const sweep = transposed ? count - 1 - step : step;
    const from = sweeps.at + packedStart(count, sweep);
    sweepOnce(count - sweep, width, from, address(strip, 0, sweep + 1));
  }
  copyInto(rows, rowsOf(strip, 0, rows.rows));
}

const sweepTask = defineTask(import.meta.url, sweepRows);

/** X = X Q, or X Qᵀ, in 2·rows·n² operations. */
export function applySweeps(
  x: Matrix,
  tridiagonal: Tridiagonal,
  { transposed = false, onPiece }: { transposed?: boolean; onPiece?: (done: number) => void } = {},
): void {
  using arena = new Arena();
  parallel(sweepTask, [x, sweepsIn(arena, tridiagonal), tridiagonal.width, transposed], {
    pieces: Math.ceil(x.rows / STRIP),
    flops: 2 * x.rows * x.cols ** 2,
    onPiece,
  });
}
