/** Surfaces with too few points to fit, which need not stop the others. */
import { countMonomials } from "../basis/basis.ts";
import { SplineError } from "../faults.ts";
import type { Problem } from "../problem.ts";
import { transformValue } from "../transformation.ts";
import { countSplineVariables, withinLimits } from "../variables.ts";
import { planFit } from "./plan.ts";

/** With fewer points than this for each term, they may well lie in a line or at one height. */
const POINTS_A_TERM = 5;
const THIN_FAULTS = ["too-few", "constant", "dependent", "flat"];

/** The problem with only some of its surfaces. */
export function problemOfSome(job: Problem, kept: number[]): Problem {
  const only = <T>(all: T[]): T[] => kept.map((s) => all[s]);
  const columns = job.columns.map((column) => Array.isArray(column) ? only(column) : column);
  return { ...job, columns, surfaces: only(job.surfaces) };
}

/** For each surface, how many values a fit would use. */
function countPointsUsed({ variables, columns, surfaces, transformation }: Problem): number[] {
  const isShared = variables.every(({ perSurface }) => !perSurface);
  const shared = isShared ? withinLimits(variables, columns) : undefined;
  return surfaces.map(({ values, flags }, s) => {
    const inside = shared ?? withinLimits(variables, columns, s);
    let count = 0;
    for (let i = 0; i < values.length; i++) {
      const value = transformValue(transformation, values[i]);
      if (inside[i] && !flags?.[i] && !Number.isNaN(value)) count++;
    }
    return count;
  });
}

function isDegenerate(job: Problem): boolean {
  try {
    planFit({ ...job, patches: undefined });
    return false;
  } catch (error) {
    if (!(error instanceof SplineError)) throw error;
    return THIN_FAULTS.includes(error.fault.code);
  }
}

/** The surfaces that can be fitted; and the others, each with how many points it has. */
export function partByThinness(job: Problem): { kept: number[]; thin: Map<number, number> } {
  const dimensions = countSplineVariables(job.variables);
  const terms = countMonomials(dimensions, job.order) + job.variables.length - dimensions;
  const counts = countPointsUsed(job);
  const isThin = (count: number, s: number): boolean =>
    count <= terms || (count < POINTS_A_TERM * terms && isDegenerate(problemOfSome(job, [s])));
  const thin = new Map([...counts.entries()].filter(([s, count]) => isThin(count, s)));
  return { kept: [...counts.keys()].filter((s) => !thin.has(s)), thin };
}
