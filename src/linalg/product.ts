/** The matrix product: the one operation behind which either backend stands. */
import { blasInUse, type ProductOptions } from "./blas.ts";
import { allocate, kernels } from "./heap.ts";
import { clear, columnsOf, diagonalBlock, type Matrix, mirrorLower, rowsOf } from "./matrix.ts";
import { defineTask, parallel } from "./pool.ts";

/** How {@link multiply} forms its product. */
export interface MultiplyOptions extends ProductOptions {
  /** Only the lower triangle is wanted; what is left above the diagonal means nothing. */
  lower?: boolean;
}

interface Tiling {
  c: Matrix;
  a: Matrix;
  b: Matrix;
  options: MultiplyOptions;
  height: number;
  width: number;
}

/** Tiles depend on the shape alone, so that results do not depend on the number of threads. */
const TILE = 504;
const STRIP = 240;
const TILE_STEP = 24;
const SMALLEST_TRIANGLE = 36;
const FLOPS_TO_TILE = 4e6;

let scratch: number | undefined;

function part(matrix: Matrix, byColumns: boolean | undefined, first: number, n: number): Matrix {
  return byColumns ? columnsOf(matrix, first, n) : rowsOf(matrix, first, n);
}

function multiplyHere(c: Matrix, a: Matrix, b: Matrix, options: MultiplyOptions): void {
  const { alpha = 1, transposeA = false, transposeB = false } = options;
  const depth = transposeA ? a.rows : a.cols;
  const blas = blasInUse();
  if (blas && depth > 0) return blas.product(c, a, b, options);
  if (!options.add) clear(c);
  scratch ??= allocate(kernels.productScratch());
  // deno-fmt-ignore
  kernels.product(
    transposeA, transposeB, c.rows, c.cols, depth, alpha,
    a.at, a.stride, b.at, b.stride, c.at, c.stride, scratch,
  );
}

function multiplyTriangle(c: Matrix, a: Matrix, b: Matrix, options: MultiplyOptions): void {
  if (c.rows <= SMALLEST_TRIANGLE) return multiplyHere(c, a, b, options);
  const half = Math.ceil(c.rows / 24) * 12;
  const rest = c.rows - half;
  const [top, bottom] = [[0, half], [half, rest]].map(([first, count]) => {
    const left = part(a, options.transposeA, first, count);
    const right = part(b, !options.transposeB, first, count);
    multiplyTriangle(diagonalBlock(c, first, count), left, right, options);
    return { left, right };
  });
  multiplyHere(rowsOf(columnsOf(c, 0, half), half), bottom.left, top.right, options);
}

function multiplyTile({ c, a, b, options, height, width }: Tiling, piece: number): void {
  const down = Math.ceil(c.rows / height);
  const row = (piece % down) * height;
  const col = Math.floor(piece / down) * width;
  if (options.lower && row < col) return;
  const multiplyPart = options.lower && row === col ? multiplyTriangle : multiplyHere;
  multiplyPart(
    rowsOf(columnsOf(c, col, width), row, height),
    part(a, options.transposeA, row, height),
    part(b, !options.transposeB, col, width),
    options,
  );
}

const tileTask = defineTask(import.meta.url, multiplyTile);

/** A size that cuts `length` into an even number of nearly equal parts, none over `most`. */
export function evenShare(length: number, most: number): number {
  const parts = 2 * Math.ceil(length / most / 2);
  return Math.max(1, Math.ceil(length / parts / TILE_STEP)) * TILE_STEP;
}

/** C = alpha A B, in 2·rows·cols·depth operations. C must not overlap A or B. Returns C. */
export function multiply(c: Matrix, a: Matrix, b: Matrix, options: MultiplyOptions = {}): Matrix {
  const [rows, depth] = options.transposeA ? [a.cols, a.rows] : [a.rows, a.cols];
  const [bDepth, cols] = options.transposeB ? [b.cols, b.rows] : [b.rows, b.cols];
  if (rows !== c.rows || cols !== c.cols || depth !== bDepth) {
    throw new Error(
      `Cannot multiply ${rows}x${depth} by ${bDepth}x${cols} into ${c.rows}x${c.cols}`,
    );
  }
  if (rows === 0 || cols === 0) return c;
  // A thin product takes as long as reading its operands.
  const flops = (options.lower ? 1 : 2) * Math.max(rows, 8) * Math.max(cols, 8) * depth;
  const size = (length: number): number =>
    flops < FLOPS_TO_TILE || length < TILE / 2 ? length : evenShare(length, TILE);
  const height = size(rows);
  const width = size(cols);
  const pieces = Math.ceil(rows / height) * Math.ceil(cols / width);
  parallel(tileTask, { c, a, b, options, height, width }, { pieces, flops });
  return c;
}

function multiplyStrip([c, a, b]: Matrix[], piece: number): void {
  const first = piece * STRIP;
  const end = Math.min(a.rows, first + STRIP);
  const out = rowsOf(c, first, STRIP);
  mirrorLower(diagonalBlock(a, first, STRIP));
  multiplyHere(out, rowsOf(columnsOf(a, 0, end), first, STRIP), rowsOf(b, 0, end), {});
  const below = rowsOf(columnsOf(a, first, STRIP), end);
  multiplyHere(out, below, rowsOf(b, end), { transposeA: true, add: true });
}

const stripTask = defineTask(import.meta.url, multiplyStrip);

/** C = A B, for a thin B and a symmetric A of which only the lower triangle is kept. */
export function multiplySymmetric(c: Matrix, a: Matrix, b: Matrix): Matrix {
  const flops = 2 * a.rows ** 2 * Math.max(b.cols, 8);
  parallel(stripTask, [c, a, b], { pieces: Math.ceil(a.rows / STRIP), flops });
  return c;
}
