/** Coordinate systems: making them from each spelling, comparing and describing them. */
import { InputError } from "../../base/errors.ts";
import { printable } from "../../base/text.ts";
import { type Definition, DEGREE, knownDatum, sameDefinition, sameUnit } from "./definition.ts";
import { type GeoKeys, readGeoKeys } from "./geokeys.ts";
import { METHODS } from "./methods.ts";
import { codeOfName, listedSystem } from "./table.ts";
import { readWkt } from "./wkt_read.ts";
import { parseWktSyntax } from "./wkt_syntax.ts";
import { wktNode, writeWkt } from "./wkt_write.ts";

/**
 * A coordinate system, as plain JSON. `{ geographic: true }` alone is longitude and latitude on no
 * stated datum: that of any geographic system that it meets, and otherwise WGS 84.
 */
export interface Crs {
  epsg?: number;
  wkt?: string;
  /** Whether coordinates are longitude and latitude, where known. */
  geographic?: boolean;
  /** A GeoTIFF's own keys, so that a system with no EPSG code passes through unchanged. */
  geoKeys?: { directory: number[]; doubles: number[]; ascii: string };
}

const WGS84 = 4326;
/** The commonest system is kept here, to spare reading the table. */
const WGS84_WKT = 'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],' +
  'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]';
const WKT_START = /^(GEO[GCD]|PROJ|COMPD_|COMPOUND|BOUND|LOCAL_|ENG)[A-Z]*(CS|CRS)\s*[[(]/i;
const WKT1_START = /^(GEOG|PROJ)CS/i;

function listedCrs(code: number): Crs | undefined {
  const found = code === WGS84 ? { epsg: code, wkt: WGS84_WKT } : listedSystem(code);
  return found && { epsg: found.epsg, geographic: found.wkt.startsWith("GEOG"), wkt: found.wkt };
}

/**
 * The system with an EPSG code; of one with heights, the horizontal part. A code that is not in
 * the table is refused, unless its source also says whether it is `geographic`.
 */
export function crsOfEpsg(code: number, geographic?: boolean): Crs {
  const crs = listedCrs(code);
  if (crs) return crs;
  if (geographic !== undefined) return { epsg: code, geographic };
  throw new InputError(
    `Cannot use EPSG:${code}: no geographic or projected system in our table has that code; ` +
      "check it, or give a .prj file",
  );
}

/** A system in WKT 1, Esri's WKT or WKT 2; nothing if the text is not WKT. */
export function crsOfWkt(text: string): Crs | undefined {
  const wkt = text.trim();
  if (!WKT_START.test(wkt)) return undefined;
  const reading = readWkt(wkt);
  if (!reading) return { wkt, geographic: /^GEOGCS/i.test(wkt) };
  const { definition, code } = reading;
  const crs = { wkt, geographic: !definition.projection };
  const candidate = code ?? codeOfName(definition.name);
  const listed = candidate ? listedCrs(candidate) : undefined;
  const meaning = listed && definitionOf(listed);
  if (!meaning) return code ? { ...crs, epsg: code } : crs;
  // WKT 1 makes some systems that we cannot do look like ones that we can.
  if (meaning.projection?.fault && (code || sameLook(meaning, definition))) return listed;
  // People edit a system's numbers and leave its code and name.
  return sameDefinition(meaning, definition) ? { ...crs, epsg: listed.epsg } : crs;
}

function sameLook(a: Definition, b: Definition): boolean {
  return sameDefinition({ ...a, projection: undefined }, { ...b, projection: undefined });
}

/** The system that a GeoTIFF's keys give, by a code or in parts; nothing if they give none. */
export function crsOfGeoKeys(geoKeys: GeoKeys): Crs | undefined {
  const found = readGeoKeys(geoKeys);
  if (!found) return undefined;
  const { epsg, wkt, geographic } = found;
  const crs = epsg ? crsOfEpsg(epsg, geographic) : crsOfWkt(wkt ?? "");
  return { ...crs ?? { geographic }, geoKeys };
}

/** The system that a definition describes. */
export function crsOfDefinition(definition: Definition): Crs {
  const { projection } = definition;
  return projection?.fault ? unknownCrs(projection.method) : crsOfWkt(writeWkt(definition))!;
}

/** A system of which only a name is known. It is not taken for degrees, and cannot be projected. */
export function unknownCrs(name: string): Crs {
  return { wkt: wktNode("LOCAL_CS", name), geographic: false };
}

function textOf(crs: Crs): string | undefined {
  if (crs.wkt) return crs.wkt;
  if (crs.epsg) return listedCrs(crs.epsg)?.wkt;
  return crs.geoKeys && crsOfGeoKeys(crs.geoKeys)?.wkt;
}

/** What a system means, or nothing if its source says too little or cannot be read. */
export function definitionOf(crs: Crs): Definition | undefined {
  return readWkt(textOf(crs) ?? "")?.definition;
}

/** WKT 1 wherever that can express the system, since more programs read it. */
export function wktOf(crs: Crs): string | undefined {
  const text = textOf(crs);
  const reading = text && !WKT1_START.test(text) ? readWkt(text) : undefined;
  if (!reading) return text;
  const { definition } = reading;
  const listed = crs.epsg && !definition.datum.toWgs84 ? listedCrs(crs.epsg) : undefined;
  return listed?.wkt ?? (definition.projection?.fault ? text : writeWkt(definition));
}

/** Whether it is longitude and latitude on no stated datum. */
export function isBareGeographic(crs: Crs): boolean {
  return crs.geographic === true && !crs.epsg && !textOf(crs);
}

/** Whether coordinates are degrees of longitude from Greenwich, and of latitude. */
function isPlainDegrees(crs: Crs): boolean {
  const definition = definitionOf(crs);
  if (!definition) return crs.geographic === true;
  return !definition.projection && definition.meridian === 0 && sameUnit(definition.unit, DEGREE);
}

/** Whether the same coordinates are the same place in both, however each is spelt. */
export function sameCrs(a: Crs, b: Crs): boolean {
  if (a.epsg && a.epsg === b.epsg) return true;
  if (isBareGeographic(a) || isBareGeographic(b)) return isPlainDegrees(a) && isPlainDegrees(b);
  const first = definitionOf(a);
  const second = definitionOf(b);
  if (first && second && !first.projection?.fault) return sameDefinition(first, second);
  const source = (crs: Crs): string => textOf(crs) ?? JSON.stringify([crs.epsg, crs.geoKeys]);
  return source(a) === source(b);
}

/** A short name for messages, such as "WGS 84 / UTM zone 13N (EPSG:32613)". */
export function describeCrs(crs: Crs): string {
  const definition = definitionOf(crs);
  const given = definition?.name ?? parseWktSyntax(crs.wkt ?? "")?.name ?? "";
  const name = /^(unknown|unnamed|undefined)?$/i.test(given) ? "" : printable(given);
  if (crs.epsg) return name ? `${name} (EPSG:${crs.epsg})` : `EPSG:${crs.epsg}`;
  if (name) return name;
  if (crs.geographic) return "longitude and latitude";
  const method = definition?.projection?.method;
  if (!method) return "an unnamed system";
  const known = Object.hasOwn(METHODS, method) ? METHODS[method].names[0] : method;
  return `a custom ${printable(known).replaceAll("_", " ")} system`;
}

/** Degrees of longitude from Greenwich and of latitude, on the same datum. */
export function geographicOf(crs: Crs): Crs {
  if (isPlainDegrees(crs)) return crs;
  const datum = definitionOf(crs)?.datum;
  if (!datum) return { geographic: true };
  const code = datum.toWgs84 ? undefined : knownDatum(datum)?.geographic;
  const listed = code ? listedCrs(code) : undefined;
  if (listed && isPlainDegrees(listed)) return listed;
  return crsOfDefinition({ name: datum.name, datum, meridian: 0, unit: DEGREE });
}

/** The unit of a projected system's coordinates, where it is known. */
export function linearUnitOf(crs: Crs): { name: string; metres: number } | undefined {
  const definition = definitionOf(crs);
  if (!definition?.projection) return undefined;
  const { name, size } = definition.unit;
  return { name: size === 1 ? "metre" : name, metres: size };
}
