/**
 * Far-field interpolation. Over a small box, the terms of the distant knots add up to a smooth
 * function, so a polynomial of low degree can stand in for all of them.
 */
import {
  address,
  Arena,
  column,
  columnsOf,
  copyInto,
  divideByLower,
  factorQr,
  heap,
  leadingRows,
  type Matrix,
  multiply,
  RADIAL_FLOPS,
} from "../../linalg/mod.ts";
import {
  type Basis,
  basisRows,
  basisSize,
  exponentsUpTo,
  fillMonomials,
  type Sphere,
} from "../basis/basis.ts";

/** Functions of position: `map` has a row of coefficients of the basis for each. */
export interface Expansion {
  basis: Basis;
  map: Matrix;
}

/** A box in the spline variables, with its sides along the axes. */
export interface Box {
  centre: number[];
  halfWidth: number[];
}

/** Chebyshev nodes in [−1, 1]ᵈ, and the matrix that turns values there into a polynomial. */
interface Stencil {
  exponents: number[][];
  nodes: Matrix;
  fit: Matrix;
}

/** A knot is near within this many half-widths of the box's longest side. */
const REACH = 3;
/** A thin side needs fewer powers: each counts this much towards the degree. */
const SIDE_WEIGHTS = [100, 4, 3, 2, 1.5, 1];
/** Beyond this share of its radius from an axis, a sphere is too steep to be a function. */
const FURTHEST_ROUND = 0.9;
/** Lets the longest side reach a weight of 1 despite rounding. */
const SLACK = 1e-9;

const stencils = new Map<string, Stencil>();
const lasting = new Arena();

function buildStencil(degree: number, weights: number[]): Stencil {
  const exponents = exponentsUpTo(degree, weights);
  const counts = weights.map((weight) => Math.floor(degree / weight) + 1);
  const nodes = lasting.matrix(counts.reduce((a, b) => a * b), counts.length);
  let period = 1;
  counts.forEach((count, axis) => {
    const values = column(nodes, axis);
    for (let i = 0; i < values.length; i++) {
      const place = Math.floor(i / period) % count + 0.5;
      values[i] = Math.cos(Math.PI * place / count);
    }
    period *= count;
  });
  using arena = new Arena();
  const unit = { exponents, centre: counts.map(() => 0), halfWidth: counts.map(() => 1) };
  const monomials = fillMonomials(arena.matrix(nodes.rows, exponents.length), nodes, unit);
  const { q, lower } = factorQr(monomials);
  const fit = divideByLower(lasting.transposed(leadingRows(arena, q)), arena.from(lower, q.count));
  return { exponents, nodes, fit };
}

/**
 * On a sphere, one coordinate follows from two others within a small enough box. The polynomial
 * then needs no powers of it. This is its place among the sphere's axes, or -1.
 */
function dependentAxis({ sphere }: Basis, { centre, halfWidth }: Box): number {
  if (!sphere) return -1;
  const offsets = sphere.axes.map((axis, k) => Math.abs(centre[axis] - sphere.centre[k]));
  const steepest = offsets.indexOf(Math.max(...offsets));
  const across = sphere.axes.map((axis, k) => k === steepest ? 0 : offsets[k] + halfWidth[axis]);
  const isOneSide = offsets[steepest] > halfWidth[sphere.axes[steepest]];
  return isOneSide && Math.hypot(...across) < FURTHEST_ROUND * sphere.radius ? steepest : -1;
}

/** Moves some places along one of a sphere's axes, until they lie on its side nearer the box. */
function putOnSphere(places: Matrix, { axes, centre, radius }: Sphere, k: number, box: Box): void {
  const side = Math.sign(box.centre[axes[k]] - centre[k]);
  const values = axes.map((axis) => column(places, axis));
  const first = (k + 1) % axes.length;
  const second = (k + 2) % axes.length;
  for (let i = 0; i < places.rows; i++) {
    const across = (values[first][i] - centre[first]) ** 2 +
      (values[second][i] - centre[second]) ** 2;
    values[k][i] = centre[k] + side * Math.sqrt(radius ** 2 - across);
  }
}

function stencilFor(basis: Basis, box: Box, degree: number): Stencil {
  const reach = REACH * Math.max(...box.halfWidth);
  const dependent = basis.sphere?.axes[dependentAxis(basis, box)];
  const halfWidth = box.halfWidth.map((half, axis) => axis === dependent ? 0 : half);
  // The error falls by a factor of exp(asinh(reach / half-width)) with each power along a side.
  const weights = halfWidth.map((half) => {
    const speed = half > 0 ? Math.asinh(reach / half) / Math.asinh(REACH) : Infinity;
    return SIDE_WEIGHTS.find((weight) => weight <= speed + SLACK)!;
  });
  const key = `${degree} ${weights}`;
  if (!stencils.has(key)) stencils.set(key, buildStencil(degree, weights));
  return stencils.get(key)!;
}

/** The knots too close to a box for a polynomial to stand in for them. */
export function nearKnots({ knots }: Basis, box: Box): number[] {
  return rowsWithin(knots, box, REACH);
}

/** The rows that lie within so many half-widths of a box's longest side. */
export function rowsWithin(knots: Matrix, { centre, halfWidth }: Box, widths: number): number[] {
  const reach = widths * Math.max(...halfWidth);
  const near: number[] = [];
  for (let j = 0; j < knots.rows; j++) {
    let squared = 0;
    for (let axis = 0; axis < knots.cols; axis++) {
      const gap = Math.abs(heap[address(knots, j, axis)] - centre[axis]) - halfWidth[axis];
      if (gap > 0) squared += gap * gap;
    }
    if (squared <= reach * reach) near.push(j);
  }
  return near;
}

/** The size of the basis that {@link narrow} would give, and the operations that it would take. */
export function narrowingCost(
  { basis, map }: Expansion,
  box: Box,
  near: number,
  degree: number,
): { size: number; flops: number } {
  const { nodes, fit } = stencilFor(basis, box, degree);
  const n = nodes.rows;
  const terms = fit.cols;
  const q = map.cols;
  const products = Math.min(map.rows * n * (q + terms), terms * q * (n + map.rows));
  return {
    size: basis.covariates + terms + near,
    flops: 2 * products + n * basisSize(basis) * RADIAL_FLOPS,
  };
}

/** The same functions within a box, with only the near knots kept. */
export function narrow(
  arena: Arena,
  { basis, map }: Expansion,
  box: Box,
  near: number[],
  degree: number,
): Expansion {
  const { exponents, nodes, fit } = stencilFor(basis, box, degree);
  const { covariates } = basis;
  const halfWidth = box.halfWidth.map((half) => half > 0 ? half : 1);
  const knots = arena.pickRows(basis.knots, near);
  const result = { ...basis, exponents, centre: box.centre, halfWidth, knots };
  const out = arena.matrix(map.rows, basisSize(result));

  using scratch = new Arena();
  const places = scratch.copy(nodes);
  box.centre.forEach((centre, axis) => {
    const values = column(places, axis);
    for (let i = 0; i < values.length; i++) values[i] = centre + values[i] * box.halfWidth[axis];
  });
  const dependent = dependentAxis(basis, box);
  if (dependent >= 0) putOnSphere(places, basis.sphere!, dependent, box);
  const far = basisRows(scratch, { ...basis, covariates: 0 }, places);
  const source = columnsOf(map, covariates);
  const firstKnot = basis.exponents.length;
  near.forEach((j, k) => {
    column(far, firstKnot + j).fill(0);
    copyInto(columnsOf(out, covariates + fit.cols + k), columnsOf(source, firstKnot + j, 1));
  });
  copyInto(out, columnsOf(map, 0, covariates));
  const polynomial = columnsOf(out, covariates, fit.cols);
  if (map.rows < fit.cols) {
    const atNodes = multiply(scratch.matrix(map.rows, far.rows), source, far, { transposeB: true });
    multiply(polynomial, atNodes, fit);
  } else {
    const each = multiply(scratch.matrix(far.cols, fit.cols), far, fit, { transposeA: true });
    multiply(polynomial, source, each);
  }
  return { basis: result, map: out };
}

/** A row for each point, and a column for each function. */
export function evaluate(arena: Arena, { basis, map }: Expansion, points: Matrix): Matrix {
  const out = arena.matrix(points.rows, map.rows);
  using scratch = new Arena();
  return multiply(out, basisRows(scratch, basis, points), map, { transposeB: true });
}
