/** The kinds of model, and the functions that serve all of them. */
import { InputError } from "../base/errors.ts";
import type { Monitor } from "../base/progress.ts";
import type { Column, ErrorOptions } from "../spline/mod.ts";
import { anomalyKind } from "./anomalies.ts";
import { backgroundKind } from "./background.ts";
import { withoutBackground } from "./background_variable.ts";
import { calibrationOf } from "./calibrate.ts";
import { censoredKind } from "./censored.ts";
import { clampLayers, maskLayers } from "./clamp.ts";
import {
  adjusted,
  type Calculator,
  type CalculatorOptions,
  type Estimator,
  type Kind,
  type KindDescription,
} from "./estimator.ts";
import type { Prediction } from "./layers.ts";
import { withLocalErrors } from "./local_errors.ts";
import { type Fit, jobOf, type Model } from "./model.ts";
import { rainKind } from "./rain.ts";
import type { Job, Spec } from "./spec.ts";
import { splineKind } from "./spline.ts";

/** A job is of the first kind that it asks for. */
export const KINDS = [censoredKind, backgroundKind, rainKind, anomalyKind, splineKind];

/** The state of a model of any kind, which the newest stored format must hold. */
export type AnyState = ReturnType<typeof KINDS[number]["fit"]>["state"];

function kindFor(spec: Spec): Kind {
  return KINDS.find((kind) => kind.isAskedBy(spec))!;
}

/** What a spec's kind says of it. */
export function describeKind(spec: Spec): KindDescription {
  return kindFor(spec).describe(spec);
}

/** Why a model will not serve a `purpose` that needs one spline for each surface, if it will not. */
export function stagesRefusal({ spec }: Model, purpose: string): string | undefined {
  const { stages } = describeKind(spec);
  return stages && `Cannot ${purpose}: the model has two stages, ${stages.names}. ` +
      "Keep it as a .model, or fit it with one";
}

/** Refuses such a model. */
export function checkOneStage(model: Model, purpose: string): void {
  const refusal = stagesRefusal(model, purpose);
  if (refusal) throw new InputError(refusal);
}

/** Throws what a fit would refuse, without the costly work. */
export function checkJob(job: Job): void {
  kindFor(job.spec).check(job);
}

/** Fits whichever kind of model the job describes. */
export function fitJob(job: Job, monitor?: Monitor): Fit {
  return calibrated(kindFor(job.spec).fit(jobOf(job), monitor), monitor);
}

function kindEstimator(model: Model): Estimator {
  return KINDS.find(({ name }) => name === model.state.kind)!.estimator(model);
}

/** The fit with its local errors, if its spec asks for them. */
export function calibrated(fit: Fit, monitor?: Monitor): Fit {
  const calibration = fit.spec.localErrors && calibrationOf(fit, kindEstimator(fit), monitor);
  return calibration ? { ...fit, calibration } : fit;
}

/** A model's behaviour. Every layer that it gives is bounded and masked here. */
export function estimatorOf(model: Model): Estimator {
  const plain = kindEstimator(model);
  const own = model.calibration ? withLocalErrors(plain, model) : plain;
  const calculator = (options: CalculatorOptions = {}): Calculator => {
    const layers = own.layers(options);
    return adjusted(own.calculator(options), (prediction) => {
      clampLayers(prediction, layers, options.clamp);
      // A missing input blanks every layer by itself.
      if (options.maxErrors) maskLayers(prediction, layers);
      return prediction;
    });
  };
  return { ...own, calculator };
}

/** One batch of points, for a caller that has no more. */
export function predictOnce(
  model: Model,
  columns: Column[],
  options: CalculatorOptions = {},
  relativeVariances?: (Float64Array | undefined)[],
): Prediction {
  using calculator = estimatorOf(model).calculator(options);
  return calculator.predict(columns, relativeVariances);
}

/** For each surface, the model standard error at every station within the limits, transformed. */
export function fittedErrors(fit: Fit, { anusplinErrors }: ErrorOptions = {}): Float64Array[] {
  const options = { errors: "model", backTransform: false, exact: true, anusplinErrors } as const;
  return predictOnce(fit, fit.stations.columns, options).errors!;
}

/** The job as one plain spline for each surface, with its own errors. */
export function withOneStage(job: Job): Job {
  const { spec, stations } = withoutBackground(job);
  return { spec: { ...spec, stages: undefined, localErrors: undefined }, stations };
}
