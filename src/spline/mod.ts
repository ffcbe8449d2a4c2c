/** Thin plate smoothing splines: fitting, prediction and validation. It knows nothing of files. */
export { configureEngine, describeEngine } from "../linalg/mod.ts";
export { lowestOrder } from "./basis.ts";
export { checkJob, fitSplines, withRho } from "./fit.ts";
export { fittedErrors, type HeldOut, holdOut } from "./hold_out.ts";
export type * from "./job.ts";
export type * from "./model.ts";
export { hasErrors, type Prediction, type PredictOptions, Predictor } from "./predictor.ts";
export { backTransformValue, transformValue } from "./transformation.ts";
export { transformColumns, withinLimits } from "./variables.ts";
