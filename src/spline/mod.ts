/** Thin plate smoothing splines on arrays. It knows nothing of names, files or options. */
export { configureEngine, describeEngine } from "../linalg/mod.ts";
export { lowestOrder } from "./basis/basis.ts";
export { describeFault, type Fault, SplineError } from "./faults.ts";
export { checkOrder, memoryNeeded } from "./fit/checks.ts";
export { partByThinness } from "./fit/thin.ts";
export { withRho } from "./fit/with_rho.ts";
export { checkProblem, fitSplines } from "./fit_splines.ts";
export { MOST_KNOTS, selectKnots, suggestKnots } from "./knots/knots.ts";
export { networkOf, PointTree } from "./knots/neighbours.ts";
export type * from "./model.ts";
export { DEFAULT_PATCH_SIZE } from "./patches/patches.ts";
export { groupNumbers, type HeldOut, holdOut, type HoldOutRequest } from "./predict/hold_out.ts";
export { hasErrors, type PredictOptions, Predictor } from "./predict/predictor.ts";
export { holdOutAll } from "./predict/refits.ts";
export type { ErrorOptions } from "./predict/standard_errors.ts";
export type * from "./problem.ts";
export * from "./transformation.ts";
export { columnFor, pickColumns, transformColumns, withinLimits } from "./variables.ts";
export {
  finish,
  type Latent,
  type LocalSpread,
  type Needs,
  needsOf,
  type SplinePrediction,
} from "./predict/finish.ts";
