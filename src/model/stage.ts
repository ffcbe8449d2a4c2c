/** The spline fits that a model of several stages is made of. */
import { pick, rangeOf } from "../base/arrays.ts";
import { report } from "../base/progress.ts";
import { type SurfaceData, withFlags } from "../data/stations.ts";
import { sitesOf, usedValues } from "../spline/fit/plan.ts";
import {
  type HeldOut,
  type HoldOutRequest,
  partByThinness,
  pickColumns,
  type SplineModel,
  type SurfaceSummary,
} from "../spline/mod.ts";
import type { Patch } from "../spline/spline.ts";
import { splineProblemOf } from "./background_variable.ts";
import type { HeldValues, Kind } from "./estimator.ts";
import type { Fit } from "./model.ts";
import { type Job, onlySurfaces, problemOf, type Spec, type Variable } from "./spec.ts";
import { leaveStationsOut, splineOf } from "./spline.ts";

/** One spline fit of a model that has several. Its surfaces are fitted as they are, untransformed. */
export interface Stage {
  surfaces: SurfaceSummary[];
  patches: Patch[];
}

/** A stage's job: other surfaces at the same stations, fitted as they are. */
export function stageJob(
  { spec, stations }: Job,
  surfaces: SurfaceData[],
  variables = spec.variables,
): Job {
  const smoothing = surfaces.length === stations.surfaces.length
    ? spec.smoothing
    : spec.smoothing.slice(0, 1);
  const plain = {
    stages: undefined,
    time: undefined,
    unbiased: undefined,
    localErrors: undefined,
    transformation: "none",
  } as const;
  return {
    spec: { ...spec, ...plain, variables, smoothing },
    stations: { ...stations, surfaces },
  };
}

/** What is kept of a stage's fit. */
export function stageOf(fit: Fit): Stage {
  return {
    surfaces: fit.surfaces.map(({ name: _, measure: __, step: ___, ...summary }) => summary),
    patches: splineOf(fit).patches,
  };
}

/** The range of the values that a stage used, in their own units. Its `data` are NaN for the rest. */
export function usedRange({ values }: SurfaceData, data: Float64Array): SurfaceSummary["range"] {
  return rangeOf(values.filter((_, site) => !Number.isNaN(data[site])));
}

/** A stage as the engine takes it. */
export function splineOfStage(stage: Stage, { order }: Spec, variables: Variable[]): SplineModel {
  return { ...stage, variables, order, transformation: "none" };
}

/** A stage's values as predicted with each station left out in turn. `job` is the one that it was fitted to. */
export function leaveOutOfStage(stage: Stage, job: Job, options?: HoldOutRequest): HeldOut[] {
  const problem = problemOf(job);
  const results = problem.surfaces.map((_, s) => ({
    data: usedValues(problem, s, sitesOf(problem, s)),
  }));
  const fit = { ...splineOfStage(stage, job.spec, job.spec.variables), job: problem, results };
  return leaveStationsOut(fit, job.stations, options);
}

/** The job without a group's values, and without any surfaces that this leaves too thin. */
function jobWithout({ spec, stations }: Job, group: number[]): { job: Job; kept: number[] } {
  const flags = stations.surfaces.map((surface) => {
    const own = surface.flags?.slice() ?? new Uint8Array(stations.ids.length);
    for (const site of group) own[site] = 1;
    return own;
  });
  const job = { spec, stations: withFlags(stations, flags) };
  const { kept } = partByThinness(splineProblemOf(job));
  // With nothing left, the fit says why.
  return { job: kept.length > 0 ? onlySurfaces(job, kept) : job, kept };
}

/** Holds each group out of every stage, by fitting the whole model again without it. */
export function holdOutByFits(
  fit: Fit,
  groups: number[][],
  kind: Kind,
  { anusplinErrors, monitor }: HoldOutRequest = {},
): HeldValues[] {
  const blank = (): Float64Array => new Float64Array(fit.stations.ids.length).fill(NaN);
  const hasChances = fit.spec.stages?.dryDays === true;
  const held = fit.results.map(() => ({
    values: blank(),
    errors: blank(),
    original: blank(),
    ...hasChances && { chances: blank() },
  }));
  groups.forEach((group, g) => {
    report(monitor, "Holding out", g / groups.length);
    const { job, kept } = jobWithout(fit, group);
    const rest = kind.estimator(kind.fit(job, { signal: monitor?.signal }));
    const columns = pickColumns(job.stations.columns, group);
    const weights = job.stations.surfaces.map(({ variances }) =>
      variances && pick(variances, group)
    );
    using transformed = rest.calculator({
      errors: "prediction",
      backTransform: false,
      exact: true,
      anusplinErrors,
    });
    using original = rest.calculator({ exact: true, probability: hasChances });
    const { values, errors } = transformed.predict(columns, weights);
    const { values: amounts, probability } = original.predict(columns);
    const found = { values, errors: errors!, original: amounts, chances: probability! };
    kept.forEach((s, k) => {
      const { data } = fit.results[s];
      for (const key of Object.keys(held[s]) as (keyof typeof found)[]) {
        group.forEach((site, i) =>
          held[s][key]![site] = Number.isNaN(data[site]) ? NaN : found[key][k][i]
        );
      }
    });
  });
  return held;
}
