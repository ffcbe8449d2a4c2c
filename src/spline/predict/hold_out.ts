/** What a fit says about its own data points: their errors, and their values when left out. */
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
import type { SplineFit, SurfaceResult } from "../model.ts";
import { weighPoints } from "../patches/blend.ts";
import type { Spline } from "../spline.ts";
import { countPoints, transformColumns } from "../variables.ts";
import { betweenKnotsAtData, noiseShares } from "./noise.ts";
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

/**
 * With R = I − A, a group's scaled residuals when left out are R⁻¹ of its own, over its block of R.
 * `groups` hold rows of the design, and `data` is indexed by point.
 */
function holdOutRows(
  spline: Spline,
  member: number,
  data: Float64Array,
  groups: number[][],
  decomposition: Decomposition,
  { anusplinErrors }: ErrorOptions,
): HeldOut {
  const { design: { rows, scales, points }, gaps } = spline.covariance!;
  const rho = spline.rho[member];
  const blank = (): Float64Array => new Float64Array(rows.length).fill(NaN);
  const result = { values: blank(), errors: blank() };
  using arena = new Arena();
  const at = arena.from(points, rows.length);
  const fitted = column(splineValues(arena, spline, [member], at, { exact: true }));
  const gapVectors = decomposition.dataRows(arena, gaps[member]);
  const residual = new Conditioned(arena, residualForm(decomposition, rho), gapVectors);
  const knotLoss = decomposition.exact && anusplinErrors
    ? new Conditioned(arena, knotLossForm(decomposition, rho), gapVectors)
    : undefined;
  const leastPivot = decomposition.exact ? LEAST_EXACT_PIVOT : LEAST_PIVOT;
  const scaledResidual = (row: number): number => (fitted[row] - data[rows[row]]) * scales[row];
  // An exact fit's I − A already holds what its knots leave open.
  const addsBetween = !decomposition.exact && !anusplinErrors;
  const between = addsBetween ? betweenKnotsAtData(decomposition) : undefined;
  const noiseShare = addsBetween ? noiseShares(spline, decomposition)[member] : 1;
  const store = (row: number, residual: number, variance: number): void => {
    const scaled = Math.max(1, variance) - 1 + noiseShare;
    const relative = scaled / scales[row] ** 2 + (between?.[row] ?? 0) / rho;
    result.values[row] = data[rows[row]] + residual / scales[row];
    result.errors[row] = Math.sqrt(spline.variance[member] * relative);
  };

  const inAll = decomposition.exact ? groups.flat().length : 0;
  const singles = groups.filter((group) => group.length === 1).flat();
  const storeSingle = (row: number, share: number, loss = Infinity): void => {
    if (share > leastPivot) store(row, scaledResidual(row) / share, 1 / share - 1 / loss);
  };
  if (decomposition.exact) {
    for (let first = 0; first < singles.length; first += SINGLES_AT_ONCE) {
      using scratch = new Arena();
      const some = singles.slice(first, first + SINGLES_AT_ONCE);
      const vectors = decomposition.dataRows(scratch, some, inAll);
      const shares = residual.diagonal(vectors);
      const losses = knotLoss?.diagonal(vectors);
      some.forEach((row, i) => storeSingle(row, shares[i], losses?.[i]));
    }
  } else {
    for (const row of singles) storeSingle(row, 1 - leveragesOf(spline, member)[row]);
  }
  for (const group of groups.filter(({ length }) => length > 1)) {
    using scratch = new Arena();
    const vectors = decomposition.dataRows(scratch, group, inAll);
    const root = residual.inverseRoot(scratch, vectors, leastPivot);
    const remaining = rows.length - gaps[member].length - group.length;
    if (!root || remaining < decomposition.terms) continue;
    const own = scratch.from(group.map(scaledResidual));
    const half = multiply(scratch.matrix(group.length, 1), root, own, { transposeA: true });
    const held = multiply(own, root, half);
    const variances = addRowDots(scratch.zeros(group.length, 1), root, root);
    const loss = knotLoss?.inverseRoot(scratch, vectors, 0);
    if (loss) addRowDots(variances, loss, loss, -1);
    group.forEach((row, i) =>
      store(row, heap[address(held, i, 0)], heap[address(variances, i, 0)])
    );
  }
  return result;
}

/** How to hold out. */
export interface HoldOutRequest extends ErrorOptions {
  monitor?: Monitor;
  /** Only these surfaces are wanted; the others may get NaN. */
  surfaces?: number[];
}

/** Each point's group, from 0, or -1. With no groups, each point is one. */
export function groupNumbers(count: number, groups?: number[][]): Int32Array {
  const groupOf = Int32Array.from({ length: count }, (_, point) => groups ? -1 : point);
  groups?.forEach((group, g) => {
    for (const point of group) groupOf[point] = g;
  });
  return groupOf;
}

/**
 * Each used point's value as predicted without its group, at the fit's rho and with no refit; a
 * result for each surface. With no groups, each point is one. Knots that were given stay.
 */
export function holdOut(
  fit: Omit<SplineFit, "results"> & { results: Pick<SurfaceResult, "data">[] },
  groups?: number[][],
  options: HoldOutRequest = {},
): HeldOut[] {
  const groupOf = groupNumbers(countPoints(fit.job), groups);
  const isWanted = (s: number): boolean => options.surfaces?.includes(s) ?? true;
  const results = fit.results.map(({ data }, s) => {
    const values = data.map((value, point) => groupOf[point] < 0 || Number.isNaN(value) ? NaN : 0);
    if (!isWanted(s)) values.fill(NaN);
    return { values, errors: values.slice() };
  });
  const transformed = transformColumns(fit.variables, fit.job.columns);
  let done = 0;
  for (const { ramps, splines } of fit.patches) {
    for (const spline of splines) {
      const { rows } = spline.covariance!.design;
      const { points, weights } = weighPoints(ramps, transformed, rows);
      const weighed = new Set(points.filter((point) => groupOf[point] >= 0));
      if (weighed.size === 0 || !spline.surfaces.some(isWanted)) continue;
      const decomposition = decompositionOf(spline.covariance!);
      const rowOf = new Map(Array.from(rows, (point, row) => [point, row]));
      spline.surfaces.forEach((s, member) => {
        report(options.monitor, "Holding out", done / (results.length * fit.patches.length));
        done++;
        if (!isWanted(s)) return;
        const { data } = fit.results[s];
        const used = [...rows.keys()].filter((row) =>
          groupOf[rows[row]] >= 0 && !Number.isNaN(data[rows[row]])
        );
        const wanted = [...Map.groupBy(used, (row) => groupOf[rows[row]]).values()]
          .filter((group) => group.some((row) => weighed.has(rows[row])));
        const held = holdOutRows(spline, member, data, wanted, decomposition, options);
        points.forEach((point, i) => {
          const row = rowOf.get(point)!;
          results[s].values[point] += weights[i] * held.values[row];
          results[s].errors[point] += weights[i] * held.errors[row];
        });
      });
    }
  }
  return results;
}
