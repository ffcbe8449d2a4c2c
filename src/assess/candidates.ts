/** The models that are worth trying on a job's data. */
import { standardDeviation } from "../base/summaries.ts";
import {
  type FitJob,
  lowestOrder,
  type Smoothing,
  type Transformation,
  type Variable,
} from "../spline/mod.ts";
import { countSplineVariables, transformColumns, withinLimits } from "../spline/variables.ts";
import { type Elevation, findPosition } from "./roles.ts";

export interface Candidate {
  elevation: "none" | "covariate" | "spline";
  order: number;
  transformation: Transformation;
  /** For a spline variable, what its values, after any transform of their own, are divided by. */
  divisor?: number;
}

function allowedTransformations(job: FitJob): Transformation[] {
  if (job.transformation === "occurrence") return ["occurrence"];
  const hasNegative = job.surfaces.some(({ values, flags }, s) => {
    const inside = withinLimits(job.variables, job.columns, s);
    return values.some((value, point) => value < 0 && inside[point] && !flags?.[point]);
  });
  // Under a transformation a negative value is missing; without one it would become data.
  if (hasNegative && job.transformation === "none") return ["none"];
  return [...new Set<Transformation>(["none", "sqrt", job.transformation])];
}

/** Simplest first. Variables other than elevation keep their roles. */
export function listCandidates(job: FitJob, elevation?: Elevation): Candidate[] {
  const others = countSplineVariables(job.variables.filter((_, v) => v !== elevation?.variable));
  const roles = elevation ? ["none", "covariate", "spline"] as const : ["none"] as const;
  const transformations = allowedTransformations(job);
  return roles.flatMap((role) => {
    const lowest = Math.max(2, lowestOrder(others + +(role === "spline")));
    return [lowest, lowest + 1].flatMap((order) =>
      transformations.map((transformation) => ({ elevation: role, order, transformation }))
    );
  });
}

export function candidateOf(job: FitJob, elevation?: Elevation): Candidate {
  const { order, transformation, variables } = job;
  return {
    elevation: elevation ? variables[elevation.variable].role : "none",
    order,
    transformation,
  };
}

/** The variable without a scale of its own, where that is all its transform is. */
function unscaled({ transform, ...variable }: Variable): Variable {
  return !transform || ["divide", "multiply"].includes(transform.kind)
    ? variable
    : { ...variable, transform };
}

function dividedBy(variable: Variable, divisor: number): Variable {
  const { transform } = variable;
  if (!transform) return { ...variable, transform: { kind: "divide", a: divisor } };
  return {
    ...variable,
    transform: transform.kind === "power"
      ? { ...transform, b: transform.b * divisor ** (1 / transform.a) }
      : { ...transform, a: transform.a / divisor },
  };
}

/** Where the search starts: elevation with half the spread of position, whatever their units. */
export function firstDivisor(job: FitJob, elevation: Elevation): number {
  const variables = job.variables.with(
    elevation.variable,
    unscaled(job.variables[elevation.variable]),
  );
  const inside = withinLimits(variables, job.columns);
  const spreads = transformColumns(variables, job.columns)
    .map((values) => standardDeviation(values.filter((_, point) => inside[point])));
  const position = Math.max(...findPosition(job, elevation).map((v) => spreads[v]));
  return position > 0 && spreads[elevation.variable] > 0
    ? 2 * spreads[elevation.variable] / position
    : 1;
}

/** A fixed rho, signal or error belongs to one model, so candidates choose theirs by GCV. */
export function candidateJob(job: FitJob, candidate: Candidate, elevation?: Elevation): FitJob {
  const { order, transformation, divisor = 1 } = candidate;
  const kept = job.variables.flatMap((variable, v) => {
    const column = job.columns[v];
    if (v !== elevation?.variable) return [{ variable, column }];
    if (candidate.elevation === "none") return [];
    const moved = { ...variable, role: candidate.elevation };
    return [{
      variable: moved.role === "spline" ? dividedBy(unscaled(moved), divisor) : moved,
      column,
    }];
  });
  const surfaces = job.surfaces.map((surface) => ({
    ...surface,
    values: job.transformation === "none"
      ? surface.values
      : surface.values.map((value) => value < 0 ? NaN : value),
    smoothing: { method: surface.smoothing.method === "gml" ? "gml" : "gcv" } satisfies Smoothing,
  }));
  return {
    ...job,
    ...{ order, transformation, surfaces },
    variables: kept.map(({ variable }) => variable),
    columns: kept.map(({ column }) => column),
  };
}
