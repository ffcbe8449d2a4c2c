/** From a surface's mean and errors on the transformed scale, to what was asked for. */
import { largeArray } from "../../linalg/mod.ts";
import { SplineError } from "../faults.ts";
import type { Transformation } from "../problem.ts";
import { backTransformError, backTransformValue, normalQuantile } from "../transformation.ts";

/** What to give at each point. */
export interface ResultOptions {
  errors?: "model" | "prediction";
  /** Gives the errors as 95% intervals. */
  interval?: boolean;
  /** Probabilities, at which to give the quantiles of a new observation. */
  quantiles?: number[];
  /** On by default. */
  backTransform?: boolean;
  /** On by default. */
  biasCorrection?: boolean;
  /** Corrects for bias by the whole prediction variance, not by the noise alone. */
  fullCorrection?: boolean;
  /** For each wanted surface, the standard error (transformed) above which a point gets NaN. */
  maxErrors?: number[];
}

/** An array for each wanted surface. */
export interface SplinePrediction {
  values: Float64Array[];
  errors?: Float64Array[];
  /** The surfaces at the first probability, then at the second, and so on. */
  quantiles?: Float64Array[];
}

/** Which standard errors to work out. */
export interface Needs {
  model: boolean;
  prediction: boolean;
}

/** On the transformed scale; an array for each wanted surface. */
export interface Latent {
  values: Float64Array[];
  model?: Float64Array[];
  prediction?: Float64Array[];
}

/** How the errors at one batch of points differ from the model's own. Each list has one for each wanted surface. */
export interface LocalSpread {
  /** What each point's standard errors are multiplied by. */
  factors: Float64Array[];
  /** The distribution of an error, in those standard errors. */
  shapes: { quantile(probability: number): number }[];
}

function transformationFor(
  { backTransform }: ResultOptions,
  fitted: Transformation,
): Transformation {
  return backTransform === false ? "none" : fitted;
}

function correctsFully(options: ResultOptions, fitted: Transformation): boolean {
  const isCurved = ["sqrt", "log"].includes(transformationFor(options, fitted));
  return isCurved && options.biasCorrection !== false && options.fullCorrection === true;
}

/** Refuses what a transformation cannot give. */
export function needsOf(options: ResultOptions, fitted: Transformation): Needs {
  const { errors, maxErrors, quantiles = [] } = options;
  if ((errors || quantiles.length > 0) && transformationFor(options, fitted) === "occurrence") {
    throw new SplineError({ code: "occurrence", wanted: errors ? "errors" : "quantiles" });
  }
  return {
    model: errors === "model" || (!errors && maxErrors !== undefined),
    prediction: errors === "prediction" || quantiles.length > 0 || correctsFully(options, fitted),
  };
}

/** A quantile passes through an increasing function as it is, so there is no bias to correct. */
function quantilesOf(
  { values, prediction }: Latent,
  probability: number,
  transformation: Transformation,
  local?: LocalSpread,
): Float64Array[] {
  const normal = normalQuantile(probability);
  return values.map((mean, s) => {
    const deviations = local?.shapes[s].quantile(probability) ?? normal;
    const factors = local?.factors[s];
    const layer = largeArray(mean.length);
    for (let i = 0; i < layer.length; i++) {
      const error = factors ? factors[i] * prediction![s][i] : prediction![s][i];
      layer[i] = backTransformValue(transformation, mean[i] + deviations * error, 0);
    }
    return layer;
  });
}

/**
 * It writes over the latent arrays. `noiseVariances` has one for each of their surfaces.
 * A `local` spread changes the errors and quantiles, and never the values.
 */
export function finish(
  latent: Latent,
  fitted: Transformation,
  noiseVariances: number[],
  options: ResultOptions,
  local?: LocalSpread,
): SplinePrediction {
  const { errors: kind, maxErrors, quantiles: probabilities = [], interval = false } = options;
  const { values } = latent;
  const transformation = transformationFor(options, fitted);
  const errors = kind === "prediction" ? latent.prediction : latent.model;
  maxErrors?.forEach((most, s) => {
    errors![s].forEach((error, i) => {
      if (error * (local?.factors[s][i] ?? 1) > most) values[s][i] = errors![s][i] = NaN;
    });
  });
  const quantiles = probabilities.flatMap((each) =>
    quantilesOf(latent, each, transformation, local)
  );
  const isFull = correctsFully(options, fitted);
  values.forEach((surface, s) => {
    if (transformation === "none" && !interval && !(local && kind)) return;
    const factors = local?.factors[s];
    const spread = kind && errors![s];
    const whole = isFull ? latent.prediction![s] : undefined;
    const noise = options.biasCorrection === false ? 0 : noiseVariances[s];
    for (let i = 0; i < surface.length; i++) {
      const variance = whole ? whole[i] * whole[i] : noise;
      if (spread) {
        const error = factors ? factors[i] * spread[i] : spread[i];
        spread[i] = backTransformError(transformation, surface[i], error, interval);
      }
      surface[i] = backTransformValue(transformation, surface[i], variance);
    }
  });
  return { values, ...kind && { errors }, ...quantiles.length > 0 && { quantiles } };
}
