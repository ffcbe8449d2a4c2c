/** Tests a fit on a second table, of stations that it has not seen. */
import { InputError } from "../base/errors.ts";
import { sameName } from "../base/names.ts";
import { printable } from "../base/text.ts";
import type { Stations } from "../data/stations.ts";
import { wrapLongitude } from "../geo/longitude.ts";
import { predictOnce } from "../model/kinds.ts";
import type { Model } from "../model/model.ts";
import { centralLongitude, scaledInput } from "../model/place.ts";
import type { Job, Variable } from "../model/spec.ts";
import { type Column, columnFor, type Transformation, transformValue } from "../spline/mod.ts";

/** Errors are fitted minus data, in original units. */
export interface ValidationScore extends Omit<PlainScore, "worst"> {
  name: string;
  /** Where the largest is. */
  site?: string;
}

/** The index in `job` of each of the test table's surfaces. Refuses one that is not there. */
export function matchSurfaces(job: { surfaces: { name: string }[] }, test: Stations): number[] {
  return test.surfaces.map(({ name }) => {
    const index = job.surfaces.findIndex((surface) => sameName(surface.name, name));
    if (index >= 0) return index;
    throw new InputError(
      `Cannot validate ${printable(name)}: the fitted table has no such surface; remove its rows`,
    );
  });
}

/** A score for each surface of `test`, whose variables are the model's. */
export function scoreOn(model: Model, test: Stations): ValidationScore[] {
  const options = { surfaces: matchSurfaces(model, test), exact: true };
  const predicted = predictOnce(model, test.columns, options).values;
  return test.surfaces.map(({ name, values }, s) => {
    const observed = observedValues(model.spec.transformation, values);
    const { worst, ...score } = scoreOf(observed, predicted[s]);
    return { name, ...score, site: test.ids[worst!] };
  });
}

/** Errors are predicted minus data. */
export interface PlainScore {
  points: number;
  me: number;
  mae: number;
  rmse: number;
  /** The largest, with its sign, and the point at which it is. */
  max: number;
  worst?: number;
}

/** Over the points that have both numbers. With none, every figure is 0. */
export function scoreOf(data: Float64Array, predicted: Float64Array): PlainScore {
  const score: PlainScore = { points: 0, me: 0, mae: 0, rmse: 0, max: 0 };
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
  const count = Math.max(1, score.points);
  return {
    ...score,
    me: score.me / count,
    mae: score.mae / count,
    rmse: Math.sqrt(score.rmse / count),
  };
}

/** What values in original units are judged against; NaN where the fit could not have used them. */
export function observedValues(transformation: Transformation, values: Float64Array): Float64Array {
  return values.map((value) => {
    const transformed = transformValue(transformation, value);
    return transformation === "occurrence" || Number.isNaN(transformed) ? transformed : value;
  });
}

/** One of a model's variables at the test stations, whose job may have it at another scale. */
function columnLike(variable: Variable, { spec, stations }: Job): Column {
  const same = spec.variables.findIndex(({ expression }) => expression === variable.expression);
  if (same >= 0) return stations.columns[same];
  const { input, factor } = scaledInput(variable)!;
  const v = spec.variables.findIndex((other) => scaledInput(other)?.input === input);
  const ratio = factor / scaledInput(spec.variables[v])!.factor;
  return columnFor(stations.columns[v], 0).map((value) => value * ratio);
}

/** Another table's stations with the model's own variables, bounds and way of writing longitudes. */
export function asStationsOf(model: Model, test: Job): Stations {
  const { variables, position } = model.spec;
  const meridian = position.degrees === "yes" ? centralLongitude(model) : undefined;
  const columns = variables.map((variable): Column => {
    const column = columnLike(variable, test);
    if (Array.isArray(column)) return column;
    if (variable.valley) {
      const [low, high] = variable.valley.range;
      return column.map((depth) => Math.min(high, Math.max(low, depth)));
    }
    const { input, factor = 1 } = scaledInput(variable) ?? {};
    if (input !== position.inputs[0] || meridian === undefined) return column;
    return column.map((x) => x + factor * (wrapLongitude(x / factor, meridian) - x / factor));
  });
  return { ...test.stations, columns };
}
