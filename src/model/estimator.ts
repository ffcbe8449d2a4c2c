/** What every kind of model provides. Grids, validation and the UI ask for nothing else. */
import type { Monitor } from "../base/progress.ts";
import type { Column, HeldOut, HoldOutRequest, PredictOptions } from "../spline/mod.ts";
import type { Spread } from "./calibration.ts";
import type { ExtraSwitches, Layer, Prediction } from "./layers.ts";
import type { Fit, Model, State } from "./model.ts";
import type { Job, Spec, Variable } from "./spec.ts";

/** What a calculator is asked. */
export interface CalculatorOptions extends PredictOptions, ExtraSwitches {
  /** Bounds on values and quantiles. */
  clamp?: [number, number];
}

/** Values, errors and quantiles at any number of batches of points. */
export interface Calculator extends Disposable {
  /**
   * `columns` has one for each of the model's variables, before its transform. A new observation
   * has the data's mean relative variance, unless a surface's are given. `estimatorOf` adds `local`.
   */
  predict(
    columns: Column[],
    relativeVariances?: (Float64Array | undefined)[],
    local?: Spread,
  ): Prediction;
  /** How many points so far had all their variables, but lay beyond the limits. */
  readonly beyondLimits: number;
  /** With the option `meanError`, the standard error of the mean of each surface so far. */
  meanErrors?(): number[];
}

/** One surface's values as predicted without them. */
export interface HeldValues extends HeldOut {
  /** In original units, as `predict` would give them. */
  original: Float64Array;
  /** In original units too. Set where a quantile is not that of a normal error, back-transformed. */
  quantileAt?(site: number, probability: number): number;
  /** The probability of a wet day, for a model that gives it. */
  chances?: Float64Array;
  /** Set where a datum below the limit says only that. The means may be negative, as the values are not. */
  censored?: { means: Float64Array; limit: number };
}

/** A model's behaviour. The model itself is data, so that it can be stored and sent to a worker. */
export interface Estimator {
  /** The variables that `predict` takes, in order. */
  readonly inputs: Variable[];
  /** How many regions it is blended from, and the most functions that any of them adds up. */
  readonly size: { patches: number; basis: number };
  /** What a calculator with these options gives for each surface, in the order it is written. */
  layers(options: CalculatorOptions): Layer[];
  calculator(options?: CalculatorOptions): Calculator;
  /**
   * For each surface, its values as predicted without their group, on the transformed scale. With
   * no groups, each station is one. It needs a fit, not a bare model.
   */
  holdOut(groups?: number[][], options?: HoldOutRequest, local?: Spread): HeldValues[];
}

/** What a kind says of one of its models. */
export interface KindDescription {
  /** For the line that describes a fit: "with dry days". */
  clauses: string[];
  /** Sentences for a paper's methods. */
  methods: string[];
  /**
   * Set for a model of several splines, which has no one rho to move and does not fit in a .sur.
   * `names` is "normals and anomalies"; `shown` is the stage whose statistics are reported.
   */
  stages?: { names: string; shown: string };
}

/** One kind of model. kinds.ts lists them. */
export interface Kind<S extends State = State> {
  /** The `kind` of its models' states. */
  readonly name: S["kind"];
  isAskedBy(spec: Spec): boolean;
  describe(spec: Spec): KindDescription;
  /** Throws what `fit` would refuse, without the costly work. */
  check(job: Job): void;
  fit(job: Job, monitor?: Monitor): Fit & { state: S };
  estimator(model: Model): Estimator;
}

/** A calculator whose every prediction passes through `adjust`. */
export function adjusted<Given>(
  inner: Omit<Calculator, "predict"> & {
    predict(...given: Parameters<Calculator["predict"]>): Given;
  },
  adjust: (prediction: Given, ...given: Parameters<Calculator["predict"]>) => Prediction,
): Calculator {
  return {
    predict: (...given) => adjust(inner.predict(...given), ...given),
    get beyondLimits(): number {
      return inner.beyondLimits;
    },
    meanErrors: inner.meanErrors?.bind(inner),
    [Symbol.dispose]: () => inner[Symbol.dispose](),
  };
}
