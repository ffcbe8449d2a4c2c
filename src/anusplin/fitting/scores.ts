/** How far predictions are from data: at validation points, and by leave-one-out. */
import {
  backTransformValue,
  type Fit,
  type FitJob,
  holdOut,
  Predictor,
  type Transformation,
  transformValue,
} from "../../spline/mod.ts";

/** An array for each surface, on the transformed scale; NaN where there is no value. */
export interface Comparison {
  job: FitJob;
  data: Float64Array[];
  predicted: Float64Array[];
}

/** Errors are predicted minus data. */
export interface Score {
  points: number;
  me: number;
  mae: number;
  rmse: number;
  /** The largest, with its sign, and the point at which it is. */
  max: number;
  worst?: number;
}

export function compareAt(fit: Fit, job: FitJob): Comparison {
  using predictor = new Predictor(fit, { backTransform: false, exact: true });
  const data = job.surfaces.map(({ values }) =>
    values.map((z) => transformValue(fit.transformation, z))
  );
  return { job, data, predicted: predictor.predict(job.columns).values };
}

export function compareFitted({ job, results }: Fit): Comparison {
  return {
    job,
    data: results.map(({ data }) => data),
    predicted: results.map(({ fitted }) => fitted),
  };
}

export function compareLeftOut(fit: Fit): Comparison {
  return {
    ...compareFitted(fit),
    predicted: holdOut(fit, undefined, { anusplinErrors: true }).map(({ values }) => values),
  };
}

/** What values in original units are judged against; NaN where the fit could not have used them. */
export function observedValues(transformation: Transformation, values: Float64Array): Float64Array {
  return values.map((value) => {
    const transformed = transformValue(transformation, value);
    return transformation === "occurrence" || Number.isNaN(transformed) ? transformed : value;
  });
}

export function inOriginalUnits(
  fit: Fit,
  { job, data, predicted }: Comparison,
  corrected = true,
): Comparison {
  const { transformation } = fit;
  return {
    job,
    data: data.map((values, s) =>
      observedValues(transformation, job.surfaces[s].values).map((z, i) =>
        Number.isNaN(values[i]) ? NaN : z
      )
    ),
    predicted: predicted.map((values, s) =>
      values.map((x) =>
        backTransformValue(transformation, x, corrected ? fit.surfaces[s].noiseVariance : 0)
      )
    ),
  };
}

export function scoreOf(data: Float64Array, predicted: Float64Array): Score {
  const score: Score = { points: 0, me: 0, mae: 0, rmse: 0, max: 0 };
  data.forEach((value, point) => {
    const error = predicted[point] - value;
    if (Number.isNaN(error)) return;
    score.points++;
    score.me += error;
    score.mae += Math.abs(error);
    score.rmse += error * error;
    if (score.worst === undefined || Math.abs(error) > Math.abs(score.max)) {
      score.max = error;
      score.worst = point;
    }
  });
  const count = score.points || 1;
  return {
    ...score,
    me: score.me / count,
    mae: score.mae / count,
    rmse: Math.sqrt(score.rmse / count),
  };
}
