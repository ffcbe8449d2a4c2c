/** Samples a fit's surface at a terminal's resolution. */
import { rangeOf } from "../../base/arrays.ts";
import type { Monitor } from "../../base/progress.ts";
import { printable } from "../../base/text.ts";
import { readTerrain } from "../../grid/terrain.ts";
import { formulaOf } from "../../model/inputs.ts";
import { predictOnce } from "../../model/kinds.ts";
import type { Fit } from "../../model/model.ts";
import { columnFor } from "../../spline/variables.ts";
import { mapAxes, stationPlaces } from "./fit_charts.ts";
import { mapCells, type Sampled } from "./map.ts";
import { extentOf, type Range } from "./plot.ts";
import { formatNumber, type Size } from "./text.ts";

export interface SampleRequest {
  fit: Fit;
  surface: number;
  size: Size;
  withErrors?: boolean;
  /** For the first variable that is not an axis, such as a DEM for elevation. */
  raster?: string;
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

/** A raster's cells at points that are given by the map's own variables. */
async function rasterOnMap(
  fit: Fit,
  name: string,
  x: Float64Array,
  y: Float64Array,
): Promise<Float64Array> {
  const { position, columns } = fit.stations;
  const [east, north] = mapAxes(fit).map((v) => columnFor(columns[v], 0));
  const places = position?.y &&
    { x: unscaled(x, east, position.x), y: unscaled(y, north, position.y) };
  return (await readTerrain(fit.spec, places, name)).at;
}

/** A surface over the box of its stations. */
export async function sampleSurface(
  { fit, surface, size, withErrors, raster }: SampleRequest,
  monitor?: Monitor,
): Promise<Sampled> {
  const axes = mapAxes(fit);
  const isCurve = axes.length === 1;
  const stations = stationPlaces(fit, surface);
  const { data } = fit.results[surface];
  const used = (values: Float64Array): Float64Array =>
    values.filter((_, i) => !Number.isNaN(data[i]));
  const [xRange, yRange] = stations.map((values) => extentOf([used(values)]));
  const inDegrees = fit.spec.position.degrees !== "no";
  const { columns, rows } = isCurve
    ? { columns: 2 * size.width, rows: 1 }
    : mapCells(size, xRange, yRange, inDegrees);
  const centres = (length: number, [from, to]: Range): Float64Array =>
    Float64Array.from({ length }, (_, i) => from + (i + 0.5) * (to - from) / length);
  const xs = centres(columns, xRange);
  const ys = centres(rows, [yRange[1], yRange[0]]);
  const notes: string[] = [];
  const inputs = [];
  const cells = new Float64Array(columns * rows);
  const places = [
    cells.map((_, i) => xs[i % columns]),
    cells.map((_, i) => ys[Math.floor(i / columns)]),
  ];
  // A raster stands for elevation, or else for the first variable that is not an axis.
  const others = [fit.spec.elevation?.variable ?? [], [...fit.spec.variables.keys()]].flat();
  const fromRaster = raster && !isCurve ? others.find((v) => !axes.includes(v)) : undefined;
  for (const [v, variable] of fit.spec.variables.entries()) {
    if (axes.includes(v)) {
      inputs.push(places[axes.indexOf(v)]);
    } else if (v === fromRaster) {
      const { evaluate } = await formulaOf(variable, fit.surfaces[surface].name);
      const found = await rasterOnMap(fit, raster!, places[0], places[1]);
      inputs.push(evaluate?.([found]) ?? found);
      notes.push(`${variable.label} from ${raster}`);
    } else {
      const known = used(columnFor(fit.stations.columns[v], surface)).sort();
      const middle = known[known.length >> 1];
      inputs.push(cells.map(() => middle));
      notes.push(`${variable.label} held at ${formatNumber(middle)}`);
    }
  }
  const errors = (withErrors || isCurve) && (isCurve || fit.spec.transformation !== "occurrence")
    ? isCurve ? "model" : "prediction"
    : undefined;
  const found = predictOnce(fit, inputs, {
    surfaces: [surface],
    errors,
    backTransform: !isCurve,
    monitor,
  });
  return {
    columns,
    rows,
    xRange,
    yRange,
    stations,
    values: found.values[0],
    errors: found.errors?.[0],
    note: printable(notes.join(", ")),
  };
}
