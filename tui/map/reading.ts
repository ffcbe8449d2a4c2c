/** What the map's cursor is over. */
import type { Fit } from "../../src/model/model.ts";
import { stationPlaces } from "../../src/report/charts/fit_charts.ts";
import { cellOf, type Ground } from "../../src/report/charts/frame.ts";
import { type Sampled, sampleIn } from "../../src/report/charts/map.ts";
import { bold, dim, formatNumber, printable } from "../draw.ts";
import { describeValue } from "../residuals/details.ts";

/** A place, in the map's own variables. */
export interface MapPoint {
  x: number;
  y: number;
}

const KILOMETRES_A_DEGREE = 111.2;

/** The nearest station that has a value or a flag on a surface, and how far it is in units of y. */
export function nearestStation(
  fit: Fit,
  surface: number,
  { inDegrees }: Ground,
  place: MapPoint,
): { point: number; distance: number } {
  const [x, y] = stationPlaces(fit, surface);
  const { values } = fit.stations.surfaces[surface];
  const squeeze = inDegrees ? Math.cos(place.y * Math.PI / 180) : 1;
  let nearest = { point: -1, distance: Infinity };
  for (let point = 0; point < x.length; point++) {
    const distance = Math.hypot(squeeze * (x[point] - place.x), y[point] - place.y);
    if (distance < nearest.distance && !Number.isNaN(values[point])) nearest = { point, distance };
  }
  return nearest;
}

/** The place, to the precision of a character, and the map's value there. */
export function valueLine(sampled: Sampled, place: MapPoint): string {
  const step = (sampled.yRange[1] - sampled.yRange[0]) / sampled.rows;
  const decimals = Math.max(0, Math.min(8, 1 - Math.floor(Math.log10(step))));
  const cell = cellOf(sampled, place.x, place.y);
  const value = sampleIn(sampled, sampled.values, cell);
  const where = dim(`At ${place.x.toFixed(decimals)}, ${place.y.toFixed(decimals)}:`);
  if (!Number.isFinite(value)) return `${where} no value`;
  const error = sampled.errors && ` ± ${formatNumber(sampleIn(sampled, sampled.errors, cell))}`;
  return `${where} ${bold(formatNumber(value, 4))}${error ?? ""}`;
}

/** The nearest station, and how its value errs. */
export function stationLine(fit: Fit, surface: number, ground: Ground, place: MapPoint): string {
  const { point, distance } = nearestStation(fit, surface, ground, place);
  if (point < 0) return "";
  const away = fit.spec.position.degrees === "yes"
    ? `${formatNumber(distance * KILOMETRES_A_DEGREE, 2)} km`
    : formatNumber(distance, 2);
  const label = bold(printable(fit.stations.ids[point]));
  return `${label}${dim(`, ${away} away:`)} ${describeValue({ fit, surface, point })}`;
}
