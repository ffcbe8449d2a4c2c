/** Tests a fit on a second table, of stations that it has not seen. */
import { InputError } from "../errors.ts";
import { sameName } from "../formats/expression.ts";
import { printable } from "../formats/text.ts";
import { type FitJob, type Model, Predictor, transformValue } from "../spline/mod.ts";

/** Errors are fitted minus data, in original units. */
export interface ValidationScore {
  name: string;
  points: number;
  me: number;
  mae: number;
  rms: number;
  /** The largest error, with its sign, and where it is. */
  max: number;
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
    const score: ValidationScore = { name, points: 0, me: 0, mae: 0, rms: 0, max: NaN };
    values.forEach((value, point) => {
      const transformed = transformValue(model.transformation, value);
      const error = predicted[s][point] -
        (model.transformation === "occurrence" ? transformed : value);
      if (Number.isNaN(error) || Number.isNaN(transformed)) return;
      score.points++;
      score.me += error;
      score.mae += Math.abs(error);
      score.rms += error ** 2;
      if (!(Math.abs(error) <= Math.abs(score.max))) {
        [score.max, score.site] = [error, test.labels[point]];
      }
    });
    const { points, me, mae, rms } = score;
    return { ...score, me: me / points, mae: mae / points, rms: Math.sqrt(rms / points) };
  });
}
