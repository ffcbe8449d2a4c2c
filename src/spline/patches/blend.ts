/** The weights by which patches are blended. They sum to one everywhere. */
import type { Ramp, Widening } from "../spline.ts";

/** Rises from 0 to 1 with no jump in slope or curvature, and smoothStep(1 − t) = 1 − smoothStep(t). */
function smoothStep(t: number): number {
  return t <= 0 ? 0 : t >= 1 ? 1 : t * t * t * (10 + t * (6 * t - 15));
}

function wideningAt({ places, amounts }: Widening, place: number): number {
  let low = 0;
  let high = places.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (places[middle] <= place) low = middle;
    else high = middle;
  }
  const share = high > low ? smoothStep((place - places[low]) / (places[high] - places[low])) : 0;
  return amounts[low] + share * (amounts[high] - amounts[low]);
}

/** The range of a variable outside which these ramps leave no weight. */
export function extentAlong(ramps: Ramp[], variable: number): [low: number, high: number] {
  let low = -Infinity;
  let high = Infinity;
  for (const { from, to, widening } of ramps.filter((ramp) => ramp.variable === variable)) {
    const widest = widening ? Math.max(...widening.amounts) : 0;
    if (from < to) low = Math.max(low, from - widest);
    else high = Math.min(high, from + widest);
  }
  return [low, high];
}

/** Whether a patch may have weight within these ranges of the transformed variables. */
export function reaches(ramps: Ramp[], ranges: [number, number][]): boolean {
  return ramps.every(({ variable }) => {
    const [least, most] = ranges[variable];
    const [low, high] = extentAlong(ramps, variable);
    return most > low && least < high;
  });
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
  if (ramps.length === 0) {
    if (ones.length < points.length) ones = new Float64Array(points.length).fill(1);
    return { points, weights: ones.subarray(0, points.length) };
  }
  for (const variable of new Set(ramps.map((ramp) => ramp.variable))) {
    points = between(transformed[variable], points, ...extentAlong(ramps, variable));
  }
  const weights = new Float64Array(points.length).fill(1);
  for (const { variable, from, to, widening } of ramps) {
    const values = transformed[variable];
    const outwards = Math.sign(to - from);
    for (let i = 0; i < points.length; i++) {
      const point = points[i];
      const more = widening
        ? outwards * wideningAt(widening, transformed[widening.along][point])
        : 0;
      weights[i] *= smoothStep((values[point] - from + more) / (to - from + 2 * more));
    }
  }
  if (!ramps.some(({ widening }) => widening)) return { points, weights };
  return {
    points: points.filter((_, i) => weights[i] > 0),
    weights: weights.filter((weight) => weight > 0),
  };
}
