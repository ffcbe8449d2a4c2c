/**
 * Look-ups in the EPSG Geodetic Parameter Dataset, which IOGP owns. scripts/epsg_table.py writes
 * the two files, and each is read when it is first needed.
 */
import { gunzipSync } from "node:zlib";

/** A datum shift: three metres, three seconds of arc (position vector), and parts per million. */
export interface Shift {
  /** West, south, east and north. West exceeds east across 180°. */
  area: number[];
  toWgs84: number[];
}

/** A datum that EPSG lists. */
export interface KnownDatum {
  /** Its own code, then those of its twins on other prime meridians. */
  codes: number[];
  /** The code of its longitudes and latitudes. */
  geographic: number;
  /** Its names, through {@link keyOf}, the official one first. */
  keys: string[];
  axis: number;
  flattening: number;
  /** Those that need no grid, the best first. */
  shifts: Shift[];
}

interface Parts {
  datums: KnownDatum[];
  ellipsoids: Record<number, [name: string, axis: number, inverseFlattening: number]>;
  /** Degrees east of Greenwich. */
  meridians: Record<number, number>;
  units: Record<number, [name: string, metresOrRadians: number]>;
}

/** A line holds a code, its keys between spaces, and WKT or the code of its horizontal part. */
let systems: Buffer | undefined;
let parts: Parts | undefined;

function unpack(name: string): Buffer {
  return gunzipSync(Deno.readFileSync(new URL(name, import.meta.url)));
}

/** The fields of the first line that holds `text`, which must end within the line. */
function lineWith(text: string, accept = (_fields: string[]) => true): string[] | undefined {
  systems ??= unpack("crs_systems.tsv.gz");
  for (let at = systems.indexOf(text); at >= 0; at = systems.indexOf(text, at + 1)) {
    const start = systems.lastIndexOf("\n", at) + 1;
    const fields = systems.toString("utf8", start, systems.indexOf("\n", start)).split("\t");
    if (accept(fields)) return fields;
  }
  return undefined;
}

/** A name without what EPSG, GDAL and Esri spell differently. */
export function keyOf(name: string): string {
  return name.toLowerCase().replace(/^(d|gcs)_/, "").replace(/[^a-z0-9+]/g, "");
}

/** The system with this code, or the horizontal part of one that has heights too. */
export function listedSystem(code: number): { epsg: number; wkt: string } | undefined {
  const wkt = lineWith(`\n${code}\t`)?.[2];
  if (wkt === undefined) return undefined;
  return /^\d/.test(wkt) ? listedSystem(Number(wkt)) : { epsg: code, wkt };
}

/** The code of a system that EPSG or Esri calls by this name. */
export function codeOfName(name: string): number | undefined {
  const word = ` ${keyOf(name)} `;
  const fields = word.trim() ? lineWith(word, ([, keys]) => keys?.includes(word)) : undefined;
  return fields && Number(fields[0]);
}

/** The code of some system that uses this EPSG conversion, such as 16013 for UTM zone 13N. */
export function codeUsingConversion(conversion: number): number | undefined {
  return codeOfName(`conversion${conversion}`);
}

/** EPSG's datums, ellipsoids, prime meridians and units. */
export function listedParts(): Parts {
  return parts ??= JSON.parse(unpack("crs_parts.json.gz").toString()) as Parts;
}
