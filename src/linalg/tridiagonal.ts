/** Reduction of a symmetric matrix to tridiagonal form, a panel of columns at a time. */
import { heap, kernels } from "./heap.ts";
import { makeReflector, type Reflectors } from "./householder.ts";
import {
  address,
  Arena,
  clear,
  columnsOf,
  copyInto,
  diagonalBlock,
  type Matrix,
  packLower,
  rowsOf,
} from "./matrix.ts";
import { defineTask, parallel, threadsInUse } from "./pool.ts";
import { multiply } from "./product.ts";

/** A = Q T Qᵀ. Q leaves the first coordinate alone; `reflectors` act on the others. */
export interface Tridiagonal {
  diagonal: Float64Array;
  offDiagonal: Float64Array;
  reflectors: Reflectors;
}

const PANEL = 32;

interface Step {
  a: Matrix;
  /** V and W side by side: the panel's pending update of A is V Wᵀ + W Vᵀ. */
  panel: Matrix;
  /** A column for each piece to add its share into. */
  shares: Matrix;
}

/** One piece of (A − V Wᵀ − W Vᵀ) v, for the reflector v in column `j` of A. */
function multiplyByReflector({ a, panel, shares }: Step, piece: number, j: number): void {
  const n = a.rows - j - 1, v = address(a, j + 1, j), y = address(shares, 0, piece);
  heap.fill(0, y, y + n);
  // Pieces hold equal areas of the triangle.
  const edge = (k: number): number =>
    k === shares.cols ? n : Math.floor(n * (1 - Math.sqrt(1 - k / shares.cols))) & ~3;
  kernels.addSymmetric(n, edge(piece), edge(piece + 1), v + a.stride, a.stride, v, y);
  for (let k = piece; k < j % PANEL; k += shares.cols) {
    const earlierV = address(panel, j + 1, k), earlierW = address(panel, j + 1, PANEL + k);
    kernels.addScaled(n, -kernels.dot(n, earlierW, v), earlierV, y);
    kernels.addScaled(n, -kernels.dot(n, earlierV, v), earlierW, y);
  }
}

const reflectorTask = defineTask(import.meta.url, multiplyByReflector);

/**
 * Reduces the lower triangle of A, which is destroyed, in 4n³/3 operations. Half of them are
 * products with a vector, which wait on memory once A outgrows the cache.
 */
export function tridiagonalise(a: Matrix, onPanel?: (fraction: number) => void): Tridiagonal {
  const n = a.rows, count = Math.max(0, n - 1);
  const diagonal = new Float64Array(n), offDiagonal = new Float64Array(count);
  using arena = new Arena();
  // V, W and V again, so that the update is the single product [V W] [W V]ᵀ.
  const panel = arena.matrix(n, 3 * PANEL);
  const step: Step = { a, panel, shares: arena.matrix(n, threadsInUse()) };
  const { shares } = step;
  for (let first = 0; first < n; first += PANEL) {
    clear(panel);
    for (let j = first; j < Math.min(n, first + PANEL); j++) {
      const k = j - first, top = address(a, j, j), length = n - j - 1;
      const rowV = address(panel, j, 0), rowW = address(panel, j, PANEL);
      kernels.addCombination(n - j, k, -1, rowV, n, rowW, n, top);
      kernels.addCombination(n - j, k, -1, rowW, n, rowV, n, top);
      diagonal[j] = heap[top];
      if (length === 0) break;
      const v = top + 1, w = address(panel, j + 1, PANEL + k);
      offDiagonal[j] = makeReflector(length, v);
      kernels.scale(length, 1, v, address(panel, j + 1, k));
      parallel(reflectorTask, step, { pieces: shares.cols, flops: 2 * length ** 2, step: j });
      for (let s = 0; s < shares.cols; s++) kernels.addScaled(length, 2, address(shares, 0, s), w);
      kernels.addScaled(length, -kernels.dot(length, w, v), v, w);
    }
    if (first + PANEL >= n) break;
    const below = rowsOf(panel, first + PANEL);
    copyInto(columnsOf(below, 2 * PANEL), columnsOf(below, 0, PANEL));
    multiply(
      diagonalBlock(a, first + PANEL),
      columnsOf(below, 0, 2 * PANEL),
      columnsOf(below, PANEL),
      {
        alpha: -1,
        add: true,
        transposeB: true,
        lower: true,
      },
    );
    onPanel?.(1 - (below.rows / n) ** 3);
  }
  const vectors = packLower(rowsOf(columnsOf(a, 0, count), n - count));
  return { diagonal, offDiagonal, reflectors: { size: count, count, vectors } };
}
