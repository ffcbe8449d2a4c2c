/**
 * The functions that a spline is made of. A row of the basis holds the covariates, then the
 * monomials of degree below the order, then the radial function of the distance to each knot.
 */
import {
  address,
  Arena,
  column,
  columnsOf,
  copyInto,
  fillRadial,
  heap,
  kernels,
  type Matrix,
  multiply,
  type RadialFunction,
  rowsOf,
} from "../../linalg/mod.ts";

/**
 * The coordinates that the engine works in: (x − centre) / scale, spline variables first. They keep
 * results independent of units and origin. The spline variables share one scale.
 */
export interface Frame {
  /** The number of spline variables. */
  dimensions: number;
  order: number;
  centre: number[];
  scale: number[];
}

/** A basis as the kernels see it. Its monomials are of (x − centre) / halfWidth. */
export interface Basis {
  covariates: number;
  exponents: number[][];
  centre: number[];
  halfWidth: number[];
  radial: RadialFunction;
  /** A row for each knot. */
  knots: Matrix;
}

const ROWS_COMBINED_AT_ONCE = 192;

export function lowestOrder(splineVariables: number): number {
  return Math.floor(splineVariables / 2) + 1;
}

/** The number of monomials of degree below `order`. */
export function countMonomials(dimensions: number, order: number): number {
  let count = 1;
  for (let k = 1; k <= dimensions; k++) count = count * (order - 1 + k) / k;
  return Math.round(count);
}

/** The number of unpenalised terms: monomials and covariates. */
export function countTerms({ dimensions, order, centre }: Frame): number {
  return countMonomials(dimensions, order) + centre.length - dimensions;
}

/** Exponents with Σ weight·exponent ≤ degree, lowest first: 1, x, y, x², xy, y². */
export function exponentsUpTo(degree: number, weights: number[]): number[][] {
  const from = (axis: number, left: number): number[][] => {
    if (axis === weights.length) return [[]];
    const all: number[][] = [];
    for (let power = Math.floor(left / weights[axis]); power >= 0; power--) {
      for (const rest of from(axis + 1, left - power * weights[axis])) all.push([power, ...rest]);
    }
    return all;
  };
  const total = (exponent: number[]): number => exponent.reduce((a, b) => a + b);
  return from(0, degree).sort((a, b) => total(a) - total(b));
}

function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}

/** E(r) in the frame's coordinates, scaled so that rho keeps the user's units. */
function radialFunction({ dimensions: d, order: m, scale }: Frame): RadialFunction {
  const power = 2 * m - d;
  const shared = Math.PI ** (d / 2) * factorial(m - 1) * 4 ** m;
  let top = Math.sqrt(Math.PI);
  if (d % 2) { for (let x = -0.5; x >= d / 2 - m; x--) top /= x; // Γ(d/2 − m)
   } else top = 2 * (-1) ** (m + 1 + d / 2) / factorial(m - d / 2);
  return { power, scale: top / shared * scale[0] ** power };
}

export function basisOf(frame: Frame, knots: Matrix): Basis {
  const { dimensions, order, centre } = frame;
  const ones = new Array<number>(dimensions).fill(1);
  return {
    covariates: centre.length - dimensions,
    exponents: exponentsUpTo(order - 1, ones),
    centre: ones.map(() => 0),
    halfWidth: ones,
    radial: radialFunction(frame),
    knots: columnsOf(knots, 0, dimensions),
  };
}

export function basisSize({ covariates, exponents, knots }: Basis): number {
  return covariates + exponents.length + knots.rows;
}

/** For each monomial after the first: an earlier one, and the axis that multiplies it. */
const recipes = new WeakMap<number[][], [earlier: number, axis: number][]>();

function recipeFor(exponents: number[][]): [number, number][] {
  if (!recipes.has(exponents)) {
    const index = new Map(exponents.map((exponent, k) => [exponent.join(), k]));
    recipes.set(
      exponents,
      exponents.slice(1).map((exponent) => {
        const axis = exponent.findIndex((power) => power > 0);
        return [index.get(exponent.with(axis, exponent[axis] - 1).join())!, axis];
      }),
    );
  }
  return recipes.get(exponents)!;
}

/** Fills a column for each monomial. */
export function fillMonomials(
  out: Matrix,
  points: Matrix,
  { exponents, centre, halfWidth }: Pick<Basis, "exponents" | "centre" | "halfWidth">,
): Matrix {
  column(out).fill(1);
  const linear: number[] = [];
  recipeFor(exponents).forEach(([earlier, axis], k) => {
    const to = address(out, 0, k + 1);
    if (earlier > 0) return kernels.times(out.rows, address(out, 0, earlier), linear[axis], to);
    heap.fill(-centre[axis] / halfWidth[axis], to, to + out.rows);
    kernels.addScaled(out.rows, 1 / halfWidth[axis], address(points, 0, axis), to);
    linear[axis] = to;
  });
  return out;
}

/** The unpenalised terms alone, for points given as rows of spline variables and covariates. */
export function termRows(arena: Arena, basis: Basis, points: Matrix): Matrix {
  return basisRows(arena, { ...basis, knots: { ...basis.knots, rows: 0 } }, points);
}

export function basisRows(arena: Arena, basis: Basis, points: Matrix): Matrix {
  const { covariates, exponents, knots, radial } = basis;
  const rows = arena.matrix(points.rows, basisSize(basis));
  copyInto(rows, columnsOf(points, knots.cols, covariates));
  fillMonomials(columnsOf(rows, covariates, exponents.length), points, basis);
  fillRadial(columnsOf(rows, covariates + exponents.length), points, knots, radial);
  return rows;
}

/** `weights`, which has a column for each point, times the basis at the points. */
export function combineRows(arena: Arena, basis: Basis, points: Matrix, weights: Matrix): Matrix {
  const sums = arena.zeros(weights.rows, basisSize(basis));
  for (let first = 0; first < points.rows; first += ROWS_COMBINED_AT_ONCE) {
    using block = new Arena();
    const rows = basisRows(block, basis, rowsOf(points, first, ROWS_COMBINED_AT_ONCE));
    multiply(sums, columnsOf(weights, first, rows.rows), rows, { add: true });
  }
  return sums;
}

/** Some points in a frame's coordinates, column-major. `columns` are in the engine's order. */
export function framePoints(
  { centre, scale }: Frame,
  columns: Float64Array[],
  points: Int32Array,
  out: Float64Array = new Float64Array(points.length * columns.length),
): Float64Array {
  columns.forEach((values, v) => {
    const origin = centre[v];
    const factor = 1 / scale[v];
    const at = v * points.length;
    for (let i = 0; i < points.length; i++) out[at + i] = (values[points[i]] - origin) * factor;
  });
  return out;
}
