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

/** The fit's predictions at another job's stations, beside that job's data. */
export function compareAt(fit: Fit, job: Job): Predicted {
  const options = { backTransform: false, exact: true };
  const data = job.stations.surfaces.map(({ values }) =>
    values.map((z) => transformValue(fit.spec.transformation, z))
  );
  return { job, data, predicted: predictOnce(fit, job.stations.columns, options).values };
}

/** The fit's own data, beside its fitted values. */
export function compareFitted(fit: Fit): Predicted {
  const { results } = fit;
  const job = jobOf(fit);
  return {
    job,
    data: results.map(({ data }) => data),
    predicted: results.map(({ fitted }) => fitted),
  };
}

/** The fit's own data, beside each point's value when it is left out. */
export function compareLeftOut(fit: Fit): Predicted {
  const held = estimatorOf(fit).holdOut(undefined, { anusplinErrors: true });
  return { ...compareFitted(fit), predicted: held.map(({ values }) => values) };
}

/** Back-transforms a comparison. `corrected` allows for the bias that this brings. */
export function inOriginalUnits(
  fit: Fit,
  { job, data, predicted }: Predicted,
  corrected = true,
): Predicted {
  const { transformation } = fit.spec;
  const observed = (used: Float64Array, s: number): Float64Array => {
    const values = observedValues(transformation, job.stations.surfaces[s].values);
    return values.map((value, i) => Number.isNaN(used[i]) ? NaN : value);
  };
  const restored = (values: Float64Array, s: number): Float64Array => {
    const variance = corrected ? fit.surfaces[s].noiseVariance : 0;
    return values.map((x) => backTransformValue(transformation, x, variance));
  };
  return { job, data: data.map(observed), predicted: predicted.map(restored) };
}
