/** The stations on a map. */
import { isOutlier } from "../../assess/residuals.ts";
import { pick } from "../../base/arrays.ts";
import { classesOf } from "../../formats/figure/classes.ts";
import type { Mark, Palette, Panel, Range } from "../../formats/figure/figure.ts";
import { mapFrame } from "../../formats/figure/maps.ts";
import { FULL_TURN, meridianToJoin, wrapLongitude } from "../../geo/longitude.ts";
import type { Fit } from "../../model/model.ts";
import { crsOfStations, horizontalOf } from "../../model/place.ts";
import { stationPlaces } from "../charts/fit_charts.ts";
import { MOST_DOTS, paddedRange, radiusAmong } from "./common.ts";

/** Where the stations are; NaN for one that has no value on any surface. */
export interface StationDots {
  x: Float64Array;
  y: Float64Array;
}

const POLE = 90;
/** So many cells across hold the means of a network that is too dense for dots. */
const MEAN_CELLS = 110;
const STATION_RADIUS = 0.7;

/** Undefined for a model on a line, or one that keeps no position. */
export function placesOf({ spec, stations: { position }, results }: Fit): StationDots | undefined {
  if (!position?.y) return undefined;
  const used = position.x.map((x, i) =>
    results.some(({ data }) => !Number.isNaN(data[i])) ? x : NaN
  );
  const near = crsOfStations(spec)?.geographic ? meridianToJoin(used) : undefined;
  return {
    x: used.map((x) => wrapLongitude(x, near)),
    y: position.y.map((y, i) => Number.isNaN(used[i]) ? NaN : y),
  };
}

/** The box around some places, which does not go beyond the globe. */
export function boxAround({ x, y }: StationDots, inDegrees = false): [x: Range, y: Range] {
  const [west, east] = paddedRange(x);
  const [south, north] = paddedRange(y);
  if (!inDegrees) return [[west, east], [south, north]];
  const middle = Math.round((west + east) / FULL_TURN) * FULL_TURN / 2;
  const whole: Range = [middle - FULL_TURN / 2, middle + FULL_TURN / 2];
  return [
    east - west > FULL_TURN ? whole : [west, east],
    [Math.max(-POLE, south), Math.min(POLE, north)],
  ];
}

function frameAround({ spec }: Fit, places: StationDots): Pick<Panel, "x" | "y" | "aspect"> {
  const crs = crsOfStations(spec);
  const names = spec.position.inputs.map((input, k) => {
    const variable = spec.variables[spec.position.variables[k]];
    return variable?.source === "field" ? variable.label : input;
  });
  const frame = mapFrame(...boxAround(places, crs?.geographic), crs, names);
  return horizontalOf(spec).length > 1 ? frame : { ...frame, aspect: undefined };
}

/** The stations that have a value on a surface; if there are too many, an even share of them. */
export function stationDots(fit: Fit, surface: number, { x, y }: StationDots): Mark {
  const { data } = fit.results[surface];
  const used = [...data.keys()].filter((i) => !Number.isNaN(data[i]));
  const stride = Math.ceil(used.length / MOST_DOTS);
  const shown = used.filter((_, k) => k % stride === 0);
  return {
    kind: "dots",
    x: pick(x, shown),
    y: pick(y, shown),
    ink: "station",
    radius: Math.max(1, STATION_RADIUS * radiusAmong(shown.length)),
    label: stride > 1 ? `Stations (one in ${stride})` : "Stations",
  };
}

/** A surface's stations and outliers; with one variable, against their values. */
export function stationPanel(fit: Fit, surface: number): Panel {
  const places = placesOf(fit);
  const [x, y] = places ? [places.x, places.y] : stationPlaces(fit, surface);
  const [first, second] = fit.spec.position.variables.map((v) => fit.spec.variables[v].label);
  const frame = places ? frameAround(fit, places) : {
    x: { label: first, range: paddedRange(x) },
    y: { label: second ?? "Observed", range: paddedRange(y) },
  };
  const outliers = [...x.keys()].filter((i) => isOutlier(fit, surface, i));
  const rings = { x: pick(x, outliers), y: pick(y, outliers), radius: 5, hollow: true };
  return {
    ...frame,
    title: fit.surfaces[surface].name,
    marks: [
      stationDots(fit, surface, { x, y }),
      { kind: "dots", ...rings, ink: "second", label: "Outliers" },
    ],
  };
}

function cellMeans(
  frame: Pick<Panel, "x" | "y" | "aspect">,
  places: StationDots,
  values: Float64Array,
): Mark & { kind: "cells" } {
  const [west, east] = frame.x.range;
  const [south, north] = frame.y.range;
  const columns = MEAN_CELLS;
  const rows = Math.ceil(columns / (frame.aspect ?? 1));
  const sums = new Float64Array(columns * rows);
  const counts = new Float64Array(columns * rows);
  values.forEach((value, i) => {
    const column = Math.floor(columns * (places.x[i] - west) / (east - west));
    const row = Math.floor(rows * (north - places.y[i]) / (north - south));
    if (Number.isNaN(value + column + row)) return;
    const cell = Math.min(rows - 1, row) * columns + Math.min(columns - 1, column);
    sums[cell] += value;
    counts[cell]++;
  });
  return { kind: "cells", columns, rows, values: sums.map((sum, cell) => sum / counts[cell]) };
}

/** A number for each station, as its colour. The largest are drawn last, so that they show. */
export function colouredStations(
  fit: Fit,
  places: StationDots,
  values: Float64Array,
  { title, palette, label }: { title: string; palette: Palette; label: string },
): Panel {
  const frame = frameAround(fit, places);
  const known = [...values.keys()].filter((i) => !Number.isNaN(values[i]));
  if (known.length > MOST_DOTS) {
    const cells = cellMeans(frame, places, values);
    const classes = classesOf([cells.values], palette, label);
    return { ...frame, title: `${title}, in cells`, marks: [cells], classes, isMap: true };
  }
  known.sort((a, b) => Math.abs(values[a]) - Math.abs(values[b]));
  const [x, y, own] = [places.x, places.y, values].map((each) => pick(each, known));
  const radius = 1.2 + radiusAmong(known.length);
  const marks: Mark[] = [{ kind: "dots", x, y, values: own, ink: "station", radius }];
  return { ...frame, title, marks, classes: classesOf([own], palette, label) };
}
