/**
 * Daily rain as one censored surface. With X the surface plus its error, rain is X² where X is above
 * a limit, and otherwise 0. Its value, its probability and its quantiles all come from that.
 */
import { InputError } from "../base/errors.ts";
import type { Monitor } from "../base/progress.ts";
import { largeArray } from "../linalg/pages.ts";
import { backTransformError, type HeldOut, type HoldOutRequest, needsOf } from "../spline/mod.ts";
import { BACKGROUND_METHOD, backgroundKind } from "./background.ts";
import { backgroundOf } from "./background_variable.ts";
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

/** Where rain is less likely than this, the value is 0. */
const WET = 0.5;
const VALUES_SAMPLED = 30_000;
const MOST_TOP_UP = 2;

/** Rain at one point. It is set again for each, as there are millions. */
class Rain {
  chance = NaN;
  /** The mean amount, dry days counted. */
  mean = NaN;

  set(centre: number, error: number, shape: Shape): void {
    if (!(error > 0)) {
      this.chance = Number.isNaN(centre + error) ? NaN : Number(centre > DRY_LIMIT);
      this.mean = this.chance * centre * centre;
      return;
    }
    const { chance, first, second } = shape.above((DRY_LIMIT - centre) / error);
    this.chance = chance;
    this.mean = chance * centre * centre + 2 * centre * error * first + error * error * second;
  }

  /** Where rain is sure, it is the mean. */
  valueWith(topUp: number): number {
    return this.chance < WET ? 0 : this.mean * (1 + topUp * (1 - this.chance));
  }
}

function amountAt(root: number): number {
  return root <= DRY_LIMIT ? 0 : root * root;
}

/** Left-out values on the latent scale, as rain. */
function asRain(
  latent: HeldOut,
  topUp: number,
  factors?: Float64Array,
  shape = Shape.normal,
): HeldValues {
  const { values: means, errors } = latent;
  const errorAt = (site: number): number => errors[site] * (factors?.[site] ?? 1);
  const rain = new Rain();
  const chances = new Float64Array(means.length);
  const original = means.map((mean, site) => {
    rain.set(mean, errorAt(site), shape);
    chances[site] = rain.chance;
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
  const rain = new Rain();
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
  const rain = new Rain();
  return remainderCalculator(model, state, { ...options, needs }, (latent, local) => {
    const shown = kind === "prediction" ? latent.prediction : latent.model;
    const blank = (): Float64Array[] => latent.values.map(({ length }) => largeArray(length));
    const layers = quantiles.map(blank);
    const probability = options.probability ? blank() : undefined;
    latent.values.forEach((values, s) => {
      const shape = local?.shapes[s] ?? Shape.normal;
      const deviations = quantiles.map((each) => shape.quantile(each));
      const factors = local?.factors[s];
      const widening = state.widenings[surfaces[s]];
      for (let i = 0; i < values.length; i++) {
        const factor = factors ? widening * factors[i] : widening;
        const error = factor * latent.prediction![s][i];
        const own = shown ? factor * shown[s][i] : 0;
        const centre = maxErrors && own > maxErrors[s] ? NaN : values[i];
        rain.set(centre, Number.isNaN(centre) ? NaN : error, shape);
        if (probability) probability[s][i] = rain.chance;
        for (let q = 0; q < layers.length; q++) {
          const root = centre + deviations[q] * error;
          layers[q][s][i] = isOriginal ? amountAt(root) : root;
        }
        if (shown) {
          shown[s][i] = backTransformError(
            isOriginal ? "sqrt" : "none",
            Math.max(0, centre),
            own,
            options.interval === true,
          );
        }
        if (!isOriginal) values[i] = centre;
        else {values[i] = options.biasCorrection === false
            ? amountAt(centre)
            : rain.valueWith(state.topUp);}
      }
    });
    const found = { values: latent.values, ...kind && { errors: shown }, quantiles: layers.flat() };
    return { ...byLayer(found, options), probability };
  });
}

function estimator(model: Model): Estimator {
  const state = model.state as CensoredState;
  return {
    inputs: model.spec.variables,
    size: sizeOf(state.latent),
    isOneDistribution: true,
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
