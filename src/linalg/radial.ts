/** Matrices of a radial function between two sets of points. */
import { kernels } from "./heap.ts";
import { address, type Matrix } from "./matrix.ts";
import { defineTask, parallel } from "./pool.ts";

/** scale · r^power, times ln r when the power is even. */
export interface RadialFunction {
  power: number;
  scale: number;
}

const COLUMNS_A_PIECE = 64;
/** What one element costs, as operations of a matrix product. */
export const RADIAL_FLOPS = 40;

function fillColumns(
  [out, points, knots, { power, scale }, lower]: [Matrix, Matrix, Matrix, RadialFunction, boolean],
  piece: number,
): void {
  const first = piece * COLUMNS_A_PIECE;
  const count = Math.min(COLUMNS_A_PIECE, out.cols - first);
  const top = lower ? first : 0;
  // deno-fmt-ignore
  kernels.radial(
    out.rows - top, count, knots.cols, points.at + top, points.stride, knots.at + first, knots.stride,
    power, scale, address(out, top, first), out.stride,
  );
}

const fillTask = defineTask(import.meta.url, fillColumns);

/**
 * Sets out(i, j) to the function of the distance from row i of `points` to row j of `knots`.
 * Columns of `points` beyond those of `knots` are ignored. With `lower`, only that triangle is sure
 * to be filled.
 */
export function fillRadial(
  out: Matrix,
  points: Matrix,
  knots: Matrix,
  f: RadialFunction,
  { lower = false } = {},
): Matrix {
  parallel(fillTask, [out, points, knots, f, lower], {
    pieces: Math.ceil(out.cols / COLUMNS_A_PIECE),
    flops: out.rows * out.cols * RADIAL_FLOPS,
  });
  return out;
}
