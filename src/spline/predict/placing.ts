/** Puts a spline's results, which are only for the points that it serves, among all the points. */
import { address, heap, type Matrix } from "../../linalg/mod.ts";

/** Below this, a loop is quicker than a call. */
const SHORT_RUN = 64;

/** Adds a column, times its weights, at some points. */
export function addWeighted(
  target: Float64Array,
  source: Matrix,
  col: number,
  points: Int32Array,
  weights: Float64Array,
): void {
  const at = address(source, 0, col);
  for (let i = 0; i < points.length; i++) target[points[i]] += weights[i] * heap[at + i];
}

/** Runs of consecutive numbers, as the first of each and its length. */
export function runsOf(points: Int32Array): [first: number, length: number][] {
  const runs: [number, number][] = [];
  for (let i = 0; i < points.length; i++) {
    if (i > 0 && points[i] === points[i - 1] + 1) runs[runs.length - 1][1]++;
    else runs.push([points[i], 1]);
  }
  return runs;
}

/** Copies a column to the points of some runs, and puts NaN between them. */
export function spreadOut(
  target: Float64Array,
  source: Matrix,
  col: number,
  runs: number[][],
): void {
  let from = address(source, 0, col);
  let end = 0;
  for (const [first, length] of runs) {
    for (let i = end; i < first; i++) target[i] = NaN;
    if (length < SHORT_RUN) {
      for (let i = 0; i < length; i++) target[first + i] = heap[from + i];
    } else {
      target.set(heap.subarray(from, from + length), first);
    }
    from += length;
    end = first + length;
  }
  target.fill(NaN, end);
}
