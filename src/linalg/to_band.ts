/**
 * Reduction of a symmetric matrix to a narrow band, the first stage on the way to tridiagonal form.
 * Nearly all its work is in matrix products; going straight there would wait on memory.
 */
import { heap, kernels } from "./heap.ts";
import { factorQrInPlace, finishUpdate, type Reflectors } from "./householder.ts";
import {
  address,
  Arena,
  column,
  columnsOf,
  copyInto,
  diagonalBlock,
  type Matrix,
  mirrorLower,
  packedStart,
  rowsOf,
} from "./matrix.ts";
import { largeArray } from "./pages.ts";
import { defineTask, parallel } from "./pool.ts";
import { multiply } from "./product.ts";

/** A = Q B Qᵀ. Q leaves the first `width` coordinates alone; `reflectors` act on the others. */
export interface Banded {
  width: number;
  /** For each column of B, its diagonal element and the `width` below. */
  band: Float64Array;
  reflectors: Reflectors;
}

/** A wider band makes this stage's products quicker, and the next stage longer. */
const WIDTH = 36;
/** A block of this size stays in the second-level cache through its three products. */
const STRIP = 144;
const HEIGHT = 480;
const SUBTRACT = { alpha: -1, add: true, transposeB: true };

/** A −= left rightᵀ is the update that the last panel still owes. */
interface Owed {
  left: Matrix;
  right: Matrix;
}

interface Pass extends Owed {
  a: Matrix;
  v: Matrix;
  /** Each strip's share of A V, side by side, from the strip's own first row down. */
  shares: Matrix;
}

function pay(block: Matrix, { left, right }: Owed, row: number, col: number): void {
  if (left.cols === 0) return;
  multiply(block, rowsOf(left, row, block.rows), rowsOf(right, col, block.cols), SUBTRACT);
}

/** Brings a strip of columns up to date and multiplies it by V, reading it from memory once. */
function passOverStrip(pass: Pass, piece: number): void {
  const { a, v, shares } = pass;
  const first = piece * STRIP;
  const strip = columnsOf(a, first, STRIP);
  const share = columnsOf(shares, piece * v.cols, v.cols);
  const [corner, own, ownV] = [strip, share, v].map((each) => rowsOf(each, first, strip.cols));
  pay(corner, pass, first, first);
  multiply(own, mirrorLower(corner), ownV);
  for (let row = first + strip.cols; row < a.rows; row += HEIGHT) {
    const block = rowsOf(strip, row, HEIGHT);
    pay(block, pass, row, first);
    multiply(rowsOf(share, row, HEIGHT), block, ownV);
    multiply(own, block, rowsOf(v, row, HEIGHT), { transposeA: true, add: true });
  }
}
const passTask = defineTask(import.meta.url, passOverStrip);

/** Adds the strips' shares in a fixed order, so that the sum does not depend on the threads. */
function addShares([sum, shares]: Matrix[], j: number): void {
  const to = address(sum, 0, j);
  kernels.scale(sum.rows, 1, address(shares, 0, j), to);
  for (let strip = 1; strip * STRIP < sum.rows; strip++) {
    const first = strip * STRIP;
    const k = j + strip * sum.cols;
    kernels.addScaled(sum.rows - first, 1, address(shares, first, k), to + first);
  }
}
const addTask = defineTask(import.meta.url, addShares);

/** Reduces the lower triangle of A, which is destroyed, in 4n³/3 operations. */
export function reduceToBand(a: Matrix, onPanel?: (fraction: number) => void): Banded {
  using arena = new Arena();
  const n = a.rows;
  const width = WIDTH;
  const size = Math.max(0, n - width);
  const band = new Float64Array(n * (width + 1));
  const vectors = largeArray(packedStart(size, size));
  const allShares = arena.matrix(size, width * Math.ceil(size / STRIP));
  const buffers = [0, 1].map(() => arena.matrix(n, 3 * width));
  let owed: Owed = { left: columnsOf(a, 0, 0), right: columnsOf(a, 0, 0) };
  for (let first = 0; first < n; first += width) {
    const next = Math.min(n, first + width);
    const rows = n - next;
    const columns = rowsOf(columnsOf(a, first, width), first);
    const panel = rowsOf(columns, next - first);
    pay(columns, owed, 0, 0);
    for (let j = first; j < next; j++) {
      band.set(heap.subarray(address(a, j, j), address(a, next, j)), j * (width + 1));
    }
    if (rows === 0) break;
    const lower = factorQrInPlace(panel);
    const count = Math.min(rows, width);
    // The other buffer still holds what is owed.
    buffers.reverse();
    const both = rowsOf(columnsOf(buffers[0], 0, 3 * count), 0, rows);
    for (let i = 0; i < count; i++) {
      for (let j = i; j < width; j++) band[(first + j) * width + next + i] = lower[j + i * width];
      column(panel, i).fill(0, 0, i);
    }
    const v = columnsOf(copyInto(both, columnsOf(panel, 0, count)), 0, count);
    const shares = rowsOf(allShares, 0, rows);
    const pieces = Math.ceil(rows / STRIP);
    const [left, right] = [owed.left, owed.right].map((each) => rowsOf(each, width));
    // Touching fresh memory is slow, so it is done while the workers are busy.
    let kept = 0;
    const keepVectors = (): void => {
      for (; kept < count; kept++) {
        vectors.set(column(v, kept).subarray(kept), packedStart(size, first + kept));
      }
    };
    parallel(passTask, { a: diagonalBlock(a, next), left, right, v, shares }, {
      pieces,
      flops: 4 * rows * rows * width,
      onPiece: keepVectors,
    });
    keepVectors();
    parallel(addTask, [columnsOf(both, count, count), shares], {
      pieces: count,
      flops: 4 * rows * count * pieces,
    });
    owed = finishUpdate(both);
    onPanel?.(1 - (1 - next / n) ** 3);
  }
  return { width, band, reflectors: { size, count: size, vectors } };
}
