/** The meaning of a GeoTIFF's keys. */
import {
  type CrsUnit,
  type Datum,
  type Definition,
  DEGREE,
  type Ellipsoid,
  flatteningOf,
  inDegrees,
  METRE,
  sameUnit,
} from "./definition.ts";
import {
  isLength,
  type Parameter,
  type Parameters,
  type Projection,
  projectionOf,
} from "./methods.ts";
import { codeUsingConversion, listedParts, listedSystem } from "./table.ts";
import { readWkt } from "./wkt_read.ts";
import { writeWkt } from "./wkt_write.ts";

/** The three TIFF tags that hold the keys. */
export interface GeoKeys {
  directory: number[];
  doubles: number[];
  ascii: string;
}

/** The numbers of the keys. */
export const KEY = {
  modelType: 1024,
  rasterType: 1025,
  citation: 1026,
  geographicType: 2048,
  geographicCitation: 2049,
  datum: 2050,
  meridian: 2051,
  angularUnit: 2054,
  angularUnitSize: 2055,
  ellipsoid: 2056,
  majorAxis: 2057,
  minorAxis: 2058,
  inverseFlattening: 2059,
  meridianLongitude: 2061,
  toWgs84: 2062,
  projectedType: 3072,
  projectedCitation: 3073,
  conversion: 3074,
  method: 3075,
  linearUnit: 3076,
  linearUnitSize: 3077,
  firstVertical: 4096,
} as const;

/** The values of the key for the model's type. */
export const MODEL = { projected: 1, geographic: 2 } as const;
/** In place of a code. */
export const USER_DEFINED = 32767;
/** The tag that holds the keys' texts. */
export const ASCII_TAG = 34737;
const DOUBLES_TAG = 34736;
/** What comes before WKT in a citation. */
export const WKT_CITATION = "ESRI PE String = ";

const METHOD_CODES: Record<number, string> = {
  1: "tmerc",
  3: "omerc_natural",
  4: "labrd",
  7: "merc",
  8: "lcc",
  9: "lcc",
  10: "laea",
  11: "aea",
  12: "aeqd",
  13: "eqdc",
  14: "stere",
  15: "polar",
  16: "sterea",
  17: "eqc",
  18: "cass",
  22: "poly",
  24: "sinu",
  26: "nzmg",
  27: "tmerc_south",
  28: "cea",
  9815: "omerc",
};

/** Writers differ on whether an origin is natural, false or a centre, so any of them will do. */
const PARAMETER_KEYS: [Parameter, number[]][] = [
  ["lat_1", [3078]],
  ["lat_2", [3079]],
  ["lon_0", [3095, 3084, 3080, 3088]],
  ["lat_0", [3085, 3081, 3089]],
  ["x_0", [3086, 3082, 3090]],
  ["y_0", [3087, 3083, 3091]],
  ["k_0", [3092, 3093]],
  ["alpha", [3094]],
  ["gamma", [3096]],
];

class Keys {
  #numbers = new Map<number, number[]>();
  #texts = new Map<number, string>();

  constructor({ directory, doubles, ascii }: GeoKeys) {
    const bytes = Buffer.from(ascii);
    for (let at = 4; at + 4 <= directory.length; at += 4) {
      const [key, tag, count, value] = directory.slice(at, at + 4);
      if (tag === ASCII_TAG) this.#texts.set(key, bytes.toString("utf8", value, value + count));
      else if (tag === DOUBLES_TAG) this.#numbers.set(key, doubles.slice(value, value + count));
      else this.#numbers.set(key, [value]);
    }
  }

  numbers(key: number): number[] | undefined {
    return this.#numbers.get(key);
  }

  number(key: number): number | undefined {
    return this.#numbers.get(key)?.[0];
  }

  /** An EPSG code, or 0 for none. */
  code(key: number): number {
    const value = this.number(key) ?? 0;
    return value === USER_DEFINED ? 0 : value;
  }

  text(key: number): string {
    return (this.#texts.get(key) ?? "").replace(/[|\0]+$/, "");
  }

  /** GDAL keeps the names of a system's parts in a citation: "Datum = ...|Ellipsoid = ...". */
  cited(label: string): string | undefined {
    const parts = this.text(KEY.geographicCitation).split("|");
    return parts.find((part) => part.startsWith(`${label} = `))?.slice(label.length + 3);
  }
}

function listed(code: number | undefined): Definition | undefined {
  const wkt = code ? listedSystem(code)?.wkt : undefined;
  return wkt ? readWkt(wkt)?.definition : undefined;
}

function unitIn(keys: Keys, codeKey: number, sizeKey: number): CrsUnit | undefined {
  const [name, size] = listedParts().units[keys.code(codeKey)] ?? ["unit", keys.number(sizeKey)];
  return size ? { name, size } : undefined;
}

function ellipsoidIn(keys: Keys): Ellipsoid | undefined {
  const known = listedParts().ellipsoids[keys.code(KEY.ellipsoid)];
  if (known) return { name: known[0], axis: known[1], inverseFlattening: known[2] };
  const axis = keys.number(KEY.majorAxis);
  if (!axis) return undefined;
  const inverseFlattening = keys.number(KEY.inverseFlattening) ??
    flatteningOf(axis, keys.number(KEY.minorAxis) ?? axis);
  return { name: keys.cited("Ellipsoid") ?? "unknown", axis, inverseFlattening };
}

/** The name comes before the number, which GDAL 3.6 writes wrongly when the unit is the grad. */
function meridianIn(keys: Keys, unit: CrsUnit): number {
  const { meridians } = listedParts();
  const known = meridians[keys.code(KEY.meridian)] ??
    Object.values(meridians).find(([name]) => name === keys.cited("Primem"));
  return known?.[1] ?? inDegrees(keys.number(KEY.meridianLongitude) ?? 0, unit);
}

function geographicIn(keys: Keys): Definition | undefined {
  const toWgs84 = keys.numbers(KEY.toWgs84);
  const shifted = (datum: Datum): Datum =>
    toWgs84 ? { ...datum, toWgs84: [...toWgs84, 0, 0, 0, 0].slice(0, 7) } : datum;
  const whole = listed(keys.code(KEY.geographicType));
  if (whole) return { ...whole, datum: shifted(whole.datum) };
  const code = keys.code(KEY.datum);
  const base = listed(listedParts().datums.find(({ codes }) => codes.includes(code))?.geographic);
  const ellipsoid = ellipsoidIn(keys);
  const datum = base?.datum ?? (ellipsoid && { name: keys.cited("Datum") ?? "unknown", ellipsoid });
  if (!datum) return undefined;
  const unit = unitIn(keys, KEY.angularUnit, KEY.angularUnitSize) ?? DEGREE;
  const meridian = meridianIn(keys, unit);
  return { name: keys.cited("GCS Name") ?? datum.name, datum: shifted(datum), meridian, unit };
}

function projectionIn(keys: Keys, lengths: CrsUnit): Projection | undefined {
  const method = METHOD_CODES[keys.code(KEY.method)];
  if (!method) return listed(codeUsingConversion(keys.code(KEY.conversion)))?.projection;
  const given: Parameters = {};
  for (const [name, candidates] of PARAMETER_KEYS) {
    const value = candidates.map((key) => keys.number(key)).find((each) => each !== undefined);
    // GDAL writes these angles in degrees, whatever the geographic system's unit.
    if (value !== undefined) given[name] = isLength(name) ? value * lengths.size : value;
  }
  // Older writers give Mercator's latitude of true scale as that of its origin.
  if (method === "merc" && given.lat_0 && !given.lat_1) {
    return projectionOf(method, { ...given, lat_0: 0, lat_1: given.lat_0 });
  }
  return projectionOf(method, given);
}

function userDefined(keys: Keys, geographic: boolean): Definition | undefined {
  const base = geographicIn(keys);
  if (!base || geographic) return base;
  const unit = unitIn(keys, KEY.linearUnit, KEY.linearUnitSize) ?? METRE;
  const projection = projectionIn(keys, unit);
  if (!projection || projection.fault) return undefined;
  const name = keys.text(KEY.citation) || keys.text(KEY.projectedCitation) || "unknown";
  return { ...base, name: name.split("|")[0].replace(/^PCS Name = /, ""), unit, projection };
}

/** A code, or else WKT, or neither if the keys are beyond us. Nothing if they name no system. */
export function readGeoKeys(
  geoKeys: GeoKeys,
): { geographic: boolean; epsg?: number; wkt?: string } | undefined {
  const keys = new Keys(geoKeys);
  const model = keys.code(KEY.modelType);
  const isProjected = [KEY.projectedType, KEY.method].some((key) => keys.number(key));
  const geographic = model ? model === MODEL.geographic : !isProjected;
  const epsg = keys.code(geographic ? KEY.geographicType : KEY.projectedType);
  const cited = [KEY.projectedCitation, KEY.citation, KEY.geographicCitation]
    .map((key) => keys.text(key).split(WKT_CITATION)[1])
    .find(Boolean);
  if (cited && !(model && epsg)) return { geographic: /^GEOG/.test(cited), wkt: cited };
  if (epsg) {
    // A unit that is given beside a code overrides the code's own.
    const unit = geographic ? undefined : unitIn(keys, KEY.linearUnit, KEY.linearUnitSize);
    const coded = unit && listed(epsg);
    if (!coded || sameUnit(unit, coded.unit)) return { geographic, epsg };
    return { geographic, wkt: coded.projection?.fault ? undefined : writeWkt({ ...coded, unit }) };
  }
  const definition = userDefined(keys, geographic);
  if (definition) return { geographic, wkt: writeWkt(definition) };
  return model ? { geographic } : undefined;
}
