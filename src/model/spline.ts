/** The plain kind of model: one thin plate spline for each surface. */
import { rangeOf } from "../base/arrays.ts";
import type { KnotSelection } from "../spline/knots/knots.ts";
import {
  checkProblem,
  fitSplines,
  holdOutAll,
  Predictor,
  selectKnots,
  type SplineFit,
  type SplineModel,
  withRho,
} from "../spline/mod.ts";
import type { Estimator, Kind } from "./estimator.ts";
import type { Fit, Model } from "./model.ts";
import { namingMonitor, withNames } from "./naming.ts";
import { type Job, problemOf, withSmoothing } from "./spec.ts";

/** A model as the engine takes it. */
export function splineOf({ spec, surfaces, state }: Model): SplineModel {
  const { variables, transformation, order } = spec;
  return { variables, transformation, order, surfaces, patches: state.patches };
}

/** A fit as the engine takes it. */
export function splineFitOf(fit: Fit): SplineFit {
  return { ...splineOf(fit), job: problemOf(fit), results: fit.results };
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
  const moved = withNames(fit, () => withRho(splineFitOf(fit), surface, rho));
  const spec = withSmoothing(fit.spec, fit.surfaces.length, surface, { method: "rho", rho });
  return named({ spec, stations: fit.stations }, moved);
}

/** Knots that sample the spline variables evenly, and the stations that were passed over. */
export function knotsFor(job: Job, count: number): KnotSelection {
  return withNames(job, () => selectKnots(problemOf(job), count));
}

function estimator(model: Model): Estimator {
  const spline = splineOf(model);
  const sizes = spline.patches.flatMap(({ splines }) =>
    splines.map(({ coefficients }) => coefficients[0].length)
  );
  return {
    inputs: model.spec.variables,
    layers: model.surfaces,
    size: { patches: spline.patches.length, basis: rangeOf(sizes)[1] },
    calculator: (options) => withNames(model, () => new Predictor(spline, options)),
    holdOut: (groups, options) =>
      withNames(model, () => holdOutAll(splineFitOf(model as Fit), groups, options)),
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
