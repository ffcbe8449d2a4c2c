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
  meridians: Record<number, [name: string, degreesEast: number]>;
  units: Record<number, [name: string, metresOrRadians: number]>;
}

interface Systems {
  /** WKT, or the code of the system's horizontal part. */
  byCode: Map<number, string>;
  byKey: Map<string, number>;
}

let systems: Systems | undefined;
let parts: Parts | undefined;

function unpack(name: string): string {
  return gunzipSync(Deno.readFileSync(new URL(name, import.meta.url))).toString();
}

/** After a line of credit, each line holds a code, its keys, and its text, between tabs. */
function listedSystems(): Systems {
  if (systems) return systems;
  systems = { byCode: new Map(), byKey: new Map() };
  // Backwards, so that the first line with a key keeps it.
  for (const line of unpack("systems.tsv.gz").split("\n").slice(1, -1).reverse()) {
    const [code, keys, text] = line.split("\t");
    systems.byCode.set(Number(code), text);
    for (const key of keys.split(" ")) if (key) systems.byKey.set(key, Number(code));
  }
  return systems;
}

/** A name without what EPSG, GDAL and Esri spell differently. */
export function keyOf(name: string): string {
  return name.toLowerCase().replace(/^(d|gcs)_/, "").replace(/[^a-z0-9+]/g, "");
}

/** The system with this code, or the horizontal part of one that has heights too. */
export function listedSystem(code: number): { epsg: number; wkt: string } | undefined {
  const wkt = listedSystems().byCode.get(code);
  if (wkt === undefined) return undefined;
  return /^\d/.test(wkt) ? listedSystem(Number(wkt)) : { epsg: code, wkt };
}

/** The code of a system that EPSG or Esri calls by this name. */
export function codeOfName(name: string): number | undefined {
  return listedSystems().byKey.get(keyOf(name));
}

/** The code of some system that uses this EPSG conversion, such as 16013 for UTM zone 13N. */
export function codeUsingConversion(conversion: number): number | undefined {
  return codeOfName(`conversion${conversion}`);
}

/** EPSG's datums, ellipsoids, prime meridians and units. */
export function listedParts(): Parts {
  return parts ??= JSON.parse(unpack("parts.json.gz")) as Parts;
}
