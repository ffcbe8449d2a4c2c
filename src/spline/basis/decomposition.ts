/**
 * The basis in which smoothing is diagonal, shared by all surfaces on one design.
 *
 * Let t be a point's terms and k its radial functions, and scale each data row by 1/√w. Z spans the
 * coefficients that the terms at the knots annihilate, and Zᵀ K Z = L Lᵀ is the penalty. A point's
 * features are
 *
 *     t̃ = t R⁻¹                      orthonormal over the data
 *     ψ = (k − t̃ H) Z L⁻ᵀ U          orthogonal to t̃ and to each other, with Σψ² = λ
 *
 * and the penalty on ψ's coefficients is their sum of squares. With knots, U and λ come from the
 * features' Gram matrix. In an exact fit that matrix is the penalty itself, so L = U √λ and only
 * one factorisation is needed. Everything here maps rows to rows.
 */
import { type Monitor, report } from "../../base/progress.ts";
import {
  addToDiagonal,
  Arena,
  clear,
  column,
  columnsOf,
  copyInto,
  diagonalBlock,
  divideByLower,
  type Eigensystem,
  fromEigenbasis,
  type Matrix,
  multiply,
  reflect,
  rowsOf,
  scaleColumns,
  scaleRows,
  solveEigensystem,
  toArray,
  toEigenbasis,
  unpackLower,
  writeEigenvectors,
} from "../../linalg/mod.ts";
import type { Covariance, Design, Factors } from "../spline.ts";
import { basisRows, combineRows } from "./basis.ts";
import { countKnots, factorise, loadDesign, ROWS_AT_ONCE } from "./factorise.ts";

/** Doubles of data vectors that a decomposition may hold on to. */
const MOST_REMEMBERED = 1.3e8;
/** And of those that it finds ahead, since they pass through the heap whole. */
const MOST_WRITTEN_OUT = 6e7;
const LEAST_ROWS_FOR_A_PRODUCT = 16;

/** A design's factors with their eigensystem. It remembers the costly things that it finds. */
export class Decomposition {
  readonly exact: boolean;
  /** The number of unpenalised terms. */
  readonly terms: number;
  /** The number of knots, which is also the number of features. */
  readonly knots: number;
  /** λ, with exactly 0 where it is zero to rounding. */
  readonly eigenvalues: Float64Array;
  /** 1/√λ, or 0. */
  readonly inverseRoots: Float64Array;
  readonly #system: Eigensystem;
  readonly #dataVectors = new Map<number, Float64Array>();
  #featureCoefficients?: Float64Array;
  #isWrittenOut = false;

  constructor(readonly design: Design, readonly factors: Factors) {
    this.exact = !design.knots;
    this.terms = factors.constraint.count;
    this.knots = countKnots(design);
    this.#system = solveEigensystem(factors.reduced);
    // With more knots than data, the surplus directions are null whatever rounding made of them.
    const surplus = this.#system.values.toSorted()[this.knots - design.rows.length - 1] ?? 0;
    // Rounding errors spread over all directions, so any one of an exact fit's gets a small share.
    const rounding = this.exact ? factors.rounding / Math.sqrt(this.knots) : factors.rounding;
    const floor = Math.max(rounding, surplus);
    this.eigenvalues = this.#system.values.map((value) => value > floor ? value : 0);
    this.inverseRoots = this.eigenvalues.map((value) => value === 0 ? 0 : 1 / Math.sqrt(value));
  }

  #penalty(arena: Arena): Matrix {
    const n = this.eigenvalues.length;
    return unpackLower(arena.matrix(n, n), this.factors.penalty!);
  }

  /** What turns eigen-coordinates into ψ. A direction with no penalty adds nothing. */
  #featureScales(): Float64Array {
    return this.exact ? this.inverseRoots : this.eigenvalues.map(() => 1);
  }

  /** Turns rows of the basis into rows of features [t̃ ψ], in O(knots²) each. */
  features(arena: Arena, rows: Matrix): Matrix {
    const { terms: m, factors } = this;
    using scratch = new Arena();
    const result = arena.copy(columnsOf(rows, m));
    const lead = scratch.copy(columnsOf(rows, 0, m));
    divideByLower(lead, scratch.from(factors.terms, m), { transposed: true });
    multiply(result, lead, scratch.from(factors.overlap, m), { alpha: -1, add: true });
    if (this.exact) scaleColumns(result, this.design.scales);
    const rest = columnsOf(reflect(result, factors.constraint), m);
    if (!this.exact) divideByLower(rest, this.#penalty(scratch), { transposed: true });
    scaleColumns(toEigenbasis(rest, this.#system), this.#featureScales());
    return copyInto(result, lead);
  }

  /** Finishes {@link coefficients}, once `out` holds [0, t̃'s coefficients, the rest times Uᵀ]. */
  #finishCoefficients(out: Matrix): Matrix {
    const { terms: m, factors } = this;
    using scratch = new Arena();
    copyInto(columnsOf(out, 0, m), columnsOf(out, m, m));
    const radial = columnsOf(out, m);
    clear(columnsOf(radial, 0, m));
    if (!this.exact) divideByLower(columnsOf(radial, m), this.#penalty(scratch));
    reflect(radial, factors.constraint, { transposed: true });
    return this.#finishLead(out);
  }

  /** The last step, once `out` holds t̃'s coefficients and the radial ones, before their scales. */
  #finishLead(out: Matrix): Matrix {
    const { terms: m, factors } = this;
    using scratch = new Arena();
    const lead = columnsOf(out, 0, m);
    const radial = columnsOf(out, m);
    if (this.exact) scaleColumns(radial, this.design.scales);
    const overlap = scratch.from(factors.overlap, m);
    multiply(lead, radial, overlap, { alpha: -1, add: true, transposeB: true });
    divideByLower(lead, scratch.from(factors.terms, m));
    return out;
  }

  /** Turns rows of coefficients of the features into coefficients of the basis. */
  coefficients(arena: Arena, rows: Matrix): Matrix {
    const out = arena.matrix(rows.rows, this.terms + this.knots);
    const rest = columnsOf(copyInto(columnsOf(out, this.terms), rows), this.terms);
    scaleColumns(rest, this.#featureScales());
    using scratch = new Arena();
    const vectors = this.#allVectors(scratch, rows.rows);
    if (!vectors) {
      fromEigenbasis(rest, this.#system);
      return this.#finishCoefficients(out);
    }
    multiply(columnsOf(out, this.terms), scratch.copy(rest), rowsOf(vectors, this.terms));
    return this.#finishLead(copyInto(out, columnsOf(rows, 0, this.terms)));
  }

  /** {@link coefficients} of the identity: a row for each feature. O(knots³) the first time. */
  writeFeatureCoefficients(out: Matrix, monitor?: Monitor): Matrix {
    const known = this.#featureCoefficients;
    if (known) {
      for (let j = 0; j < out.cols; j++) {
        column(out, j).set(known.subarray(j * out.rows, (j + 1) * out.rows));
      }
      return out;
    }
    const square = columnsOf(clear(out), this.terms);
    if (this.#isWrittenOut) {
      for (let j = 0; j < square.cols; j++) column(square, j).set(this.#dataVectors.get(j)!);
      clear(rowsOf(square, 0, this.terms));
      scaleRows(rowsOf(square, this.terms), this.inverseRoots);
      addToDiagonal(columnsOf(out, 0, this.terms), 1);
      return this.#finishLead(out);
    }
    scaleRows(this.#writeEigenvectors(square, monitor), this.#featureScales());
    this.#featureCoefficients = toArray(this.#finishCoefficients(out));
    return out;
  }

  /** Turns a square of zeros into diag(I, Uᵀ), and returns the part that holds Uᵀ. */
  #writeEigenvectors(out: Matrix, monitor?: Monitor): Matrix {
    addToDiagonal(columnsOf(out, 0, this.terms), 1);
    const onProgress = (done: number): void => report(monitor, "Forming eigenvectors", done);
    return writeEigenvectors(diagonalBlock(out, this.terms), this.#system, onProgress);
  }

  /**
   * Rows of scaled data, as coordinates in the orthonormal vectors [t̃, ψ/√λ] over the design.
   * In an exact fit those vectors are complete, null directions included.
   */
  project(arena: Arena, data: Matrix): Matrix {
    const m = this.terms;
    using scratch = new Arena();
    const vectors = this.#allVectors(scratch, data.rows);
    if (vectors) {
      return multiply(arena.matrix(data.rows, this.knots), data, vectors, { transposeB: true });
    }
    if (this.exact) {
      const result = reflect(arena.copy(data), this.factors.constraint);
      toEigenbasis(columnsOf(result, m), this.#system);
      return result;
    }
    const { points, basis } = loadDesign(scratch, this.design);
    const weighted = scaleColumns(scratch.copy(data), this.design.scales);
    const result = this.features(arena, combineRows(scratch, basis, points, weighted));
    scaleColumns(columnsOf(result, m), this.inverseRoots);
    return result;
  }

  /**
   * Those orthonormal vectors at some of the design's rows: a column for each row. They are
   * remembered while there is room; asking for many at once is much the cheapest. A caller
   * that must ask a few at a time says how many it wants `inAll`.
   */
  dataVectors(arena: Arena, rows: Int32Array, monitor?: Monitor, inAll = 0): Matrix {
    const out = arena.matrix(this.knots, rows.length);
    const known = this.#dataVectors;
    let lacking = rows.filter((row) => !known.has(row));
    const total = this.design.rows.length;
    const wanted = Math.max(inAll, known.size + lacking.length);
    const allFit = total * this.knots < MOST_REMEMBERED;
    if (lacking.length > 0 && wanted > this.knots / 2 && allFit) {
      lacking = this.design.rows.map((_, row) => row).filter((row) => !known.has(row));
    }
    using scratch = new Arena();
    const fresh = new Map<number, Float64Array>();
    if (lacking.length > 0) {
      const found = this.#findDataVectors(scratch, lacking, monitor);
      const room = (known.size + lacking.length) * this.knots < MOST_REMEMBERED;
      lacking.forEach((row, i) => {
        if (room) known.set(row, column(found, i).slice());
        else fresh.set(row, column(found, i));
      });
    }
    rows.forEach((row, i) => column(out, i).set(known.get(row) ?? fresh.get(row)!));
    return out;
  }

  /** Says how many data vectors will be wanted. If most, an exact fit finds them all now. */
  expectRows(count: number, monitor?: Monitor): void {
    const pays = this.exact && count > this.knots / 2 && this.knots ** 2 < MOST_WRITTEN_OUT;
    if (this.#isWrittenOut || !pays) return;
    using arena = new Arena();
    this.dataVectors(arena, this.design.rows.map((_, row) => row), monitor);
    this.#isWrittenOut = true;
  }

  /** An exact fit's, if they were written out: for many rows, one product beats the steps of U. */
  #allVectors(arena: Arena, rows: number): Matrix | undefined {
    if (!this.#isWrittenOut || rows < LEAST_ROWS_FOR_A_PRODUCT) return undefined;
    return this.dataVectors(arena, this.design.rows.map((_, row) => row));
  }

  /** {@link dataVectors}, with a row for each row. */
  dataRows(arena: Arena, rows: ArrayLike<number>, inAll = 0): Matrix {
    using scratch = new Arena();
    return arena.transposed(this.dataVectors(scratch, Int32Array.from(rows), undefined, inAll));
  }

  #findDataVectors(arena: Arena, rows: Int32Array, monitor?: Monitor): Matrix {
    const { terms: m, knots, design } = this;
    const out = arena.zeros(knots, rows.length);
    using scratch = new Arena();
    if (this.exact && rows.length > knots / 4) {
      const all = scratch.zeros(knots, knots);
      this.#writeEigenvectors(all, monitor);
      reflect(all, this.factors.constraint, { transposed: true });
      rows.forEach((row, i) => copyInto(columnsOf(out, i), columnsOf(all, row, 1)));
      return out;
    }
    const { points, basis } = loadDesign(scratch, design);
    const map = rows.length > knots
      ? this.writeFeatureCoefficients(scratch.matrix(knots, m + knots), monitor)
      : undefined;
    if (map) scaleRows(rowsOf(map, m), this.inverseRoots);
    for (let first = 0; first < rows.length; first += ROWS_AT_ONCE) {
      report(monitor, "Weighing the stations", first / rows.length);
      using block = new Arena();
      const some = rows.subarray(first, first + ROWS_AT_ONCE);
      const part = columnsOf(out, first, some.length);
      if (this.exact) {
        const units = new Float64Array(some.length * knots);
        some.forEach((row, i) => units[i + row * some.length] = 1);
        copyInto(part, block.transposed(this.project(block, block.from(units, some.length))));
        continue;
      }
      const at = basisRows(block, basis, block.pickRows(points, some));
      scaleRows(at, Float64Array.from(some, (row) => design.scales[row]));
      if (map) {
        multiply(part, map, at, { transposeB: true });
      } else {
        const features = this.features(block, at);
        scaleColumns(columnsOf(features, m), this.inverseRoots);
        copyInto(part, block.transposed(features));
      }
    }
    return out;
  }
}

const known = new WeakMap<Factors, Decomposition>();

/** Factorises a design afresh, in O(knots³). */
export function decompose(design: Design, monitor?: Monitor): Decomposition {
  const decomposition = new Decomposition(design, factorise(design, monitor));
  known.set(decomposition.factors, decomposition);
  return decomposition;
}

/** A spline's decomposition: the one in memory, or else made from its factors or its design. */
export function decompositionOf({ design, factors }: Covariance, monitor?: Monitor): Decomposition {
  if (!factors) return decompose(design, monitor);
  if (!known.has(factors)) known.set(factors, new Decomposition(design, factors));
  return known.get(factors)!;
}
