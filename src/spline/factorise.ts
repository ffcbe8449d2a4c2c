/** The O(n³) work of a decomposition. See decomposition.ts for the symbols. */
import {
  address,
  Arena,
  cholesky,
  column,
  columnsOf,
  diagonalBlock,
  divideByLower,
  expectWork,
  factorQr,
  fillRadial,
  heap,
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
} from "../linalg/mod.ts";
import { type Monitor, report } from "../monitor.ts";
import { type Basis, basisOf, termRows } from "./basis.ts";
import type { Design, Factors } from "./spline.ts";

/** Data rows are taken this many at a time, so that memory does not grow with their number. */
export const ROWS_AT_ONCE = 1536;

export interface LoadedDesign {
  points: Matrix;
  knots: Matrix;
  basis: Basis;
}

export function loadDesign(arena: Arena, { frame, ...design }: Design): LoadedDesign {
  const load = (values: Float64Array): Matrix =>
    arena.from(values, values.length / frame.centre.length);
  const points = load(design.points), knots = design.knots ? load(design.knots) : points;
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

function factoriseExact(design: Design, monitor?: Monitor): Factors {
  using arena = new Arena();
  const { points, basis } = loadDesign(arena, design), { scales } = design, n = points.rows;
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
  const { points, knots, basis } = loadDesign(arena, design), { scales } = design, k = knots.rows;
  const { q: constraint, lower: atKnots } = factorQr(termRows(arena, basis, knots));
  const m = constraint.count, n = k - m;
  const radial = fillRadial(arena.matrix(k, k), knots, basis.knots, basis.radial, { lower: true });
  // The terms' least-squares fit to each radial function at the knots. Taking it away first leaves
  // little for the projection below to cancel.
  const trend = multiplySymmetric(
    arena.matrix(k, m),
    radial,
    arena.transposed(leadingRows(arena, constraint)),
  );
  divideByLower(trend, arena.from(atKnots, m));
  const noise = roundingLevel(radial);
  reflectBothSides(radial, constraint);
  const penalty = diagonalBlock(radial, m);
  cholesky(penalty, noise / Math.sqrt(k));

  const terms = scaleRows(termRows(arena, basis, points), scales);
  const { q, lower } = factorQr(arena.copy(terms)), q1 = leadingRows(arena, q);
  const gram = arena.zeros(n, n), overlap = arena.zeros(m, k), along = arena.zeros(m, n);
  const buffer = arena.matrix(Math.min(ROWS_AT_ONCE, points.rows), k);
  for (let first = 0; first < points.rows; first += ROWS_AT_ONCE) {
    report(monitor, "Building the basis", first / points.rows);
    const some = rowsOf(points, first, ROWS_AT_ONCE), q1Part = columnsOf(q1, first, some.rows);
    const rows = fillRadial(rowsOf(buffer, 0, some.rows), some, basis.knots, basis.radial);
    const someScales = scales.subarray(first, first + some.rows);
    if (someScales.some((scale) => scale !== 1)) scaleRows(rows, someScales);
    multiply(overlap, q1Part, rows, { add: true });
    multiply(rows, rowsOf(terms, first, some.rows), trend, {
      alpha: -1,
      add: true,
      transposeB: true,
    });
    // Dividing before squaring costs twice as much as after, but keeps high orders accurate.
    const y = divideByLower(columnsOf(reflect(rows, constraint), m), penalty, { transposed: true });
    multiply(along, q1Part, y, { add: true });
    multiply(gram, y, y, { add: true, transposeA: true, lower: true });
  }
  let trace = 0;
  for (let j = 0; j < n; j++) trace += heap[address(gram, j, j)];
  multiply(gram, along, along, { alpha: -1, add: true, transposeA: true, lower: true });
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

export function factorisationFlops(design: Design): number {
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
    return Math.sqrt(column(terms, j).reduce((sum, value) => sum + value * value, 0));
  });
  const { lower } = factorQr(terms);
  return norms.findIndex((norm, j) => !(Math.abs(lower[j * (terms.cols + 1)]) > 1e-9 * norm));
}
