/** The values of one spline's surfaces, at points in its frame. */
import { type Monitor, report } from "../../base/progress.ts";
import {
  address,
  Arena,
  column,
  defineTask,
  heap,
  kernels,
  type Matrix,
  multiply,
  parallel,
  RADIAL_FLOPS,
  rowsOf,
} from "../../linalg/mod.ts";
import { type Basis, basisOf, basisRows, basisSize } from "../basis/basis.ts";
import type { Spline } from "../spline.ts";
import { evaluateChecked } from "./checked_field.ts";

/** How values and errors are evaluated. */
export interface EvaluationOptions {
  /** Turns far-field interpolation off. */
  exact?: boolean;
  monitor?: Monitor;
}

/** What one narrowing may add to a value, in units of RTVAR. Several add up. */
const VALUE_TOLERANCE = 8e-5;
/** A constant surface has no variance, and is interpolated to this share of its level. */
const CONSTANT_SHARE = 1e-8;
const LEAST_UNIT = 1e-100;
const SUM_PIECES = 32;
const ROWS_A_STEP = 64;

/** The functions that a spline's coefficients multiply. */
export function basisOfSpline(arena: Arena, { frame, knots }: Spline): Basis {
  return basisOf(frame, arena.from(knots, knots.length / frame.dimensions));
}

/** A column for each of `members`, which are positions in the spline's own list of surfaces. */
export function splineValues(
  arena: Arena,
  spline: Spline,
  members: number[],
  points: Matrix,
  { exact, monitor }: EvaluationOptions = {},
): Matrix {
  const basis = basisOfSpline(arena, spline);
  const coefficients = arena.matrix(basisSize(basis), members.length);
  members.forEach((member, s) => column(coefficients, s).set(spline.coefficients[member]));
  const units = members.map((member) => {
    const level = Math.hypot(...spline.coefficients[member].subarray(0, basis.covariates + 1));
    const rtvar = Math.sqrt(Math.min(spline.variance[member], spline.noise[member]));
    return Math.max(rtvar, CONSTANT_SHARE * level, LEAST_UNIT);
  });
  const tolerances = exact ? undefined : arena.from(units.map((unit) => unit * VALUE_TOLERANCE));
  return evaluateChecked(
    arena,
    { expansion: { basis, map: arena.transposed(coefficients) }, tolerances },
    points,
    (value, s) => value / units[s],
    (done) => report(monitor, "Calculating values", done),
  );
}

function sumRows(
  [basis, points, weights, sums]: [Basis, Matrix, Matrix, Matrix],
  piece: number,
): void {
  const sum = address(sums, 0, piece);
  for (let first = piece * ROWS_A_STEP; first < points.rows; first += ROWS_A_STEP * sums.cols) {
    using arena = new Arena();
    const rows = basisRows(arena, basis, rowsOf(points, first, ROWS_A_STEP));
    for (let j = 0; j < rows.cols; j++) {
      heap[sum + j] += kernels.dot(rows.rows, address(rows, 0, j), weights.at + first);
    }
  }
}

const sumTask = defineTask(import.meta.url, sumRows);

/** Σ weight × the basis at each point. */
export function sumOfRows(spline: Spline, points: Matrix, weights: Float64Array): Float64Array {
  using arena = new Arena();
  const basis = basisOfSpline(arena, spline);
  const sums = arena.zeros(basisSize(basis), SUM_PIECES);
  parallel(sumTask, [basis, points, arena.from(weights), sums], {
    pieces: SUM_PIECES,
    flops: points.rows * sums.rows * RADIAL_FLOPS,
  });
  const ones = arena.from(new Float64Array(SUM_PIECES).fill(1));
  return column(multiply(arena.matrix(sums.rows, 1), sums, ones)).slice();
}
