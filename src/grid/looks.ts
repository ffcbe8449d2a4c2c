/** What a model's layers are called in a figure, and which colours suit them. */
import type { MapStyle, Palette } from "../formats/figure/figure.ts";
import { withUnit } from "../formats/figure/maps.ts";
import { standingChoice } from "../model/history/entries.ts";
import type { Model } from "../model/model.ts";
import { scaledInput } from "../model/place.ts";
import type { Slice } from "../model/slices.ts";
import type { Variable } from "../model/spec.ts";
import type { GridPlan } from "./plan.ts";

/** How a measure is shown. */
export interface MeasureLook {
  /** Its own; otherwise "Temperature", "Precipitation" or "Value". */
  name: string;
  unit?: string;
  palette: Palette;
}

const NAMES = { temperature: "Temperature", rain: "Precipitation", other: "Value" };

/** A file's name, or millimetres, are enough to choose colours by, but not to go into a label. */
export function lookOfMeasure({ spec, surfaces }: Model, surface: number): MeasureLook {
  if (spec.transformation === "occurrence") return { name: "Occurrence", palette: "probability" };
  const { name, unit, quantity = "other", evidence } = surfaces[surface].measure;
  const isHint = evidence === "title" || (evidence === "unit" && quantity === "rain");
  const isSure = !isHint || standingChoice(spec.history) !== undefined;
  return { name: name ?? NAMES[isSure ? quantity : "other"], unit, palette: quantity };
}

/** How a slice of a grid is shown. */
export function styleOf(model: Model, { layer, surface }: Slice): MapStyle {
  const measure = lookOfMeasure(model, surface);
  const { name } = model.surfaces[surface];
  const label = layer.label ?? measure.name;
  const labels = {
    measure: withUnit(label, measure.unit),
    transformed: `${label}, ${model.spec.transformation} scale`,
    factor: label,
    share: label,
  };
  return {
    title: layer.heading ? `${name}, ${layer.heading}` : name,
    palette: layer.palette ?? measure.palette,
    label: labels[layer.scale],
  };
}

/** What a grid's x and y are called, for a map that has no coordinate system. */
export function axisNames({ model, recipes }: GridPlan): string[] {
  return ["x", "y"].map((axis) => {
    const variable = model.spec.variables.find((_, v) => {
      const { sources } = [recipes[v]].flat()[0];
      return sources.length === 1 && "axis" in sources[0] && sources[0].axis === axis;
    });
    return variable ? nameOfInput(variable) ?? axis : axis;
  });
}

/** The one input that a variable is a multiple of. A command file's has only a number. */
function nameOfInput(variable: Variable): string | undefined {
  return variable.source === "field" ? variable.label : scaledInput(variable)?.input;
}
