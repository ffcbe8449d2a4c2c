/**
 * The eigensystem of a symmetric matrix, by divide and conquer on its tridiagonal form.
 *
 * The eigenvectors U are kept as the product that defines them. Finding them so costs O(n²), and so
 * does applying them to a vector; the O(n³) of writing them out is paid only on request.
 */
import { applySweeps, type Tridiagonal, tridiagonalise } from "./band.ts";
import { heap, kernels } from "./heap.ts";
import { reflect, type Reflectors } from "./householder.ts";
import {
  address,
  addToDiagonal,
  Arena,
  clear,
  column,
  columnsOf,
  type Matrix,
  rowsOf,
  toArray,
  transposeInPlace,
} from "./matrix.ts";
import { multiply } from "./product.ts";
import { type SecularSystem, solveSecular, timesSecularVectors } from "./secular.ts";
import type { Banded } from "./to_band.ts";

/** The joining of two solved halves, on coordinates `first` to `first + size`. */
interface Merge {
  first: number;
  size: number;
  /** Plane rotations that part equal eigenvalues. */
  rotations: [i: number, j: number, cos: number, sin: number][];
  /** The coordinates that the join mixes; the rest are eigenvectors already. */
  mixed: number[];
  system?: SecularSystem;
}

/** A block small enough to solve outright, with its eigenvectors as columns. */
interface Leaf {
  first: number;
  size: number;
  vectors: Float64Array;
}

const LARGEST_LEAF = 40;

/** The eigenvalues, and the steps whose product is U. */
export interface Eigensystem {
  /** In no particular order. */
  values: Float64Array;
  merges: (Leaf | Merge)[];
  tridiagonal: Tridiagonal;
  reflectors: Reflectors;
}

function applyMerge(x: Matrix, merge: Leaf | Merge, transposed: boolean): void {
  using arena = new Arena();
  if ("vectors" in merge) {
    const part = columnsOf(x, merge.first, merge.size);
    const vectors = arena.from(merge.vectors, merge.size);
    multiply(part, arena.copy(part), vectors, { transposeB: transposed });
    return;
  }
  const { rotations, mixed, system } = merge;
  const rotate = (): void => {
    for (const [i, j, cos, sine] of transposed ? rotations.toReversed() : rotations) {
      const sin = transposed ? -sine : sine;
      const p = address(x, 0, i);
      const q = address(x, 0, j);
      for (let row = 0; row < x.rows; row++) {
        const u = heap[p + row];
        const v = heap[q + row];
        heap[p + row] = cos * u + sin * v;
        heap[q + row] = cos * v - sin * u;
      }
    }
  };
  if (!transposed) rotate();
  if (system) {
    const result = timesSecularVectors(arena, arena.pickColumns(x, mixed), system, transposed);
    mixed.forEach((j, k) => kernels.scale(x.rows, 1, address(result, 0, k), address(x, 0, j)));
  }
  if (transposed) rotate();
}

/** Updates `values` on the coordinates from `first`, which `links` join. */
function solveLeaf(values: Float64Array, first: number, links: Float64Array): Leaf {
  using arena = new Arena();
  const size = links.length + 1;
  const diagonal = arena.from(values.subarray(first, first + size));
  const vectors = addToDiagonal(arena.zeros(size, size), 1);
  kernels.solveSmall(size, diagonal.at, arena.from([...links, 0]).at, vectors.at);
  values.set(column(diagonal), first);
  return { first, size, vectors: toArray(vectors) };
}

/** Solves diag(values) + z zᵀ on the coordinates from `first`, and updates `values`. */
function join(values: Float64Array, first: number, z: number[]): Merge {
  const merge: Merge = { first, size: z.length, rotations: [], mixed: [] };
  const order = z.map((_, i) => first + i).sort((i, j) => values[i] - values[j]);
  const norm = Math.sqrt(z.reduce((sum, value) => sum + value * value, 0));
  const tolerance = 2 * Number.EPSILON *
    Math.max(-values[order[0]], values[order.at(-1)!], norm * norm);
  const { mixed } = merge;
  for (const j of order) {
    const zj = z[j - first];
    const i = mixed.at(-1);
    if (Math.abs(zj) * norm <= tolerance) continue;
    if (i !== undefined) {
      const length = Math.hypot(z[i - first], zj);
      const cos = zj / length;
      const sin = -z[i - first] / length;
      const low = values[i];
      const gap = values[j] - low;
      if (Math.abs(gap * cos * sin) <= tolerance) {
        merge.rotations.push([i, j, cos, sin]);
        values[i] = low + gap * sin * sin;
        values[j] = low + gap * cos * cos;
        z[j - first] = length;
        mixed.pop();
      }
    }
    mixed.push(j);
  }
  if (mixed.length > 0) {
    const [system, roots] = solveSecular(
      mixed.map((j) => values[j]),
      mixed.map((j) => z[j - first]),
    );
    merge.system = system;
    mixed.forEach((j, k) => values[j] = roots[k]);
  }
  return merge;
}

/** Costs O(n²) for a band of fixed width. */
export function solveEigensystem(banded: Banded): Eigensystem {
  const tridiagonal = tridiagonalise(banded);
  const { diagonal, offDiagonal } = tridiagonal;
  const n = diagonal.length;
  const merges: Eigensystem["merges"] = [];
  // Work near 1, where squares and their products stay in range.
  const largest = [...diagonal, ...offDiagonal].reduce((a, b) => Math.max(a, Math.abs(b)), 0);
  const unit = largest > 0 ? 2 ** Math.round(Math.log2(largest)) : 1;
  const values = diagonal.map((value) => value / unit);
  using arena = new Arena();
  // The first and last rows of each solved block's eigenvectors: all that a join needs of them.
  const ends = arena.zeros(2, n);
  const links = offDiagonal.map((link) => link / unit);
  const solve = (first: number, end: number): void => {
    if (end - first <= LARGEST_LEAF) {
      merges.push(solveLeaf(values, first, links.subarray(first, end - 1)));
      heap[address(ends, 0, first)] = 1;
      heap[address(ends, 1, end - 1)] = 1;
      return applyMerge(ends, merges.at(-1)!, false);
    }
    const middle = (first + end) >> 1;
    const link = links[middle - 1];
    values[middle - 1] -= Math.abs(link);
    values[middle] -= Math.abs(link);
    solve(first, middle);
    solve(middle, end);
    const z: number[] = [];
    const root = Math.sqrt(Math.abs(link));
    for (let j = first; j < end; j++) {
      const inner = address(ends, j < middle ? 1 : 0, j);
      z.push(heap[inner] * (j < middle || link > 0 ? root : -root));
      heap[inner] = 0;
    }
    merges.push(join(values, first, z));
    if (end - first < n) applyMerge(ends, merges.at(-1)!, false);
  };
  if (n > 0) solve(0, n);
  return {
    values: values.map((value) => value * unit),
    merges,
    tridiagonal,
    reflectors: banded.reflectors,
  };
}

/** X = X U: each row of X, in the eigenbasis. */
export function toEigenbasis(x: Matrix, { merges, tridiagonal, reflectors }: Eigensystem): Matrix {
  reflect(columnsOf(x, x.cols - reflectors.size), reflectors);
  applySweeps(x, tridiagonal);
  for (const merge of merges) applyMerge(x, merge, false);
  return x;
}

/** X = X Uᵀ: the way back. */
export function fromEigenbasis(
  x: Matrix,
  { merges, tridiagonal, reflectors }: Eigensystem,
): Matrix {
  for (const merge of merges.toReversed()) applyMerge(x, merge, true);
  applySweeps(x, tridiagonal, { transposed: true });
  reflect(columnsOf(x, x.cols - reflectors.size), reflectors, { transposed: true });
  return x;
}

/** Writes Uᵀ, a row for each eigenvector, in at most 7n³ operations. */
export function writeEigenvectors(
  out: Matrix,
  { merges, tridiagonal, reflectors }: Eigensystem,
  onProgress?: (fraction: number) => void,
): Matrix {
  addToDiagonal(clear(out), 1);
  for (const merge of merges) {
    applyMerge(rowsOf(out, merge.first, merge.size), merge, false);
    if (merge.size > 256) onProgress?.(0.2 * (merge.first + merge.size) / out.rows);
  }
  transposeInPlace(out);
  const onPiece = (done: number): void => onProgress?.(0.2 + 0.5 * done);
  applySweeps(out, tridiagonal, { transposed: true, onPiece });
  const onBlock = (done: number): void => onProgress?.(0.7 + 0.3 * done * done);
  reflect(columnsOf(out, out.cols - reflectors.size), reflectors, { transposed: true, onBlock });
  return out;
}
