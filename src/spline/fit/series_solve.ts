/** The surfaces of a series, each at its own rho, from its exact block of I − A. */
import { sumOfSquares } from "../../base/arrays.ts";
import { type Monitor, report } from "../../base/progress.ts";
import {
  address,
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
  rowsOf,
  scaleRows,
  solveVector,
  toArray,
} from "../../linalg/mod.ts";
import type { Decomposition } from "../basis/decomposition.ts";
import { addBlock, type GapNetwork, gapsOf, loadNetwork, writeForm } from "../basis/network.ts";
import { coefficientVariances, gains, knotLossForm, residualForm } from "../basis/variance.ts";
import { spectralSums } from "./criteria.ts";
import type { NodeSample } from "./few_poles.ts";
import type { GappedSurface } from "./gaps.ts";
import { limitOfLogDeterminant } from "./series.ts";

/** One surface at its rho. */
export interface Filled {
  sums: NodeSample;
  /** With the gaps filled. */
  coordinates: Float64Array;
  /** aᵀVa of each row that was asked about, in units of σ². */
  variances: Float64Array;
}

/** Matrices have a column for each surface, unless it says otherwise. */
interface FillWork extends GapNetwork {
  terms: number;
  exact: boolean;
  eigenvalues: Matrix;
  rhos: Matrix;
  coordinates: Matrix;
  /** What filling the gaps adds to the data's sum of squares, and the block's part of ln det. */
  added: Matrix;
  /** A column of features for each row that is asked about. */
  features: Matrix;
  /** In an exact fit, {@link knotLossForm} at a rho of 1, and the features' images under it. */
  loss?: { whole: Matrix; images: Matrix };
  variances: Matrix;
}

/** Adds `weight` times xᵀ(L Lᵀ)⁻¹x to an element of `sums`, for each column x of `images`. */
function addQuadratics(sums: Float64Array, l: Matrix, images: Matrix, weight: number): void {
  using arena = new Arena();
  const solved = arena.copy(images);
  for (let c = 0; c < images.cols; c++) {
    solveVector(l, address(solved, 0, c));
    sums[c] += weight * kernels.dot(l.rows, address(solved, 0, c), address(images, 0, c));
  }
}

function fillSurface(job: FillWork, surface: number): void {
  using arena = new Arena();
  const { terms, exact, features, loss } = job;
  const rho = heap[job.rhos.at + surface];
  const spectrum = { terms, exact, knots: job.vectors.rows, eigenvalues: column(job.eigenvalues) };
  const form = residualForm(spectrum, rho);
  const gaps = gapsOf(job, surface);
  const count = gaps.length;
  const vectors = arena.pickColumns(job.vectors, gaps);
  const block = writeForm(arena.matrix(count, count), vectors, form);
  cholesky(block);

  const coordinates = columnsOf(job.coordinates, surface, 1);
  const weighted = scaleRows(arena.copy(coordinates), form.weights);
  const fill = arena.matrix(count, 1);
  for (let g = 0; g < count; g++) {
    heap[fill.at + g] = kernels.dot(vectors.rows, address(vectors, 0, g), weighted.at);
  }
  solveVector(block, fill.at);
  const { rows, at, stride } = vectors;
  kernels.addCombination(rows, count, -1, at, stride, fill.at, 1, coordinates.at);
  column(job.added, surface).set([
    kernels.dot(count, fill.at, fill.at),
    limitOfLogDeterminant(rowsOf(vectors, 0, terms)) - logDeterminant(block),
  ]);

  if (features.cols === 0) return;
  const variances = column(job.variances, surface);
  const diagonal = coefficientVariances(spectrum, rho);
  for (let c = 0; c < features.cols; c++) {
    variances[c] = column(features, c).reduce((sum, x, j) => sum + diagonal[j] * x * x, 0);
  }
  const gained = scaleRows(arena.copy(features), gains(spectrum, rho));
  const images = multiply(arena.matrix(count, features.cols), vectors, gained, {
    transposeA: true,
  });
  addQuadratics(variances, block, images, 1);
  if (!loss) return;
  const lost = addBlock(arena.zeros(count, count), loss.whole, gaps);
  cholesky(lost);
  addQuadratics(variances, lost, arena.pickRows(loss.images, gaps), -1 / rho);
}

const fillTask = defineTask(import.meta.url, fillSurface);

function lossOf(
  arena: Arena,
  decomposition: Decomposition,
  vectors: Matrix,
  features: Matrix,
): FillWork["loss"] {
  if (!decomposition.exact || features.cols === 0) return undefined;
  const rows = vectors.cols;
  const gained = scaleRows(arena.copy(features), gains(decomposition, 0));
  return {
    whole: writeForm(arena.matrix(rows, rows), vectors, knotLossForm(decomposition, 1)),
    images: multiply(arena.matrix(rows, features.cols), vectors, gained, { transposeA: true }),
  };
}

/** `asked` has rows of the basis, such as those that pick out the covariates' coefficients. */
export function fillSeries(
  decomposition: Decomposition,
  surfaces: GappedSurface[],
  rhos: number[],
  asked: Matrix,
  monitor?: Monitor,
): Filled[] {
  const { terms, exact, eigenvalues, knots } = decomposition;
  using arena = new Arena();
  const network = loadNetwork(arena, decomposition, surfaces.map(({ gaps }) => gaps), { monitor });
  const features = asked.rows > 0
    ? arena.transposed(decomposition.features(arena, asked))
    : arena.matrix(knots, 0);
  const job: FillWork = {
    ...network,
    terms,
    exact,
    eigenvalues: arena.from(eigenvalues),
    rhos: arena.from(rhos),
    coordinates: arena.fromColumns(surfaces.map(({ coordinates }) => coordinates)),
    added: arena.matrix(2, surfaces.length),
    features,
    loss: lossOf(arena, decomposition, network.vectors, features),
    variances: arena.matrix(features.cols, surfaces.length),
  };
  parallel(fillTask, job, {
    pieces: surfaces.length,
    flops: surfaces.length * network.gaps.rows ** 2 * knots,
    onPiece: (done) => report(monitor, "Finding the coefficients", done),
  });
  return surfaces.map((surface, s) => {
    const coordinates = toArray(columnsOf(job.coordinates, s, 1));
    const [fillSquares, ofGaps] = column(job.added, s);
    const moved = sumOfSquares(surface.coordinates) - sumOfSquares(coordinates);
    const { squares, quadratic, logDeterminant: whole } = spectralSums({
      ...surface.spectrum,
      coordinates: coordinates.subarray(terms),
      restSquares: exact ? 0 : Math.max(0, surface.spectrum.restSquares + fillSquares + moved),
    }, rhos[s]);
    return {
      sums: { squares, quadratic, logDeterminant: whole + ofGaps },
      coordinates,
      variances: column(job.variances, s).slice(),
    };
  });
}
