/** Stations merged with a gridded estimate, such as a satellite's or a reanalysis's. */
import { InputError } from "../base/errors.ts";
import { measuresOf } from "../data/surface_facts.ts";
import { finish, needsOf } from "../spline/mod.ts";
import { backgroundOf, withoutBackground } from "./background_variable.ts";
import type { Calculator, Estimator, HeldValues, Kind } from "./estimator.ts";
import { byLayer, splineLayers } from "./layers.ts";
import type { Fit, Model, State } from "./model.ts";
import { withNames } from "./naming.ts";
import { transformedValues } from "./normals.ts";
import {
  fitRemainder,
  leaveOutOfRemainder,
  type Remainder,
  remainderCalculator,
} from "./remainder.ts";
import type { Job } from "./spec.ts";
import { sizeOf, splineKind, withOriginals } from "./spline.ts";
import { holdOutByFits } from "./stage.ts";

/** The weight of the estimate, and the spline through what it leaves. */
export interface BackgroundState extends State, Remainder {
  kind: "background";
}

/** For a paper's methods. */
export const BACKGROUND_METHOD =
  "A gridded estimate was the background: the spline was fitted to " +
  "the values less one multiple of it, found by least squares on leave-one-out residuals.";

function valuesOf(job: Job): Float64Array[] {
  return job.stations.surfaces.map((_, s) => transformedValues(job, s));
}

function check(job: Job): void {
  const { stages, transformation } = job.spec;
  if (stages?.dryDays || stages?.anomalies || transformation === "occurrence") {
    throw new InputError(
      "Cannot use --background with --dry-days, --anomalies or occurrence; for daily rain, give --censored",
    );
  }
  if (measuresOf(job.stations.surfaces).length > 1) {
    throw new InputError("Cannot use one --background for several measures; fit each by itself");
  }
  splineKind.check(withoutBackground(job));
}

function estimator(model: Model): Estimator {
  const state = model.state as BackgroundState;
  const { transformation, unbiased, variables } = model.spec;
  return {
    inputs: variables,
    size: sizeOf(state.latent),
    layers: (options) => splineLayers(transformation, options),
    calculator(asked = {}): Calculator {
      const options = { ...asked, fullCorrection: unbiased };
      const noise = (asked.surfaces ?? [...model.surfaces.keys()]).map((s) =>
        model.surfaces[s].noiseVariance
      );
      const needs = needsOf(options, transformation);
      return withNames(
        model,
        () =>
          remainderCalculator(
            model,
            state,
            { ...options, needs },
            (latent, local) =>
              byLayer(finish(latent, transformation, noise, options, local), options),
          ),
      );
    },
    holdOut(groups, options): HeldValues[] {
      const whole = model as Fit;
      if (groups) return holdOutByFits(whole, groups, backgroundKind, options);
      return withOriginals(model, leaveOutOfRemainder(whole, valuesOf(whole), state, options));
    },
  };
}

/** Its entry in the list of kinds. */
export const backgroundKind: Kind<BackgroundState> = {
  name: "background",
  isAskedBy: (spec) => backgroundOf(spec) >= 0,
  describe: () => ({
    clauses: ["on a background"],
    methods: [BACKGROUND_METHOD],
    stages: {
      names: "a background and a spline",
      shown: "spline through what the background leaves",
    },
  }),
  check,
  fit(job, monitor): Fit & { state: BackgroundState } {
    check(job);
    const { fit, remainder } = fitRemainder(job, valuesOf(job), monitor);
    return { ...fit, state: { kind: "background", ...remainder } };
  },
  estimator,
};
