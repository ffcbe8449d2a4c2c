/**
 * Reduction of a symmetric matrix to tridiagonal form, in two stages. Going first to a narrow band
 * puts nearly all the work in matrix products; going straight there would wait on memory.
 */
import { heap, kernels } from "./heap.ts";
import { factorQr, reflectBothSides, type Reflectors } from "./householder.ts";
import {
  address,
  Arena,
  columnsOf,
  copyInto,
  diagonalBlock,
  type Matrix,
  mirrorLower,
  packedStart,
  rowsOf,
  toArray,
} from "./matrix.ts";
import { largeArray } from "./pages.ts";
import { defineTask, parallel, waitWhile } from "./pool.ts";

/** A = Q B Qᵀ. Q leaves the first `width` coordinates alone; `reflectors` act on the others. */
export interface Banded {
  width: number;
  /** For each column of B, its diagonal element and the `width` below. */
  band: Float64Array;
  reflectors: Reflectors;
}

/** B = Q T Qᵀ, where Q is the product of the sweeps that kernels/band.as describes. */
export interface Tridiagonal {
  diagonal: Float64Array;
  offDiagonal: Float64Array;
  width: number;
  sweeps: Float64Array;
}

/** A wider band makes the first stage's products quicker, and the second stage longer. */
const WIDTH = 36;
/** The rows that the sweep kernel takes at once. */
const STRIP = 8;
/** The sweeps that share one pass over the band, while it is cached. */
const WAVE = 6;
/** Each piece counts its steps on a cache line of its own. */
const COUNTER_SPACING = 8;
const counters = new Int32Array(heap.buffer);

/** Reduces the lower triangle of A, which is destroyed, in 4n³/3 operations. */
export function reduceToBand(a: Matrix, onPanel?: (fraction: number) => void): Banded {
  const n = a.rows, width = WIDTH, size = Math.max(0, n - width);
  const band = new Float64Array(n * (width + 1)), vectors = largeArray(packedStart(size, size));
  for (let first = 0; first < n; first += width) {
    const next = Math.min(n, first + width);
    for (let j = first; j < next; j++) {
      band.set(heap.subarray(address(a, j, j), address(a, next, j)), j * (width + 1));
    }
    if (next === n) break;
    const { q, lower } = factorQr(rowsOf(columnsOf(a, first, width), next));
    for (let i = 0; i < q.count; i++) {
      for (let j = i; j < width; j++) band[(first + j) * width + next + i] = lower[j + i * width];
    }
    vectors.set(q.vectors, packedStart(size, first));
    reflectBothSides(diagonalBlock(a, next), q);
    onPanel?.(1 - (1 - next / n) ** 3);
  }
  return { width, band, reflectors: { size, count: size, vectors } };
}

/** A few sweeps go down the band together, a step apart, behind those of the piece before. */
function chaseBulges(
  [dense, width, sweeps, progress]: [Matrix, number, Matrix, Matrix],
  piece: number,
): void {
  using arena = new Arena();
  const n = dense.rows, first = piece * WAVE, scratch = arena.matrix(width, 2).at;
  const counter = 2 * address(progress, 0, piece), ahead = counter - 2 * progress.stride;
  for (let time = 0; time < Math.ceil((n - first) / width) + WAVE; time++) {
    for (let done; piece > 0 && (done = Atomics.load(counters, ahead)) <= time + WAVE;) {
      waitWhile(counters, ahead, done);
    }
    for (let k = 0; k < WAVE && k <= time; k++) {
      const reflectors = sweeps.at + packedStart(n - 1, first + k);
      kernels.sweepStep(n, width, first + k, time - k, dense.at, dense.stride, reflectors, scratch);
    }
    Atomics.store(counters, counter, time + 1);
    Atomics.notify(counters, counter);
  }
  Atomics.store(counters, counter, 2 ** 30);
  Atomics.notify(counters, counter);
}

const chaseTask = defineTask(import.meta.url, chaseBulges);

/** Costs 6·width·n² operations. */
export function tridiagonalise({ width, band }: Banded): Tridiagonal {
  const n = band.length / (width + 1), count = Math.max(0, n - 1);
  using arena = new Arena();
  const roomy = copyInto(rowsOf(arena.zeros(3 * width + 1, n), width), arena.from(band, width + 1));
  const dense = { at: roomy.at, rows: n, cols: n, stride: roomy.stride - 1 };
  for (let first = 1; first < n; first += width) mirrorLower(diagonalBlock(dense, first, width));
  const sweeps = arena.matrix(packedStart(count, count), 1), pieces = Math.ceil(count / WAVE);
  const progress = arena.zeros(COUNTER_SPACING, pieces);
  parallel(chaseTask, [dense, width, sweeps, progress], { pieces, flops: 6 * width * n * n });
  const [diagonal, below] = [0, 1].map((row) => toArray(rowsOf(roomy, row, 1)));
  return { diagonal, offDiagonal: below.subarray(0, count), width, sweeps: toArray(sweeps) };
}

function sweepRows(
  [x, sweeps, width, transposed]: [Matrix, Matrix, number, boolean],
  piece: number,
): void {
  using arena = new Arena();
  const rows = rowsOf(x, piece * STRIP, STRIP), count = x.cols - 1;
  const strip = copyInto(arena.zeros(STRIP, x.cols), rows);
  for (let step = 0; step < count; step++) {
    const sweep = transposed ? count - 1 - step : step;
    const from = sweeps.at + packedStart(count, sweep);
    kernels.sweepStrip(count - sweep, width, from, address(strip, 0, sweep + 1));
  }
  copyInto(rows, rowsOf(strip, 0, rows.rows));
}

const sweepTask = defineTask(import.meta.url, sweepRows);

/** X = X Q, or X Qᵀ, in 2·rows·n² operations. */
export function applySweeps(
  x: Matrix,
  { sweeps, width }: Tridiagonal,
  { transposed = false, onPiece }: { transposed?: boolean; onPiece?: (done: number) => void } = {},
): void {
  using arena = new Arena();
  parallel(sweepTask, [x, arena.from(sweeps), width, transposed], {
    pieces: Math.ceil(x.rows / STRIP),
    flops: 2 * x.rows * x.cols ** 2,
    onPiece,
  });
}
