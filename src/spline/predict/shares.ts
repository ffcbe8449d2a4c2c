/**
 * The diagonal of I − A, which is all that leaving out one point at a time needs. There are quick
 * ways to it for a few surfaces of a large exact fit, and for a series.
 */
import { pick } from "../../base/arrays.ts";
import { type Monitor, report } from "../../base/progress.ts";
import {
  address,
  addRowDots,
  addToDiagonal,
  Arena,
  cholesky,
  column,
  columnsOf,
  defineTask,
  diagonalBlock,
  divideByLower,
  expectWork,
  heap,
  kernels,
  type Matrix,
  mirrorLower,
  multiply,
  parallel,
  reflect,
  scaleRows,
  squareInPlace,
} from "../../linalg/mod.ts";
import { type Decomposition, decompositionOf } from "../basis/decomposition.ts";
import { projectedKernel } from "../basis/factorise.ts";
import {
  type GapNetwork,
  gapsOf,
  loadNetwork,
  MOST_NOT_A_SERIES,
  networkFits,
  writeForm,
} from "../basis/network.ts";
import { residualForm } from "../basis/variance.ts";
import type { Design, Spline } from "../spline.ts";
import { setsByRho, standIns, weightsAt } from "./stand_ins.ts";

/** A smaller design's eigenvectors take no time. */
const LEAST_TO_FACTORISE = 500;
/** Eigenvectors cost as much as a dozen factorisations, but are kept for next time if they fit. */
const MOST_FACTORISATIONS = { ifKept: 4, otherwise: 12 };
const ROWS_AT_ONCE = 768;
const STAND_IN_TOLERANCE = 1e-6;
const MOST_STAND_INS = 12;
/** The doubles that the whole network's matrices may take together. */
const MOST_IN_TABLE = 6e7;

function withoutRows(design: Design, gaps: Int32Array): { own: Design; kept: Int32Array } {
  const lacking = new Set(gaps);
  const kept = design.rows.map((_, row) => row).filter((row) => !lacking.has(row));
  using arena = new Arena();
  const points = arena.pickRows(arena.from(design.points, design.rows.length), kept);
  const own = {
    frame: design.frame,
    rows: kept,
    points: heap.slice(points.at, points.at + points.rows * points.cols),
    scales: pick(design.scales, kept),
  };
  return { own, kept };
}

/** I − A = ρ Z (ZᵀKZ + ρ)⁻¹ Zᵀ, in 2n³/3 operations and one square. Undefined if rounding prevents it. */
export function byFactorising(
  design: Design,
  gaps: Int32Array,
  rho: number,
  onProgress: (fraction: number) => void,
): Float64Array | undefined {
  const { own, kept } = withoutRows(design, gaps);
  const n = kept.length;
  expectWork(n ** 3);
  using arena = new Arena();
  const { q, penalty } = projectedKernel(arena, own);
  if (cholesky(addToDiagonal(penalty, rho)) > 0) return undefined;
  const shares = new Float64Array(design.rows.length).fill(NaN);
  for (const row of kept) shares[row] = 0;
  for (let first = 0; first < penalty.rows; first += ROWS_AT_ONCE) {
    onProgress((1 + (first / n) ** 3) / 2);
    using block = new Arena();
    const rows = block.zeros(Math.min(ROWS_AT_ONCE, penalty.rows - first), n);
    const end = first + rows.rows;
    addToDiagonal(columnsOf(rows, q.count + first, rows.rows), 1);
    divideByLower(columnsOf(rows, q.count, end), diagonalBlock(penalty, 0, end));
    reflect(rows, q, { transposed: true });
    kept.forEach((row, j) => {
      shares[row] += rho * kernels.dot(rows.rows, address(rows, 0, j), address(rows, 0, j));
    });
  }
  return shares;
}

/** Matrices have a column for each surface. The network has all the design's rows. */
interface ShareWork extends GapNetwork {
  identity: number;
  weights: Matrix;
  /** I − A at each stand-in, side by side, and what they count for. Omitted, it is multiplied out. */
  table?: { wholes: Matrix; mix: Matrix };
  /** The whole network's diagonal, and then the surface's own. */
  shares: Matrix;
}

/** The columns of the whole network's I − A at a surface's gaps. */
function columnsAtGaps(arena: Arena, job: ShareWork, surface: number, gaps: Int32Array): Matrix {
  const n = job.vectors.cols;
  const out = arena.zeros(n, gaps.length);
  if (!job.table) {
    const weighted = scaleRows(arena.pickColumns(job.vectors, gaps), column(job.weights, surface));
    gaps.forEach((row, g) => heap[address(out, row, g)] = job.identity);
    return multiply(out, job.vectors, weighted, { transposeA: true, add: true });
  }
  const { wholes, mix } = job.table;
  gaps.forEach((row, g) => {
    const from = address(wholes, 0, row);
    const to = address(out, 0, g);
    kernels.addCombination(n, mix.rows, 1, from, n * n, address(mix, 0, surface), 1, to);
  });
  return out;
}

function takeOutGaps(job: ShareWork, surface: number): void {
  using arena = new Arena();
  const gaps = gapsOf(job, surface);
  const cross = columnsAtGaps(arena, job, surface, gaps);
  const block = arena.pickRows(cross, gaps);
  cholesky(block);
  divideByLower(cross, block, { transposed: true });
  addRowDots(columnsOf(job.shares, surface, 1), cross, cross, -1);
}

const gapTask = defineTask(import.meta.url, takeOutGaps);

function tableOf(
  arena: Arena,
  decomposition: Decomposition,
  { vectors }: GapNetwork,
  gaps: Int32Array[],
  rhos: number[],
): ShareWork["table"] {
  const n = vectors.cols;
  const nodes = standIns(rhos, STAND_IN_TOLERANCE);
  const columns = gaps.reduce((sum, { length }) => sum + length, 0);
  if (2 * columns < nodes.length * n) return undefined;
  const wholes = arena.matrix(n, n * nodes.length);
  nodes.forEach((rho, k) =>
    mirrorLower(writeForm(columnsOf(wholes, k * n, n), vectors, residualForm(decomposition, rho)))
  );
  // I − A lies between a constant and rho, so over √rho it changes least.
  return { wholes, mix: arena.fromColumns(rhos.map((rho) => weightsAt(nodes, rho, -0.5))) };
}

function ofSeries(
  decomposition: Decomposition,
  gaps: Int32Array[],
  rhos: number[],
  onProgress: (fraction: number) => void,
): Float64Array[] {
  using arena = new Arena();
  const rows = decomposition.design.rows.map((_, row) => row);
  const network = loadNetwork(arena, decomposition, gaps, { rows });
  const forms = rhos.map((rho) => residualForm(decomposition, rho));
  const [{ identity }] = forms;
  const weights = arena.fromColumns(forms.map((form) => form.weights));
  const shares = arena.matrix(rows.length, rhos.length);
  heap.fill(identity, shares.at, address(shares, 0, shares.cols));
  {
    using scratch = new Arena();
    const squares = squareInPlace(scratch.copy(network.vectors));
    multiply(shares, squares, weights, { transposeA: true, add: true });
  }
  const table = tableOf(arena, decomposition, network, gaps, rhos);
  parallel(gapTask, { ...network, identity, weights, table, shares }, {
    pieces: rhos.length,
    flops: rhos.length * rows.length * network.gaps.rows ** 2,
    onPiece: onProgress,
  });
  return rhos.map((_, s) => column(shares, s).slice());
}

/** For those of `members` that have a quick way, the diagonal by rows of the design. */
export function quickShares(
  spline: Spline,
  members: number[],
  monitor?: Monitor,
): Map<number, Float64Array> {
  const { design, gaps } = spline.covariance!;
  const n = design.rows.length;
  const found = new Map<number, Float64Array>();
  const progressOf = (count: number) => (done: number): void =>
    report(monitor, "Holding out", (found.size + done * count) / members.length);
  const hasRoom = networkFits(n, n);
  const most = hasRoom ? MOST_FACTORISATIONS.ifKept : MOST_FACTORISATIONS.otherwise;
  if (!design.knots && n >= LEAST_TO_FACTORISE && members.length <= most) {
    for (const member of members) {
      const shares = byFactorising(design, gaps[member], spline.rho[member], progressOf(1));
      if (shares) found.set(member, shares);
    }
  } else if (spline.surfaces.length > MOST_NOT_A_SERIES && hasRoom) {
    const decomposition = decompositionOf(spline.covariance!);
    const rhos = members.map((member) => spline.rho[member]);
    const room = Math.min(MOST_STAND_INS, MOST_IN_TABLE / n ** 2);
    for (const set of setsByRho(rhos, STAND_IN_TOLERANCE, room)) {
      const own = set.map((k) => gaps[members[k]]);
      ofSeries(decomposition, own, set.map((k) => rhos[k]), progressOf(set.length))
        .forEach((shares, k) => found.set(members[set[k]], shares));
    }
  }
  return found;
}
