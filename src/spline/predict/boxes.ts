/** Cutting rows of points into tiles, each within a box. */
import {
  address,
  type Arena,
  column,
  columnsOf,
  copyInto,
  heap,
  type Matrix,
  rowsOf,
} from "../../linalg/mod.ts";
import type { Box } from "./expansion.ts";

/** Where to cut can be judged from one row in this many. */
const SAMPLE_STEP = 37;

/** Of the first columns, and of every `step`th row. */
export function boundingBox(points: Matrix, dimensions: number, step = 1): Box {
  const box: Box = { centre: [], halfWidth: [] };
  for (let axis = 0; axis < dimensions; axis++) {
    const at = address(points, 0, axis);
    let low = heap[at];
    let high = low;
    for (let i = at; i < at + points.rows; i += step) {
      if (heap[i] < low) low = heap[i];
      if (heap[i] > high) high = heap[i];
    }
    box.centre.push((low + high) / 2);
    box.halfWidth.push((high - low) / 2);
  }
  return box;
}

/** Parts the rows at the middle of the box's longest side. */
export function halve(points: Matrix, { centre, halfWidth }: Box): Matrix[] {
  const axis = halfWidth.indexOf(Math.max(...halfWidth));
  const key = address(points, 0, axis);
  const { at, cols, stride } = points;
  const middle = centre[axis];
  let low = 0;
  let high = points.rows - 1;
  while (true) {
    while (low <= high && heap[key + low] < middle) low++;
    while (low <= high && heap[key + high] >= middle) high--;
    if (low > high) break;
    for (let j = 0; j < cols; j++) {
      const p = at + low + j * stride;
      const q = at + high + j * stride;
      const value = heap[p];
      heap[p] = heap[q];
      heap[q] = value;
    }
  }
  const cut = low > 0 && low < points.rows ? low : points.rows >> 1;
  return [rowsOf(points, 0, cut), rowsOf(points, cut)];
}

/** Halves until no tile has more than `largest` rows. The longest come first. */
export function cutIntoPieces(points: Matrix, dimensions: number, largest: number): Matrix[] {
  const cut = (tile: Matrix): Matrix[] =>
    tile.rows <= largest
      ? [tile]
      : halve(tile, boundingBox(tile, dimensions, SAMPLE_STEP)).flatMap(cut);
  return cut(points).sort((a, b) => b.rows - a.rows);
}

/** Some matrices side by side, and then a column of the rows' numbers, which outlasts halving. */
export function numberedCopy(arena: Arena, ...parts: Matrix[]): Matrix {
  const copy = arena.matrix(parts[0].rows, parts.reduce((sum, { cols }) => sum + cols, 1));
  let first = 0;
  for (const part of parts) {
    copyInto(columnsOf(copy, first), part);
    first += part.cols;
  }
  const places = column(copy, first);
  for (let i = 0; i < places.length; i++) places[i] = i;
  return copy;
}

/** Evenly spaced numbers of rows, from the first to the last. `count` is at least 2. */
export function evenRows(rows: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => Math.floor(i * (rows - 1) / (count - 1)));
}

/** The rows at which one column, plus `slope` times another, is least and greatest. */
function extremes(points: Matrix, first: number, second: number, slope: number): number[] {
  const x = address(points, 0, first);
  const y = address(points, 0, second);
  const rows = [0, 0];
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < points.rows; i++) {
    const value = heap[x + i] + slope * heap[y + i];
    if (value < low) rows[0] = i;
    if (value > high) rows[1] = i;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return rows;
}

/** The rows at each end of each column, and at the corners of the box's two longest sides. */
export function outermostRows(points: Matrix, { halfWidth }: Box): number[] {
  const ends = Array.from({ length: points.cols }, (_, j) => extremes(points, j, j, 0));
  const [first, second = first] = [...halfWidth.keys()].sort((a, b) => halfWidth[b] - halfWidth[a]);
  const slope = halfWidth[second] > 0 ? halfWidth[first] / halfWidth[second] : 0;
  const corners = [slope, -slope].map((each) => extremes(points, first, second, each));
  return [...new Set([...ends, ...corners].flat())];
}
