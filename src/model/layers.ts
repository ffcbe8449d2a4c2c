/** The layers of a grid, or the columns added to a table: values, then errors, then quantiles. */
import type { Prediction, PredictOptions } from "../spline/mod.ts";
import type { Model } from "./model.ts";

/** One array of a prediction. */
export interface Layer {
  kind: keyof Prediction;
  /** Its place in the prediction's list of that kind. */
  index: number;
  /** "jan", "jan_se", "jan_ci95" or "jan_q2.5". */
  name: string;
  /** What follows the surface's name: "", "se", "ci95" or "q2.5". */
  suffix: string;
}

/** Enough figures to drop what rounding adds to 100 × 0.07. */
const PERCENT_FIGURES = 12;

/** In the order in which they are written. */
export function layersOf(model: Model, options: PredictOptions & { surfaces: number[] }): Layer[] {
  const { surfaces, errors, interval, quantiles = [] } = options;
  const group = (kind: Layer["kind"], suffix: string, first = 0): Layer[] =>
    surfaces.map((surface, s) => {
      const name = model.surfaces[surface].name + (suffix && `_${suffix}`);
      return { kind, index: first + s, name, suffix };
    });
  return [
    ...group("values", ""),
    ...errors ? group("errors", interval ? "ci95" : "se") : [],
    ...quantiles.flatMap((probability, q) => {
      const percent = Number((100 * probability).toPrecision(PERCENT_FIGURES));
      return group("quantiles", `q${percent}`, q * surfaces.length);
    }),
  ];
}

/** A layer's numbers. */
export function layerIn(
  prediction: Prediction,
  { kind, index }: Pick<Layer, "kind" | "index">,
): Float64Array {
  return prediction[kind]![index];
}
