/** What a model's layers are called in a figure, and which colours suit them. */
import { quantityOfName } from "../assess/automatic/quantity.ts";
import type { MapStyle, Palette } from "../formats/figure/figure.ts";
import { withUnit } from "../formats/figure/maps.ts";
import type { CalculatorOptions } from "../model/estimator.ts";
import type { Layer } from "../model/layers.ts";
import type { Model } from "../model/model.ts";
import { scaledInput } from "../model/place.ts";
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
    : spec.choice?.quantity ?? (spec.dryDays ? "rain" : "other");
  const named = quantityOfName(column?.name ?? model.surfaces[surface].name);
  const guessed = quantityOfName(spec.title) ?? (unit === "mm" ? "rain" : "other");
  const palette = named ?? (declared === "other" ? guessed : declared);
  return { name: column?.name ?? NAMES[declared], unit, palette };
}

/** How a layer of a grid is shown. */
export function lookOf(
  model: Model,
  options: CalculatorOptions,
  { kind, surface, suffix }: Pick<Layer, "kind" | "surface" | "suffix">,
): MapStyle {
  const { transformation } = model.spec;
  const { name, unit, palette } = measureOf(model, surface);
  const title = model.surfaces[surface].name;
  const isTransformed = options.backTransform === false && transformation !== "none";
  const scaled = (label: string): string =>
    isTransformed ? `${label}, ${transformation} scale` : withUnit(label, unit);
  if (kind === "values") return { title, palette, label: scaled(name) };
  if (kind === "quantiles") {
    return { title: `${title}, ${suffix.slice(1)}% quantile`, palette, label: scaled(name) };
  }
  if (kind === "probability") {
    return { title: `${title}, wet`, palette: "probability", label: "Probability" };
  }
  const isFactor = options.interval && transformation === "log" && !isTransformed;
  const label = isFactor ? "Factor" : scaled(options.interval ? "Half-width" : "Standard error");
  const what = options.interval ? "95% interval" : "error";
  return { title: `${title}, ${options.errors} ${what}`, palette: "error", label };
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
