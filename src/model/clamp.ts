/** Bounds on values, for quantities that have them. */
import { refuse } from "../base/lists.ts";
import { parseNumber } from "../base/numbers.ts";
import type { Prediction } from "../spline/mod.ts";

/** `low:high`, either of which may be left out. */
export function parseClamp(given?: string | readonly number[]): [number, number] | undefined {
  if (given === undefined) return undefined;
  const ends = typeof given === "string" ? given.split(":") : given;
  const [low, high] = [-Infinity, Infinity].map((open, k) => {
    const end = ends[k] ?? "";
    return typeof end === "number" ? end : end.trim() === "" ? open : parseNumber(end) ?? NaN;
  });
  if (ends.length === 2 && low < high) return [low, high];
  return refuse("clamp", String(given), "give low:high with low below high, as in 0:100 or 0:");
}

/** Bounds the values and quantiles where they stand. */
export function clamp(prediction: Prediction, [low, high]: [number, number]): Prediction {
  for (const layer of [...prediction.values, ...prediction.quantiles ?? []]) {
    for (let i = 0; i < layer.length; i++) {
      if (layer[i] < low) layer[i] = low;
      else if (layer[i] > high) layer[i] = high;
    }
  }
  return prediction;
}
