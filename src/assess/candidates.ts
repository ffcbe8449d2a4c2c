/** The models that are worth trying on a job's data. */
import { standardDeviation } from "../base/summaries.ts";
import type { SurfaceData } from "../data/stations.ts";
import { withAnomalyScale } from "../model/anomalies.ts";
import { standingChoice } from "../model/history/entries.ts";
import { heightVariables, horizontalOf, settlePlace, withoutVariable } from "../model/place.ts";
import { withoutRainParts } from "../model/rain.ts";
import type { Elevation, Job, Spec, Variable } from "../model/spec.ts";
import { withoutValley } from "../model/valley.ts";
import { lowestOrder, type Smoothing, type Transformation } from "../spline/mod.ts";
import { countSplineVariables, transformColumns, withinLimits } from "../spline/variables.ts";

/** One way to model the data. */
export interface Candidate {
  elevation: "none" | "covariate" | "spline";
  order: number;
  transformation: Transformation;
  /** For a spline variable, what its values, after any transform of their own, are divided by. */
  divisor?: number;
  /** Set for a model with ingredients that the candidates lack. */
  kind?: "automatic" | "linear";
}

function allowedTransformations(job: Job): Transformation[] {
  if (job.spec.transformation === "occurrence") return ["occurrence"];
  const hasNegative = job.stations.surfaces.some(({ values, flags }, s) => {
    const inside = withinLimits(job.spec.variables, job.stations.columns, s);
    return values.some((value, point) => value < 0 && inside[point] && !flags?.[point]);
  });
  // Under a transformation a negative value is missing; without one it would become data.
  if (hasNegative && job.spec.transformation === "none") return ["none"];
  return [...new Set<Transformation>(["none", "sqrt", job.spec.transformation])];
}

/** Simplest first. Variables that owe nothing to elevation keep their roles. */
export function listCandidates(job: Job): Candidate[] {
  const { elevation } = job.spec;
  const others = countSplineVariables(
    job.spec.variables.filter((_, v) => v !== elevation?.variable),
  );
  const roles = elevation ? ["none", "covariate", "spline"] as const : ["none"] as const;
  const transformations = allowedTransformations(job);
  return roles.flatMap((role) => {
    const lowest = Math.max(2, lowestOrder(others + (role === "spline" ? 1 : 0)));
    return [lowest, lowest + 1].flatMap((order) =>
      transformations.map((transformation) => ({ elevation: role, order, transformation }))
    );
  });
}

/** The candidate that a spec is. */
export function candidateOf(spec: Spec): Candidate {
  const { order, transformation, variables, elevation } = spec;
  const kind = standingChoice(spec.history)
    ? "automatic"
    : spec.kernel === "linear"
    ? "linear"
    : undefined;
  return {
    ...kind && { kind },
    elevation: elevation ? variables[elevation.variable].role : "none",
    order,
    transformation,
  };
}

/** The job without what the automatic model added to it. */
function withoutChoices(job: Job): Job {
  const { spec, stations } = withoutValley(job);
  const variables = spec.variables.map((variable, v) =>
    spec.position.variables.includes(v) ? { ...variable, transform: undefined } : variable
  );
  const plain = { ...withoutRainParts(spec), poolRho: undefined, localErrors: undefined };
  return { spec: { ...plain, variables, smoothing: [{ method: "gcv" }] }, stations };
}

/** What the candidates vary: a thin plate, with elevation once. */
export function plainJob(asked: Job): Job {
  const job = standingChoice(asked.spec.history) ? withoutChoices(asked) : asked;
  if (job.spec.kernel !== "linear") return job;
  const [first, second] = heightVariables(job.spec);
  const { spec, stations } = second ? withoutVariable(job, first.variable) : job;
  return { spec: { ...withAnomalyScale(spec, undefined), kernel: undefined }, stations };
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
  if (transform.kind === "power") {
    const b = transform.b * divisor ** (1 / transform.a);
    return { ...variable, transform: { ...transform, b } };
  }
  return { ...variable, transform: { ...transform, a: transform.a / divisor } };
}

/** Where the search starts: elevation with half the spread of position, whatever their units. */
export function firstDivisor(job: Job, elevation: Elevation): number {
  const variables = job.spec.variables.with(
    elevation.variable,
    unscaled(job.spec.variables[elevation.variable]),
  );
  const inside = withinLimits(variables, job.stations.columns);
  const spreads = transformColumns(variables, job.stations.columns)
    .map((values) => standardDeviation(values.filter((_, point) => inside[point])));
  const position = Math.max(...horizontalOf(job.spec).map((v) => spreads[v]));
  const height = spreads[elevation.variable];
  return position > 0 && height > 0 ? 2 * height / position : 1;
}

/** A fixed rho, signal or error belongs to one model, so candidates choose theirs by GCV. */
export function candidateJob({ spec, stations }: Job, candidate: Candidate): Job {
  const { order, transformation, divisor = 1, elevation: role } = candidate;
  const height = spec.elevation?.variable;
  // Valley depth is made from elevation, and goes with it.
  const isKept = (_: unknown, v: number): boolean =>
    role !== "none" || (v !== height && !spec.variables[v].valley);
  const variables = spec.variables.map((variable, v) => {
    if (v !== height || role === "none") return variable;
    const moved = { ...variable, role };
    return role === "spline" ? dividedBy(unscaled(moved), divisor) : moved;
  }).filter(isKept);
  const columns = stations.columns.filter(isKept);
  const withoutNegatives = (surface: SurfaceData): SurfaceData => {
    return { ...surface, values: surface.values.map((value) => value < 0 ? NaN : value) };
  };
  const surfaces = spec.transformation === "none"
    ? stations.surfaces
    : stations.surfaces.map(withoutNegatives);
  const smoothing = spec.smoothing.map(({ method }): Smoothing => ({
    method: method === "gml" ? "gml" : "gcv",
  }));
  const suited = transformation === "sqrt" ? spec : withoutRainParts(spec);
  const draft = { ...suited, variables, order, transformation, smoothing };
  return {
    spec: settlePlace(draft, columns, role === "none" ? -1 : height),
    stations: { ...stations, columns, surfaces },
  };
}
