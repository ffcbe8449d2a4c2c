/** The O(n³) work of a decomposition. See decomposition.ts for the symbols. */
import { rangeOf } from "../../base/arrays.ts";
import { type Monitor, report } from "../../base/progress.ts";
import {
  address,
  Arena,
  cholesky,
  column,
  columnsOf,
  diagonalBlock,
  diagonalOf,
  divideBothSides,
  divideByLower,
  expectWork,
  factorQr,
  fillRadial,
  kernels,
  leadingRows,
  type Matrix,
  multiply,
  multiplySymmetric,
  packLower,
  reduceToBand,
  reflect,
  reflectBothSides,
  rowsOf,
  scaleColumns,
  scaleRows,
  toArray,
} from "../../linalg/mod.ts";
import type { Design, Factors } from "../spline.ts";
import { type Basis, basisOf, termRows } from "./basis.ts";

/** Data rows are taken this many at a time, so that memory does not grow with their number. */
export const ROWS_AT_ONCE = 1536;

/** As a share of the least eigenvalue. At this much, an unsmoothed fit moves in its sixth figure. */
const MOST_ROUNDING = 1e-4;
const SUBTRACT = { alpha: -1, add: true };

export interface LoadedDesign {
  points: Matrix;
  knots: Matrix;
  basis: Basis;
}

export function loadDesign(arena: Arena, { frame, ...design }: Design): LoadedDesign {
  const load = (values: Float64Array): Matrix =>
    arena.from(values, values.length / frame.centre.length);
  const points = load(design.points);
  const knots = design.knots ? load(design.knots) : points;
  return { points, knots, basis: basisOf(frame, knots) };
}

function sumOfSquares(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value * value, 0);
}

/** The size of the rounding errors in anything derived from a symmetric matrix. */
function roundingLevel(lower: Matrix): number {
  let squares = 0;
  for (let j = 0; j < lower.cols; j++) {
    squares += 2 * kernels.dot(lower.rows - j, address(lower, j, j), address(lower, j, j));
  }
  return Number.EPSILON * Math.sqrt(squares);
}

function factoriseExact(design: Design, monitor?: Monitor): Factors {
  using arena = new Arena();
  const { points, basis } = loadDesign(arena, design);
  const { scales } = design;
  const n = points.rows;
  const { q, lower } = factorQr(scaleRows(termRows(arena, basis, points), scales));
  const radial = fillRadial(arena.matrix(n, n), points, basis.knots, basis.radial, { lower: true });
  const q1 = scaleRows(arena.transposed(leadingRows(arena, q)), scales);
  const overlap = toArray(
    arena.transposed(multiplySymmetric(arena.matrix(n, q.count), radial, q1)),
  );
  if (scales.some((scale) => scale !== 1)) scaleColumns(scaleRows(radial, scales), scales);
  const rounding = roundingLevel(radial);
  reflectBothSides(radial, q);
  const reduced = reduceToBand(
    diagonalBlock(radial, q.count),
    (done) => report(monitor, "Decomposing", done),
  );
  return { constraint: q, reduced, terms: lower, overlap, rounding };
}

function factoriseWithKnots(design: Design, monitor?: Monitor): Factors {
  using arena = new Arena();
  const { points, knots, basis } = loadDesign(arena, design);
  const { scales } = design;
  const k = knots.rows;
  const { q: constraint, lower: atKnots } = factorQr(termRows(arena, basis, knots));
  const m = constraint.count;
  const radial = fillRadial(arena.matrix(k, k), knots, basis.knots, basis.radial, { lower: true });
  // The terms' least-squares fit to each radial function at the knots. Taking it away first leaves
  // little for the projection below to cancel.
  const trend = multiplySymmetric(
    arena.matrix(k, m),
    radial,
    arena.transposed(leadingRows(arena, constraint)),
  );
  const noise = roundingLevel(radial);
  const knotSquares = (noise / Number.EPSILON) ** 2 - sumOfSquares(toArray(trend));
  divideByLower(trend, arena.from(atKnots, m));
  reflectBothSides(radial, constraint);
  const penalty = diagonalBlock(radial, m);
  cholesky(penalty, noise / Math.sqrt(k));

  const terms = scaleRows(termRows(arena, basis, points), scales);
  const { q, lower } = factorQr(arena.copy(terms));
  const q1 = leadingRows(arena, q);
  const whole = arena.matrix(k, k);
  const gram = diagonalBlock(whole, m);
  const overlap = arena.matrix(m, k);
  const buffer = arena.matrix(Math.min(ROWS_AT_ONCE, points.rows), k);

  /** Sets `sum` to the Gram matrix of the prepared rows less their terms; returns its trace before. */
  const accumulate = (sum: Matrix, prepare: (rows: Matrix) => Matrix): number => {
    const along = arena.matrix(m, sum.cols);
    for (let first = 0; first < points.rows; first += ROWS_AT_ONCE) {
      report(monitor, "Building the basis", first / points.rows);
      const some = rowsOf(points, first, ROWS_AT_ONCE);
      const q1Part = columnsOf(q1, first, some.rows);
      const rows = fillRadial(rowsOf(buffer, 0, some.rows), some, basis.knots, basis.radial);
      const someScales = scales.subarray(first, first + some.rows);
      const add = first > 0;
      if (someScales.some((scale) => scale !== 1)) scaleRows(rows, someScales);
      multiply(overlap, q1Part, rows, { add });
      multiply(rows, rowsOf(terms, first, some.rows), trend, { ...SUBTRACT, transposeB: true });
      const y = prepare(rows);
      multiply(along, q1Part, y, { add });
      multiply(sum, y, y, { add, transposeA: true, lower: true });
    }
    const trace = diagonalOf(sum).reduce((a, b) => a + b, 0);
    multiply(sum, along, along, { ...SUBTRACT, transposeA: true, lower: true });
    return trace;
  };

  // Dividing by L after squaring halves the work, but magnifies rounding by the penalty's condition.
  const pivot = rangeOf(diagonalOf(penalty))[0] ** 2;
  const least = pivot * rangeOf(scales)[0] ** 2;
  const isHarmless = (squares: number): boolean =>
    Number.EPSILON * squares / Math.sqrt(k) < MOST_ROUNDING * pivot * least;
  // The knots' rows stand for the data's, with a margin, since a wrong guess costs both ways.
  const expected = 1.5 * knotSquares / k * sumOfSquares(scales);
  let trace: number;
  if (isHarmless(expected) && isHarmless(accumulate(whole, (rows) => rows))) {
    reflectBothSides(whole, constraint);
    trace = diagonalOf(divideBothSides(gram, penalty)).reduce((a, b) => a + b, 0);
  } else {
    trace = accumulate(
      gram,
      (rows) =>
        divideByLower(columnsOf(reflect(rows, constraint), m), penalty, { transposed: true }),
    );
  }
  return {
    constraint,
    penalty: packLower(penalty),
    reduced: reduceToBand(gram, (done) => report(monitor, "Decomposing", done)),
    terms: lower,
    overlap: toArray(overlap),
    rounding: Number.EPSILON * trace,
  };
}

export function countKnots({ frame, points, knots }: Design): number {
  return (knots ?? points).length / frame.centre.length;
}

function factorisationFlops(design: Design): number {
  const k = countKnots(design);
  return 2 * k ** 3 + (design.knots ? 2 * design.rows.length * k * k : 0);
}

export function factorise(design: Design, monitor?: Monitor): Factors {
  expectWork(factorisationFlops(design));
  report(monitor, design.knots ? "Building the basis" : "Decomposing", 0);
  return design.knots ? factoriseWithKnots(design, monitor) : factoriseExact(design, monitor);
}

/** The first unpenalised term that the earlier ones already span at these points, or -1. */
export function findDependentTerm(terms: Matrix): number {
  const norms = Array.from({ length: terms.cols }, (_, j) => {
    return Math.sqrt(sumOfSquares(column(terms, j)));
  });
  const { lower } = factorQr(terms);
  return norms.findIndex((norm, j) => !(Math.abs(lower[j * (terms.cols + 1)]) > 1e-9 * norm));
}
