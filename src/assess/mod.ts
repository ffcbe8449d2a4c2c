/** Judging fits and data: residuals, validation, comparison of models, screening and advice. */
export { advise, warnOfRoughFit } from "./advice.ts";
export type { Candidate } from "./candidates.ts";
export {
  compareModels,
  type CompareOptions,
  type Comparison,
  type RankedModel,
} from "./comparison.ts";
export { adviseOnCoverage } from "./coverage.ts";
export type { Terrain } from "./diagnosis.ts";
export type { Explanation } from "./explanations.ts";
export type { Slip } from "./slips.ts";
export type { HoldOutOptions, Scheme } from "./groups.ts";
export { refineKnots } from "./refinement.ts";
export {
  DEFAULT_THRESHOLD,
  type FlaggedValue,
  type Screening,
  type ScreenOptions,
  screenValues,
  type Suspect,
} from "./screening.ts";
export { type Score, type SurfaceScore, validateFit, type Validation } from "./validation.ts";
