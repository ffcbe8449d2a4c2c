/** The variable that is a gridded estimate of the values, and no term of the spline. */
import { sumOf } from "../base/arrays.ts";
import { type Column, columnFor, type Problem, transformValue } from "../spline/mod.ts";
import { type Job, problemOf, type Spec } from "./spec.ts";

/** A reanalysis's rain may be a little below 0, which is 0. Anything lower is a code for no value. */
const LEAST_ESTIMATE = -0.5;

/** The variable that is the background; -1 if there is none. */
export function backgroundOf({ variables }: Spec): number {
  return variables.findIndex(({ isBackground }) => isBackground);
}

/** The job of the spline alone. */
export function withoutBackground(job: Job): Job {
  const v = backgroundOf(job.spec);
  if (v < 0) return job;
  const { spec, stations } = job;
  const { elevation, ranges } = spec;
  const shifted = elevation && elevation.variable > v &&
    { elevation: { ...elevation, variable: elevation.variable - 1 } };
  return {
    spec: {
      ...spec,
      ...shifted,
      variables: spec.variables.toSpliced(v, 1),
      ranges: ranges?.toSpliced(v, 1),
    },
    stations: { ...stations, columns: stations.columns.toSpliced(v, 1) },
  };
}

/** One surface's background, on the scale of the fit. `s` counts among the columns' surfaces. */
export function estimatesOf(spec: Spec, columns: Column[], s: number): Float64Array {
  const isRoot = spec.transformation === "sqrt";
  return columnFor(columns[backgroundOf(spec)], s).map((value) =>
    transformValue(spec.transformation, isRoot && value < 0 && value > LEAST_ESTIMATE ? 0 : value)
  );
}

/** The job as the engine would take it, with no value where any background has none. */
export function splineProblemOf(job: Job): Problem {
  const { spec, stations } = job;
  if (backgroundOf(spec) < 0) return problemOf(job);
  const surfaces = stations.surfaces.map((surface, s) => {
    const estimates = estimatesOf(spec, stations.columns, s);
    return {
      ...surface,
      values: surface.values.map((value, site) => Number.isNaN(estimates[site]) ? NaN : value),
    };
  });
  return problemOf(withoutBackground({ spec, stations: { ...stations, surfaces } }));
}

/** How many values are lost because their estimate is a number that the transformation cannot take. */
export function countUnusable({ spec, stations: { columns, surfaces } }: Job): number {
  return sumOf(surfaces.map(({ values }, s) => {
    const given = columnFor(columns[backgroundOf(spec)], s);
    const estimates = estimatesOf(spec, columns, s);
    return values.filter((value, i) =>
      !Number.isNaN(value + given[i]) && Number.isNaN(estimates[i])
    ).length;
  }));
}
