/**
 * P²(x): the error variance of noise-free kriging from the knots, with the radial function as
 * generalised covariance and the terms as drift. It is what the knots' values leave open.
 *
 * See decomposition.ts for t̃, ψ, λ and H. Let W be weights at the knots that reproduce t̃, let
 * C = Wᵀψ at the knots, and S = (WᵀKW − CCᵀ)/2. Then
 *
 *     P² = −|ψ|² − 2 t̃·u,   where u = kW − t̃S − ψCᵀ.
 *
 * The product is a difference of squares, of the extra features gt̃ − u/g and gt̃ + u/g, so that P²
 * is diagonal like every other variance. g makes their two parts alike in size.
 */
import {
  addToDiagonal,
  Arena,
  columnsOf,
  copyInto,
  diagonalOf,
  divideByLower,
  factorQr,
  leadingRows,
  type Matrix,
  multiply,
  rowsOf,
  toArray,
} from "../../linalg/mod.ts";
import { combineRows, termRows } from "./basis.ts";
import type { Decomposition } from "./decomposition.ts";
import { loadDesign } from "./factorise.ts";

/** What P² needs beyond a decomposition. */
export interface BetweenKnots {
  /** Column-major, with a row of coefficients of the basis for each extra feature. */
  extraCoefficients: Float64Array;
  /** P² is the sum of these times the squares of the features, the extra ones last. */
  weights: Float64Array;
  /** Σ P²/w over the design's rows, which takes no pass over them. */
  weightedTotal: number;
}

function total(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** W, the smallest such weights. */
function reproducingWeights(arena: Arena, { design, factors, terms }: Decomposition): Matrix {
  const { knots, basis } = loadDesign(arena, design);
  const atKnots = termRows(arena, basis, knots);
  divideByLower(atKnots, arena.from(factors.terms, terms), { transposed: true });
  const { q, lower } = factorQr(atKnots);
  return divideByLower(arena.transposed(leadingRows(arena, q)), arena.from(lower, terms));
}

function findBetweenKnots(decomposition: Decomposition): BetweenKnots {
  const { design, factors, terms, knots: count, eigenvalues } = decomposition;
  using arena = new Arena();
  const { knots, basis } = loadDesign(arena, design);
  const w = reproducingWeights(arena, decomposition);
  const combined = combineRows(arena, basis, knots, arena.transposed(w));

  // [S C], written over the features [I C].
  const known = decomposition.features(arena, combined);
  const s = columnsOf(known, 0, terms);
  const c = columnsOf(known, terms);
  multiply(s, columnsOf(combined, terms), w, { alpha: 0.5 });
  multiply(s, c, c, { alpha: -0.5, add: true, transposeB: true });

  // The coefficients of t̃, and below them those of −u.
  const parts = arena.zeros(2 * terms, count);
  addToDiagonal(columnsOf(parts, 0, terms), 1);
  copyInto(rowsOf(parts, terms), known);
  const coefficients = decomposition.coefficients(arena, parts);
  const identity = addToDiagonal(arena.zeros(terms, terms), 1);
  const radialPart = columnsOf(rowsOf(coefficients, terms), terms);
  multiply(radialPart, identity, w, { alpha: -1, add: true, transposeB: true });

  const featureSquares = total(eigenvalues);
  const g = Math.sqrt(featureSquares / terms) || 1;
  const mix = new Float64Array(4 * terms * terms);
  const weights = new Float64Array(count + 2 * terms).fill(-1, terms);
  for (let j = 0; j < terms; j++) {
    const ofTerm = 2 * terms * j + j;
    const ofU = ofTerm + 2 * terms * terms;
    mix[ofTerm] = g;
    mix[ofTerm + terms] = g;
    mix[ofU] = 1 / g;
    mix[ofU + terms] = -1 / g;
    weights[count + j] = 0.5;
    weights[count + terms + j] = -0.5;
  }
  const extra = arena.matrix(2 * terms, coefficients.cols);
  multiply(extra, arena.from(mix, 2 * terms), coefficients);

  // Over the data t̃ is orthonormal, and orthogonal to ψ, so Σ t̃·u = tr(HW − S).
  const overlap = multiply(arena.matrix(terms, terms), arena.from(factors.overlap, terms), w);
  const cross = total(diagonalOf(overlap)) - total(diagonalOf(s));
  return { extraCoefficients: toArray(extra), weights, weightedTotal: -featureSquares - 2 * cross };
}

const found = new WeakMap<Decomposition, BetweenKnots>();

/** O(knots²) the first time. */
export function betweenKnots(decomposition: Decomposition): BetweenKnots {
  if (!found.has(decomposition)) found.set(decomposition, findBetweenKnots(decomposition));
  return found.get(decomposition)!;
}
