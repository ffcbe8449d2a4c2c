/** Datum shifts, by way of WGS 84. Each place takes the best shift that EPSG lists for it. */
import {
  type Datum,
  DEGREE,
  type Ellipsoid,
  knownDatum,
  sameEllipsoid,
  WGS84_ELLIPSOID,
} from "../crs/definition.ts";
import type { Shift } from "../crs/table.ts";

/** A position that steps change in place. Between the two ends it is in radians from Greenwich. */
export interface Point {
  x: number;
  y: number;
}

/** One stage in moving a point. It sets x to NaN if the point has no image. */
export type PointMove = (point: Point) => void;

const WORLD = [-180, -90, 180, 90];
const ARC_SECOND = DEGREE.size / 3600;
/** GRS 80 and the ellipsoids of its kind are within this many metres of WGS 84's. */
const MODERN_SLACK = 1;

/** Whether a datum's ellipsoid is that of the satellite age, or a sphere. */
export function isSatelliteOrSphere({ ellipsoid }: Datum): boolean {
  return ellipsoid.inverseFlattening === 0 ||
    sameEllipsoid(ellipsoid, WGS84_ELLIPSOID, MODERN_SLACK);
}

/**
 * The shifts from a datum to WGS 84: none if none is needed, and undefined if none is known.
 * Latitudes on a sphere are by custom those of WGS 84, and a datum on its ellipsoid with no
 * listed shift is a satellite datum.
 */
export function shiftsOf(datum: Datum): Shift[] | undefined {
  const { toWgs84 } = datum;
  const shifts = toWgs84 ? [{ area: WORLD, toWgs84 }] : knownDatum(datum)?.shifts ?? [];
  const moves = shifts.some((shift) => shift.toWgs84.some(Boolean));
  if (!moves && isSatelliteOrSphere(datum)) return [];
  return shifts.length > 0 ? shifts : undefined;
}

/** Degrees from a place to an area; 0 inside it. */
function distanceTo([west, south, east, north]: number[], lon: number, lat: number): number {
  const width = east >= west ? east - west : east - west + 360;
  const along = ((lon - west) % 360 + 360) % 360;
  const across = along <= width ? 0 : Math.min(along - width, 360 - along);
  return across + Math.max(0, south - lat, lat - north);
}

/** Beyond every area PROJ stops shifting, which leaves a step of 100 m or so. We take the nearest. */
function shiftAt(shifts: Shift[], { x, y }: Point): number[] {
  let best = shifts[0];
  let least = Infinity;
  for (let i = 0; i < shifts.length && least > 0; i++) {
    const distance = distanceTo(shifts[i].area, x / DEGREE.size, y / DEGREE.size);
    if (distance >= least) continue;
    best = shifts[i];
    least = distance;
  }
  return best.toWgs84;
}

function squaredEccentricity({ inverseFlattening }: Ellipsoid): number {
  const flattening = inverseFlattening ? 1 / inverseFlattening : 0;
  return flattening * (2 - flattening);
}

function toCartesian({ x, y }: Point, ellipsoid: Ellipsoid): number[] {
  const e2 = squaredEccentricity(ellipsoid);
  const normal = ellipsoid.axis / Math.sqrt(1 - e2 * Math.sin(y) ** 2);
  const across = normal * Math.cos(y);
  return [across * Math.cos(x), across * Math.sin(x), normal * (1 - e2) * Math.sin(y)];
}

/** Bowring's formula, which is exact to a micrometre near the surface. */
function latitudeOf(across: number, up: number, ellipsoid: Ellipsoid): number {
  const e2 = squaredEccentricity(ellipsoid);
  const ratio = Math.sqrt(1 - e2);
  const reduced = Math.atan2(up, across * ratio);
  const reach = e2 * ellipsoid.axis;
  return Math.atan2(
    up + reach / ratio * Math.sin(reduced) ** 3,
    across - reach * Math.cos(reduced) ** 3,
  );
}

/** Helmert's transformation for small angles, or with `sign` -1 its inverse. */
function helmert(position: number[], shift: number[], sign: 1 | -1): number[] {
  const scale = (1 + shift[6] * 1e-6) ** sign;
  const [x, y, z] = position.map((value, i) => scale * (sign > 0 ? value : value - shift[i]));
  const [rx, ry, rz] = shift.slice(3, 6).map((angle) => sign * angle * ARC_SECOND);
  const turned = [x - rz * y + ry * z, rz * x + y - rx * z, -ry * x + rx * y + z];
  return sign > 0 ? turned.map((value, i) => value + shift[i]) : turned;
}

/** Moves points from a datum to WGS 84, or with `sign` -1 back. Longitudes keep their turn. */
export function shiftStep(ellipsoid: Ellipsoid, shifts: Shift[], sign: 1 | -1): PointMove {
  const from = sign > 0 ? ellipsoid : WGS84_ELLIPSOID;
  const to = sign > 0 ? WGS84_ELLIPSOID : ellipsoid;
  return (point) => {
    const [x, y, z] = helmert(toCartesian(point, from), shiftAt(shifts, point), sign);
    point.x += withinHalfTurn(Math.atan2(y, x) - point.x);
    point.y = latitudeOf(Math.hypot(x, y), z, to);
  };
}

/** The same angle, between -π and π. */
export function withinHalfTurn(angle: number): number {
  return Math.abs(angle) <= Math.PI ? angle : angle - 2 * Math.PI * Math.round(angle / 2 / Math.PI);
}
