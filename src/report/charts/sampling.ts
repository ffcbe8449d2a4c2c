/** Samples a fit's surface at a terminal's resolution. */
import type { Monitor } from "../../base/progress.ts";
import { printable } from "../../base/text.ts";
import { openRaster } from "../../formats/raster/mod.ts";
import { centreX, centreY } from "../../geo/geometry.ts";
import { type Fit, Predictor } from "../../spline/mod.ts";
import { columnFor } from "../../spline/variables.ts";
import { formulaOf } from "../../tasks/model_inputs.ts";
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

/** A raster's nearest cells to a grid's centres, read a row at a time. */
async function sampleRaster(
  path: string,
  xs: Float64Array,
  ys: Float64Array,
): Promise<Float64Array> {
  const raster = await openRaster(path);
  const { geometry } = raster;
  const values = new Float64Array(xs.length * ys.length).fill(NaN);
  try {
    const columns = xs.map((x) => Math.round((x - centreX(geometry, 0)) / geometry.cellWidth));
    let held: Float64Array = new Float64Array();
    let last = -1;
    for (const [i, y] of ys.entries()) {
      const row = Math.round((centreY(geometry, 0) - y) / geometry.cellHeight);
      if (row < 0 || row >= geometry.rows) continue;
      if (row !== last) held = await raster.readRows(last = row, 1);
      columns.forEach((column, j) => values[i * xs.length + j] = held[column] ?? NaN);
    }
    return values;
  } finally {
    raster.close();
  }
}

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
  const { columns, rows } = isCurve
    ? { columns: 2 * size.width, rows: 1 }
    : mapCells(size, xRange, yRange);
  const centres = (length: number, [from, to]: Range): Float64Array =>
    Float64Array.from({ length }, (_, i) => from + (i + 0.5) * (to - from) / length);
  const xs = centres(columns, xRange);
  const ys = centres(rows, [yRange[1], yRange[0]]);
  const notes: string[] = [];
  const inputs = [];
  for (const [v, variable] of fit.variables.entries()) {
    let values: Float64Array = new Float64Array(columns * rows);
    if (axes.includes(v)) {
      values = values.map((_, i) => v === axes[0] ? xs[i % columns] : ys[Math.floor(i / columns)]);
    } else if (raster && notes.length === 0 && !isCurve) {
      const { evaluate } = await formulaOf(variable, fit.surfaces[surface].name);
      const cells = await sampleRaster(raster, xs, ys);
      values = evaluate?.([cells]) ?? cells;
      notes.push(`${variable.name} from ${raster}`);
    } else {
      const known = used(columnFor(fit.job.columns[v], surface)).sort();
      const middle = known[known.length >> 1];
      values.fill(middle);
      notes.push(`${variable.name} held at ${formatNumber(middle)}`);
    }
    inputs.push(values);
  }
  const errors = (withErrors || isCurve) && (isCurve || fit.transformation !== "occurrence")
    ? isCurve ? "model" : "prediction"
    : undefined;
  using predictor = new Predictor(fit, {
    surfaces: [surface],
    errors,
    backTransform: !isCurve,
    monitor,
  });
  const found = predictor.predict(inputs);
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
