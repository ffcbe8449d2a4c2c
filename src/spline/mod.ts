/** Thin plate smoothing splines: fitting, prediction and validation. It knows nothing of files. */
import type { Monitor } from "../base/progress.ts";
import { fitWhole } from "./fit/fit.ts";
import { planFit } from "./fit/plan.ts";
import type { FitJob } from "./job.ts";
import type { Fit } from "./model.ts";
import { fitPatches, planeOf } from "./patches/patches.ts";

export { configureEngine, describeEngine, largeArray, threadCount } from "../linalg/mod.ts";
export { lowestOrder } from "./basis/basis.ts";
export { fittedErrors, type HeldOut, holdOut } from "./predict/hold_out.ts";
export type * from "./job.ts";
export type * from "./model.ts";
export { hasErrors, type Prediction, type PredictOptions, Predictor } from "./predict/predictor.ts";
export type { ErrorOptions } from "./predict/standard_errors.ts";
export { backTransformValue, transformValue } from "./transformation.ts";
export { transformColumns, withinLimits } from "./variables.ts";
export { DEFAULT_PATCH_SIZE } from "./patches/patches.ts";
export { withRho } from "./fit/with_rho.ts";

export function fitSplines(job: FitJob, monitor?: Monitor): Fit {
  return job.patches === undefined ? fitWhole(job, monitor) : fitPatches(job, monitor);
}

/** Throws what a fit would refuse, without the costly work. */
export function checkJob(job: FitJob): void {
  if (job.patches === undefined) planFit(job);
  else planeOf(job);
}
