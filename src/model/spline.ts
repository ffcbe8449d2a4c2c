/** The plain kind of model: one thin plate spline for each surface. */
import { rangeOf } from "../base/arrays.ts";
import { movedStations } from "../data/identity.ts";
import type { Stations } from "../data/stations.ts";
import { factsOf } from "../data/surface_facts.ts";
import type { KnotSelection } from "../spline/knots/knots.ts";
import {
  backTransformValue,
  checkProblem,
  fitSplines,
  type HeldOut,
  holdOut,
  holdOutAll,
  type HoldOutRequest,
  Predictor,
  selectKnots,
  type Smoothing,
  type SplineFit,
  type SplineModel,
  withRho,
} from "../spline/mod.ts";
import type { Patch } from "../spline/spline.ts";
import {
  adjusted,
  type Calculator,
  type Estimator,
  type HeldValues,
  type Kind,
} from "./estimator.ts";
import { byLayer, splineLayers } from "./layers.ts";
import type { Fit, Model, State } from "./model.ts";
import { namingMonitor, withNames } from "./naming.ts";
import { type Job, problemOf, smoothingFor } from "./spec.ts";

/** One thin plate spline for each surface, whole or in patches. */
export interface SplineState extends State {
  kind: "spline";
  patches: Patch[];
}

/** The state of a model that has these patches. */
export function splineState(patches: Patch[]): SplineState {
  return { kind: "spline", patches };
}

/** A model of one stage, as the engine takes it. */
export function splineOf({ spec, surfaces, state }: Model): SplineModel {
  if (state.kind !== "spline") throw new TypeError(`A ${state.kind} model is not one spline`);
  const { variables, transformation, order } = spec;
  return { variables, transformation, order, surfaces, patches: (state as SplineState).patches };
}

/** A fit as the engine takes it. */
export function splineFitOf(fit: Fit): SplineFit {
  return { ...splineOf(fit), job: problemOf(fit), results: fit.results };
}

function named(
  { spec, stations }: Job,
  { surfaces, patches, results }: SplineFit,
): Fit & { state: SplineState } {
  return {
    spec,
    stations,
    surfaces: surfaces.map((surface, s) => ({ ...surface, ...factsOf(stations.surfaces[s]) })),
    state: splineState(patches),
    results,
  };
}

/**
 * The same fit with one surface at another rho, with no new decomposition. Surfaces that shared in
 * the choice of their rhos keep them as fixed, so that the job still gives this fit.
 */
export function atRho(fit: Fit, surface: number, rho: number): Fit {
  const moved = withNames(fit, () => withRho(splineFitOf(fit), surface, rho));
  const wasShared = fit.spec.commonRho || fit.spec.poolRho;
  const smoothing = moved.surfaces.map(({ rho }, s): Smoothing =>
    wasShared || s === surface ? { method: "rho", rho } : smoothingFor(fit.spec, s)
  );
  const spec = { ...fit.spec, smoothing, commonRho: undefined, poolRho: undefined };
  return named({ spec, stations: fit.stations }, moved);
}

/** Knots that sample the spline variables evenly, and the stations that were passed over. */
export function knotsFor(job: Job, count: number): KnotSelection {
  return withNames(job, () => selectKnots(problemOf(job), count));
}

/** What an estimator says of its size, given its stages' patches. */
export function sizeOf(...stages: { patches: Patch[] }[]): Estimator["size"] {
  const splines = stages.flatMap(({ patches }) => patches.flatMap((patch) => patch.splines));
  return {
    patches: Math.max(...stages.map(({ patches }) => patches.length)),
    basis: rangeOf(splines.map(({ coefficients }) => coefficients[0].length))[1],
  };
}

/** Each value as predicted without any site of its station. */
export function leaveStationsOut(
  fit: Parameters<typeof holdOut>[0],
  stations: Stations,
  options?: HoldOutRequest,
): HeldOut[] {
  const held = holdOut(fit, undefined, options);
  // In a series a station is at one site at a time, and that is all there is to leave out.
  const together = movedStations(stations).filter((sites) =>
    fit.results.some(({ data }) => sites.filter((site) => !Number.isNaN(data[site])).length > 1)
  );
  if (together.length === 0) return held;
  holdOut(fit, together, options).forEach(({ values, errors }, s) => {
    for (const site of together.flat()) {
      held[s].values[site] = values[site];
      held[s].errors[site] = errors[site];
    }
  });
  return held;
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
    size: sizeOf(spline),
    layers: (options) => splineLayers(model.spec.transformation, options),
    calculator(options = {}): Calculator {
      const predictor = withNames(
        model,
        () => new Predictor(spline, { ...options, fullCorrection }),
      );
      return adjusted(predictor, (prediction) => byLayer(prediction, options));
    },
    holdOut(groups, options): HeldValues[] {
      const fit = splineFitOf(model as Fit);
      const held = withNames(
        model,
        () =>
          groups
            ? holdOutAll(fit, groups, options)
            : leaveStationsOut(fit, (model as Fit).stations, options),
      );
      return withOriginals(model, held);
    },
  };
}

/** Its entry in the list of kinds. */
export const splineKind: Kind<SplineState> = {
  name: "spline",
  isAskedBy: () => true,
  describe: () => ({ clauses: [], methods: [] }),
  check: (job) => withNames(job, () => checkProblem(problemOf(job))),
  fit(job, monitor): Fit & { state: SplineState } {
    const watch = namingMonitor(job.stations, monitor);
    return named(job, withNames(job, () => fitSplines(problemOf(job), watch)));
  },
  estimator,
};
