/** One spline's values and errors at rows of its design, when those are left out. */
import { type Monitor, report } from "../../base/progress.ts";
import {
  address,
  addRowDots,
  addToDiagonal,
  Arena,
  cholesky,
  column,
  divideByLower,
  heap,
  type Matrix,
  multiply,
  scaleColumns,
} from "../../linalg/mod.ts";
import { type Decomposition, decompositionOf } from "../basis/decomposition.ts";
import type { DataForm } from "../basis/network.ts";
import { blockOf, knotLossForm, residualForm } from "../basis/variance.ts";
import type { Spline } from "../spline.ts";
import { betweenKnotsAtData, noiseShares } from "./noise.ts";
import { quickShares } from "./shares.ts";
import { type ErrorOptions, unitVariances } from "./standard_errors.ts";
import { splineValues } from "./values.ts";

/** One surface's predictions at its own points, each made without that point's group. */
export interface HeldOut {
  /** On the transformed scale. NaN at a point in no group, or one that the fit cannot do without. */
  values: Float64Array;
  /** The prediction standard error that a fit without the group would give, at this fit's VAR. */
  errors: Float64Array;
}

const SINGLES_AT_ONCE = 1024;
/** With knots, I − A is found by subtraction, and is rounding below this. */
const LEAST_PIVOT = 1e-11;
/** An exact fit's is a sum of positive parts, so it can be trusted much further. */
const LEAST_EXACT_PIVOT = 1e-24;

const knownLeverages = new WeakMap<Spline, Float64Array[]>();

/** The diagonal of A, by rows of the design. All members share one pass over the rows. */
function leveragesOf(spline: Spline, member: number): Float64Array {
  if (!knownLeverages.has(spline)) {
    const { points, scales } = spline.covariance!.design;
    const leverages = unitVariances(spline, points)
      .map((own) => own.map((variance, row) => variance * scales[row] ** 2));
    knownLeverages.set(spline, leverages);
  }
  return knownLeverages.get(spline)![member];
}

/** A form's blocks once a surface's gaps are taken out, by their Schur complement. */
class Conditioned {
  readonly #toGaps: Matrix;

  constructor(arena: Arena, readonly form: DataForm, gapVectors: Matrix) {
    const block = blockOf(arena, form, gapVectors);
    cholesky(block);
    const weighted = arena.transposed(scaleColumns(arena.copy(gapVectors), form.weights));
    this.#toGaps = divideByLower(weighted, block, { transposed: true });
  }

  #cross(arena: Arena, vectors: Matrix): Matrix {
    return multiply(arena.matrix(vectors.rows, this.#toGaps.cols), vectors, this.#toGaps);
  }

  diagonal(vectors: Matrix): Float64Array {
    using arena = new Arena();
    const sums = arena.zeros(vectors.rows, 1);
    const cross = this.#cross(arena, vectors);
    addRowDots(sums, scaleColumns(arena.copy(vectors), this.form.weights), vectors);
    addRowDots(sums, cross, cross, -1);
    return column(sums).map((sum) => sum + this.form.identity);
  }

  /** X, where X Xᵀ is the inverse of the block; undefined if that is singular. */
  inverseRoot(arena: Arena, vectors: Matrix, leastPivot: number): Matrix | undefined {
    const block = blockOf(arena, this.form, vectors);
    const cross = this.#cross(arena, vectors);
    multiply(block, cross, cross, { alpha: -1, add: true, transposeB: true, lower: true });
    const dropped = cholesky(block, leastPivot);
    if (dropped > 0) return undefined;
    const identity = addToDiagonal(arena.zeros(block.rows, block.rows), 1);
    return divideByLower(identity, block, { transposed: true });
  }
}

/** Collects one surface's results, by rows of the design. `data` is indexed by point. */
class Results implements HeldOut {
  readonly values: Float64Array;
  readonly errors: Float64Array;
  readonly leastPivot: number;
  readonly #between?: Float64Array;
  readonly #noiseShare: number = 1;

  /** `withKnots` is given if the errors are to count what the knots leave open. */
  constructor(
    readonly spline: Spline,
    readonly member: number,
    readonly data: Float64Array,
    readonly fitted: Float64Array,
    withKnots?: Decomposition,
  ) {
    const { knots, rows } = spline.covariance!.design;
    this.values = new Float64Array(rows.length).fill(NaN);
    this.errors = this.values.slice();
    this.leastPivot = knots ? LEAST_PIVOT : LEAST_EXACT_PIVOT;
    if (!withKnots) return;
    this.#between = betweenKnotsAtData(withKnots);
    this.#noiseShare = noiseShares(spline, withKnots)[member];
  }

  scaledResidual(row: number): number {
    const { rows, scales } = this.spline.covariance!.design;
    return (this.fitted[row] - this.data[rows[row]]) * scales[row];
  }

  /** `residual` is the scaled one when the row is left out, and `variance` is in units of σ². */
  store(row: number, residual: number, variance: number): void {
    const { spline, member } = this;
    const { rows, scales } = spline.covariance!.design;
    const scaled = Math.max(1, variance) - 1 + this.#noiseShare;
    const relative = scaled / scales[row] ** 2 + (this.#between?.[row] ?? 0) / spline.rho[member];
    this.values[row] = this.data[rows[row]] + residual / scales[row];
    this.errors[row] = Math.sqrt(spline.variance[member] * relative);
  }

  /** `share` is the row's diagonal element of I − A. */
  storeSingle(row: number, share: number, loss = Infinity): void {
    if (!(share > this.leastPivot)) return;
    this.store(row, this.scaledResidual(row) / share, 1 / share - 1 / loss);
  }
}

/**
 * With R = I − A, a group's scaled residuals when left out are R⁻¹ of its own, over its block of R.
 * `groups` hold rows of the design.
 */
function holdOutRows(
  results: Results,
  groups: number[][],
  decomposition: Decomposition,
  { anusplinErrors }: ErrorOptions,
): void {
  const { spline, member, leastPivot } = results;
  const { design: { rows }, gaps } = spline.covariance!;
  const rho = spline.rho[member];
  using arena = new Arena();
  const gapVectors = decomposition.dataRows(arena, gaps[member]);
  const residual = new Conditioned(arena, residualForm(decomposition, rho), gapVectors);
  const knotLoss = decomposition.exact && anusplinErrors
    ? new Conditioned(arena, knotLossForm(decomposition, rho), gapVectors)
    : undefined;

  const inAll = decomposition.exact ? groups.flat().length : 0;
  const singles = groups.filter((group) => group.length === 1).flat();
  if (decomposition.exact) {
    for (let first = 0; first < singles.length; first += SINGLES_AT_ONCE) {
      using scratch = new Arena();
      const some = singles.slice(first, first + SINGLES_AT_ONCE);
      const vectors = decomposition.dataRows(scratch, some, inAll);
      const shares = residual.diagonal(vectors);
      const losses = knotLoss?.diagonal(vectors);
      some.forEach((row, i) => results.storeSingle(row, shares[i], losses?.[i]));
    }
  } else {
    for (const row of singles) results.storeSingle(row, 1 - leveragesOf(spline, member)[row]);
  }
  for (const group of groups.filter(({ length }) => length > 1)) {
    using scratch = new Arena();
    const vectors = decomposition.dataRows(scratch, group, inAll);
    const root = residual.inverseRoot(scratch, vectors, leastPivot);
    const remaining = rows.length - gaps[member].length - group.length;
    if (!root || remaining < decomposition.terms) continue;
    const own = scratch.from(group.map((row) => results.scaledResidual(row)));
    const half = multiply(scratch.matrix(group.length, 1), root, own, { transposeA: true });
    const held = multiply(own, root, half);
    const variances = addRowDots(scratch.zeros(group.length, 1), root, root);
    const loss = knotLoss?.inverseRoot(scratch, vectors, 0);
    if (loss) addRowDots(variances, loss, loss, -1);
    group.forEach((row, i) =>
      results.store(row, heap[address(held, i, 0)], heap[address(variances, i, 0)])
    );
  }
}

/** Holds out each member's groups, of rows of the design, and hands over what it finds. */
export function holdOutOfSpline(
  spline: Spline,
  members: number[],
  wanted: { data: (member: number) => Float64Array; groups: (member: number) => number[][] },
  options: HoldOutRequest & { singly: boolean },
  use: (member: number, held: HeldOut) => void,
): void {
  const covariance = spline.covariance!;
  const { points, rows, knots } = covariance.design;
  const { anusplinErrors, singly, monitor } = options;
  using arena = new Arena();
  const at = arena.from(points, rows.length);
  const fitted = splineValues(arena, spline, members, at, { exact: true });
  const needsOnlyShares = singly && (knots || !anusplinErrors);
  const shares = needsOnlyShares ? quickShares(spline, members, monitor) : undefined;
  let decomposition = knots && decompositionOf(covariance);
  // An exact fit's I − A already holds what its knots leave open.
  const withKnots = anusplinErrors ? undefined : decomposition;
  members.forEach((member, k) => {
    const results = new Results(spline, member, wanted.data(member), column(fitted, k), withKnots);
    const own = shares?.get(member);
    if (own) {
      for (const [row] of wanted.groups(member)) results.storeSingle(row, own[row]);
    } else {
      report(monitor, "Holding out", k / members.length);
      decomposition ??= decompositionOf(covariance);
      holdOutRows(results, wanted.groups(member), decomposition, options);
    }
    use(member, results);
  });
}

/** How to hold out. */
export interface HoldOutRequest extends ErrorOptions {
  monitor?: Monitor;
  /** Only these surfaces are wanted; the others may get NaN. */
  surfaces?: number[];
}
