/** Coordinate systems as the attributes of a grid-mapping variable in the CF conventions. */
import {
  type Crs,
  crsOfDefinition,
  crsOfEpsg,
  crsOfWkt,
  definitionOf,
  unknownCrs,
  wktOf,
} from "./crs.ts";
import {
  type Datum,
  type Definition,
  DEGREE,
  flatteningOf,
  METRE,
  sameUnit,
  WGS84_ELLIPSOID,
} from "./definition.ts";
import { type Parameters, type Projection, projectionOf } from "./methods.ts";
import { listedParts, listedSystem } from "./table.ts";

/** A variable's attributes. */
export type CfAttributes = Record<string, string | number | number[]>;

const MERIDIAN = "longitude_of_central_meridian";
const ORIGIN = "longitude_of_projection_origin";
const POLE = "straight_vertical_longitude_from_pole";
const ORIGIN_LATITUDE = "latitude_of_projection_origin";
const ORIGIN_SCALE = "scale_factor_at_projection_origin";
const MERIDIAN_SCALE = "scale_factor_at_central_meridian";
/** A radius below this is in kilometres, as in files made from GRIB. */
const LEAST_RADIUS = 1e4;

/** CF's name for each method that it has, and for that method's longitude and scale. */
const MAPPINGS: Record<string, [name: string, longitude: string, scale?: string]> = {
  tmerc: ["transverse_mercator", MERIDIAN, MERIDIAN_SCALE],
  lcc: ["lambert_conformal_conic", MERIDIAN],
  aea: ["albers_conical_equal_area", MERIDIAN],
  laea: ["lambert_azimuthal_equal_area", ORIGIN],
  aeqd: ["azimuthal_equidistant", ORIGIN],
  stere: ["stereographic", ORIGIN, ORIGIN_SCALE],
  polar: ["polar_stereographic", POLE, ORIGIN_SCALE],
  merc: ["mercator", ORIGIN, ORIGIN_SCALE],
  cea: ["lambert_cylindrical_equal_area", MERIDIAN],
  sinu: ["sinusoidal", ORIGIN],
};

/** Nothing if CF cannot express it: a near miss would mislead the programs that ignore WKT. */
function projectionAttributes(projection: Projection, metres: number): CfAttributes | undefined {
  const { method, parameters, fault } = projection;
  if (fault || !MAPPINGS[method]) return undefined;
  const [name, longitude, scale] = MAPPINGS[method];
  const { lat_0, lon_0, lat_1, lat_2, k_0 = 1, x_0, y_0 } = parameters;
  // These have a scale or a latitude of true scale, never both.
  const isScaled = method === "polar" ? Math.abs(lat_1!) === 90 : !lat_1;
  if (k_0 !== 1 && !(scale && isScaled)) return undefined;
  const latitude = method === "polar" ? 90 * Math.sign(lat_1!) : lat_0;
  const parallels = lat_2 === undefined || (lat_2 === lat_1 && lat_1 === lat_0)
    ? lat_1
    : [lat_1!, lat_2];
  const inUnit = (length: number): number => Number((length / metres).toPrecision(15));
  return {
    grid_mapping_name: name,
    [longitude]: lon_0!,
    ...latitude !== undefined && { [ORIGIN_LATITUDE]: latitude },
    ...scale && isScaled
      ? { [scale]: k_0 }
      : parallels !== undefined && { standard_parallel: parallels },
    false_easting: inUnit(x_0!),
    false_northing: inUnit(y_0!),
  };
}

function datumAttributes({ datum, meridian }: Definition): CfAttributes {
  const { axis, inverseFlattening } = datum.ellipsoid;
  return {
    ...inverseFlattening
      ? { semi_major_axis: axis, inverse_flattening: inverseFlattening }
      : { earth_radius: axis },
    longitude_of_prime_meridian: meridian,
    horizontal_datum_name: datum.name,
    ...datum.toWgs84 && { towgs84: datum.toWgs84 },
  };
}

/**
 * The attributes for a system. False eastings and northings are in the system's own unit. One that
 * CF has no words for gets `crs_wkt` alone, with no `grid_mapping_name`.
 */
export function cfGridMapping(crs: Crs): CfAttributes {
  const wkt = wktOf(crs);
  const text: CfAttributes = wkt ? { crs_wkt: wkt } : {};
  const degrees = { grid_mapping_name: "latitude_longitude" };
  const definition = definitionOf(crs);
  if (!definition) return crs.geographic ? { ...degrees, ...text } : text;
  const { projection, unit } = definition;
  const mapping = projection
    ? projectionAttributes(projection, unit.size)
    : sameUnit(unit, DEGREE) && degrees;
  return mapping ? { ...mapping, ...datumAttributes(definition), ...text } : text;
}

type Given = Record<string, unknown>;

/** Some writers give numbers as text. */
function numbersIn(value: unknown): number[] {
  if (value === undefined || value === null) return [];
  if (typeof value === "string") return value.split(/[\s,]+/).filter(Boolean).map(parseFloat);
  return typeof value === "object"
    ? Array.from(value as ArrayLike<number>, Number)
    : [Number(value)];
}

function firstNumber(attributes: Given, ...names: string[]): number | undefined {
  return names.flatMap((name) => numbersIn(attributes[name]))[0];
}

function datumIn(attributes: Given): Datum | undefined {
  const radius = firstNumber(attributes, "semi_major_axis", "earth_radius");
  const name = String(attributes.horizontal_datum_name ?? "unknown");
  if (radius === undefined) return undefined;
  const toMetres = radius < LEAST_RADIUS ? 1000 : 1;
  const inverseFlattening = firstNumber(attributes, "inverse_flattening") ??
    flatteningOf(radius, firstNumber(attributes, "semi_minor_axis") ?? radius);
  const shift = numbersIn(attributes.towgs84);
  return {
    name,
    ellipsoid: {
      name: String(attributes.reference_ellipsoid_name ?? "unknown"),
      axis: radius * toMetres,
      inverseFlattening,
    },
    toWgs84: shift.length > 0 ? [...shift, 0, 0, 0, 0].slice(0, 7) : undefined,
  };
}

function projectionIn(attributes: Given, method: string, metres: number): Projection {
  const [lat_1, lat_2] = numbersIn(attributes.standard_parallel);
  const given: Parameters = {
    lat_0: firstNumber(attributes, ORIGIN_LATITUDE),
    lon_0: firstNumber(attributes, MAPPINGS[method][1], MERIDIAN, ORIGIN),
    lat_1,
    lat_2: method === "aea" ? lat_2 ?? lat_1 : lat_2,
    k_0: firstNumber(attributes, ORIGIN_SCALE, MERIDIAN_SCALE),
    x_0: (firstNumber(attributes, "false_easting") ?? 0) * metres,
    y_0: (firstNumber(attributes, "false_northing") ?? 0) * metres,
  };
  if (method === "lcc") given.lat_0 ??= lat_1;
  if (method === "polar" && lat_1 && given.lat_0) {
    given.lat_1 = Math.abs(lat_1) * Math.sign(given.lat_0);
  }
  return projectionOf(method, given);
}

/**
 * The system that a variable's attributes give; nothing if they give none. `metres` is the unit of
 * the file's x and y, which matters only if there is no WKT or code. A mapping that we cannot do,
 * such as a rotated pole, gives a system that `projector` refuses by name.
 */
export function crsOfCfMapping(attributes: Given, metres = 1): Crs | undefined {
  const spelt = crsOfWkt(String(attributes.crs_wkt ?? attributes.spatial_ref ?? ""));
  if (spelt) return spelt;
  const code = Number(/^(?:epsg:)?(\d+)$/i.exec(String(attributes.epsg_code).trim())?.[1]);
  if (code && listedSystem(code)) return crsOfEpsg(code);
  const name = String(attributes.grid_mapping_name ?? "").trim();
  if (!name) return undefined;
  const datum = datumIn(attributes);
  const meridian = firstNumber(attributes, "longitude_of_prime_meridian") ?? 0;
  if (name === "latitude_longitude") {
    if (!datum) return { geographic: true };
    return crsOfDefinition({ name: datum.name, datum, meridian, unit: DEGREE });
  }
  const method = Object.keys(MAPPINGS).find((key) => MAPPINGS[key][0] === name);
  const projection = method ? projectionIn(attributes, method, metres) : undefined;
  if (!projection || projection.fault) return unknownCrs(name);
  const unit = Object.values(listedParts().units)
    .map(([name, size]) => ({ name, size }))
    .find((known) => sameUnit(known, { name, size: metres }));
  return crsOfDefinition({
    name: String(attributes.projected_crs_name ?? "unknown"),
    datum: datum ?? { name: "WGS_1984", ellipsoid: WGS84_ELLIPSOID },
    meridian,
    unit: metres === 1 ? METRE : unit ?? { name: "unit", size: metres },
    projection,
  });
}
