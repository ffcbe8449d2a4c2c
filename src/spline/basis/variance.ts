/**
 * A surface's model variance, in units of σ², as a quadratic form in a point's features: diagonal,
 * apart from a correction of low rank where the surface has gaps.
 */
import { rangeOf } from "../../base/arrays.ts";
import {
  address,
  addRowDots,
  addToDiagonal,
  Arena,
  cholesky,
  clear,
  columnsOf,
  divideByLower,
  heap,
  type Matrix,
  mirrorLower,
  multiply,
  rowsOf,
  scaleRows,
  squareInPlace,
} from "../../linalg/mod.ts";
import { weightedGram } from "../fit/gaps.ts";
import { betweenKnots } from "./between_knots.ts";
import type { Decomposition } from "./decomposition.ts";
import type { DataForm } from "./network.ts";

/** What stands in for a null direction's λ, as a share of the least positive one. */
const NULL_SHARE = 1e-6;

/** Σ weight·feature², plus Σ sign·|features × factor|². A factor may stop short of the last ones. */
export interface VarianceForm {
  weights: Matrix;
  corrections: { sign: number; factor: Matrix }[];
}

/** The part of a decomposition that can be handed to another thread. */
export type Eigenvalues = Pick<Decomposition, "terms" | "knots" | "exact" | "eigenvalues">;

/** A number for each feature: one for all the terms, and a function of λ for the rest. */
function perFeature(
  { terms, knots, eigenvalues }: Eigenvalues,
  forTerms: number,
  rest: (eigenvalue: number) => number,
): Float64Array {
  const values = new Float64Array(knots).fill(forTerms);
  for (let j = 0; j < eigenvalues.length; j++) values[terms + j] = rest(eigenvalues[j]);
  return values;
}

/** I − A. An exact fit's vectors are complete, which gives a form that does not cancel. */
export function residualForm(decomposition: Eigenvalues, rho: number): DataForm {
  if (decomposition.exact) {
    const weights = perFeature(decomposition, 0, (value) => rho / (value + rho));
    return { identity: 0, weights };
  }
  const weights = perFeature(decomposition, -1, (value) => -value / (value + rho));
  return { identity: 1, weights };
}

/**
 * What I − A would be if an exact fit interpolated, on the same scale. A point left out of an
 * exact fit also stops being a knot, and this form accounts for the variance that goes with it.
 */
export function knotLossForm(decomposition: Decomposition, rho: number): DataForm {
  // Losing one of two coincident points loses no knot: a null direction's huge weight says so.
  const [least] = rangeOf(decomposition.eigenvalues.filter((value) => value > 0));
  const weigh = (value: number): number => rho / (value > 0 ? value : NULL_SHARE * least);
  return { identity: 0, weights: perFeature(decomposition, 0, weigh) };
}

/** The lower triangle of a form's block at some rows of the data vectors. */
export function blockOf(arena: Arena, { identity, weights }: DataForm, vectors: Matrix): Matrix {
  const block = weightedGram(arena.matrix(vectors.rows, vectors.rows), vectors, weights);
  return addToDiagonal(block, identity);
}

/** What turns the data's coordinates into the features' coefficients. */
export function gains(decomposition: Eigenvalues, rho: number): Float64Array {
  return perFeature(decomposition, 1, (value) => value > 0 ? Math.sqrt(value) / (value + rho) : 0);
}

/** The weight that each gap's value would have had at a point, through its block of a form. */
function gapFactor(
  arena: Arena,
  decomposition: Decomposition,
  gapVectors: Matrix,
  form: DataForm,
  shift: number,
): Matrix {
  using scratch = new Arena();
  const block = blockOf(scratch, form, gapVectors);
  cholesky(block);
  const factor = scaleRows(arena.transposed(gapVectors), gains(decomposition, shift));
  return divideByLower(factor, block, { transposed: true });
}

/** What a surface's gaps add to the variance of a fit that keeps them as knots. */
function gapCorrections(
  arena: Arena,
  decomposition: Decomposition,
  rho: number,
  gapVectors?: Matrix,
): VarianceForm["corrections"] {
  if (!gapVectors?.rows) return [];
  const form = residualForm(decomposition, rho);
  return [{ sign: 1, factor: gapFactor(arena, decomposition, gapVectors, form, rho) }];
}

/** The diagonal of V, for a surface with no gaps. */
export function coefficientVariances(decomposition: Eigenvalues, rho: number): Float64Array {
  return perFeature(decomposition, 1, (value) => 1 / (value + rho));
}

/** aᵀVa, the uncertainty of the knots' values. `gapVectors` has a row for each of the gaps. */
export function knotsOnlyForm(
  arena: Arena,
  decomposition: Decomposition,
  rho: number,
  gapVectors?: Matrix,
): VarianceForm {
  const corrections = gapCorrections(arena, decomposition, rho, gapVectors);
  if (decomposition.exact && gapVectors?.rows) {
    const form = knotLossForm(decomposition, rho);
    corrections.push({ sign: -1, factor: gapFactor(arena, decomposition, gapVectors, form, 0) });
  }
  return { weights: arena.from(coefficientVariances(decomposition, rho)), corrections };
}

/**
 * aᵀVa + P²/rho, over the features and the extra ones of P². What an exact fit's aᵀVa loses with a
 * knot, P² gains, so gaps need only one correction.
 */
export function fullForm(
  arena: Arena,
  decomposition: Decomposition,
  rho: number,
  gapVectors?: Matrix,
): VarianceForm {
  const weights = betweenKnots(decomposition).weights.map((weight) => weight / rho);
  coefficientVariances(decomposition, rho).forEach((variance, j) => weights[j] += variance);
  const corrections = gapCorrections(arena, decomposition, rho, gapVectors);
  return { weights: arena.from(weights), corrections };
}

/** Fills a column of `out` for each form. `features` has a row for each point, and is destroyed. */
export function fillVariances(out: Matrix, features: Matrix, forms: VarianceForm[]): Matrix {
  using arena = new Arena();
  const weights = arena.matrix(features.cols, forms.length);
  clear(out);
  forms.forEach((form, s) => {
    heap.copyWithin(address(weights, 0, s), form.weights.at, form.weights.at + features.cols);
    for (const { sign, factor } of form.corrections) {
      using scratch = new Arena();
      const images = scratch.matrix(features.rows, factor.cols);
      multiply(images, columnsOf(features, 0, factor.rows), factor);
      addRowDots(columnsOf(out, s, 1), images, images, sign);
    }
  });
  return multiply(out, squareInPlace(features), weights, { add: true });
}

/** The form as a whole matrix over a small basis, whose features are the columns of `map`. */
export function formOverBasis(arena: Arena, map: Matrix, form: VarianceForm): Matrix {
  const n = map.cols;
  const result = arena.matrix(n, n);
  using scratch = new Arena();
  const weights = heap.subarray(form.weights.at, form.weights.at + map.rows);
  multiply(result, scaleRows(scratch.copy(map), weights), map, { transposeA: true, lower: true });
  for (const { sign, factor } of form.corrections) {
    const images = scratch.matrix(n, factor.cols);
    multiply(images, rowsOf(map, 0, factor.rows), factor, { transposeA: true });
    multiply(result, images, images, { alpha: sign, add: true, transposeB: true, lower: true });
  }
  return mirrorLower(result);
}
