/** The plain kind of model: one thin plate spline for each surface. */
import { rangeOf } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import type { KnotSelection } from "../spline/knots/knots.ts";
import {
  backTransformValue,
  checkProblem,
  fitSplines,
  type HeldOut,
  holdOutAll,
  Predictor,
  selectKnots,
  type SplineFit,
  type SplineModel,
  withRho,
} from "../spline/mod.ts";
import type { Estimator, HeldValues, Kind } from "./estimator.ts";
import type { Fit, Model, Stage } from "./model.ts";
import { namingMonitor, withNames } from "./naming.ts";
import { type Job, problemOf, withSmoothing } from "./spec.ts";

/** A model as the engine takes it. Any other kind is refused, as not fit for `purpose`. */
export function splineOf({ spec, surfaces, state }: Model, purpose = "do that"): SplineModel {
  if (state.kind !== "spline") {
    const what = state.kind === "rain" ? "amounts and dry days" : "normals and anomalies";
    throw new InputError(
      `Cannot ${purpose}: the model has two stages, ${what}. Keep it as a .model, or fit it with one`,
    );
  }
  const { variables, transformation, order } = spec;
  return { variables, transformation, order, surfaces, patches: state.patches };
}

/** A fit as the engine takes it. */
export function splineFitOf(fit: Fit, purpose?: string): SplineFit {
  return { ...splineOf(fit, purpose), job: problemOf(fit), results: fit.results };
}

function named({ spec, stations }: Job, { surfaces, patches, results }: SplineFit): Fit {
  return {
    spec,
    stations,
    surfaces: surfaces.map((surface, s) => ({ ...surface, name: stations.surfaces[s].name })),
    time: stations.time,
    state: { kind: "spline", patches },
    results,
  };
}

/** The same fit with one surface at another rho, with no new decomposition. */
export function atRho(fit: Fit, surface: number, rho: number): Fit {
  const moved = withNames(fit, () => withRho(splineFitOf(fit, "move rho"), surface, rho));
  const spec = withSmoothing(fit.spec, fit.surfaces.length, surface, { method: "rho", rho });
  return named({ spec, stations: fit.stations }, moved);
}

/** Knots that sample the spline variables evenly, and the stations that were passed over. */
export function knotsFor(job: Job, count: number): KnotSelection {
  return withNames(job, () => selectKnots(problemOf(job), count));
}

/** What an estimator says of its size, given its stages' patches. */
export function sizeOf(...stages: Pick<Stage, "patches">[]): Estimator["size"] {
  const splines = stages.flatMap(({ patches }) => patches.flatMap((patch) => patch.splines));
  return {
    patches: Math.max(...stages.map(({ patches }) => patches.length)),
    basis: rangeOf(splines.map(({ coefficients }) => coefficients[0].length))[1],
  };
}

/** Adds the values in original units to those that were held out. */
export function withOriginals({ spec, surfaces }: Model, held: HeldOut[]): HeldValues[] {
  return held.map(({ values, errors }, s) => {
    const variance = (i: number): number =>
      spec.unbiased ? errors[i] ** 2 : surfaces[s].noiseVariance;
    const original = values.map((value, i) =>
      backTransformValue(spec.transformation, value, variance(i))
    );
    return { values, errors, original };
  });
}

function estimator(model: Model): Estimator {
  const spline = splineOf(model);
  const fullCorrection = model.spec.unbiased;
  return {
    inputs: model.spec.variables,
    layers: model.surfaces,
    size: sizeOf(spline),
    calculator: (options) =>
      withNames(model, () => new Predictor(spline, { ...options, fullCorrection })),
    holdOut(groups, options): HeldValues[] {
      const held = withNames(model, () => holdOutAll(splineFitOf(model as Fit), groups, options));
      return withOriginals(model, held);
    },
  };
}

/** Its entry in the list of kinds. */
export const splineKind: Kind = {
  check: (job) => withNames(job, () => checkProblem(problemOf(job))),
  fit(job, monitor): Fit {
    const watch = namingMonitor(job.stations, monitor);
    return named(job, withNames(job, () => fitSplines(problemOf(job), watch)));
  },
  estimator,
};
