/**
 * What a model gives for each surface: its values, and their errors, quantiles and the like. Masks,
 * bounds, Slurm's parts and the writers loop over the layers, and know none of them by name.
 */
import type { PredictOptions, SplinePrediction, Transformation } from "../spline/mod.ts";

/** One thing that is given for each surface. */
export interface Layer {
  /** Its name in a {@link Prediction}. */
  key: string;
  /** What follows a surface's name in a column's or a file's: "se" or "q2.5". The values have none. */
  suffix: string;
  /** In NetCDF, with `{}` for the measure's name. */
  longName: string;
  /** In a figure: what follows the surface's name, and the legend's label if not the measure's. */
  heading?: string;
  label?: string;
  /** Omitted, the measure's own colours. */
  palette?: "error" | "probability";
  /** What its numbers are in: the measure's unit, the transformed scale, or no unit. */
  scale: "measure" | "transformed" | "factor" | "share";
  /** Its own bounds; or "clamp", for numbers that `--clamp` bounds as it does the values. */
  bounds?: [number, number] | "clamp";
  /** What CF adds to the measure's standard name. Omitted, the layer has no standard name. */
  cfModifier?: "" | "standard_error";
}

/** For each layer's key, an array for each surface that was asked for. */
export interface Prediction {
  values: Float64Array[];
  [key: string]: Float64Array[] | undefined;
}

/** A layer that only some kinds of model have. Its key is the switch that asks for it. */
interface ExtraLayer extends Omit<Layer, "key"> {
  help: string;
  /** For a model that lacks it. */
  refusal: string;
}

/** Each is an option of `grid` and `predict`, in every face. */
export const EXTRA_LAYERS = {
  probability: {
    help: "add the probability of a wet day",
    refusal:
      "the probability of a wet day: the model has no dry days; fit it with --censored or --dry-days",
    suffix: "wet",
    longName: "probability that {} is above 0",
    heading: "wet",
    label: "Probability",
    palette: "probability",
    scale: "share",
    bounds: [0, 1],
  },
} satisfies Record<string, ExtraLayer>;

/** The key of one of {@link EXTRA_LAYERS}. */
export type ExtraKey = keyof typeof EXTRA_LAYERS;

/** All of them. */
export const EXTRA_KEYS = Object.keys(EXTRA_LAYERS) as ExtraKey[];

/** The switches that ask for them. */
export type ExtraSwitches = Partial<Record<ExtraKey, boolean>>;

/** Of the extra layers that a kind `has`, those that are asked for. */
export function extraLayers(asked: ExtraSwitches, has: ExtraKey[]): Layer[] {
  return has.filter((key) => asked[key]).map((key) => ({ key, ...EXTRA_LAYERS[key] }));
}

/** Enough figures to drop what rounding adds to 100 × 0.07. */
const PERCENT_FIGURES = 12;

function percentOf(probability: number): number {
  return Number((100 * probability).toPrecision(PERCENT_FIGURES));
}

function quantileKey(probability: number): string {
  return `q${percentOf(probability)}`;
}

function errorLayer({ errors, interval }: PredictOptions, scale: Layer["scale"]): Layer {
  const common = { key: "errors", palette: "error", scale } as const;
  if (interval) {
    return {
      ...common,
      suffix: "ci95",
      longName: `${errors} half-width of the 95% interval of {}`,
      heading: `${errors} 95% interval`,
      label: scale === "factor" ? "Factor" : "Half-width",
    };
  }
  return {
    ...common,
    suffix: "se",
    longName: `${errors} standard error of {}`,
    heading: `${errors} error`,
    label: "Standard error",
    cfModifier: "standard_error",
  };
}

function quantileLayer(probability: number, scale: Layer["scale"]): Layer {
  const key = quantileKey(probability);
  const heading = `${percentOf(probability)}% quantile`;
  return { key, suffix: key, longName: `{} ${key}`, heading, scale, bounds: "clamp" };
}

/** The layers that every spline has: values, then errors, then quantiles. */
export function splineLayers(transformation: Transformation, options: PredictOptions): Layer[] {
  const isTransformed = options.backTransform === false && transformation !== "none";
  const scale = isTransformed ? "transformed" : "measure";
  const isFactor = options.interval && transformation === "log" && !isTransformed;
  return [
    { key: "values", suffix: "", longName: "{}", scale, bounds: "clamp", cfModifier: "" },
    ...options.errors ? [errorLayer(options, isFactor ? "factor" : scale)] : [],
    ...(options.quantiles ?? []).map((probability) => quantileLayer(probability, scale)),
  ];
}

/** What the engine gives, under the keys of {@link splineLayers}. */
export function byLayer(
  { values, errors, quantiles }: SplinePrediction,
  options: PredictOptions,
): Prediction {
  const prediction: Prediction = { values, errors };
  options.quantiles?.forEach((probability, q) => {
    const first = q * values.length;
    prediction[quantileKey(probability)] = quantiles!.slice(first, first + values.length);
  });
  return prediction;
}
