/** Samples a fit's surface at a terminal's resolution. */
import type { Monitor } from "../../base/progress.ts";
import { printable } from "../../base/text.ts";
import { predictOnce } from "../../model/kinds.ts";
import type { Fit } from "../../model/model.ts";
import { valueAt } from "./axes.ts";
import { mapAxes, stationPlaces } from "./fit_charts.ts";
import { frameFor, type MapFrame, type Zoom } from "./frame.ts";
import { groundOf } from "./ground.ts";
import type { Sampled } from "./map.ts";
import { type MapPoints, type StandIns, variablesAt } from "./stand_ins.ts";
import type { Size } from "./text.ts";
import { trueRanges } from "./true_range.ts";

/** What to sample. */
export interface SampleRequest extends StandIns {
  /** Of the whole chart. */
  size: Size;
  zoom?: Zoom;
  withErrors?: boolean;
  /** Leaves out the pass over every cell of the DEM, which finds the true range. */
  isQuick?: boolean;
}

/** The middles of a frame's columns, and of so many rows, from the top left. */
function placesIn({ columns, xRange, yRange }: MapFrame, rows: number): MapPoints {
  const x = new Float64Array(columns * rows);
  const y = new Float64Array(columns * rows);
  for (let i = 0; i < x.length; i++) {
    x[i] = valueAt((i % columns + 0.5) / columns, xRange);
    y[i] = valueAt(1 - (Math.floor(i / columns) + 0.5) / rows, yRange);
  }
  return [x, y];
}

function excessesOf(fit: Fit, surface: number): Float64Array {
  const { data, fitted, statistics } = fit.results[surface];
  const { variances } = fit.stations.surfaces[surface];
  return data.map((value, i) => {
    const deviation = Math.sqrt(statistics.variance * (variances?.[i] ?? 1));
    return (value - fitted[i]) / (deviation || Infinity);
  });
}

/** A surface over the box of its stations, or a part of that. */
export async function sampleSurface(request: SampleRequest, monitor?: Monitor): Promise<Sampled> {
  const { fit, surface, size, zoom, withErrors } = request;
  const isCurve = mapAxes(fit).length === 1;
  const ground = groundOf(fit);
  const frame = isCurve
    ? { ...ground, columns: 2 * size.width, rows: 1 }
    : frameFor(ground, size, zoom);
  const places = placesIn(frame, isCurve ? 1 : 2 * frame.rows);
  const { columns, notes } = await variablesAt(request, places, { mayMiss: zoom !== undefined });
  const hasErrors = withErrors && fit.spec.transformation !== "occurrence";
  const mapErrors = hasErrors ? "prediction" : undefined;
  const found = predictOnce(fit, columns, {
    surfaces: [surface],
    errors: isCurve ? "model" : mapErrors,
    backTransform: !isCurve,
    monitor,
  });
  const hasRange = !isCurve && !request.isQuick && notes.length > 0;
  return {
    ...frame,
    ranges: hasRange ? await trueRanges(request, frame, monitor) : undefined,
    isCurve,
    values: found.values[0],
    errors: found.errors?.[0],
    stations: stationPlaces(fit, surface),
    excesses: excessesOf(fit, surface),
    note: printable([...new Set(notes)].join(", ")),
  };
}
