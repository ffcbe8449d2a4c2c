/** The kinds of model, and the functions that serve all of them. */
import type { Monitor } from "../base/progress.ts";
import type { Column, ErrorOptions, Prediction } from "../spline/mod.ts";
import { anomalyKind } from "./anomalies.ts";
import { clamp } from "./clamp.ts";
import {
  adjusted,
  type Calculator,
  type CalculatorOptions,
  type Estimator,
  type Kind,
} from "./estimator.ts";
import { type Fit, jobOf, type Model, type State } from "./model.ts";
import { rainKind } from "./rain.ts";
import type { Job, Spec } from "./spec.ts";
import { splineKind } from "./spline.ts";

const KINDS: Record<State["kind"], Kind> = {
  spline: splineKind,
  anomalies: anomalyKind,
  rain: rainKind,
};

/** The kind of model that a spec asks for. */
function kindFor({ dryDays, anomalies }: Spec): Kind {
  if (dryDays) return KINDS.rain;
  return anomalies ? KINDS.anomalies : KINDS.spline;
}

/** Throws what a fit would refuse, without the costly work. */
export function checkJob(job: Job): void {
  kindFor(job.spec).check(job);
}

/** Fits whichever kind of model the job describes. */
export function fitJob(job: Job, monitor?: Monitor): Fit {
  return kindFor(job.spec).fit(jobOf(job), monitor);
}

/** A model's behaviour. */
export function estimatorOf(model: Model): Estimator {
  const estimator = KINDS[model.state.kind].estimator(model);
  const calculator = (options: CalculatorOptions = {}): Calculator => {
    const own = estimator.calculator(options);
    return options.clamp ? adjusted(own, (prediction) => clamp(prediction, options.clamp!)) : own;
  };
  return { ...estimator, calculator };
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

/** The job as one plain spline for each surface. */
export function withOneStage({ spec, stations }: Job): Job {
  return { spec: { ...spec, anomalies: undefined, dryDays: undefined }, stations };
}
