/** Householder reflectors: the QR factorisation, and products with its orthogonal factor. */
import { divideByLower } from "./cholesky.ts";
import { heap, kernels } from "./heap.ts";
import {
  address,
  addToDiagonal,
  Arena,
  columnsOf,
  type Matrix,
  packedStart,
  packLower,
} from "./matrix.ts";
import { multiply } from "./product.ts";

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

/** Overwrites n numbers with the v that reflects them onto the first axis, and returns their image. */
export function makeReflector(n: number, at: number): number {
  const norm = Math.sqrt(kernels.dot(n, at, at));
  if (norm < 1e-150) {
    heap.fill(0, at, at + n);
    return 0;
  }
  const image = heap[at] > 0 ? -norm : norm;
  heap[at] -= image;
  kernels.scale(n, 1 / Math.sqrt(2 * norm * Math.abs(heap[at])), at, at);
  return image;
}

/**
 * A = Q Lᵀ for a tall, thin A, which is destroyed. L is square and column-major; the caller judges
 * the rank from its diagonal.
 */
export function factorQr(a: Matrix): { q: Reflectors; lower: Float64Array } {
  const lower = new Float64Array(a.cols ** 2);
  for (let j = 0; j < a.cols; j++) {
    const v = address(a, j, j), length = a.rows - j;
    lower[j + j * a.cols] = makeReflector(length, v);
    for (let k = j + 1; k < a.cols; k++) {
      const target = address(a, j, k);
      kernels.addScaled(length, -2 * kernels.dot(length, v, target), v, target);
      lower[k + j * a.cols] = heap[target];
    }
  }
  return { q: { size: a.rows, count: a.cols, vectors: packLower(a) }, lower };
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

/** Sets the lower triangle of a whole symmetric A to that of Qᵀ A Q, for a few reflectors. */
export function reflectBothSides(a: Matrix, q: Reflectors): void {
  using arena = new Arena();
  const [v, l] = loadBlock(arena, q, 0, q.count);
  const w = divideByLower(multiply(arena.matrix(a.rows, v.cols), a, v), l, { transposed: true });
  const inner = multiply(arena.matrix(v.cols, v.cols), w, v, { transposeA: true });
  multiply(w, v, divideByLower(inner, l, { transposed: true }), { alpha: -0.5, add: true });
  multiply(a, v, w, { alpha: -1, add: true, transposeB: true, lower: true });
  multiply(a, w, v, { alpha: -1, add: true, transposeB: true, lower: true });
}
