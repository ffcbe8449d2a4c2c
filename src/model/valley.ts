/** Valley depth as a covariate: cold air pools in low ground, and frost with it. */
import { rangeOf } from "../base/arrays.ts";
import { median } from "../base/summaries.ts";
import { withoutVariable } from "./place.ts";
import type { Job, Spec, Valley, Variable } from "./spec.ts";

/** The input that is the lowest ground nearby. A raster that is given for it is a DEM. */
export const VALLEY_FLOOR = "valley_floor";
/** The usual distance within which it is looked for. */
export const VALLEY_KILOMETRES = 10;

function rootOfHeight(elevation: number, floor: number): number {
  return Math.sqrt(Math.max(0, elevation - floor));
}

/** The covariate at some places, from their elevations as the input has them. */
export function valleyDepths(
  { toMetres, range: [low, high], median }: Valley,
  elevations: Float64Array,
  floors: Float64Array,
): Float64Array {
  return elevations.map((elevation, i) => {
    if (Number.isNaN(floors[i]) && !Number.isNaN(elevation)) return median;
    return Math.min(high, Math.max(low, rootOfHeight(elevation * toMetres, floors[i])));
  });
}

/** The variable and its values at the stations, which settle its bounds. */
export function valleyVariable(
  from: Pick<Valley, "kilometres" | "input" | "toMetres">,
  elevations: Float64Array,
  floors: Float64Array,
): [Variable, Float64Array] {
  const free = elevations.map((elevation, i) => rootOfHeight(elevation * from.toMetres, floors[i]));
  const valley = { ...from, range: rangeOf(free), median: median(free) };
  const variable: Variable = {
    label: "valley",
    expression: "valley",
    role: "covariate",
    source: "raster",
    valley,
  };
  return [variable, valleyDepths(valley, elevations, floors)];
}

/** A spec's valley depth, if it has that covariate. */
export function valleyOf({ variables }: Pick<Spec, "variables">): Valley | undefined {
  return variables.find(({ valley }) => valley)?.valley;
}

/** The job without that covariate. */
export function withoutValley(job: Job): Job {
  const valley = job.spec.variables.findIndex((variable) => variable.valley);
  return valley < 0 ? job : withoutVariable(job, valley);
}
