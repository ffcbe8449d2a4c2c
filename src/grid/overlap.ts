/** Whether a grid lies where the stations do. */
import { rangeOf } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import { type Notice, warning } from "../base/notice.ts";
import { centreX, centreY, describeGeometry } from "../geo/geometry.ts";
import { wrapLongitude } from "../geo/longitude.ts";
import { isFit, type Model } from "../model/model.ts";
import { columnFor } from "../spline/variables.ts";
import type { GridPlan, Source } from "./bands.ts";

/** Where a variable's data lie, or failing that its limits. */
function stationRange(model: Model, v: number): [number, number] | undefined {
  const { limits } = model.spec.variables[v];
  if (limits) return [limits.low - limits.lowMargin, limits.high + limits.highMargin];
  return isFit(model) ? rangeOf(columnFor(model.stations.columns[v], 0)) : undefined;
}

/**
 * Refuses a grid that misses the stations, or is in other units. Longitudes that differ by a turn
 * are reconciled in the x source itself, with a note.
 */
export function reconcile(
  { model, geometry, recipes }: GridPlan,
  [x, y]: Source[],
  inDegrees: boolean,
): Notice[] {
  const notes: Notice[] = [];
  const axes = [x, y].flatMap((source, k) => {
    const v = recipes.findIndex((recipe) =>
      !Array.isArray(recipe) && recipe.sources.length === 1 && recipe.sources[0] === source
    );
    const stations = v < 0 ? undefined : stationRange(model, v);
    const { evaluate } = [recipes[v] ?? []].flat()[0] ?? {};
    if (!stations) return [];
    const centres = Float64Array.from(
      { length: k ? geometry.rows : geometry.columns },
      (_, i) => (k ? centreY : centreX)(geometry, i),
    );
    const through = (values: Float64Array): Float64Array => evaluate?.([values]) ?? values;
    const among = (values: Float64Array): number =>
      through(values).filter((each) => each >= stations[0] && each <= stations[1]).length;
    const near = (stations[0] + stations[1]) / 2;
    const turned = centres.map((each) => wrapLongitude(each, near));
    const couldTurn = k === 0 && (inDegrees || geometry.crs?.geographic) &&
      [...stations, ...rangeOf(centres)].every((each) => Math.abs(each) <= 361);
    if (couldTurn && among(turned) > among(centres)) {
      Object.assign(source, { near });
      const text =
        "The grid's longitudes and the stations' differ by 360 degrees, which was allowed for.";
      notes.push(warning("turned-longitudes", text));
    }
    const [low, high] = rangeOf(through("near" in source ? turned : centres));
    const spread = stations[1] - stations[0];
    const misses = low > stations[1] + spread / 10 || high < stations[0] - spread / 10;
    const dwarfs = centres.length > 1 && (high - low) / (centres.length - 1) > spread &&
      high - low > 720;
    return [{ stations, name: model.spec.variables[v].label, apart: misses || dwarfs }];
  });
  const huge = axes.some(({ stations }) => stations.some((each) => Math.abs(each) > 720));
  const unitsDiffer = inDegrees
    ? geometry.crs?.geographic === false
    : geometry.crs?.geographic && huge;
  if (!unitsDiffer && !axes.some(({ apart }) => apart)) return notes;
  throw new InputError(
    "Cannot make the grid: it does not overlap the stations, or is in other units.\n" +
      `  Stations: ${
        axes.map(({ name, stations }) => `${name} ${stations.join(" to ")}`).join(", ")
      }\n` +
      `  Grid: ${describeGeometry(geometry)}\n` +
      "If one is in degrees and the other in metres, reproject the raster, as with gdalwarp. If x and y are swapped, give --axes.",
  );
}
