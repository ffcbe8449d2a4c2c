/**
 * The criteria of many surfaces with gaps. See gaps.ts for the correction itself. Here I − A is
 * formed for the whole network at a dozen values of rho, and each surface factorises its block.
 */
import { type Monitor, report } from "../../base/progress.ts";
import {
  address,
  addToDiagonal,
  Arena,
  cholesky,
  column,
  columnsOf,
  defineTask,
  heap,
  kernels,
  logDeterminant,
  type Matrix,
  multiply,
  parallel,
  type PoolTask,
  rowsOf,
  scaleRows,
  solveVector,
} from "../../linalg/mod.ts";
import type { Decomposition } from "../basis/decomposition.ts";
import { addBlock, type GapNetwork, gapsOf, loadNetwork, writeForm } from "../basis/network.ts";
import { residualForm } from "../basis/variance.ts";
import { scanGrid, spanOf, spectralSums, type Sums } from "./criteria.ts";
import { type NodeSample, passesThrough, polesOf, sumsThrough } from "./few_poles.ts";
import type { GappedSurface } from "./gaps.ts";

/** Matrices have a column for each surface, unless it says otherwise. */
interface SeriesWork extends GapNetwork {
  terms: number;
  exact: boolean;
  /** The weights of I − A, and ρ/(λ + ρ), with a column for each node. */
  weights: Matrix;
  shares: Matrix;
  coordinates: Matrix;
  restSquares: Matrix;
  /** I − A at the node in hand. */
  whole: Matrix;
  /** Node after node, the residuals at the gaps; and in their place, what fills the gaps. */
  fills: Matrix;
  /** These have a row for each node. The last is only what the gaps add. */
  squares: Matrix;
  quadratics: Matrix;
  logDeterminants: Matrix;
}

function fillsOf({ fills, weights }: SeriesWork, surface: number, gaps: number): Matrix {
  return { at: address(fills, 0, surface), rows: gaps, cols: weights.cols, stride: gaps };
}

/** A surface's coordinates, once for each node. */
function repeatedCoordinates(arena: Arena, job: SeriesWork, surface: number): Matrix {
  const own = columnsOf(job.coordinates, surface, 1);
  return arena.copy({ ...own, cols: job.weights.cols, stride: 0 });
}

/**
 * As rho grows a block tends to I − TᵀT, where T is the terms' part of its data vectors. That has
 * the determinant of the small I − TTᵀ.
 */
export function limitOfLogDeterminant(lead: Matrix): number {
  using arena = new Arena();
  const limit = addToDiagonal(arena.zeros(lead.rows, lead.rows), 1);
  cholesky(multiply(limit, lead, lead, { alpha: -1, add: true, transposeB: true }));
  return logDeterminant(limit);
}

function findResiduals(job: SeriesWork, surface: number): void {
  using arena = new Arena();
  const vectors = arena.pickColumns(job.vectors, gapsOf(job, surface));
  const weighted = scaleRows(arena.copy(job.weights), column(job.coordinates, surface));
  multiply(fillsOf(job, surface, vectors.cols), vectors, weighted, { transposeA: true });
  column(job.logDeterminants, surface).fill(limitOfLogDeterminant(rowsOf(vectors, 0, job.terms)));
}

function solveBlock(job: SeriesWork, surface: number, node: number): void {
  using arena = new Arena();
  const gaps = gapsOf(job, surface);
  const block = addBlock(arena.zeros(gaps.length, gaps.length), job.whole, gaps);
  cholesky(block);
  heap[address(job.logDeterminants, node, surface)] -= logDeterminant(block);
  solveVector(block, address(fillsOf(job, surface, gaps.length), 0, node));
}

function sumFilled(job: SeriesWork, surface: number): void {
  using arena = new Arena();
  const vectors = arena.pickColumns(job.vectors, gapsOf(job, surface));
  const fills = fillsOf(job, surface, vectors.cols);
  const filled = repeatedCoordinates(arena, job, surface);
  const squared = (matrix: Matrix, j: number): number =>
    kernels.dot(matrix.rows, address(matrix, 0, j), address(matrix, 0, j));
  const dataSquares = heap[job.restSquares.at + surface] + squared(filled, 0);
  multiply(filled, vectors, fills, { alpha: -1, add: true });
  const residuals = arena.matrix(job.shares.rows, 1);
  for (let node = 0; node < fills.cols; node++) {
    const outside = dataSquares + squared(fills, node) - squared(filled, node);
    const rest = job.exact ? 0 : Math.max(0, outside);
    const own = address(filled, job.terms, node);
    kernels.times(residuals.rows, own, address(job.shares, 0, node), residuals.at);
    const quadratic = kernels.dot(residuals.rows, own, residuals.at);
    heap[address(job.squares, node, surface)] = rest + squared(residuals, 0);
    heap[address(job.quadratics, node, surface)] = rest + quadratic;
  }
}

const residualTask = defineTask(import.meta.url, findResiduals);
const blockTask = defineTask(import.meta.url, solveBlock);
const sumTask = defineTask(import.meta.url, sumFilled);

function sampleAt(
  decomposition: Decomposition,
  surfaces: GappedSurface[],
  nodes: number[],
  monitor?: Monitor,
): NodeSample[][] {
  const { terms, exact, eigenvalues, knots } = decomposition;
  using arena = new Arena();
  const network = loadNetwork(arena, decomposition, surfaces.map(({ gaps }) => gaps), { monitor });
  const forms = nodes.map((rho) => residualForm(decomposition, rho));
  const longest = network.gaps.rows;
  const table = (): Matrix => arena.matrix(nodes.length, surfaces.length);
  const job: SeriesWork = {
    ...network,
    terms,
    exact,
    weights: arena.fromColumns(forms.map(({ weights }) => weights)),
    shares: arena.fromColumns(nodes.map((rho) => eigenvalues.map((value) => rho / (value + rho)))),
    coordinates: arena.fromColumns(surfaces.map(({ coordinates }) => coordinates)),
    restSquares: arena.from(surfaces.map(({ spectrum }) => spectrum.restSquares)),
    whole: arena.matrix(network.vectors.cols, network.vectors.cols),
    fills: arena.matrix(longest * nodes.length, surfaces.length),
    squares: table(),
    quadratics: table(),
    logDeterminants: table(),
  };
  const forEachSurface = (task: PoolTask<SeriesWork>, flopsEach: number, step = 0): void =>
    parallel(task, job, { pieces: surfaces.length, flops: flopsEach * surfaces.length, step });
  const productFlops = 2 * longest * knots * nodes.length;
  forEachSurface(residualTask, productFlops);
  forms.forEach((form, node) => {
    report(monitor, "Allowing for missing values", node / nodes.length);
    writeForm(job.whole, job.vectors, form);
    forEachSurface(blockTask, longest ** 3, node);
  });
  forEachSurface(sumTask, productFlops);
  const ofWhole = nodes.map((rho) => spectralSums(surfaces[0].spectrum, rho).logDeterminant);
  return surfaces.map((_, s) =>
    ofWhole.map((whole, node) => ({
      squares: heap[address(job.squares, node, s)],
      quadratic: heap[address(job.quadratics, node, s)],
      logDeterminant: whole + heap[address(job.logDeterminants, node, s)],
    }))
  );
}

/** Each surface's sums as a quick function of rho; undefined where they cannot be trusted. */
export function sampleSeries(
  decomposition: Decomposition,
  surfaces: GappedSurface[],
  monitor?: Monitor,
): (((rho: number) => Sums) | undefined)[] {
  const poles = polesOf(decomposition);
  const samples = sampleAt(decomposition, surfaces, poles.nodes, monitor);
  const { design, terms } = decomposition;
  const totals = surfaces.map(({ gaps }) => design.rows.length - gaps.length - terms);
  const rhos = scanGrid(spanOf(decomposition)).map((logRho) => 10 ** logRho);
  return sumsThrough(poles, samples, totals).map((sumsAt, s) => {
    const isSound = rhos.every((rho) => {
      const { squares, freedom, quadratic } = sumsAt(rho);
      return freedom > 0 && squares >= 0 && quadratic >= 0;
    });
    return isSound && passesThrough(poles, samples[s], sumsAt) ? sumsAt : undefined;
  });
}
