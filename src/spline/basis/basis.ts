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
import { SPHERE_RADIUS } from "../sphere.ts";

/**
 * The coordinates that the engine works in: (x − centre) / scale, spline variables first. They keep
 * results independent of units and origin. The spline variables share one scale.
 */
export interface Frame {
  /** The number of coordinates between which distance is measured. */
  dimensions: number;
  /** Monomials of lower degree are unpenalised. */
  order: number;
  /** Set where three of the coordinates lie on a sphere; the last one is among them. */
  onSphere?: boolean;
  /** Set for the kernel −r, in place of the thin plate's. */
  isLinear?: boolean;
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
  /** Set where every point lies on a sphere. */
  sphere?: Sphere;
}

/** In a frame's coordinates: the three axes that it spans, and its centre along each. */
export interface Sphere {
  axes: number[];
  centre: number[];
  radius: number;
}

const ROWS_COMBINED_AT_ONCE = 192;
/** As a share of the radius, how far rounding may put a point off the sphere. */
const OFF_THE_SPHERE = 1e-9;

/** The thin plate needs twice its order to exceed its dimensions. */
export function lowestOrder(splineVariables: number): number {
  return Math.floor(splineVariables / 2) + 1;
}

/** The number of monomials of degree below `order`. */
export function countMonomials(dimensions: number, order: number): number {
  let count = 1;
  for (let k = 1; k <= dimensions; k++) count = count * (order - 1 + k) / k;
  return Math.round(count);
}

/** On a sphere, the square of the last coordinate is a combination of the other monomials. */
function exponentsOf({ dimensions, order, onSphere }: Frame): number[][] {
  const all = exponentsUpTo(order - 1, new Array<number>(dimensions).fill(1));
  return onSphere ? all.filter((exponent) => exponent[dimensions - 1] < 2) : all;
}

/** The number of unpenalised terms: monomials and covariates. */
export function countTerms(frame: Frame): number {
  return exponentsOf(frame).length + frame.centre.length - frame.dimensions;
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
function radialFunction(
  { dimensions, order: m, scale, onSphere, isLinear }: Frame,
): RadialFunction {
  if (isLinear) return { power: 1, scale: -scale[0] };
  // A sphere is a surface, so a small network on it has the plane's kernel.
  const d = onSphere ? dimensions - 1 : dimensions;
  const power = 2 * m - d;
  const shared = Math.PI ** (d / 2) * factorial(m - 1) * 4 ** m;
  const top = d % 2 === 1
    ? gammaOfHalf(d / 2 - m)
    : 2 * (-1) ** (m + 1 + d / 2) / factorial(m - d / 2);
  return { power, scale: top / shared * scale[0] ** power };
}

/** Γ(x), for x = −1/2, −3/2, and so on. */
function gammaOfHalf(x: number): number {
  let gamma = Math.sqrt(Math.PI);
  for (let step = -0.5; step >= x; step--) gamma /= step;
  return gamma;
}

/** A frame says only that its last coordinate is on the sphere, so the knots tell the other two. */
function sphereOf({ dimensions, centre, scale }: Frame, knots: Matrix): Sphere | undefined {
  const radius = SPHERE_RADIUS / scale[0];
  const last = dimensions - 1;
  for (let first = 0; first < last; first++) {
    for (let second = first + 1; second < last; second++) {
      const axes = [first, second, last];
      const middle = axes.map((axis) => -centre[axis] / scale[axis]);
      const [x, y, z] = axes.map((axis) => column(knots, axis));
      const isOn = (_: number, i: number): boolean => {
        const distance = Math.hypot(x[i] - middle[0], y[i] - middle[1], z[i] - middle[2]);
        return Math.abs(distance - radius) < OFF_THE_SPHERE * radius;
      };
      if (x.every(isOn)) return { axes, centre: middle, radius };
    }
  }
}

/** The basis of a frame, at some knots. */
export function basisOf(frame: Frame, knots: Matrix): Basis {
  const { dimensions, centre } = frame;
  const ones = new Array<number>(dimensions).fill(1);
  return {
    covariates: centre.length - dimensions,
    exponents: exponentsOf(frame),
    centre: ones.map(() => 0),
    halfWidth: ones,
    radial: radialFunction(frame),
    knots: columnsOf(knots, 0, dimensions),
    sphere: frame.onSphere ? sphereOf(frame, knots) : undefined,
  };
}

/** The number of functions. */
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

/** A row of the basis for each point. */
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
