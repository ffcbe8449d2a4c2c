/** Tests a fit on a second table, of stations that it has not seen. */
import { observedValues, type Score, scoreOf } from "../anusplin/fitting/scores.ts";
import { InputError } from "../base/errors.ts";
import { sameName } from "../base/names.ts";
import { printable } from "../base/text.ts";
import { type FitJob, type Model, Predictor } from "../spline/mod.ts";

/** Errors are fitted minus data, in original units. */
export interface ValidationScore extends Omit<Score, "worst"> {
  name: string;
  /** Where the largest is. */
  site?: string;
}

/** The index in `job` of each of the test table's surfaces. Refuses one that is not there. */
export function matchSurfaces(job: Pick<FitJob | Model, "surfaces">, test: FitJob): number[] {
  return test.surfaces.map(({ name }) => {
    const index = job.surfaces.findIndex((surface) => sameName(surface.name, name));
    if (index >= 0) return index;
    throw new InputError(
      `Cannot validate ${printable(name)}: the fitted table has no such surface; remove its rows`,
    );
  });
}

/** A score for each surface of `test`, whose variables are the model's. */
export function scoreOn(model: Model, test: FitJob): ValidationScore[] {
  using predictor = new Predictor(model, { surfaces: matchSurfaces(model, test), exact: true });
  const predicted = predictor.predict(test.columns).values;
  return test.surfaces.map(({ name, values }, s) => {
    const { worst, ...score } = scoreOf(observedValues(model.transformation, values), predicted[s]);
    return { name, ...score, site: test.labels[worst!] };
  });
}
