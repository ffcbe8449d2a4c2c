/** The weights by which patches are blended. They sum to one everywhere. */
import type { Ramp } from "./spline.ts";

/** Rises from 0 to 1 with no jump in slope or curvature, and smoothStep(1 − t) = 1 − smoothStep(t). */
function smoothStep(t: number): number {
  return t <= 0 ? 0 : t >= 1 ? 1 : t * t * t * (10 + t * (6 * t - 15));
}

/** Whether a patch has any weight within these ranges of the transformed variables. */
export function reaches(ramps: Ramp[], ranges: [number, number][]): boolean {
  return ramps.every(({ variable, from, to }) =>
    from < to ? ranges[variable][1] > from : ranges[variable][0] < from
  );
}

/** The weights of a patch that covers everything, shared by every band of a grid. */
let ones = new Float64Array();

function between(values: Float64Array, points: Int32Array, low: number, high: number): Int32Array {
  const kept = new Int32Array(points.length);
  let count = 0;
  for (let i = 0; i < points.length; i++) {
    const value = values[points[i]];
    if (value > low && value < high) kept[count++] = points[i];
  }
  return kept.subarray(0, count);
}

/** Those of `points` at which a patch has weight, and its weights there, which are only to be read. */
export function weighPoints(
  ramps: Ramp[],
  transformed: Float64Array[],
  points: Int32Array,
): { points: Int32Array; weights: Float64Array } {
  for (const [variable, own] of Map.groupBy(ramps, (ramp) => ramp.variable)) {
    const low = Math.max(...own.map(({ from, to }) => from < to ? from : -Infinity));
    const high = Math.min(...own.map(({ from, to }) => from < to ? Infinity : from));
    points = between(transformed[variable], points, low, high);
  }
  if (ramps.length === 0) {
    if (ones.length < points.length) ones = new Float64Array(points.length).fill(1);
    return { points, weights: ones.subarray(0, points.length) };
  }
  const weights = new Float64Array(points.length).fill(1);
  for (const { variable, from, to } of ramps) {
    const values = transformed[variable];
    for (let i = 0; i < points.length; i++) {
      weights[i] *= smoothStep((values[points[i]] - from) / (to - from));
    }
  }
  return { points, weights };
}
