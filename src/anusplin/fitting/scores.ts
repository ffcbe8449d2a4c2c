/** How far predictions are from data: at validation points, and by leave-one-out. */
import { observedValues } from "../../assess/test_stations.ts";
import { estimatorOf, predictOnce } from "../../model/kinds.ts";
import { type Fit, jobOf } from "../../model/model.ts";
import type { Job } from "../../model/spec.ts";
import { backTransformValue, transformValue } from "../../spline/mod.ts";

/** An array for each surface, on the transformed scale; NaN where there is no value. */
export interface Predicted {
  job: Job;
  data: Float64Array[];
  predicted: Float64Array[];
}

export function compareAt(fit: Fit, job: Job): Predicted {
  const options = { backTransform: false, exact: true };
  const data = job.stations.surfaces.map(({ values }) =>
    values.map((z) => transformValue(fit.spec.transformation, z))
  );
  return { job, data, predicted: predictOnce(fit, job.stations.columns, options).values };
}

export function compareFitted(fit: Fit): Predicted {
  const { results } = fit;
  const job = jobOf(fit);
  return {
    job,
    data: results.map(({ data }) => data),
    predicted: results.map(({ fitted }) => fitted),
  };
}

export function compareLeftOut(fit: Fit): Predicted {
  return {
    ...compareFitted(fit),
    predicted: estimatorOf(fit).holdOut(undefined, { anusplinErrors: true }).map(({ values }) =>
      values
    ),
  };
}

export function inOriginalUnits(
  fit: Fit,
  { job, data, predicted }: Predicted,
  corrected = true,
): Predicted {
  const { transformation } = fit.spec;
  return {
    job,
    data: data.map((values, s) =>
      observedValues(transformation, job.stations.surfaces[s].values).map((z, i) =>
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
