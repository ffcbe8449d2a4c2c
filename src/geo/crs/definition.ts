/** What a coordinate system means, whichever way it was spelt. */
import { isLength, type Parameter, type Projection } from "./methods.ts";
import { keyOf, type KnownDatum, listedParts } from "./table.ts";

/** `size` is in metres or in radians. */
export interface CrsUnit {
  name: string;
  size: number;
}

/** A sphere has an inverse flattening of 0. */
export interface Ellipsoid {
  name: string;
  axis: number;
  inverseFlattening: number;
}

/** What longitudes and latitudes are measured on. */
export interface Datum {
  name: string;
  /** EPSG's code for the datum, where the source gave it. */
  code?: number;
  ellipsoid: Ellipsoid;
  /** Seven numbers, where the source gave its own shift. */
  toWgs84?: number[];
}

/** A horizontal coordinate system. Without a projection it is longitude and latitude. */
export interface Definition {
  name: string;
  datum: Datum;
  /** The prime meridian, in degrees east of Greenwich. */
  meridian: number;
  /** Of the coordinates. */
  unit: CrsUnit;
  projection?: Projection;
}

/** The usual unit of projected systems. */
export const METRE: CrsUnit = { name: "metre", size: 1 };
/** The usual unit of geographic systems. */
export const DEGREE: CrsUnit = { name: "degree", size: Math.PI / 180 };
/** The ellipsoid of a source that names none. */
export const WGS84_ELLIPSOID: Ellipsoid = {
  name: "WGS 84",
  axis: 6378137,
  inverseFlattening: 298.257223563,
};

/** Sources round their numbers differently. Each of these is a few millimetres on the ground. */
const LENGTH_SLACK = 5e-3;
const ANGLE_SLACK = 3e-8;
const RATIO_SLACK = 1e-9;

/** An angle in degrees. Sources round the size of a degree, which must not disturb the angle. */
export function inDegrees(angle: number, unit: CrsUnit): number {
  return sameUnit(unit, DEGREE) ? angle : angle * unit.size / DEGREE.size;
}

/** Whether two units have one size, whatever their names. */
export function sameUnit(a: CrsUnit, b: CrsUnit): boolean {
  return Math.abs(a.size / b.size - 1) < RATIO_SLACK;
}

/** The polar radius. */
export function minorAxis({ axis, inverseFlattening }: Ellipsoid): number {
  return inverseFlattening ? axis * (1 - 1 / inverseFlattening) : axis;
}

/** The inverse flattening of an ellipsoid with these radii. */
export function flatteningOf(axis: number, minor: number): number {
  return axis === minor ? 0 : axis / (axis - minor);
}

/** Whether both radii agree within `slack` metres. */
export function sameEllipsoid(a: Ellipsoid, b: Ellipsoid, slack = LENGTH_SLACK): boolean {
  return Math.abs(a.axis - b.axis) < slack && Math.abs(minorAxis(a) - minorAxis(b)) < slack;
}

/** EPSG's entry for a datum, by its code or else its name, if the ellipsoid bears that out. */
export function knownDatum({ name, code, ellipsoid }: Datum): KnownDatum | undefined {
  const key = keyOf(name);
  const roundedAxes = 0.5;
  const candidates = listedParts().datums.filter(({ axis, flattening }) =>
    sameEllipsoid(ellipsoid, { name, axis, inverseFlattening: flattening }, roundedAxes)
  );
  // One datum's official name may be another's nickname.
  const named = candidates.filter(({ keys }) => keys.includes(key))
    .sort((a, b) => a.keys.indexOf(key) - b.keys.indexOf(key));
  return candidates.find(({ codes }) => codes.includes(code!)) ?? named[0];
}

function isNameless({ name }: Datum): boolean {
  return /^(unknown|unnamed|undefined|notspecified|$)/.test(keyOf(name));
}

/** Whether a place has the same latitude, and longitude from Greenwich, on both. */
export function sameDatum(a: Datum, b: Datum): boolean {
  if (!sameEllipsoid(a.ellipsoid, b.ellipsoid)) return false;
  const known = knownDatum(a);
  const other = knownDatum(b);
  if (known && other) return known === other;
  if (String(a.toWgs84) !== String(b.toWgs84)) return false;
  return keyOf(a.name) === keyOf(b.name) || (isNameless(a) && isNameless(b));
}

function sameProjection(a: Projection, b: Projection): boolean {
  if (a.method !== b.method || a.fault !== b.fault) return false;
  const names = Object.keys({ ...a.parameters, ...b.parameters }) as Parameter[];
  return names.every((name) => {
    const gap = Math.abs(a.parameters[name]! - b.parameters[name]!);
    if (name === "k_0") return gap < RATIO_SLACK;
    if (isLength(name)) return gap < LENGTH_SLACK;
    return Math.min(gap, Math.abs(gap - 360)) < ANGLE_SLACK;
  });
}

/** Whether coordinates mean the same in both, as far as their projections were understood. */
export function sameDefinition(a: Definition, b: Definition): boolean {
  const sameMap = a.projection && b.projection
    ? sameProjection(a.projection, b.projection)
    : a.projection === b.projection;
  return sameMap && sameUnit(a.unit, b.unit) && Math.abs(a.meridian - b.meridian) < ANGLE_SLACK &&
    sameDatum(a.datum, b.datum);
}
