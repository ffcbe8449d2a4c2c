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

/**
 * A = Q Lᵀ for a thin A, which is destroyed. L is square and column-major; the caller judges
 * the rank from its diagonal.
 */
export function factorQr(a: Matrix): { q: Reflectors; lower: Float64Array } {
  const lower = new Float64Array(a.cols ** 2), count = Math.min(a.rows, a.cols);
  for (let j = 0; j < count; j++) {
    const v = address(a, j, j), length = a.rows - j;
    lower[j + j * a.cols] = kernels.makeReflector(length, v);
    for (let k = j + 1; k < a.cols; k++) {
      const target = address(a, j, k);
      kernels.addScaled(length, -2 * kernels.dot(length, v, target), v, target);
      lower[k + j * a.cols] = heap[target];
    }
  }
  return { q: { size: a.rows, count, vectors: packLower(columnsOf(a, 0, count)) }, lower };
}

/** Some reflectors as I − V L⁻ᵀ Vᵀ, where V has only the rows from `first` on. */
function loadBlock(arena: Arena, q: Reflectors, first: number, count: number): [Matrix, Matrix] {
  const v = arena.matrix(q.size - first, count);
  for (let j = 0; j < count; j++) {
    const start = packedStart(q.size, first + j);
    heap.fill(0, address(v, 0, j), address(v, j, j));
    heap.set(q.vectors.subarray(start, start + v.rows - j), address(v, j, j));
  }
  const l = multiply(arena.matrix(count, count), v, v, { transposeA: true, lower: true });
  for (let j = 0; j < count; j++) heap[address(l, j, j)] = 0.5;
  return [v, l];
}

function reflectFewRows(x: Matrix, q: Reflectors, transposed: boolean): void {
  using arena = new Arena();
  const rows = arena.transposed(x), v = arena.matrix(q.size, 1).at;
  for (let step = 0; step < q.count; step++) {
    const j = transposed ? q.count - 1 - step : step;
    const start = packedStart(q.size, j), length = q.size - j;
    heap.set(q.vectors.subarray(start, start + length), v);
    for (let i = 0; i < x.rows; i++) {
      const row = address(rows, j, i);
      kernels.addScaled(length, -2 * kernels.dot(length, v, row), v, row);
    }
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
  const block = x.rows < BLOCK ? BLOCK / 4 : BLOCK, blocks = Math.ceil(q.count / block);
  for (let step = 0; step < blocks; step++) {
    using arena = new Arena();
    const first = (transposed ? blocks - 1 - step : step) * block;
    const [v, l] = loadBlock(arena, q, first, Math.min(block, q.count - first));
    const tail = columnsOf(x, first);
    const images = multiply(arena.matrix(x.rows, v.cols), tail, v);
    divideByLower(images, l, { transposed: !transposed });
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

/** A = Qᵀ A Q, on the lower triangle of a symmetric A, for a few reflectors. */
export function reflectBothSides(a: Matrix, q: Reflectors): void {
  using arena = new Arena();
  const [v, l] = loadBlock(arena, q, 0, q.count), k = v.cols;
  // V, W and V again, so that the update is the single product [V W] [W V]ᵀ.
  const both = copyInto(arena.matrix(a.rows, 3 * k), v), w = columnsOf(both, k, k);
  copyInto(columnsOf(both, 2 * k), v);
  divideByLower(multiplySymmetric(w, a, v), l, { transposed: true });
  const inner = multiply(arena.matrix(k, k), w, v, { transposeA: true });
  multiply(w, v, divideByLower(inner, l, { transposed: true }), { alpha: -0.5, add: true });
  const update = { alpha: -1, add: true, transposeB: true, lower: true };
  multiply(a, columnsOf(both, 0, 2 * k), columnsOf(both, k), update);
}
