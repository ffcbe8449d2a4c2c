/** A model's variables over a map: from its axes, from rasters, or else held at the stations' median. */
import { basename } from "node:path";
import { pick, rangeOf } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import { sameName } from "../../base/names.ts";
import { cellsAt } from "../../geo/cells_at.ts";
import { describeGeometry } from "../../geo/geometry.ts";
import { projector } from "../../geo/projection/projection.ts";
import type { RasterReader } from "../../geo/raster.ts";
import { InputRasters } from "../../grid/input_rasters.ts";
import { Bindings, formulaOf } from "../../model/inputs.ts";
import { type Fit, surfaceKey } from "../../model/model.ts";
import { crsOfStations, elevationInput } from "../../model/place.ts";
import { columnFor } from "../../spline/variables.ts";
import { mapAxes } from "./fit_charts.ts";
import { formatNumber } from "./text.ts";

/** Some places, as a map's own variables give them. */
export type MapPoints = [x: Float64Array, y: Float64Array];

/** Which surface, and the rasters to use beside those that the model remembers. */
export interface StandIns {
  fit: Fit;
  surface: number;
  /** For elevation, or else the first variable that is not an axis, in that input's own unit. */
  raster?: string;
  /** The same; but elevations in it are in metres, whatever the stations' are in. */
  dem?: string;
}

/** Undoes the scaling by which a variable was made from a coordinate, as the stations show it. */
function unscaled(
  values: Float64Array,
  variable: Float64Array,
  coordinate: Float64Array,
): Float64Array {
  const [low, high] = rangeOf(variable);
  const [from, to] = [low, high].map((end) => coordinate[variable.indexOf(end)]);
  return values.map((value) => from + (value - low) * (to - from) / (high - low));
}

/** Places as the stations' file gives them, which is how a raster is sampled. */
export function coordinatesOf(fit: Fit, [x, y]: MapPoints): MapPoints {
  const { position, columns } = fit.stations;
  if (!position?.y) {
    throw new InputError(
      "Cannot use a DEM: the model keeps only expressions of its stations' position. Fit it again from its table",
    );
  }
  const [east, north] = mapAxes(fit).map((v) => columnFor(columns[v], 0));
  return [unscaled(x, east, position.x), unscaled(y, north, position.y)];
}

/** The cells that some places lie in, so that a map shows the values that a grid would have. */
async function cellsUnder(
  { spec }: Fit,
  raster: RasterReader,
  places: MapPoints,
): Promise<Float64Array> {
  const [x, y] = places.map((values) => values.slice());
  const own = crsOfStations(spec);
  const { crs } = raster.geometry;
  if (own && crs) (await projector(own, crs))(x, y);
  const inDegrees = crs ? crs.geographic === true : spec.position.degrees === "yes";
  return (await cellsAt(raster, x, y, inDegrees)).at;
}

/** The rasters as `grid` would be told of them. */
export async function rasterOptions(
  { fit, surface, raster, dem }: StandIns,
): Promise<{ with?: Record<string, string>; dem?: string }> {
  const { spec } = fit;
  const height = elevationInput(spec)?.input;
  if (dem !== undefined && height !== undefined) return { dem };
  const axes = mapAxes(fit);
  const other = spec.variables.find((_, v) => !axes.includes(v));
  const name = raster ?? dem;
  if (name === undefined || !other) return {};
  const input = height ?? (await formulaOf(other, fit.surfaces[surface].name)).inputs[0];
  return { with: { [input]: name } };
}

/** A variable's median over the stations that have a value. */
function medianOf({ fit, surface }: StandIns, variable: number): number {
  const { data } = fit.results[surface];
  const used = [...data.keys()].filter((i) => !Number.isNaN(data[i]));
  const known = pick(columnFor(fit.stations.columns[variable], surface), used).sort();
  return known[known.length >> 1];
}

/** Each of the model's variables at some places, and what stood in for those that are not axes. */
export async function variablesAt(
  request: StandIns,
  places: MapPoints,
  { mayMiss = false } = {},
): Promise<{ columns: Float64Array[]; notes: string[] }> {
  const { fit, surface } = request;
  const { spec } = fit;
  const axes = mapAxes(fit);
  const key = surfaceKey(fit, surface);
  const given = await rasterOptions(request);
  const bindings = new Bindings(given.with);
  using rasters = new InputRasters(spec, bindings, given.dem);

  /** An axis's index, or a raster. */
  async function sourceOf(input: string): Promise<number | RasterReader | undefined> {
    const axis = spec.position.inputs.findIndex((each) => sameName(each, input));
    if (axis >= 0) return fit.stations.position?.y && axis;
    const name = bindings.find(input, key);
    return await (name === undefined ? rasters.implied(input, key) : rasters.named(input, name));
  }

  async function valuesOf(source: number | RasterReader): Promise<Float64Array> {
    const coordinates = coordinatesOf(fit, places);
    if (typeof source === "number") return coordinates[source];
    const cells = await cellsUnder(fit, source, coordinates);
    if (mayMiss || !cells.every(Number.isNaN)) return cells;
    const where = coordinates.map((values) => rangeOf(values).map((end) => formatNumber(end, 6)));
    throw new InputError(
      "Cannot use the DEM: no station lies on it.\n" +
        `  Stations: ${where.map((ends) => ends.join(" to ")).join(", ")}\n` +
        `  DEM: ${describeGeometry(source.geometry)}`,
      { file: source.path },
    );
  }

  const columns: Float64Array[] = [];
  const notes: string[] = [];
  for (const [v, variable] of spec.variables.entries()) {
    if (axes.includes(v)) {
      columns.push(places[axes.indexOf(v)]);
      continue;
    }
    const { inputs, evaluate } = await formulaOf(variable, fit.surfaces[surface].name);
    const sources = [];
    for (const input of inputs) sources.push(axes.length > 1 ? await sourceOf(input) : undefined);
    if (sources.includes(undefined)) {
      const median = medianOf(request, v);
      columns.push(places[0].map(() => median));
      notes.push(`${variable.label} held at ${formatNumber(median)}`);
      continue;
    }
    const values = [];
    for (const source of sources) values.push(await valuesOf(source!));
    columns.push(evaluate?.(values) ?? values[0]);
    const k = sources.findIndex((source) => typeof source === "object");
    if (k >= 0) notes.push(`${inputs[k]} from ${basename((sources[k] as RasterReader).path)}`);
  }
  return { columns, notes };
}
