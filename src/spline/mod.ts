/** Thin plate smoothing splines: fitting, prediction and validation. It knows nothing of files. */
import type { Monitor } from "../monitor.ts";
import { fitWhole } from "./fit.ts";
import type { FitJob } from "./job.ts";
import type { Fit } from "./model.ts";
import { fitPatches, planeOf } from "./patches.ts";
import { planFit } from "./plan.ts";

export { configureEngine, describeEngine, largeArray, threadCount } from "../linalg/mod.ts";
export { lowestOrder } from "./basis.ts";
export { fittedErrors, type HeldOut, holdOut } from "./hold_out.ts";
export type * from "./job.ts";
export type * from "./model.ts";
export { hasErrors, type Prediction, type PredictOptions, Predictor } from "./predictor.ts";
export type { ErrorOptions } from "./standard_errors.ts";
export { backTransformValue, transformValue } from "./transformation.ts";
export { transformColumns, withinLimits } from "./variables.ts";
export { DEFAULT_PATCH_SIZE } from "./patches.ts";
export { withRho } from "./with_rho.ts";

export function fitSplines(job: FitJob, monitor?: Monitor): Fit {
  return job.patches === undefined ? fitWhole(job, monitor) : fitPatches(job, monitor);
}

/** Throws what a fit would refuse, without the costly work. */
export function checkJob(job: FitJob): void {
  if (job.patches === undefined) planFit(job);
  else planeOf(job);
}
