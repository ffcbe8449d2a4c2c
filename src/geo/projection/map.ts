/** A system's own coordinates, to and from radians. proj4 supplies the projections' formulas. */
import { type Definition, DEGREE, inDegrees, minorAxis } from "../crs/definition.ts";
import type { Projection } from "../crs/methods.ts";
import { type Point, type PointMove, withinHalfTurn } from "./datum.ts";

/** Between a system's coordinates, and radians of latitude and of longitude from Greenwich. */
export interface MapSteps {
  toRadians: PointMove;
  fromRadians: PointMove;
}

interface Formulas {
  forward(point: Point): Point | null | undefined;
  inverse(point: Point): Point | null | undefined;
}

/** Off the map, proj4 may clamp or wrap. A point that comes back further off than this is lost. */
const MOST_METRES_ADRIFT = 1;
const NEGLIGIBLE_METRES = 1e-3;
/** A pole that lies at infinity comes out as a number beyond this. */
const MOST_METRES = 1e12;
/** proj4 takes a standard parallel of 0 for one that was not given. */
const NEARLY_ZERO = 1e-12;
/** These repeat from east to west, so a grid may run on past 180°. */
const CYLINDRICAL = /^(merc|webmerc|cea|eqc)$/;
const QUARTER_TURN = Math.PI / 2 + 1e-12;

/** PROJ's words for a projection about the origin, in metres. */
function wordsOf({ method, parameters }: Projection): Record<string, unknown> {
  const { lat_1, lat_2, lon_0, alpha, gamma, k_0, lat_0 } = parameters;
  const all = { proj: method, ...parameters, x_0: 0, y_0: 0 };
  switch (method) {
    case "tmerc_south":
      return { ...all, proj: "tmerc" };
    case "lcc":
    case "aea":
    case "eqdc":
      return { ...all, lat_1: lat_1 || NEARLY_ZERO, lat_2: lat_2 || NEARLY_ZERO };
    case "polar": {
      const pole = 90 * Math.sign(lat_1!);
      return { proj: "stere", lat_0: pole, lon_0, ...lat_1 === pole ? { k_0 } : { lat_ts: lat_1 } };
    }
    case "merc":
      return lat_1 ? { proj: method, lon_0, lat_ts: lat_1 } : all;
    case "webmerc":
      return { ...all, proj: "merc" };
    case "cea":
    case "eqc":
      return { ...all, lat_ts: lat_1 };
    case "omerc":
      if (alpha === 90 && gamma === 90) return { proj: "somerc", lat_0, lon_0, k_0 };
      return { ...all, lonc: lon_0 };
    case "omerc_natural":
      return { ...all, proj: "omerc", lonc: lon_0, no_uoff: true };
    case "labrd":
      return { ...all, azi: alpha };
    default:
      return all;
  }
}

async function formulasOf(projection: Projection, { datum }: Definition): Promise<Formulas> {
  const { default: proj4 } = await import("npm:proj4@2.23.0");
  const { axis, inverseFlattening } = datum.ellipsoid;
  // PROJ and Esri draw these on a sphere of the ellipsoid's larger radius.
  const isOnSphere = /^(webmerc|moll|eqc)$/.test(projection.method);
  // Its Swiss projection looks only at rf, and the others at b.
  const shape = isOnSphere || !inverseFlattening
    ? { a: axis, b: axis, rf: Infinity }
    : { a: axis, b: minorAxis(datum.ellipsoid), rf: inverseFlattening };
  const words = Object.entries({ ...wordsOf(projection), ...shape });
  return proj4.Proj(words.map(([key, value]) => `+${key}=${value}`).join(" ")) as Formulas;
}

/** proj4 shows failure in several ways. */
function attempt(formulas: Formulas, way: keyof Formulas, x: number, y: number): Point {
  try {
    const result = Number.isFinite(x + y) ? formulas[way]({ x, y }) : undefined;
    if (result && Number.isFinite(result.x) && Number.isFinite(result.y)) return result;
  } catch {
    // It throws where an iteration does not settle.
  }
  return { x: NaN, y: NaN };
}

function angularSteps({ unit, meridian }: Definition): MapSteps {
  const size = inDegrees(1, unit) * DEGREE.size;
  const offset = meridian * DEGREE.size;
  return {
    toRadians(point) {
      point.y *= size;
      point.x = Math.abs(point.y) <= QUARTER_TURN ? point.x * size + offset : NaN;
    },
    fromRadians(point) {
      point.x = (point.x - offset) / size;
      point.y /= size;
    },
  };
}

/** The steps for a system that is free of faults. Loads proj4 if it is projected. */
export async function mapSteps(definition: Definition): Promise<MapSteps> {
  const { projection, unit, meridian, datum } = definition;
  if (!projection) return angularSteps(definition);
  const formulas = await formulasOf(projection, definition);
  const { x_0 = 0, y_0 = 0 } = projection.parameters;
  const sign = projection.method === "tmerc_south" ? -1 : 1;
  const offset = meridian * DEGREE.size;
  const repeats = CYLINDRICAL.test(projection.method);
  return {
    toRadians(point) {
      const x = sign * (point.x * unit.size - x_0);
      const y = sign * (point.y * unit.size - y_0);
      let place = attempt(formulas, "inverse", x, y);
      const back = attempt(formulas, "forward", place.x, place.y);
      const east = repeats ? 0 : back.x - x;
      const north = back.y - y;
      const drift = Math.abs(east) + Math.abs(north);
      // Some inverses are short series, which one correction mends.
      if (drift > NEGLIGIBLE_METRES) place = attempt(formulas, "inverse", x - east, y - north);
      const isOnMap = drift < MOST_METRES_ADRIFT && Math.abs(place.y) <= QUARTER_TURN;
      point.x = isOnMap ? withinHalfTurn(place.x + offset) : NaN;
      point.y = place.y;
    },
    fromRadians(point) {
      const longitude = withinHalfTurn(point.x - offset);
      const { x, y } = attempt(formulas, "forward", longitude, point.y);
      const back = attempt(formulas, "inverse", x, y);
      const drift = Math.abs(back.y - point.y) +
        Math.abs(withinHalfTurn(back.x - longitude)) * Math.cos(point.y);
      const isOnMap = drift * datum.ellipsoid.axis < MOST_METRES_ADRIFT &&
        Math.abs(x) + Math.abs(y) < MOST_METRES;
      point.x = isOnMap ? (sign * x + x_0) / unit.size : NaN;
      point.y = (sign * y + y_0) / unit.size;
    },
  };
}
