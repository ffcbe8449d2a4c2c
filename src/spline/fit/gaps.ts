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
  heap,
  invertFromFactor,
  kernels,
  logDeterminant,
  type Matrix,
  multiply,
  parallel,
  rowsOf,
  scaleColumns,
  solveVector,
  toArray,
} from "../../linalg/mod.ts";
import type { Decomposition } from "../basis/decomposition.ts";
import { allGaps } from "../basis/network.ts";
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
/** The fields of {@link Sums}. */
const SUM_COUNT = 4;
/** Keeps the logarithm of a sum finite. */
const LEAST_SUM = 1e-300;

/** At x, the polynomial that is 1 at node k and 0 at the others. */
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
    // Null directions share a single node, at zero.
    const isNull = decade === -Infinity;
    const count = isNull ? 1 : NODES_A_DECADE;
    for (let k = 0; k < count; k++) {
      const weights = offsets.map((x) => isNull ? 1 : lagrangeWeight(places, k, x));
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
  const whole = invertFromFactor(arena.matrix(m, m), l);
  let trace = 0;
  for (let j = 0; j < m; j++) {
    const p = address(whole, j, j);
    const q = address(b, j, j);
    trace += 2 * kernels.dot(m - j, p, q) - heap[p] * heap[q];
  }
  return trace;
}

/** ρ/(λ + ρ) for each λ. */
function residualShares(eigenvalues: ArrayLike<number>, rho: number): Float64Array {
  return Float64Array.from(eigenvalues).map((value) => rho / (value + rho));
}

/** I − X Xᵀ */
function complement(arena: Arena, x: Matrix): Matrix {
  const product = multiply(arena.matrix(x.rows, x.rows), x, x, { alpha: -1, transposeB: true });
  return addToDiagonal(product, 1);
}

/** Adds F diag(weigh(λ)) Fᵀ to the lower triangle of `out`, and returns it. */
type GramAdder = (out: Matrix, weigh: (eigenvalues: ArrayLike<number>) => Float64Array) => Matrix;

function addDirectly(f: Matrix, eigenvalues: Float64Array): GramAdder {
  const m = f.rows;
  return (out, weigh) => {
    using scratch = new Arena();
    const gram = weightedGram(scratch.zeros(m, m), f, weigh(eigenvalues));
    kernels.addScaled(m * m, 1, gram.at, out.at);
    return out;
  };
}

function addByNodes(arena: Arena, f: Matrix, eigenvalues: Float64Array): GramAdder {
  const m = f.rows;
  const [nodes, grams] = gramsByNode(arena, f, eigenvalues);
  return (out, weigh) => {
    using scratch = new Arena();
    const weights = scratch.from(weigh(nodes));
    for (let j = 0; j < m; j++) {
      const below = j * (m + 1);
      const to = out.at + below;
      kernels.addCombination(m - j, grams.cols, 1, grams.at + below, m * m, weights.at, 1, to);
    }
    return out;
  };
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
  const atInfinity = complement(arena, lead);
  const rest = batch.exact ? arena.zeros(m, m) : complement(arena, all);
  cholesky(atInfinity);
  const restResiduals = arena.zeros(m, 1);
  if (!batch.exact) multiply(restResiduals, all, coordinates, { alpha: -1 });

  const count = rhos.rows;
  const addGram = count > 1 ? addByNodes(arena, f, eigenvalues) : addDirectly(f, eigenvalues);
  const data = column(rowsOf(coordinates, batch.terms));
  column(rhos).forEach((rho, r) => {
    using scratch = new Arena();
    const shares = (values: ArrayLike<number>): Float64Array => residualShares(values, rho);
    const g = addGram(scratch.copy(rest), shares);
    const gSquared = addGram(scratch.copy(rest), (values) => shares(values).map((x) => x * x));
    const dropped = cholesky(g);
    if (dropped > 0) {
      column(sums, r).fill(NaN);
      return;
    }
    const shrunk = scratch.from(shares(eigenvalues).map((share, j) => share * data[j]));
    const fill = scratch.copy(restResiduals);
    kernels.addCombination(m, f.cols, 1, f.at, f.stride, shrunk.at, 1, fill.at);
    solveVector(g, fill.at);
    const filled = scratch.copy(coordinates);
    for (let j = 0; j < all.cols; j++) {
      heap[filled.at + j] -= kernels.dot(m, address(all, 0, j), fill.at);
    }
    const restFill = multiply(scratch.matrix(m, 1), rest, fill);
    const fillSquares = kernels.dot(m, fill.at, restFill.at);
    const cross = kernels.dot(m, fill.at, restResiduals.at);
    const whole = spectralSums({
      eigenvalues,
      coordinates: column(rowsOf(filled, batch.terms)),
      restSquares: Math.max(0, restSquares + fillSquares - 2 * cross),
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

/** A surface on a shared design. `gaps` holds the rows at which it has no value. */
export interface GappedSurface {
  gaps: Int32Array;
  /** All its coordinates, those of the terms first, with zeros in the gaps. */
  coordinates: Float64Array;
  spectrum: Spectrum;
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
      sums: arena.matrix(SUM_COUNT, rhos[first + s].length),
    }));
    const { restFreedom } = surfaces[0].spectrum;
    parallel(correctTask, { ...shared, restFreedom, surfaces: some }, {
      pieces: some.length,
      flops: some.reduce((sum, { gaps }) => sum + 20 * gaps.rows ** 2 * eigenvalues.length, 0),
      onPiece: (done) => {
        const finished = first + done * some.length;
        report(monitor, "Allowing for missing values", finished / surfaces.length);
      },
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
  if (surfaces.length === 0) return [];
  const [low, high] = spanOf(decomposition);
  const count = Math.ceil((high - low) / SAMPLE_STEP) + 3;
  const start = low - SAMPLE_STEP;
  const rhos = Float64Array.from({ length: count }, (_, i) => 10 ** (start + i * SAMPLE_STEP));
  const corrected = correctForGaps(decomposition, surfaces, surfaces.map(() => rhos), monitor);
  return corrected.map(({ sums }) => {
    const isSound = sums.every(({ freedom }) => freedom > 0);
    return isSound ? interpolateSums(sums, start) : undefined;
  });
}

function interpolateSums(samples: Sums[], start: number): (rho: number) => Sums {
  const nodes = Array.from({ length: STENCIL }, (_, k) => k);
  // The positive sums are power laws at the ends, so their logarithms interpolate best.
  const table = samples.map(({ squares, freedom, quadratic, logDeterminant }) => [
    ...[squares, freedom, quadratic].map((value) => Math.log(Math.max(value, LEAST_SUM))),
    logDeterminant,
  ]);
  return (rho) => {
    const x = Math.max(0, Math.min(table.length - 1, (Math.log10(rho) - start) / SAMPLE_STEP));
    const first = Math.max(0, Math.min(table.length - STENCIL, Math.ceil(x - STENCIL / 2)));
    const sums = [0, 0, 0, 0];
    for (const k of nodes) {
      const weight = lagrangeWeight(nodes, k, x - first);
      for (let i = 0; i < SUM_COUNT; i++) sums[i] += weight * table[first + k][i];
    }
    const [squares, freedom, quadratic] = sums.map(Math.exp);
    return { squares, freedom, quadratic, logDeterminant: sums[3] };
  };
}
