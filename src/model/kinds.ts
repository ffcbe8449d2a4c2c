/** The kinds of model, and the functions that serve all of them. */
import type { Monitor } from "../base/progress.ts";
import type { Column, ErrorOptions, Prediction, PredictOptions } from "../spline/mod.ts";
import type { Estimator, Kind } from "./estimator.ts";
import { type Fit, jobOf, type Model, type State } from "./model.ts";
import type { Job, Spec } from "./spec.ts";
import { splineKind } from "./spline.ts";

const KINDS: Record<State["kind"], Kind> = { spline: splineKind };

/** The kind of model that a spec asks for. */
function kindFor(_spec: Spec): Kind {
  return KINDS.spline;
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
  return KINDS[model.state.kind].estimator(model);
}

/** One batch of points, for a caller that has no more. */
export function predictOnce(
  model: Model,
  columns: Column[],
  options: PredictOptions = {},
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
