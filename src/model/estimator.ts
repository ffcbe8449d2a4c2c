/** What every kind of model provides. Grids, validation and the UI ask for nothing else. */
import type { Monitor } from "../base/progress.ts";
import type { Column, HeldOut, HoldOutRequest, Prediction, PredictOptions } from "../spline/mod.ts";
import type { Fit, Model, Surface } from "./model.ts";
import type { Job, Variable } from "./spec.ts";

/** What a calculator is asked. */
export interface CalculatorOptions extends PredictOptions {
  /** Bounds on values and quantiles. */
  clamp?: [number, number];
  /** Adds the probability that it is wet, for a model with dry days. */
  probability?: boolean;
}

/** Values, errors and quantiles at any number of batches of points. */
export interface Calculator extends Disposable {
  /**
   * `columns` has one for each of the model's variables, before its transform. A new observation
   * has the data's mean relative variance, unless a surface's are given.
   */
  predict(columns: Column[], relativeVariances?: (Float64Array | undefined)[]): Prediction;
  /** How many points so far had all their variables, but lay beyond the limits. */
  readonly beyondLimits: number;
  /** With the option `meanError`, the standard error of the mean of each surface so far. */
  meanErrors?(): number[];
}

/** One surface's values as predicted without them. */
export interface HeldValues extends HeldOut {
  /** In original units, as `predict` would give them. */
  original: Float64Array;
}

/** A model's behaviour. The model itself is data, so that it can be stored and sent to a worker. */
export interface Estimator {
  /** The variables that `predict` takes, in order. */
  readonly inputs: Variable[];
  /** The surfaces that it gives. */
  readonly layers: Surface[];
  /** How many regions it is blended from, and the most functions that any of them adds up. */
  readonly size: { patches: number; basis: number };
  calculator(options?: CalculatorOptions): Calculator;
  /**
   * For each surface, its values as predicted without their group, on the transformed scale. With
   * no groups, each station is one. It needs a fit, not a bare model.
   */
  holdOut(groups?: number[][], options?: HoldOutRequest): HeldValues[];
}

/** One kind of model. kinds.ts lists them. */
export interface Kind {
  /** Throws what `fit` would refuse, without the costly work. */
  check(job: Job): void;
  fit(job: Job, monitor?: Monitor): Fit;
  estimator(model: Model): Estimator;
}

/** A calculator whose every prediction passes through `adjust`. */
export function adjusted(
  inner: Calculator,
  adjust: (prediction: Prediction, columns: Column[]) => Prediction,
): Calculator {
  return {
    predict: (columns, variances) => adjust(inner.predict(columns, variances), columns),
    get beyondLimits(): number {
      return inner.beyondLimits;
    },
    [Symbol.dispose]: () => inner[Symbol.dispose](),
  };
}
