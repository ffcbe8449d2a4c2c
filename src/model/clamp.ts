/** Bounds and masks, on every layer of a prediction. */
import { refuse } from "../base/lists.ts";
import { parseNumber } from "../base/numbers.ts";
import type { Layer, Prediction } from "./layers.ts";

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

function bound(values: Float64Array, [low, high]: [number, number]): void {
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) values[i] = low;
    else if (values[i] > high) values[i] = high;
  }
}

/** Holds each layer within its own bounds, or the user's, where it stands. */
export function clampLayers(
  prediction: Prediction,
  layers: Layer[],
  clamp?: [number, number],
): void {
  for (const layer of layers) {
    const bounds = layer.bounds === "clamp" ? clamp : layer.bounds;
    if (bounds) prediction[layer.key]!.forEach((values) => bound(values, bounds));
  }
}

/** Where there is no value, no other layer has a number. */
export function maskLayers(prediction: Prediction, layers: Layer[]): void {
  for (const { key } of layers) {
    if (key === "values") continue;
    prediction[key]!.forEach((numbers, s) => {
      const values = prediction.values[s];
      for (let i = 0; i < numbers.length; i++) if (Number.isNaN(values[i])) numbers[i] = NaN;
    });
  }
}
