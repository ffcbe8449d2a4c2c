/** What a model's layers are called in a figure, and which colours suit them. */
import { quantityOfName } from "../assess/automatic/quantity.ts";
import type { MapStyle, Palette } from "../formats/figure/figure.ts";
import { withUnit } from "../formats/figure/maps.ts";
import type { Model } from "../model/model.ts";
import { scaledInput } from "../model/place.ts";
import type { Slice } from "../model/slices.ts";
import type { Variable } from "../model/spec.ts";
import type { GridPlan } from "./plan.ts";

/** What a surface's values are. */
export interface MeasureLook {
  /** The column of a series; otherwise "Temperature", "Precipitation" or "Value". */
  name: string;
  unit?: string;
  palette: Palette;
}

const TEMPERATURE_UNIT = /^(degC|degF|K)$/;
const NAMES = { temperature: "Temperature", rain: "Precipitation", other: "Value" };

/** A name is enough to choose colours by, but only what is declared goes into a label. */
export function measureOf(model: Model, surface: number): MeasureLook {
  const { spec, time } = model;
  if (spec.transformation === "occurrence") return { name: "Occurrence", palette: "probability" };
  const column = time?.variables[time.surfaces[surface].variable];
  const unit = column?.unit ?? spec.unit;
  const declared = TEMPERATURE_UNIT.test(unit ?? "")
    ? "temperature"
    : spec.choice?.quantity ?? (spec.stages?.dryDays ? "rain" : "other");
  const named = quantityOfName(column?.name ?? model.surfaces[surface].name);
  const guessed = quantityOfName(spec.title) ?? (unit === "mm" ? "rain" : "other");
  const palette = named ?? (declared === "other" ? guessed : declared);
  return { name: column?.name ?? NAMES[declared], unit, palette };
}

/** How a slice of a grid is shown. */
export function styleOf(model: Model, { layer, surface }: Slice): MapStyle {
  const measure = measureOf(model, surface);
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
