/**
 * The errors of a series with gaps, tile by tile.
 *
 * Leaving out some stations adds uᵀHu to the whole network's variance at a point, where u holds
 * their weights there and H is the inverse of their block of I − A. Weights die away with distance,
 * so as tiles shrink they drop the stations that no longer count, as well as the far knots.
 */
import {
  address,
  addRowDots,
  Arena,
  column,
  columnsOf,
  defineTask,
  heap,
  kernels,
  type Matrix,
  multiply,
  parallel,
} from "../../linalg/mod.ts";
import {
  boundingBox,
  cutIntoPieces,
  evenRows,
  halve,
  numberedCopy,
  outermostRows,
} from "./boxes.ts";
import {
  type Box,
  evaluate,
  type Expansion,
  narrow,
  narrowingCost,
  nearKnots,
  rowsWithin,
} from "./expansion.ts";

/** The weights of some stations, as functions of position. */
export interface Weights {
  /** Its rows are the stations at the first stand-in for rho, then at the second, and so on. */
  expansion: Expansion;
  /**
   * A row for each: its spline variables, √H, and its place in the network. That H is the largest
   * sum of magnitudes along its row of any surface's.
   */
  stations: Matrix;
}

/** Some surfaces of a series. Matrices have a column for each. */
export interface GapField extends Weights {
  /** As a network has them. */
  gaps: Matrix;
  /** Where each one's H is in the heap. */
  inverses: Matrix;
  /** What the stand-ins count for, in the stations' weights and in the whole network's variance. */
  ofWeights: Matrix;
  ofVariances: Matrix;
  /** σ², as one column. */
  scales: Matrix;
}

interface TileWork extends GapField {
  /** Rows of points. The last columns are the whole network's variances, and the row in `out`. */
  tiles: Matrix[];
  /** Some of the points again, to be evaluated with nothing dropped. */
  sample: Matrix;
  /** These two list the address of each surface's column of results. */
  expected: Matrix;
  out: Matrix;
  /** Divides the two tolerances. */
  refinement: number;
}

/** A tile's box, the few of its points at which it is tested, and how many it has. */
interface Tile {
  box: Box;
  tests: Matrix;
  count: number;
}

/** A station is dropped where its weight, times √H, is under this share of the standard error. */
const LEAST_WEIGHT = 1.2e-2;
/** One narrowing may move a weight by this much, on the same scale. */
const WEIGHT_TOLERANCE = 2.5e-3;
/** The promise is 1% of the error, and a sample of each batch is held to this. */
const SAMPLE_TOLERANCE = 4e-3;
const REFINEMENTS = [1, 4, 32, 1e9];
const SAMPLE_SIZE = 32;
const SPREAD_TESTS = 6;
const DEGREES = [2, 3, 4, 5, 6];
/** A narrowing must shrink the basis to this share of its size. */
const WORTHWHILE = 0.6;
/** And a pruning must keep less than this share of the stations. */
const WORTH_COPYING = 0.7;
const MOST_DIMENSIONS = 4;
const LARGEST_LEAF = 640;
const LARGEST_PIECE = 32_000;
const LEAST_VARIANCE = 1e-12;

/** The columns of the whole network's variances. */
function variancesAt(job: TileWork, points: Matrix): Matrix {
  return columnsOf(points, points.cols - 1 - job.ofWeights.rows, job.ofWeights.rows);
}

/** For each station, the most that its column of `weights` counts for at any of the test points. */
function importances(
  job: TileWork,
  stations: Matrix,
  tests: Matrix,
  weights: Matrix,
): Float64Array {
  const largest = new Float64Array(stations.rows);
  const variances = variancesAt(job, tests);
  const roots = address(stations, 0, stations.cols - 2);
  for (let node = 0; node < variances.cols; node++) {
    const scales = column(variances, node).map((v) => 1 / Math.sqrt(Math.max(v, LEAST_VARIANCE)));
    for (let s = 0; s < stations.rows; s++) {
      const at = address(weights, 0, node * stations.rows + s);
      let most = 0;
      for (let i = 0; i < tests.rows; i++) {
        most = Math.max(most, Math.abs(heap[at + i]) * scales[i]);
      }
      largest[s] = Math.max(largest[s], most * heap[roots + s] * job.refinement);
    }
  }
  return largest;
}

/** Keeps the stations that count in a box, and gives their weights at its test points. */
function prune(
  arena: Arena,
  job: TileWork,
  from: Weights,
  { box, tests, count }: Tile,
): [Weights, Matrix] {
  const { expansion, stations } = from;
  const found = evaluate(arena, expansion, tests);
  const importance = importances(job, stations, tests, found);
  // A station close by may count between the test points.
  const sites = columnsOf(stations, 0, box.centre.length);
  for (const s of rowsWithin(sites, box, 1)) importance[s] = Infinity;
  const kept = [...importance.keys()].filter((s) => !(importance[s] <= LEAST_WEIGHT));
  const isLeaf = count <= LARGEST_LEAF;
  if (kept.length >= (isLeaf ? 1 : WORTH_COPYING) * stations.rows) return [from, found];
  const rows = new Int32Array(job.ofWeights.rows * kept.length)
    .map((_, k) => Math.floor(k / kept.length) * stations.rows + kept[k % kept.length]);
  const map = arena.pickRows(expansion.map, rows);
  const pruned = { expansion: { ...expansion, map }, stations: arena.pickRows(stations, kept) };
  return [pruned, arena.pickColumns(found, rows)];
}

/** The same weights from fewer functions, if that pays and they still agree at the test points. */
function narrowed(
  arena: Arena,
  job: TileWork,
  { expansion, stations }: Weights,
  { box, tests, count }: Tile,
  expected: Matrix,
): Expansion {
  if (box.centre.length > MOST_DIMENSIONS || stations.rows === 0) return expansion;
  const { rows, cols } = expansion.map;
  const near = nearKnots(expansion.basis, box);
  for (const degree of DEGREES) {
    const { size, flops } = narrowingCost(expansion, box, near.length, degree);
    if (size > WORTHWHILE * cols || flops > 2 * count * rows * (cols - size)) break;
    const trial = narrow(arena, expansion, box, near, degree);
    const misses = evaluate(arena, trial, tests);
    kernels.addScaled(misses.rows * misses.cols, -1, expected.at, misses.at);
    if (importances(job, stations, tests, misses).every((miss) => miss <= WEIGHT_TOLERANCE)) {
      return trial;
    }
  }
  return expansion;
}

/** Adds uᵀHu to `sums`. `weights` has those of a tile's stations, whose numbers are in `numberOf`. */
function addGaps(
  sums: Matrix,
  job: TileWork,
  s: number,
  weights: Matrix,
  numberOf: Int32Array,
): void {
  const { gaps, ofWeights } = job;
  const first = address(gaps, 1, s);
  const all = heap[first - 1];
  const near: number[] = [];
  for (let g = 0; g < all; g++) if (numberOf[heap[first + g]] >= 0) near.push(g);
  if (near.length === 0) return;
  using arena = new Arena();
  const own = arena.zeros(sums.rows, near.length);
  const block = arena.matrix(near.length, near.length);
  const inverse = heap[job.inverses.at + s];
  const nodeStride = weights.stride * weights.cols / ofWeights.rows;
  near.forEach((g, j) => {
    // deno-fmt-ignore
    kernels.addCombination(
      sums.rows, ofWeights.rows, 1, address(weights, 0, numberOf[heap[first + g]]), nodeStride,
      address(ofWeights, 0, s), 1, address(own, 0, j),
    );
    const to = address(block, 0, j);
    for (let i = 0; i < near.length; i++) heap[to + i] = heap[inverse + g * all + near[i]];
  });
  addRowDots(sums, multiply(arena.matrix(own.rows, own.cols), own, block), own);
}

function finishTile(
  job: TileWork,
  { expansion, stations }: Weights,
  points: Matrix,
  out: Matrix,
): void {
  using arena = new Arena();
  const numberOf = new Int32Array(job.stations.rows).fill(-1);
  column(stations, stations.cols - 1).forEach((place, number) => numberOf[place] = number);
  const weights = evaluate(arena, expansion, points);
  const variances = arena.matrix(points.rows, out.rows);
  multiply(variances, variancesAt(job, points), job.ofVariances);
  const places = address(points, 0, points.cols - 1);
  for (let s = 0; s < out.rows; s++) {
    const sums = columnsOf(variances, s, 1);
    addGaps(sums, job, s, weights, numberOf);
    const scale = heap[job.scales.at + s];
    const end = sums.at + sums.rows;
    for (let i = sums.at; i < end; i++) heap[i] = heap[i] > 0 ? Math.sqrt(scale * heap[i]) : 0;
    kernels.scatter(sums.rows, sums.at, places, heap[out.at + s]);
  }
}

function descend(job: TileWork, from: Weights, points: Matrix): void {
  using arena = new Arena();
  const { knots, covariates } = from.expansion.basis;
  const box = boundingBox(points, knots.cols);
  const tests = arena.pickRows(points, [
    ...outermostRows(columnsOf(points, 0, knots.cols + covariates), box),
    ...evenRows(points.rows, SPREAD_TESTS),
  ]);
  const tile = { box, tests, count: points.rows };
  const [kept, expected] = prune(arena, job, from, tile);
  const expansion = narrowed(arena, job, kept, tile, expected);
  const weights = { ...kept, expansion };
  if (points.rows <= LARGEST_LEAF) finishTile(job, weights, points, job.out);
  else for (const half of halve(points, box)) descend(job, weights, half);
}

function runTile(job: TileWork, piece: number): void {
  if (piece < job.tiles.length) descend(job, job, job.tiles[piece]);
  else finishTile(job, job, job.sample, job.expected);
}

const tileTask = defineTask(import.meta.url, runTile);

/**
 * Writes each surface's model errors at its address in `out`. `variances` has the whole network's
 * at the points, in units of σ², with a column for each stand-in.
 */
export function fillGapErrors(
  out: Matrix,
  field: GapField,
  at: Matrix,
  variances: Matrix,
  onPiece?: (fraction: number) => void,
): void {
  using arena = new Arena();
  const points = numberedCopy(arena, at, variances);
  const rows = evenRows(at.rows, SAMPLE_SIZE);
  const sample = numberedCopy(arena, arena.pickRows(columnsOf(points, 0, points.cols - 1), rows));
  const direct = arena.matrix(rows.length, out.rows);
  const expected = arena.from(column(out).map((_, s) => address(direct, 0, s)));
  const largest = Math.min(LARGEST_PIECE, Math.max(at.rows / 3, LARGEST_LEAF));
  const tiles = cutIntoPieces(points, field.expansion.basis.knots.cols, largest);
  const agrees = (results: number, s: number): boolean =>
    column(direct, s).every((error, i) =>
      Math.abs(heap[results + rows[i]] - error) <= SAMPLE_TOLERANCE * error
    );
  for (const refinement of REFINEMENTS) {
    parallel(tileTask, { ...field, tiles, sample, expected, out, refinement }, {
      pieces: tiles.length + 1,
      flops: at.rows * field.expansion.map.rows * field.expansion.map.cols,
      onPiece,
    });
    if (column(out).every(agrees)) return;
  }
}
