/** Puts a spec's position on the sphere. */
import { InputError } from "../base/errors.ts";
import { mean } from "../base/summaries.ts";
import { printable } from "../base/text.ts";
import { type Column, columnFor } from "../spline/mod.ts";
import { RADIANS, spherePair, toSpace } from "../spline/sphere.ts";
import { scaledInput } from "./place.ts";
import type { Job, Spec } from "./spec.ts";

const MOST_LATITUDE = 90;
/** Cleaning sets aside impossible latitudes if they are under this share. */
const FEW_STRAYS = 0.1;

/** Whether the position is a longitude and a latitude, as they are. */
export function suitsSphere({ variables, position, crs }: Spec): boolean {
  const isBare = (v: number): boolean =>
    scaledInput(variables[v])?.factor === 1 && !variables[v].transform;
  const inDegrees = crs ? crs.geographic === true : position.degrees !== "no";
  return inDegrees && position.variables.length === 2 && position.variables.every(isBare);
}

/** The direction of the stations' centre of mass, to the nearest degree. */
function centreOf(longitudes: Float64Array, latitudes: Float64Array): number[] {
  const [east, north, up] = toSpace(longitudes, latitudes, [0, 0]).map(mean);
  return [Math.atan2(east, up), Math.atan2(north, Math.hypot(east, up))].map((angle) =>
    Math.round(angle / RADIANS) || 0
  );
}

/** Refuses a position that is not in degrees. */
export function onSphere(spec: Spec, columns: Column[]): Spec {
  if (!suitsSphere(spec)) {
    throw new InputError(
      "Cannot use the sphere: the first two spline variables must be longitude and latitude in " +
        "degrees, with no expression or anisotropy",
    );
  }
  const [x, y] = spec.position.variables;
  const [longitudes, latitudes] = [x, y].map((v) => columnFor(columns[v], 0));
  const strays = latitudes.filter((latitude) => Math.abs(latitude) > MOST_LATITUDE);
  const areFew = strays.length < FEW_STRAYS * latitudes.length;
  if (strays.length > 0 && !(areFew && spec.cleans)) {
    const remedy = areFew ? "correct it, or give --clean" : "give longitude first";
    throw new InputError(
      `Cannot use the sphere: ${printable(spec.variables[y].label)} is ${
        strays[0]
      } at a station; ${remedy}`,
    );
  }
  const [longitude, latitude] = centreOf(longitudes, latitudes);
  const variables = spec.variables
    .with(x, { ...spec.variables[x], transform: { kind: "longitude", a: longitude } })
    .with(y, { ...spec.variables[y], transform: { kind: "latitude", a: latitude } });
  return { ...spec, variables, position: { ...spec.position, degrees: "yes" } };
}

/** The job with any latitude that is beyond the pole made missing, as the sphere has no place for it. */
export function withinPoles(job: Job): Job {
  const { spec, stations } = job;
  const [, y] = spherePair(spec.variables) ?? [];
  const latitudes = y === undefined ? [] : columnFor(stations.columns[y], 0);
  if (!latitudes.some((latitude) => Math.abs(latitude) > MOST_LATITUDE)) return job;
  const kept = Float64Array.from(latitudes, (each) => Math.abs(each) > MOST_LATITUDE ? NaN : each);
  return { spec, stations: { ...stations, columns: stations.columns.with(y!, kept) } };
}
