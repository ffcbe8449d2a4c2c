/**
 * Evaluates an expansion, or variances made from it, at many points. They are halved into ever
 * smaller tiles, and the expansion is narrowed to a tile wherever that saves more than it costs.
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
  RADIAL_FLOPS,
  rowsOf,
} from "../../linalg/mod.ts";
import { basisRows } from "../basis/basis.ts";
import { fillVariances, formOverBasis, type VarianceForm } from "../basis/variance.ts";
import { boundingBox, cutIntoPieces, evenRows, halve, numberedCopy } from "./boxes.ts";
import { evaluate, type Expansion, narrow, narrowingCost, nearKnots } from "./expansion.ts";

/** What is to be evaluated: values, or variances. */
export interface TileField {
  expansion: Expansion;
  /** With these, the expansion gives features, and the result is a variance for each form. */
  forms?: VarianceForm[];
  /**
   * For each column of the result, the error that one narrowing may make in a value, or in the
   * root of a variance. Omitted, nothing is interpolated.
   */
  tolerances?: Matrix;
}

interface TileWork extends TileField {
  /** Reordered as tiles are cut. The last column holds each point's row in `out`. */
  points: Matrix;
  out: Matrix;
  tiles: Matrix[];
}

const MOST_DIMENSIONS = 4;
const FIRST_DEGREE = 6;
const LOWEST_DEGREE = 2;
const HIGHEST_DEGREE = 9;
/** A narrowing must shrink the basis to this share of its size. */
const WORTHWHILE = 0.65;
const SMALLEST_TILE = 500;
const LARGEST_PIECE = 24_000;
const TEST_POINTS = 12;
const LEAST_VARIANCE = 1e-12;
/** About what one more degree divides the error by. */
const GAIN_A_DEGREE = 4;
/** With less than this share of the tolerance used, a tile's halves try a lower degree first. */
const AMPLE = 0.5;
/** Halving goes on while the knots outnumber, by this factor, what a narrowing must drop. */
const SPARE_KNOTS = 1.5;
/** With no more knots than this, interpolation cannot pay. */
const FEW_KNOTS = 150;
/** A map of more functions than this needs a long block of rows to repay reading it. */
const WIDE_MAP = 64;
const LONG_BLOCK = 480;
const SHORT_BLOCK = 96;
/** A block's rows come in groups of this many, and each group's basis counts against the cache. */
const ROW_GROUP = 24;
const CACHED_COLUMNS = 2000;
const MOST_PIECES = 4000;

/** Operations for `count` points: through their features, or through each form as a matrix. */
function finishingCosts(
  { expansion, forms = [] }: TileField,
  size: number,
  count: number,
): number[] {
  const width = expansion.map.rows;
  const rows = count * size * RADIAL_FLOPS;
  const ranks = forms.flatMap((form) => form.corrections).reduce((n, c) => n + c.factor.cols, 0);
  const direct = rows + 2 * count * width * (size + forms.length + ranks);
  if (forms.length === 0) return [direct, Infinity];
  const forming = forms.length * size * size * (width + 2 * count);
  return [direct, rows + forming + 2 * size * width * ranks];
}

function finishingCost(field: TileField, size: number, count: number): number {
  return Math.min(...finishingCosts(field, size, count));
}

function finishTile(job: TileWork, expansion: Expansion, points: Matrix): void {
  using arena = new Arena();
  const { forms, out } = job;
  const { basis, map } = expansion;
  const [direct, throughMatrices] = finishingCosts(job, map.cols, points.rows);
  const matrices = throughMatrices < direct
    ? forms!.map((form) => formOverBasis(arena, map, form))
    : undefined;
  const cachedRows = Math.max(SHORT_BLOCK, ROW_GROUP * Math.floor(CACHED_COLUMNS / map.cols));
  const step = map.rows > WIDE_MAP && !matrices ? LONG_BLOCK : cachedRows;
  for (let first = 0; first < points.rows; first += step) {
    using scratch = new Arena();
    const some = rowsOf(points, first, step);
    let result: Matrix;
    if (matrices) {
      result = scratch.zeros(some.rows, matrices.length);
      const rows = basisRows(scratch, basis, some);
      const images = scratch.matrix(rows.rows, rows.cols);
      matrices.forEach((matrix, s) => {
        addRowDots(columnsOf(result, s, 1), multiply(images, rows, matrix), rows);
      });
    } else {
      result = resultsAt(scratch, job, expansion, some);
    }
    const places = address(some, 0, some.cols - 1);
    for (let s = 0; s < out.cols; s++) {
      kernels.scatter(some.rows, address(result, 0, s), places, address(out, 0, s));
    }
  }
}

/** Evenly spaced rows, from the first to the last, and their numbers. `count` is at least 2. */
export function spreadRows(arena: Arena, points: Matrix, count: number): [Matrix, number[]] {
  const rows = evenRows(points.rows, count);
  return [arena.pickRows(points, rows), rows];
}

/** The field's results, straight from an expansion. */
function resultsAt(
  arena: Arena,
  { forms }: TileField,
  expansion: Expansion,
  points: Matrix,
): Matrix {
  const found = evaluate(arena, expansion, points);
  return forms ? fillVariances(arena.matrix(points.rows, forms.length), found, forms) : found;
}

/** The worst error at the test points, as a share of what is allowed. */
function misfit({ tolerances, forms }: TileField, expected: Matrix, found: Matrix): number {
  let worst = 0;
  for (let j = 0; j < expected.cols; j++) {
    const want = address(expected, 0, j);
    const got = address(found, 0, j);
    let largest = 0;
    for (let i = 0; i < expected.rows; i++) {
      largest = Math.max(largest, Math.abs(heap[got + i] - heap[want + i]));
    }
    // An error in a variance moves its root most where it is least.
    const slope = forms
      ? 2 * Math.sqrt(Math.max(LEAST_VARIANCE, Math.min(...column(expected, j))))
      : 1;
    worst = Math.max(worst, largest / slope / heap[tolerances!.at + j]);
  }
  return worst;
}

function descend(job: TileWork, expansion: Expansion, points: Matrix, degree: number): void {
  const box = boundingBox(points, expansion.basis.knots.cols);
  const count = points.rows;
  const near = nearKnots(expansion.basis, box);
  const size = expansion.map.cols;
  const asItIs = finishingCost(job, size, count);
  using arena = new Arena();
  let expected: Matrix | undefined;
  let trial = degree;
  while (trial <= HIGHEST_DEGREE) {
    const cost = narrowingCost(expansion, box, near.length, trial);
    const saving = asItIs - finishingCost(job, cost.size, count);
    if (cost.size > WORTHWHILE * size || saving < cost.flops) break;
    const [tests] = spreadRows(arena, points, TEST_POINTS);
    expected ??= resultsAt(arena, job, expansion, tests);
    const narrowed = narrow(arena, expansion, box, near, trial);
    const error = misfit(job, expected, resultsAt(arena, job, narrowed, tests));
    if (error <= 1) {
      expansion = narrowed;
      degree = Math.max(LOWEST_DEGREE, error < AMPLE ? trial - 1 : trial);
      break;
    }
    trial += Math.ceil(Math.log(error) / Math.log(GAIN_A_DEGREE));
  }
  const { basis, map } = expansion;
  const fewLeft = basis.knots.rows < (1 - WORTHWHILE) * map.cols * SPARE_KNOTS;
  if (count < 2 * SMALLEST_TILE || fewLeft) {
    finishTile(job, expansion, points);
    return;
  }
  for (const half of halve(points, box)) descend(job, expansion, half, degree);
}

function runTile(job: TileWork, piece: number): void {
  if (job.tolerances) descend(job, job.expansion, job.tiles[piece], FIRST_DEGREE);
  else finishTile(job, job.expansion, job.tiles[piece]);
}

const tileTask = defineTask(import.meta.url, runTile);

/** Whether interpolation has a chance of paying. */
export function suitsInterpolation({ basis }: Expansion, points: number): boolean {
  return basis.knots.cols <= MOST_DIMENSIONS && basis.knots.rows > FEW_KNOTS &&
    points > 5 * SMALLEST_TILE;
}

/** A row for each point. The result depends on the points alone, not on the number of threads. */
export function evaluateField(
  arena: Arena,
  field: TileField,
  at: Matrix,
  onPiece?: (fraction: number) => void,
): Matrix {
  const { basis, map } = field.expansion;
  const tiles: Matrix[] = [];
  const out = arena.matrix(at.rows, field.forms?.length ?? map.rows);
  using scratch = new Arena();
  const points = numberedCopy(scratch, at);
  if (field.tolerances) {
    const largest = Math.min(LARGEST_PIECE, Math.max(at.rows / 4, 5 * SMALLEST_TILE));
    tiles.push(...cutIntoPieces(points, basis.knots.cols, largest));
  } else {
    const step = LONG_BLOCK * Math.ceil(at.rows / LONG_BLOCK / MOST_PIECES);
    for (let first = 0; first < at.rows; first += step) tiles.push(rowsOf(points, first, step));
  }
  const flops = finishingCost(field, map.cols, at.rows);
  parallel(tileTask, { ...field, points, out, tiles }, { pieces: tiles.length, flops, onPiece });
  return out;
}
