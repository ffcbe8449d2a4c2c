/** The O(n³) work of a decomposition. See decomposition.ts for the symbols. */
import { rangeOf, sumOf, sumOfSquares } from "../../base/arrays.ts";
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
/** The knots' rows stand for the data's with this margin, since a wrong guess costs both ways. */
const GUESS_MARGIN = 1.5;
/** A term is dependent if less than this share of its length is new. */
const LEAST_NEW_SHARE = 1e-9;
const SUBTRACT = { alpha: -1, add: true };

/** A design in the heap. In an exact fit, `knots` is `points` itself. */
export interface LoadedDesign {
  points: Matrix;
  knots: Matrix;
  basis: Basis;
}

/** Copies a design's positions into the arena, a row for each point. */
export function loadDesign(arena: Arena, { frame, ...design }: Design): LoadedDesign {
  const load = (values: Float64Array): Matrix =>
    arena.from(values, values.length / frame.centre.length);
  const points = load(design.points);
  const knots = design.knots ? load(design.knots) : points;
  return { points, knots, basis: basisOf(frame, knots) };
}

/** The size of the rounding errors in anything derived from a symmetric matrix. */
function roundingLevel(lower: Matrix): number {
  let squares = 0;
  for (let j = 0; j < lower.cols; j++) {
    squares += 2 * kernels.dot(lower.rows - j, address(lower, j, j), address(lower, j, j));
  }
  return Number.EPSILON * Math.sqrt(squares);
}

/** An exact fit's ZᵀKZ, in its lower triangle, with what is found on the way to it. */
export function projectedKernel(
  arena: Arena,
  design: Design,
): { q: Factors["constraint"]; penalty: Matrix } & Pick<Factors, "terms" | "overlap" | "rounding"> {
  const { points, basis } = loadDesign(arena, design);
  const { scales } = design;
  const n = points.rows;
  const { q, lower } = factorQr(scaleRows(termRows(arena, basis, points), scales));
  const radial = fillRadial(arena.matrix(n, n), points, basis.knots, basis.radial, { lower: true });
  const q1 = scaleRows(arena.transposed(leadingRows(arena, q)), scales);
  const images = multiplySymmetric(arena.matrix(n, q.count), radial, q1);
  const overlap = toArray(arena.transposed(images));
  if (scales.some((scale) => scale !== 1)) scaleColumns(scaleRows(radial, scales), scales);
  const rounding = roundingLevel(radial);
  reflectBothSides(radial, q);
  return { q, penalty: diagonalBlock(radial, q.count), terms: lower, overlap, rounding };
}

function factoriseExact(design: Design, monitor?: Monitor): Factors {
  using arena = new Arena();
  const { q, penalty, ...rest } = projectedKernel(arena, design);
  const reduced = reduceToBand(penalty, (done) => report(monitor, "Decomposing", done));
  return { constraint: q, reduced, ...rest };
}

/** What the knots settle alone, before any data row is read. */
interface KnotFactors {
  constraint: Factors["constraint"];
  /** L, in its lower triangle. */
  penalty: Matrix;
  /** The terms' least-squares fit to each radial function at the knots. */
  trend: Matrix;
  /** The sum of squares of the radial functions at the knots, less that fit. */
  knotSquares: number;
}

function factoriseKnots(arena: Arena, { knots, basis }: LoadedDesign): KnotFactors {
  const k = knots.rows;
  const { q: constraint, lower: atKnots } = factorQr(termRows(arena, basis, knots));
  const m = constraint.count;
  const radial = fillRadial(arena.matrix(k, k), knots, basis.knots, basis.radial, { lower: true });
  const q1 = arena.transposed(leadingRows(arena, constraint));
  const trend = multiplySymmetric(arena.matrix(k, m), radial, q1);
  const noise = roundingLevel(radial);
  const knotSquares = (noise / Number.EPSILON) ** 2 - sumOfSquares(toArray(trend));
  divideByLower(trend, arena.from(atKnots, m));
  reflectBothSides(radial, constraint);
  const penalty = diagonalBlock(radial, m);
  cholesky(penalty, noise / Math.sqrt(k));
  return { constraint, penalty, trend, knotSquares };
}

function factoriseWithKnots(design: Design, monitor?: Monitor): Factors {
  using arena = new Arena();
  const loaded = loadDesign(arena, design);
  const { points, knots, basis } = loaded;
  const { scales } = design;
  const { constraint, penalty, trend, knotSquares } = factoriseKnots(arena, loaded);
  const k = knots.rows;
  const m = constraint.count;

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
      // Taking the trend away first leaves little for the projection below to cancel.
      multiply(rows, rowsOf(terms, first, some.rows), trend, { ...SUBTRACT, transposeB: true });
      const y = prepare(rows);
      multiply(along, q1Part, y, { add });
      multiply(sum, y, y, { add, transposeA: true, lower: true });
    }
    const trace = sumOf(diagonalOf(sum));
    multiply(sum, along, along, { ...SUBTRACT, transposeA: true, lower: true });
    return trace;
  };

  // Dividing by L after squaring halves the work, but magnifies rounding by the penalty's condition.
  const pivot = rangeOf(diagonalOf(penalty))[0] ** 2;
  const least = pivot * rangeOf(scales)[0] ** 2;
  const isHarmless = (squares: number): boolean =>
    Number.EPSILON * squares / Math.sqrt(k) < MOST_ROUNDING * pivot * least;
  const expected = GUESS_MARGIN * knotSquares / k * sumOfSquares(scales);
  let squaresFirst = isHarmless(expected);
  if (squaresFirst) {
    const squares = accumulate(whole, (rows) => rows);
    squaresFirst = isHarmless(squares);
  }
  let trace: number;
  if (squaresFirst) {
    reflectBothSides(whole, constraint);
    divideBothSides(gram, penalty);
    trace = sumOf(diagonalOf(gram));
  } else {
    trace = accumulate(gram, (rows) => {
      reflect(rows, constraint);
      return divideByLower(columnsOf(rows, m), penalty, { transposed: true });
    });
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

/** In an exact fit, every point counts. */
export function countKnots({ frame, points, knots }: Design): number {
  return (knots ?? points).length / frame.centre.length;
}

function factorisationFlops(design: Design): number {
  const k = countKnots(design);
  return 2 * k ** 3 + (design.knots ? 2 * design.rows.length * k * k : 0);
}

/** Costs 2·knots³ operations, and 2·rows·knots² more when the knots are not the points. */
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
  return norms.findIndex((norm, j) => {
    const pivot = lower[j * (terms.cols + 1)];
    const isNew = Math.abs(pivot) > LEAST_NEW_SHARE * norm;
    return !isNew;
  });
}
