/**
 * Rain with dry days: the amounts, and a second spline of wet or dry. Where that is under a half,
 * the amount is exactly 0. Errors are the amounts' own, which were fitted with the zeros.
 */
import { InputError } from "../base/errors.ts";
import { type Monitor, partMonitor } from "../base/progress.ts";
import { type HoldOutRequest, Predictor, transformValue } from "../spline/mod.ts";
import { anomalyKind, type AnomalyState } from "./anomalies.ts";
import {
  adjusted,
  type Calculator,
  type CalculatorOptions,
  type Estimator,
  type HeldValues,
  type Kind,
  type KindDescription,
} from "./estimator.ts";
import { byLayer, extraLayers, type Prediction } from "./layers.ts";
import type { Fit, Model, State } from "./model.ts";
import { withNames } from "./naming.ts";
import { Shape } from "./shape.ts";
import { type Job, type Spec, withStages } from "./spec.ts";
import { splineKind, type SplineState } from "./spline.ts";
import {
  holdOutByFits,
  leaveOutOfStage,
  splineOfStage,
  type Stage,
  stageJob,
  stageOf,
} from "./stage.ts";

/** Amounts, and whether it is wet at all. */
export interface RainState extends State {
  kind: "rain";
  amounts: SplineState | AnomalyState;
  wet: Stage;
  /** What wet amounts are multiplied by, to give back what the dry places lose. */
  factor: number;
}

const WET = 0.5;
/** The factor that keeps totals unbiased is found on about this many values, and is held within bounds. */
const VALUES_SAMPLED = 30_000;
const FACTORS = { least: 0.8, most: 1.25 };

/** The job of the second spline: 1 where it is wet, and 0 where it is dry. */
function wetJob(job: Job): Job {
  const surfaces = job.stations.surfaces.map(({ name, measure, flags, values }) => {
    return {
      name,
      measure,
      flags,
      values: values.map((value) => transformValue("occurrence", value)),
    };
  });
  const wet = stageJob(job, surfaces);
  // A rho or a signal that was given belongs to the amounts.
  const isSearch = wet.spec.smoothing.every(({ method }) => method === "gcv" || method === "gml");
  return isSearch ? wet : { ...wet, spec: { ...wet.spec, smoothing: [{ method: "gml" }] } };
}

function amountKind(spec: Spec): Kind<RainState["amounts"]> {
  return anomalyKind.isAskedBy(spec) ? anomalyKind : splineKind;
}

function amountsOf<M extends Model>(model: M, { amounts }: RainState): M {
  return { ...model, state: amounts };
}

/** Changes amounts where they stand. */
function dry(amounts: Float64Array, wet: Float64Array, factor: number): void {
  for (let i = 0; i < amounts.length; i++) amounts[i] *= wet[i] < WET ? 0 : factor;
}

/** It is 0 as often as the day is dry. The rest is the amounts' own distribution, above 0. */
function quantileOf(
  probability: number,
  wet: number,
  root: number,
  error: number,
  shape: Shape,
): number {
  const chance = Math.max(0, Math.min(1, wet));
  if (Number.isNaN(root + chance)) return NaN;
  if (probability <= 1 - chance) return 0;
  if (!(error > 0)) return Math.max(0, root) ** 2;
  const above = (1 - probability) / chance * (1 - shape.below(-root / error));
  return Math.max(0, root + error * shape.quantile(1 - above)) ** 2;
}

function withQuantiles(held: HeldValues, factors?: Float64Array, shape = Shape.normal): HeldValues {
  const wet = held.chances!;
  const quantileAt = (site: number, probability: number): number =>
    quantileOf(
      probability,
      wet[site],
      held.values[site],
      held.errors[site] * (factors?.[site] ?? 1),
      shape,
    );
  return { ...held, quantileAt, chances: wet.map((each) => Math.max(0, Math.min(1, each))) };
}

function leaveOneOut(whole: Fit, state: RainState, options?: HoldOutRequest): HeldValues[] {
  const held = amountKind(whole.spec).estimator(amountsOf(whole, state)).holdOut(
    undefined,
    options,
  );
  const wet = leaveOutOfStage(state.wet, wetJob(whole), options);
  held.forEach(({ original }, s) => dry(original, wet[s].values, state.factor));
  return held.map((own, s) => ({ ...own, chances: wet[s].values }));
}

/** What makes the stations' total come out right, when each is predicted without itself. */
function unbiasingFactor(whole: Fit, state: RainState, monitor?: Monitor): number {
  const step = Math.ceil(whole.results.length * whole.stations.ids.length / VALUES_SAMPLED);
  // An odd step does not keep to one month of twelve.
  const surfaces = [...whole.results.keys()].filter((s) => s % (step | 1) === 0);
  const held = leaveOneOut(whole, state, { monitor, surfaces });
  let observed = 0;
  let predicted = 0;
  for (const s of surfaces) {
    held[s].original.forEach((value, i) => {
      if (Number.isNaN(value)) return;
      predicted += value;
      observed += whole.stations.surfaces[s].values[i];
    });
  }
  return predicted > 0 ? Math.min(FACTORS.most, Math.max(FACTORS.least, observed / predicted)) : 1;
}

function check(job: Job): void {
  if (job.spec.transformation !== "sqrt") {
    throw new InputError("Cannot fit dry days without the square root; add --transform sqrt");
  }
  amountKind(job.spec).check(job);
}

function fit(job: Job, monitor?: Monitor): Fit & { state: RainState } {
  if (job.spec.transformation !== "sqrt") check(job);
  const amounts = amountKind(job.spec).fit(job, partMonitor(monitor, () => "amounts"));
  const wet = stageOf(splineKind.fit(wetJob(job), partMonitor(monitor, () => "wet or dry")));
  const state: RainState = {
    kind: "rain",
    amounts: amounts.state,
    wet,
    factor: 1,
  };
  const factor = job.spec.unbiased ? unbiasingFactor(amounts, state, monitor) : 1;
  return { ...amounts, state: { ...state, factor } };
}

function calculator(model: Model, state: RainState, options: CalculatorOptions = {}): Calculator {
  const { spec } = model;
  const { surfaces, exact, monitor, reuseArrays, ignoreLimits } = options;
  const own = amountKind(spec).estimator(amountsOf(model, state));
  const amounts = own.calculator(options);
  const isOriginal = options.backTransform !== false;
  if (!isOriginal && !options.probability) return amounts;
  const wet = new Predictor(splineOfStage(state.wet, spec, spec.variables), {
    surfaces,
    exact,
    monitor,
    reuseArrays,
    ignoreLimits,
  });
  const factor = options.biasCorrection === false ? 1 : state.factor;
  const { quantiles = [], anusplinErrors } = options;
  const ofRoots = {
    surfaces,
    exact,
    ignoreLimits,
    anusplinErrors,
    errors: "prediction",
    backTransform: false,
  } as const;
  const roots = isOriginal && quantiles.length > 0 ? own.calculator(ofRoots) : undefined;
  const adjust: Parameters<typeof adjusted<Prediction>>[1] = (
    prediction,
    columns,
    variances,
    local,
  ) => {
    const probability = wet.predict(columns).values;
    if (isOriginal) prediction.values.forEach((values, s) => dry(values, probability[s], factor));
    if (!roots) return { ...prediction, probability };
    const { values, errors } = roots.predict(columns, variances, local);
    const layers = quantiles.flatMap((each) =>
      values.map((means, s) => {
        const shape = local?.shapes[s] ?? Shape.normal;
        return means.map((root, i) =>
          quantileOf(each, probability[s][i], root, errors![s][i], shape)
        );
      })
    );
    return { ...byLayer({ ...prediction, quantiles: layers }, options), probability };
  };
  const dispose = (): void => [amounts, wet, roots].forEach((each) => each?.[Symbol.dispose]());
  return Object.assign(adjusted(amounts, adjust), { [Symbol.dispose]: dispose });
}

function estimator(model: Model): Estimator {
  const state = model.state as RainState;
  const amounts = amountKind(model.spec).estimator(amountsOf(model, state));
  return {
    ...amounts,
    layers: (options) => [...amounts.layers(options), ...extraLayers(options, ["probability"])],
    calculator: (options) => withNames(model, () => calculator(model, state, options)),
    holdOut(groups, options, local): HeldValues[] {
      const held = groups
        ? holdOutByFits(model as Fit, groups, rainKind, options)
        : leaveOneOut(model as Fit, state, options);
      return held.map((own, s) => withQuantiles(own, local?.factors[s], local?.shapes[s]));
    },
  };
}

function describe(spec: Spec): KindDescription {
  const { clauses, methods, stages } = amountKind(spec).describe(spec);
  const method =
    `A second spline was fitted to wet (1) or dry (0), and the amount is 0 where that is under ${WET}.`;
  return {
    clauses: [...clauses, "with dry days"],
    methods: [...methods, method],
    stages: { names: "amounts and dry days", shown: stages?.shown ?? "amounts" },
  };
}

/** The spec without what suits rain alone. */
export function withoutRainParts(spec: Spec): Spec {
  return { ...withStages(spec, { dryDays: undefined, censored: undefined }), unbiased: undefined };
}

/** Its entry in the list of kinds. */
export const rainKind: Kind<RainState> = {
  name: "rain",
  isAskedBy: ({ stages }) => stages?.dryDays === true,
  describe,
  check,
  fit,
  estimator,
};

/** What a model's wet amounts were multiplied by, so that its left-out values add up to its data. */
export function scalingOf({ state }: Model): number {
  return state.kind === "rain" ? (state as RainState).factor : 1;
}
