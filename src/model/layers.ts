/** The layers of a grid, or the columns added to a table: values, then errors, then quantiles. */
import { cfUnit } from "../data/units.ts";
import type { Prediction } from "../spline/mod.ts";
import type { CalculatorOptions } from "./estimator.ts";
import type { Model } from "./model.ts";

/** One array of a prediction. */
export interface Layer {
  kind: keyof Prediction;
  /** Its place in the prediction's list of that kind. */
  index: number;
  /** An index into the model's surfaces. */
  surface: number;
  /** "jan", "jan_se", "jan_ci95" or "jan_q2.5". */
  name: string;
  /** What follows the surface's name: "", "se", "ci95" or "q2.5". */
  suffix: string;
}

/** Enough figures to drop what rounding adds to 100 × 0.07. */
const PERCENT_FIGURES = 12;

/** In the order in which they are written. */
export function layersOf(
  model: Model,
  options: CalculatorOptions & { surfaces: number[] },
): Layer[] {
  const { surfaces, errors, interval, quantiles = [] } = options;
  const group = (kind: Layer["kind"], suffix: string, first = 0): Layer[] =>
    surfaces.map((surface, s) => {
      const name = model.surfaces[surface].name + (suffix && `_${suffix}`);
      return { kind, index: first + s, surface, name, suffix };
    });
  return [
    ...group("values", ""),
    ...errors ? group("errors", interval ? "ci95" : "se") : [],
    ...quantiles.flatMap((probability, q) => {
      const percent = Number((100 * probability).toPrecision(PERCENT_FIGURES));
      return group("quantiles", `q${percent}`, q * surfaces.length);
    }),
    ...options.probability ? group("probability", "wet") : [],
  ];
}

/** A layer's numbers. */
export function layerIn(
  prediction: Prediction,
  { kind, index }: Pick<Layer, "kind" | "index">,
): Float64Array {
  return prediction[kind]![index];
}

/** A layer's unit as CF spells it, where it has one. */
export function unitOfLayer(
  { spec, time }: Model,
  options: CalculatorOptions,
  { kind, surface }: Layer,
): string | undefined {
  const isFactor = kind === "errors" && options.interval && spec.transformation === "log";
  const isTransformed = options.backTransform === false && spec.transformation !== "none";
  if (kind === "probability") return "1";
  if (isFactor || isTransformed) return undefined;
  return cfUnit(time?.variables[time.surfaces[surface].variable].unit ?? spec.unit);
}
