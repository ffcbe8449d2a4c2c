/** Householder reflectors: the QR factorisation, and products with its orthogonal factor. */
import { divideByLower } from "./cholesky.ts";
import { heap, kernels } from "./heap.ts";
import {
  address,
  addToDiagonal,
  Arena,
  columnsOf,
  copyInto,
  type Matrix,
  packedStart,
  packLower,
  rowsOf,
} from "./matrix.ts";
import { multiply, multiplySymmetric } from "./product.ts";

/**
 * The orthogonal matrix Q = H₁H₂…, with Hⱼ = I − 2vⱼvⱼᵀ. Each v has unit length, or is zero, and
 * starts at row j; they are packed one after another.
 */
export interface Reflectors {
  size: number;
  count: number;
  vectors: Float64Array;
}

const BLOCK = 96;
/** Up to here, building the blocks costs more than they save. */
const MOST_ROWS_UNBLOCKED = 4;

/** {@link factorQr}'s L. Each reflector is left in its column of A, from the diagonal down. */
export function factorQrInPlace(a: Matrix): Float64Array {
  const lower = new Float64Array(a.cols ** 2);
  for (let j = 0; j < Math.min(a.rows, a.cols); j++) {
    const v = address(a, j, j);
    const length = a.rows - j;
    lower[j + j * a.cols] = kernels.makeReflector(length, v);
    kernels.reflectColumns(length, a.cols - j - 1, v, v + a.stride, a.stride);
    for (let k = j + 1; k < a.cols; k++) lower[k + j * a.cols] = heap[address(a, j, k)];
  }
  return lower;
}

/**
 * A = Q Lᵀ for a thin A, which is destroyed. L is square and column-major; the caller judges
 * the rank from its diagonal.
 */
export function factorQr(a: Matrix): { q: Reflectors; lower: Float64Array } {
  const lower = factorQrInPlace(a);
  const count = Math.min(a.rows, a.cols);
  return { q: { size: a.rows, count, vectors: packLower(columnsOf(a, 0, count)) }, lower };
}

/** Some reflectors, as columns with only the rows from `first` on. */
function unpackVectors(v: Matrix, q: Reflectors, first: number): Matrix {
  for (let j = 0; j < v.cols; j++) {
    const start = packedStart(q.size, first + j);
    heap.fill(0, address(v, 0, j), address(v, j, j));
    heap.set(q.vectors.subarray(start, start + v.rows - j), address(v, j, j));
  }
  return v;
}

/** Turns VᵀV into the lower triangular L with which the reflectors are I − V L⁻ᵀ Vᵀ. */
function asBlockFactor(gram: Matrix): Matrix {
  for (let j = 0; j < gram.cols; j++) heap[address(gram, j, j)] = 0.5;
  return gram;
}

function reflectFewRows(x: Matrix, q: Reflectors, transposed: boolean): void {
  using arena = new Arena();
  const rows = arena.transposed(x);
  const v = arena.matrix(q.size, 1).at;
  for (let step = 0; step < q.count; step++) {
    const j = transposed ? q.count - 1 - step : step;
    const start = packedStart(q.size, j);
    const length = q.size - j;
    heap.set(q.vectors.subarray(start, start + length), v);
    kernels.reflectColumns(length, x.rows, v, address(rows, j, 0), rows.stride);
  }
  for (let i = 0; i < x.rows; i++) {
    for (let j = 0; j < x.cols; j++) heap[address(x, i, j)] = heap[address(rows, j, i)];
  }
}

/** X = X Q, or X Qᵀ, in at most 4·rows·size·count operations. */
export function reflect(
  x: Matrix,
  q: Reflectors,
  { transposed = false, onBlock }: { transposed?: boolean; onBlock?: (done: number) => void } = {},
): Matrix {
  if (x.rows <= MOST_ROWS_UNBLOCKED) {
    reflectFewRows(x, q, transposed);
    return x;
  }
  const block = x.rows < BLOCK ? BLOCK / 4 : BLOCK;
  const blocks = Math.ceil(q.count / block);
  for (let step = 0; step < blocks; step++) {
    using arena = new Arena();
    const first = (transposed ? blocks - 1 - step : step) * block;
    const v = unpackVectors(
      arena.matrix(q.size - first, Math.min(block, q.count - first)),
      q,
      first,
    );
    const gram = multiply(arena.matrix(v.cols, v.cols), v, v, { transposeA: true, lower: true });
    const tail = columnsOf(x, first);
    const images = multiply(arena.matrix(x.rows, v.cols), tail, v);
    divideByLower(images, asBlockFactor(gram), { transposed: !transposed });
    multiply(tail, images, v, { alpha: -1, add: true, transposeB: true });
    onBlock?.((step + 1) / blocks);
  }
  return x;
}

/** The columns of Q that span the factored matrix, as rows. */
export function leadingRows(arena: Arena, q: Reflectors): Matrix {
  const rows = arena.zeros(q.count, q.size);
  addToDiagonal(columnsOf(rows, 0, q.count), 1);
  return reflect(rows, q, { transposed: true });
}

/**
 * Qᵀ A Q = A − [V W] [W V]ᵀ, a single product. `both` comes as [V, A V, anything] and leaves as
 * [V W V], of which the two factors are returned.
 */
export function finishUpdate(both: Matrix): { left: Matrix; right: Matrix } {
  using arena = new Arena();
  const k = both.cols / 3;
  const [v, w, spare] = [0, k, 2 * k].map((first) => columnsOf(both, first, k));
  const left = columnsOf(both, 0, 2 * k);
  const grams = multiply(arena.matrix(2 * k, k), left, v, { transposeA: true });
  // With T = L⁻ᵀ, W = A V T − ½ V Tᵀ (Vᵀ A V) T = [V, A V] mix.
  const l = asBlockFactor(rowsOf(grams, 0, k));
  const mix = arena.zeros(2 * k, k);
  const t = divideByLower(addToDiagonal(rowsOf(mix, k), 1), l, { transposed: true });
  const half = multiply(arena.matrix(k, k), rowsOf(grams, k), t, { alpha: -0.5 });
  multiply(rowsOf(mix, 0, k), t, half, { transposeA: true });
  copyInto(w, multiply(spare, left, mix));
  copyInto(spare, v);
  return { left, right: columnsOf(both, k) };
}

/** A = Qᵀ A Q, on the lower triangle of a symmetric A, for a few reflectors. */
export function reflectBothSides(a: Matrix, q: Reflectors): void {
  using arena = new Arena();
  const k = q.count;
  const both = arena.matrix(a.rows, 3 * k);
  multiplySymmetric(columnsOf(both, k, k), a, unpackVectors(columnsOf(both, 0, k), q, 0));
  const { left, right } = finishUpdate(both);
  multiply(a, left, right, { alpha: -1, add: true, transposeB: true, lower: true });
}
