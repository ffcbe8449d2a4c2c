/** A layer of one surface: a band of a grid's file, or a column that is added to a table. */
import { cfUnit } from "../data/units.ts";
import type { CalculatorOptions } from "./estimator.ts";
import { estimatorOf } from "./kinds.ts";
import type { Layer, Prediction } from "./layers.ts";
import type { Model } from "./model.ts";

/** One array of a prediction. */
export interface Slice {
  layer: Layer;
  /** An index into the model's surfaces, and its place among those that were asked for. */
  surface: number;
  index: number;
  /** "jan", "jan_se" or "jan_q2.5". */
  name: string;
}

/** A surface's or a measure's name, with a layer's suffix. */
export function withSuffix(name: string, { suffix }: Layer): string {
  return suffix ? `${name}_${suffix}` : name;
}

/** In the order in which they are written: by layer, and within a layer by surface. */
export function slicesOf(
  model: Model,
  options: CalculatorOptions & { surfaces: number[] },
): Slice[] {
  return estimatorOf(model).layers(options).flatMap((layer) =>
    options.surfaces.map((surface, index) => {
      return { layer, surface, index, name: withSuffix(model.surfaces[surface].name, layer) };
    })
  );
}

/** A slice's numbers. */
export function sliceIn(prediction: Prediction, { layer, index }: Slice): Float64Array {
  return prediction[layer.key]![index];
}

/** A slice's unit as CF spells it, where it has one. */
export function unitOfSlice({ surfaces }: Model, { layer, surface }: Slice): string | undefined {
  if (layer.scale === "share") return "1";
  return layer.scale === "measure" ? cfUnit(surfaces[surface].measure.unit) : undefined;
}
