/**
 * Surfaces that lack a few of a design's values, by a low-rank correction of its decomposition.
 *
 * Let R = I − A over the whole design, and G its block at the gaps. Leaving those rows out is the
 * same as filling them with the values that make their residuals zero, which G⁻¹ finds. With F the
 * data vectors, R = P + F diag(ρ/(λ + ρ)) Fᵀ, where P is what no rho can fit.
 */
import { type Monitor, report } from "../../base/progress.ts";
import {
  address,
  addToDiagonal,
  Arena,
  cholesky,
  column,
  columnsOf,
  copyInto,
  defineTask,
  divideByLower,
  heap,
  kernels,
  logDeterminant,
  type Matrix,
  multiply,
  parallel,
  rowsOf,
  scaleColumns,
  toArray,
} from "../../linalg/mod.ts";
import type { Decomposition } from "../basis/decomposition.ts";
import { spanOf, spectralSums, type Spectrum, type Sums } from "./criteria.ts";

/** One surface, in the heap. */
interface Gapped {
  /** Which columns of the data vectors are its gaps. */
  gaps: Matrix;
  /** The data's coordinates, with zeros in the gaps. */
  coordinates: Matrix;
  restSquares: number;
  /** The values of rho to try. */
  rhos: Matrix;
  /** A column of four sums for each. */
  sums: Matrix;
}

interface Batch {
  vectors: Matrix;
  eigenvalues: Matrix;
  terms: number;
  exact: boolean;
  restFreedom: number;
  surfaces: Gapped[];
}

/** Eigenvalues within one decade act through this many nodes, to about 1e-6. */
const NODES_A_DECADE = 8;
/** The sums are sampled this far apart in log10 rho, and interpolated through eight samples. */
const SAMPLE_STEP = 0.2;
const STENCIL = 8;
const SURFACES_AT_ONCE = 256;

export function lagrangeWeight(nodes: number[], k: number, x: number): number {
  let weight = 1;
  for (let i = 0; i < nodes.length; i++) {
    if (i !== k) weight *= (x - nodes[i]) / (nodes[k] - nodes[i]);
  }
  return weight;
}

/** Sets the lower triangle of `out` to X diag(weights) Xᵀ. */
export function weightedGram(out: Matrix, x: Matrix, weights: ArrayLike<number>): Matrix {
  using arena = new Arena();
  const scaled = scaleColumns(x, weights, arena.matrix(x.rows, x.cols));
  return multiply(out, scaled, x, { transposeB: true, lower: true });
}

/**
 * F diag(f(λ)) Fᵀ = Σ f(node) Gram(node), for any f that is smooth in ln λ. Forming the Gram
 * matrices once makes each further rho cost O(gaps²·nodes), not O(gaps²·knots).
 */
function gramsByNode(arena: Arena, f: Matrix, eigenvalues: Float64Array): [number[], Matrix] {
  const decades = Map.groupBy(eigenvalues.keys(), (j) => Math.floor(Math.log10(eigenvalues[j])));
  const grams = arena.zeros(f.rows ** 2, decades.size * NODES_A_DECADE);
  const nodes: number[] = [];
  const places = Array.from({ length: NODES_A_DECADE }, (_, k) => {
    return (1 + Math.cos(Math.PI * (k + 0.5) / NODES_A_DECADE)) / 2;
  });
  for (const [decade, members] of decades) {
    using scratch = new Arena();
    const part = scratch.pickColumns(f, members);
    const offsets = members.map((j) => Math.log10(eigenvalues[j]) - decade);
    for (let k = 0; k < (decade === -Infinity ? 1 : NODES_A_DECADE); k++) {
      const weights = offsets.map((x) => decade === -Infinity ? 1 : lagrangeWeight(places, k, x));
      const at = address(grams, 0, nodes.length);
      weightedGram({ at, rows: f.rows, cols: f.rows, stride: f.rows }, part, weights);
      nodes.push(10 ** (decade + places[k]));
    }
  }
  return [nodes, columnsOf(grams, 0, nodes.length)];
}

/** tr(G⁻¹B), from G's factor and B's lower triangle. */
function traceOfQuotient(arena: Arena, l: Matrix, b: Matrix): number {
  const m = l.rows;
  const inverse = divideByLower(addToDiagonal(arena.zeros(m, m), 1), l, { transposed: true });
  const whole = multiply(arena.matrix(m, m), inverse, inverse, { transposeB: true, lower: true });
  let trace = 0;
  for (let j = 0; j < m; j++) {
    const p = address(whole, j, j);
    const q = address(b, j, j);
    trace += 2 * kernels.dot(m - j, p, q) - heap[p] * heap[q];
  }
  return trace;
}

/** Fills in one surface's sums. With one rho they are exact, and its gaps are then filled. */
function correctSurface(batch: Batch, piece: number): void {
  using arena = new Arena();
  const { gaps, coordinates, restSquares, rhos, sums } = batch.surfaces[piece];
  const m = gaps.rows;
  const eigenvalues = column(batch.eigenvalues);
  const all = arena.transposed(arena.pickColumns(batch.vectors, column(gaps)));
  const lead = columnsOf(all, 0, batch.terms);
  const f = columnsOf(all, batch.terms);
  const complement = (x: Matrix): Matrix =>
    addToDiagonal(multiply(arena.matrix(m, m), x, x, { alpha: -1, transposeB: true }), 1);
  const atInfinity = complement(lead);
  const rest = batch.exact ? arena.zeros(m, m) : complement(all);
  cholesky(atInfinity);
  const restResiduals = arena.zeros(m, 1);
  if (!batch.exact) multiply(restResiduals, all, coordinates, { alpha: -1 });

  const count = rhos.rows;
  const shares = (values: ArrayLike<number>, rho: number): Float64Array =>
    Float64Array.from(values).map((value) => rho / (value + rho));
  const [nodes, grams] = count > 1 ? gramsByNode(arena, f, eigenvalues) : [];
  const data = column(rowsOf(coordinates, batch.terms));
  column(rhos).forEach((rho, r) => {
    using scratch = new Arena();
    const share = shares(eigenvalues, rho);
    const [g, gSquared] = [1, 2].map((power) => {
      const out = scratch.copy(rest);
      const raise = (x: number): number => power > 1 ? x * x : x;
      if (grams) {
        const weights = scratch.from(shares(nodes!, rho).map(raise));
        for (let j = 0; j < m; j++) {
          const below = j * (m + 1);
          const to = out.at + below;
          kernels.addCombination(m - j, grams.cols, 1, grams.at + below, m * m, weights.at, 1, to);
        }
      } else {
        const gram = weightedGram(scratch.zeros(m, m), f, share.map(raise));
        kernels.addScaled(m * m, 1, gram.at, out.at);
      }
      return out;
    });
    if (cholesky(g) > 0) return column(sums, r).fill(NaN);
    const shrunk = scratch.from(share.map((value, j) => value * data[j]));
    const fill = scratch.copy(restResiduals);
    const asRow = { at: fill.at, rows: 1, cols: m, stride: 1 };
    kernels.addCombination(m, f.cols, 1, f.at, f.stride, shrunk.at, 1, fill.at);
    divideByLower(divideByLower(asRow, g, { transposed: true }), g);
    const filled = scratch.copy(coordinates);
    for (let j = 0; j < all.cols; j++) {
      heap[filled.at + j] -= kernels.dot(m, address(all, 0, j), fill.at);
    }
    const restFill = multiply(scratch.matrix(m, 1), rest, fill);
    const whole = spectralSums({
      eigenvalues,
      coordinates: column(rowsOf(filled, batch.terms)),
      restSquares: Math.max(
        0,
        restSquares + kernels.dot(m, fill.at, restFill.at) -
          2 * kernels.dot(m, fill.at, restResiduals.at),
      ),
      restFreedom: batch.restFreedom,
    }, rho);
    column(sums, r).set([
      whole.squares,
      whole.freedom - traceOfQuotient(scratch, g, gSquared),
      whole.quadratic,
      whole.logDeterminant - logDeterminant(g) + logDeterminant(atInfinity),
    ]);
    if (count === 1) copyInto(coordinates, filled);
  });
}

const correctTask = defineTask(import.meta.url, correctSurface);

export interface GappedSurface {
  gaps: Int32Array;
  /** All its coordinates, those of the terms first, with zeros in the gaps. */
  coordinates: Float64Array;
  spectrum: Spectrum;
}

/** Every row that any of these surfaces lacks. */
export function allGaps(gaps: Int32Array[]): Int32Array {
  const rows = new Set<number>();
  for (const some of gaps) for (const row of some) rows.add(row);
  return Int32Array.from(rows);
}

/** Each surface's sums at its values of rho; and, given only one, its coordinates once filled. */
export function correctForGaps(
  decomposition: Decomposition,
  surfaces: GappedSurface[],
  rhos: ArrayLike<number>[],
  monitor?: Monitor,
): { sums: Sums[]; coordinates: Float64Array }[] {
  const { eigenvalues, terms, exact } = decomposition;
  const results = [];
  using outer = new Arena();
  const rows = allGaps(surfaces.map(({ gaps }) => gaps));
  const columnOf = new Map(Array.from(rows, (row, j) => [row, j]));
  const vectors = decomposition.dataVectors(outer, rows, monitor);
  const shared = { vectors, eigenvalues: outer.from(eigenvalues), terms, exact };
  for (let first = 0; first < surfaces.length; first += SURFACES_AT_ONCE) {
    using arena = new Arena();
    const some = surfaces.slice(first, first + SURFACES_AT_ONCE).map((surface, s): Gapped => ({
      gaps: arena.from(surface.gaps.map((row) => columnOf.get(row)!)),
      coordinates: arena.from(surface.coordinates),
      restSquares: surface.spectrum.restSquares,
      rhos: arena.from(rhos[first + s]),
      sums: arena.matrix(4, rhos[first + s].length),
    }));
    const { restFreedom } = surfaces[0].spectrum;
    parallel(correctTask, { ...shared, restFreedom, surfaces: some }, {
      pieces: some.length,
      flops: some.reduce((sum, { gaps }) => sum + 20 * gaps.rows ** 2 * eigenvalues.length, 0),
      onPiece: (done) =>
        report(
          monitor,
          "Allowing for missing values",
          (first + done * some.length) / surfaces.length,
        ),
    });
    for (const { sums, coordinates } of some) {
      results.push({
        coordinates: toArray(coordinates),
        sums: Array.from({ length: sums.cols }, (_, r): Sums => {
          const [squares, freedom, quadratic, logDeterminant] = column(sums, r);
          return { squares, freedom, quadratic, logDeterminant };
        }),
      });
    }
  }
  return results;
}

/** Each surface's sums as a quick function of rho; undefined where the correction broke down. */
export function sampleWithGaps(
  decomposition: Decomposition,
  surfaces: GappedSurface[],
  monitor?: Monitor,
): (((rho: number) => Sums) | undefined)[] {
  const [low, high] = spanOf(decomposition);
  const count = Math.ceil((high - low) / SAMPLE_STEP) + 3;
  const start = low - SAMPLE_STEP;
  const rhos = Float64Array.from({ length: count }, (_, i) => 10 ** (start + i * SAMPLE_STEP));
  return correctForGaps(decomposition, surfaces, surfaces.map(() => rhos), monitor).map((
    { sums },
  ) => sums.every(({ freedom }) => freedom > 0) ? interpolateSums(sums, start) : undefined);
}

function interpolateSums(samples: Sums[], start: number): (rho: number) => Sums {
  const nodes = Array.from({ length: STENCIL }, (_, k) => k);
  // The positive sums are power laws at the ends, so their logarithms interpolate best.
  const table = samples.map(({ squares, freedom, quadratic, logDeterminant }) => [
    ...[squares, freedom, quadratic].map((value) => Math.log(Math.max(value, 1e-300))),
    logDeterminant,
  ]);
  return (rho) => {
    const x = Math.max(0, Math.min(table.length - 1, (Math.log10(rho) - start) / SAMPLE_STEP));
    const first = Math.max(0, Math.min(table.length - STENCIL, Math.ceil(x - STENCIL / 2)));
    const sums = [0, 0, 0, 0];
    for (const k of nodes) {
      const weight = lagrangeWeight(nodes, k, x - first);
      for (let i = 0; i < 4; i++) sums[i] += weight * table[first + k][i];
    }
    const [squares, freedom, quadratic] = sums.map(Math.exp);
    return { squares, freedom, quadratic, logDeterminant: sums[3] };
  };
}
