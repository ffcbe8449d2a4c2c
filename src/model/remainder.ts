/** One spline stage with any background added back, which gives the model's surface on the scale of the fit. */
import type { Monitor } from "../base/progress.ts";
import {
  type HeldOut,
  type HoldOutRequest,
  type Latent,
  type Needs,
  Predictor,
} from "../spline/mod.ts";
import { backgroundOf } from "./background_variable.ts";
import {
  addBackground,
  type BackgroundWeight,
  remainderJob,
  weighBackground,
} from "./background_weight.ts";
import type { Spread } from "./calibration.ts";
import type { Calculator, CalculatorOptions } from "./estimator.ts";
import type { Prediction } from "./layers.ts";
import type { Fit, Model } from "./model.ts";
import { transformedValues } from "./normals.ts";
import type { Job } from "./spec.ts";
import { splineKind } from "./spline.ts";
import { leaveOutOfStage, splineOfStage, type Stage, stageOf, usedRange } from "./stage.ts";

/** The spline through what the background leaves; with no background, through the values. */
export interface Remainder {
  latent: Stage;
  background?: BackgroundWeight;
}

/** `values` are on the scale of the fit. The results are of the whole, with `data` as the job has them. */
export function fitRemainder(
  job: Job,
  values: Float64Array[],
  monitor?: Monitor,
): { fit: Fit; remainder: Remainder } {
  const { spec, stations } = job;
  const background = backgroundOf(spec) < 0 ? undefined : weighBackground(job, values);
  const own = splineKind.fit(
    remainderJob(job, values.map((each) => each.slice()), background),
    monitor,
  );
  const fitted = own.results.map((result) => result.fitted.slice());
  if (background) addBackground(fitted, spec, stations.columns, background.weight);
  const results = own.results.map((result, s) => {
    const given = transformedValues(job, s);
    const data = result.data.map((datum, site) => Number.isNaN(datum) ? NaN : given[site]);
    return { ...result, data, fitted: fitted[s] };
  });
  const surfaces = own.surfaces.map((surface, s) => ({
    ...surface,
    range: usedRange(stations.surfaces[s], results[s].data),
  }));
  const remainder = { latent: stageOf(own), ...background && { background } };
  return { fit: { ...own, spec, stations, surfaces, results }, remainder };
}

/** Each station left out in turn. The background's weight stays as it is. It writes over `values`. */
export function leaveOutOfRemainder(
  job: Job,
  values: Float64Array[],
  { latent, background }: Remainder,
  options?: HoldOutRequest,
): HeldOut[] {
  const held = leaveOutOfStage(latent, remainderJob(job, values, background), options);
  if (background) {
    addBackground(
      held.map((each) => each.values),
      job.spec,
      job.stations.columns,
      background.weight,
    );
  }
  return held;
}

/** A calculator that passes the surface and its errors, on the scale of the fit, to `finishing`. */
export function remainderCalculator(
  { spec }: Model,
  { latent, background }: Remainder,
  options: CalculatorOptions & { needs: Needs },
  finishing: (latent: Latent, local?: Spread) => Prediction,
): Calculator {
  const v = backgroundOf(spec);
  const without = <T>(all: T[]): T[] => v < 0 ? all : all.toSpliced(v, 1);
  const predictor = new Predictor(splineOfStage(latent, spec, without(spec.variables)), options);
  return {
    predict(columns, variances, local): Prediction {
      const found = predictor.latent(without(columns), options.needs, variances);
      if (background) addBackground(found.values, spec, columns, background.weight);
      // Where the background has no value, nor has any layer.
      for (const errors of background ? [found.model, found.prediction] : []) {
        errors?.forEach((own, s) => own.forEach((_, i) => own[i] += 0 * found.values[s][i]));
      }
      return finishing(found, local);
    },
    get beyondLimits(): number {
      return predictor.beyondLimits;
    },
    [Symbol.dispose]: () => predictor[Symbol.dispose](),
  };
}
