/** Column-major matrices in the shared heap, and moving numbers in and out of them. */
import { allocate, heap, kernels, release } from "./heap.ts";
import { largeArray } from "./pages.ts";

/** Transposing this many columns at a time keeps both sides in the cache. */
const PANEL = 16;

/** A view: plain numbers, so that it can be handed to another thread. */
export interface Matrix {
  at: number;
  rows: number;
  cols: number;
  /** The distance between columns. */
  stride: number;
}

/** Owns matrices, and frees them together: `using arena = new Arena()`. */
export class Arena implements Disposable {
  #blocks: [at: number, size: number][] = [];

  /** A matrix with whatever the memory held before. */
  matrix(rows: number, cols: number): Matrix {
    const at = allocate(rows * cols);
    this.#blocks.push([at, rows * cols]);
    return { at, rows, cols, stride: rows };
  }

  zeros(rows: number, cols: number): Matrix {
    return clear(this.matrix(rows, cols));
  }

  /** Loads column-major numbers; by default as one column. */
  from(
    values: ArrayLike<number>,
    rows = values.length,
    cols = values.length / (rows || 1),
  ): Matrix {
    const matrix = this.matrix(rows, cols);
    heap.set(values, matrix.at);
    return matrix;
  }

  /** Loads arrays of one length, as columns. */
  fromColumns(columns: ArrayLike<number>[]): Matrix {
    const matrix = this.matrix(columns[0].length, columns.length);
    columns.forEach((values, j) => heap.set(values, address(matrix, 0, j)));
    return matrix;
  }

  copy(source: Matrix): Matrix {
    return copyInto(this.matrix(source.rows, source.cols), source);
  }

  transposed(source: Matrix): Matrix {
    const { at, rows, cols, stride } = source;
    const result = this.matrix(cols, rows);
    for (let first = 0; first < cols; first += PANEL) {
      const end = Math.min(cols, first + PANEL);
      for (let i = 0; i < rows; i++) {
        const to = result.at + i * cols;
        for (let j = first; j < end; j++) heap[to + j] = heap[at + i + j * stride];
      }
    }
    return result;
  }

  pickRows(source: Matrix, indices: ArrayLike<number>): Matrix {
    const result = this.matrix(indices.length, source.cols);
    for (let j = 0; j < source.cols; j++) {
      const from = address(source, 0, j);
      const to = address(result, 0, j);
      for (let i = 0; i < indices.length; i++) heap[to + i] = heap[from + indices[i]];
    }
    return result;
  }

  pickColumns(source: Matrix, indices: ArrayLike<number>): Matrix {
    const result = this.matrix(source.rows, indices.length);
    for (let j = 0; j < indices.length; j++) {
      kernels.scale(source.rows, 1, address(source, 0, indices[j]), address(result, 0, j));
    }
    return result;
  }

  [Symbol.dispose](): void {
    for (const [at, size] of this.#blocks.splice(0).reverse()) release(at, size);
  }
}

/** Where an element is in the heap. */
export function address(matrix: Matrix, row: number, col: number): number {
  return matrix.at + row + col * matrix.stride;
}

/** A view of some rows. `count` is cut short at the last one. */
export function rowsOf(matrix: Matrix, first: number, count = matrix.rows - first): Matrix {
  const rows = Math.min(count, matrix.rows - first);
  return { at: matrix.at + first, rows, cols: matrix.cols, stride: matrix.stride };
}

/** A view of some columns. `count` is cut short at the last one. */
export function columnsOf(matrix: Matrix, first: number, count = matrix.cols - first): Matrix {
  const cols = Math.min(count, matrix.cols - first);
  return { at: address(matrix, 0, first), rows: matrix.rows, cols, stride: matrix.stride };
}

/** The square from element (first, first). */
export function diagonalBlock(matrix: Matrix, first: number, size?: number): Matrix {
  return rowsOf(columnsOf(matrix, first, size), first, size);
}

/** One column, live: writing to it writes to the matrix. */
export function column(matrix: Matrix, index = 0): Float64Array {
  const at = address(matrix, 0, index);
  return heap.subarray(at, at + matrix.rows);
}

/** A column-major copy that outlives the arena. */
export function toArray(matrix: Matrix): Float64Array {
  const values = largeArray(matrix.rows * matrix.cols);
  for (let j = 0; j < matrix.cols; j++) values.set(column(matrix, j), j * matrix.rows);
  return values;
}

/** Sets every element to zero. */
export function clear(matrix: Matrix): Matrix {
  const { at, rows, cols, stride } = matrix;
  if (stride === rows) {
    heap.fill(0, at, at + rows * cols);
  } else {
    for (let j = 0; j < cols; j++) heap.fill(0, at + j * stride, at + j * stride + rows);
  }
  return matrix;
}

/** Copies `source` to the top left of `target`, which may be larger. Returns `target`. */
export function copyInto(target: Matrix, source: Matrix): Matrix {
  for (let j = 0; j < source.cols; j++) {
    kernels.scale(source.rows, 1, address(source, 0, j), address(target, 0, j));
  }
  return target;
}

/** A copy, outside the heap. */
export function diagonalOf(matrix: Matrix): Float64Array {
  return Float64Array.from({ length: matrix.cols }, (_, j) => heap[address(matrix, j, j)]);
}

/** In place. On zeros, adding 1 makes the identity. */
export function addToDiagonal(matrix: Matrix, value: number): Matrix {
  for (let j = 0; j < matrix.cols; j++) heap[address(matrix, j, j)] += value;
  return matrix;
}

/** Multiplies each column by its factor, in place or into `to`. */
export function scaleColumns(matrix: Matrix, factors: ArrayLike<number>, to = matrix): Matrix {
  for (let j = 0; j < matrix.cols; j++) {
    kernels.scale(matrix.rows, factors[j], address(matrix, 0, j), address(to, 0, j));
  }
  return to;
}

/** Multiplies each row by its factor, in place or into `to`. */
export function scaleRows(matrix: Matrix, factors: ArrayLike<number>, to = matrix): Matrix {
  using arena = new Arena();
  const { at } = arena.from(factors);
  for (let j = 0; j < matrix.cols; j++) {
    kernels.times(matrix.rows, at, address(matrix, 0, j), address(to, 0, j));
  }
  return to;
}

/** Adds to each element of `sums` the dot product of that row of `a` and of `b`, times `alpha`. */
export function addRowDots(sums: Matrix, a: Matrix, b: Matrix, alpha = 1): Matrix {
  for (let j = 0; j < a.cols; j++) {
    kernels.addTimes(a.rows, alpha, address(a, 0, j), address(b, 0, j), sums.at);
  }
  return sums;
}

/** For a square matrix only. */
export function transposeInPlace({ at, rows: n, stride }: Matrix): void {
  for (let first = 0; first < n; first += PANEL) {
    for (let i = first; i < n; i++) {
      for (let j = first; j < Math.min(i, first + PANEL); j++) {
        const below = at + i + j * stride;
        const above = at + j + i * stride;
        const value = heap[below];
        heap[below] = heap[above];
        heap[above] = value;
      }
    }
  }
}

/** The columns from the diagonal down, one after another. */
export function packLower(matrix: Matrix): Float64Array {
  const packed = largeArray(packedStart(matrix.rows, matrix.cols));
  for (let j = 0; j < matrix.cols; j++) {
    packed.set(column(matrix, j).subarray(j), packedStart(matrix.rows, j));
  }
  return packed;
}

/** Fills the lower part of `matrix`, and leaves the rest as it was. */
export function unpackLower(matrix: Matrix, packed: Float64Array): Matrix {
  for (let j = 0; j < matrix.cols; j++) {
    const part = packed.subarray(packedStart(matrix.rows, j), packedStart(matrix.rows, j + 1));
    heap.set(part, address(matrix, j, j));
  }
  return matrix;
}

/** Where a column starts in {@link packLower}'s result. */
export function packedStart(rows: number, col: number): number {
  return col * rows - (col * (col - 1)) / 2;
}

/** Squares each element. */
export function squareInPlace(matrix: Matrix): Matrix {
  for (let j = 0; j < matrix.cols; j++) {
    const at = address(matrix, 0, j);
    kernels.times(matrix.rows, at, at, at);
  }
  return matrix;
}

/** Copies the lower triangle of a square into the upper. */
export function mirrorLower(matrix: Matrix): Matrix {
  const { at, rows, stride } = matrix;
  for (let first = 0; first < rows; first += PANEL) {
    for (let j = first + 1; j < rows; j++) {
      const end = Math.min(j, first + PANEL);
      for (let i = first; i < end; i++) heap[at + i + j * stride] = heap[at + j + i * stride];
    }
  }
  return matrix;
}
