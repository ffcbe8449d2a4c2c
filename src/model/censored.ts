/**
 * Daily rain as one censored surface. With X the surface plus its error, rain is X² where X is above
 * a limit, and otherwise 0. Its value, its probability and its quantiles all come from that.
 */
import { InputError } from "../base/errors.ts";
import type { Monitor } from "../base/progress.ts";
import { backTransformError, type HeldOut, type HoldOutRequest, needsOf } from "../spline/mod.ts";
import { BACKGROUND_METHOD, backgroundKind } from "./background.ts";
import { backgroundOf } from "./background_variable.ts";
import {
  amountAt,
  CensoredRain,
  chancesOf,
  type LatentBatch,
  layerOf,
  quantilesOf,
  scaled,
  turnToAmounts,
  WET,
} from "./censored_rain.ts";
import type { Calculator, CalculatorOptions, Estimator, HeldValues, Kind } from "./estimator.ts";
import { DRY_LIMIT, latentRainOf } from "./latent_rain.ts";
import { byLayer, extraLayers, splineLayers } from "./layers.ts";
import type { Fit, Model, State } from "./model.ts";
import { withNames } from "./naming.ts";
import {
  fitRemainder,
  leaveOutOfRemainder,
  type Remainder,
  remainderCalculator,
} from "./remainder.ts";
import { Shape } from "./shape.ts";
import type { Job } from "./spec.ts";
import { sizeOf, splineKind } from "./spline.ts";
import { holdOutByFits } from "./stage.ts";

/** One spline for each surface, through the square roots and the filled dry values. */
export interface CensoredState extends State, Remainder {
  kind: "censored";
  /** For each surface, what its standard errors are multiplied by. */
  widenings: number[];
  /** The rain that unlikely places would add up to is given to the doubtful ones, at this rate. */
  topUp: number;
}

const VALUES_SAMPLED = 30_000;
const MOST_TOP_UP = 2;

/** Left-out values on the latent scale, as rain. */
function asRain(
  latent: HeldOut,
  topUp: number,
  factors?: Float64Array,
  shape = Shape.normal,
): HeldValues {
  const { values: means, errors } = latent;
  const errorAt = (site: number): number => errors[site] * (factors?.[site] ?? 1);
  const rain = new CensoredRain();
  const chances = new Float64Array(means.length);
  const original = means.map((mean, site) => {
    rain.set(mean, errorAt(site), shape);
    chances[site] = rain.chance;
    rain.set(mean, errors[site], Shape.normal);
    return rain.valueWith(topUp);
  });
  return {
    values: means.map((mean) => Math.max(0, mean)),
    errors,
    original,
    chances,
    censored: { means, limit: DRY_LIMIT },
    quantileAt: (site, probability) =>
      amountAt(means[site] + shape.quantile(probability) * errorAt(site)),
  };
}

/** It writes over `filled`. */
function leaveOneOut(
  job: Job,
  filled: Float64Array[],
  state: CensoredState,
  options?: HoldOutRequest,
): HeldOut[] {
  return leaveOutOfRemainder(job, filled, state, options).map(({ values, errors }, s) => {
    return { values, errors: errors.map((error) => error * state.widenings[s]) };
  });
}

/** It looks only at what is predicted, so the bias that validation then finds is a true one. */
function topUpOf(
  job: Job,
  filled: Float64Array[],
  state: CensoredState,
  monitor?: Monitor,
): number {
  const { ids, surfaces: all } = job.stations;
  // An odd step does not keep to one month of twelve.
  const step = Math.ceil(all.length * ids.length / VALUES_SAMPLED) | 1;
  const surfaces = [...all.keys()].filter((s) => s % step === 0);
  const held = leaveOneOut(job, filled, state, { monitor, surfaces });
  const rain = new CensoredRain();
  let lost = 0;
  let doubtful = 0;
  for (const { values, errors } of surfaces.map((s) => held[s])) {
    values.forEach((mean, site) => {
      rain.set(mean, errors[site], Shape.normal);
      if (rain.chance < WET) lost += rain.mean;
      else doubtful += rain.mean * (1 - rain.chance) || 0;
    });
  }
  return doubtful > 0 ? Math.min(MOST_TOP_UP, lost / doubtful) : 0;
}

function check(job: Job): void {
  const { transformation, stages, variables } = job.spec;
  if (transformation !== "sqrt") {
    throw new InputError("Cannot fit censored rain without the square root; add --transform sqrt");
  }
  if (stages?.dryDays || stages?.anomalies) {
    throw new InputError(
      "Cannot use --censored with --dry-days or --anomalies; for anomalies, give --dry-days alone",
    );
  }
  if (variables.every(({ role, perSurface }) => role !== "spline" || perSurface)) {
    throw new InputError("Cannot fit censored rain without a position; give --spline");
  }
  (backgroundOf(job.spec) < 0 ? splineKind : backgroundKind).check(job);
}

function fit(job: Job, monitor?: Monitor): Fit & { state: CensoredState } {
  check(job);
  const { values, widenings } = latentRainOf(job);
  const { fit: whole, remainder } = fitRemainder(job, values, monitor);
  const state: CensoredState = { kind: "censored", ...remainder, widenings, topUp: 0 };
  // A dry place that is fitted as dry has no residual.
  const results = whole.results.map((result) => ({
    ...result,
    fitted: result.fitted.map((root) => Math.max(0, root)),
  }));
  return { ...whole, results, state: { ...state, topUp: topUpOf(job, values, state, monitor) } };
}

function calculator(
  model: Model,
  state: CensoredState,
  options: CalculatorOptions = {},
): Calculator {
  const { surfaces = [...model.surfaces.keys()], quantiles = [], errors: kind, maxErrors } =
    options;
  const needs = { model: needsOf(options, "sqrt").model, prediction: true };
  const isOriginal = options.backTransform !== false;
  const transformation = isOriginal ? "sqrt" : "none";
  return remainderCalculator(model, state, { ...options, needs }, (latent, local) => {
    const widenings = surfaces.map((s) => state.widenings[s]);
    const batches = latent.values.map((centres, s): LatentBatch => {
      const plain = scaled(latent.prediction![s], widenings[s]);
      const errors = local ? scaled(plain, 1, local.factors[s]) : plain;
      return { centres, plain, errors, shape: local?.shapes[s] ?? Shape.normal };
    });
    const shown = kind === "prediction"
      ? batches.map(({ errors }) => errors)
      : latent.model?.map((errors, s) => scaled(errors, widenings[s], local?.factors[s]));
    maxErrors?.forEach((most, s) => {
      shown![s].forEach((error, i) => {
        if (error > most) batches[s].centres[i] = NaN;
      });
    });
    const errors = kind &&
      batches.map((batch, s) =>
        layerOf(
          batch,
          (i) =>
            backTransformError(
              transformation,
              Math.max(0, batch.centres[i]),
              shown![s][i],
              options.interval === true,
            ),
        )
      );
    const layers = quantiles.flatMap((each) =>
      batches.map((batch) => quantilesOf(batch, each, isOriginal))
    );
    const probability = options.probability ? batches.map(chancesOf) : undefined;
    for (const batch of isOriginal ? batches : []) {
      turnToAmounts(batch, state.topUp, options.biasCorrection !== false);
    }
    return {
      ...byLayer({ values: latent.values, errors, quantiles: layers }, options),
      probability,
    };
  });
}

function estimator(model: Model): Estimator {
  const state = model.state as CensoredState;
  return {
    inputs: model.spec.variables,
    size: sizeOf(state.latent),
    layers: (
      options,
    ) => [...splineLayers("sqrt", options), ...extraLayers(options, ["probability"])],
    calculator: (options) => withNames(model, () => calculator(model, state, options)),
    holdOut(groups, options, local): HeldValues[] {
      const whole = model as Fit;
      const latent = groups
        ? holdOutByFits(whole, groups, censoredKind, options)
        : leaveOneOut(whole, latentRainOf(whole, options?.surfaces).values, state, options);
      return latent.map((own, s) => asRain(own, state.topUp, local?.factors[s], local?.shapes[s]));
    },
  };
}

/** Its entry in the list of kinds. */
export const censoredKind: Kind<CensoredState> = {
  name: "censored",
  isAskedBy: ({ stages }) => stages?.censored === true,
  describe: (spec) => ({
    clauses: ["censored at dry", ...backgroundOf(spec) < 0 ? [] : ["on a background"]],
    methods: [
      ...backgroundOf(spec) < 0 ? [] : [BACKGROUND_METHOD],
      `Dry values were taken as censored: they say only that the surface was below ${DRY_LIMIT} there. ` +
      `The amount is 0 where rain has a probability under ${WET}.`,
    ],
    stages: { names: "the dry values and the surface", shown: "surface through the filled values" },
  }),
  check,
  fit,
  estimator,
};
