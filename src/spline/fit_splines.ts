/** The way into the engine: one fit, or patches. */
import type { Monitor } from "../base/progress.ts";
import { fitWhole } from "./fit/fit.ts";
import { planFit } from "./fit/plan.ts";
import type { SplineFit } from "./model.ts";
import { fitPatches, planeOf } from "./patches/patches.ts";
import type { Problem } from "./problem.ts";

/** Fits every surface of a problem. */
export function fitSplines(job: Problem, monitor?: Monitor): SplineFit {
  return job.patches === undefined ? fitWhole(job, monitor) : fitPatches(job, monitor);
}

/** Throws what a fit would refuse, without the costly work. */
export function checkProblem(job: Problem): void {
  if (job.patches === undefined) planFit(job);
  else planeOf(job);
}
