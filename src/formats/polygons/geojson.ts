/** The polygons in GeoJSON. */
import { InputError } from "../../base/errors.ts";
import { printable, quote } from "../../base/text.ts";
import { type Crs, crsOfEpsg } from "../../geo/crs/crs.ts";
import type { Polygon, Ring, Shapes } from "../../geo/polygons/polygons.ts";

/** Any of GeoJSON's objects, before it has been checked. */
export interface GeoJsonItem {
  type?: unknown;
  id?: unknown;
  properties?: unknown;
  features?: unknown;
  geometry?: unknown;
  geometries?: unknown;
  coordinates?: unknown;
  crs?: { properties?: { name?: unknown; code?: unknown } };
}

const NOT_AREAS = ["point", "multipoint", "linestring", "multilinestring"];
/** OGC's names for longitude and latitude on three datums. */
const OGC_CODES = new Map([["84", 4326], ["83", 4269], ["27", 4267]]);
const DEEPEST = 20;

/** The object that is the whole text, or those that are its lines. */
export function parseGeoJson(text: string, file: string): GeoJsonItem[] {
  try {
    return [JSON.parse(text)];
  } catch (error) {
    try {
      // A feature a line, perhaps each after a record separator.
      return text.replaceAll("\x1e", "").trim().split(/\n+/).map((line) => JSON.parse(line));
    } catch {
      const { message } = error as Error;
      const line = /\(line (\d+)/.exec(message)?.[1];
      throw new InputError(
        `Cannot read it as GeoJSON: ${
          printable(message.replace(/ in JSON at .*/, ""))
        }; correct it, or export it again`,
        { file, line: line ? Number(line) : undefined },
      );
    }
  }
}

/** The member in which GeoJSON named its system before it was fixed as WGS 84. */
export function statedCrs(item: GeoJsonItem | null, file: string): Crs | undefined {
  if (!item?.crs) return undefined;
  const { name, code } = item.crs.properties ?? {};
  const text = String(name ?? `EPSG:${code}`);
  const epsg = OGC_CODES.get(/CRS:?(\d\d)$/i.exec(text)?.[1] ?? "") ??
    /EPSG\b.*\b(\d{4,6})$/i.exec(text)?.[1];
  if (epsg) return crsOfEpsg(Number(epsg));
  throw new InputError(
    `Cannot use its coordinate system, ${
      quote(JSON.stringify(item.crs.properties ?? item.crs))
    }: ` +
      "convert it with ogr2ogr -t_srs EPSG:4326",
    { file },
  );
}

/** The polygons of all its features. `crs` is only one that the file itself names. */
export function readGeoJson(text: string, file: string): Shapes {
  const polygons: Polygon[] = [];
  let features = 0;
  const refuse = (found: string): never => {
    const where = features > 0 ? `feature ${features} has ` : "it has ";
    throw new InputError(`Cannot read it as GeoJSON: ${where}${found}`, { file });
  };
  const show = (value: unknown): string => quote(JSON.stringify(value) ?? "nothing");
  const listIn = (value: unknown): unknown[] =>
    Array.isArray(value) ? value : refuse(`${show(value)} where a list should be; export it again`);
  const ringOf = (value: unknown): Ring => {
    const points = listIn(value);
    const ring = new Float64Array(2 * points.length);
    points.forEach((point, i) => {
      const [x, y] = listIn(point);
      if (!Number.isFinite(x) || !Number.isFinite(y)) {
        refuse(`${show(point)} for a point; give two numbers`);
      }
      ring[2 * i] = x as number;
      ring[2 * i + 1] = y as number;
    });
    return ring;
  };
  const visit = (value: unknown, depth: number): void => {
    if (value === null) return;
    if (depth > DEEPEST) refuse("collections within collections, too deep to follow");
    const item = (value ?? {}) as GeoJsonItem;
    const type = String(item.type).toLowerCase();
    if (type === "featurecollection" || type === "geometrycollection") {
      for (const part of listIn(item.features ?? item.geometries)) visit(part, depth + 1);
    } else if (type === "feature") {
      features++;
      visit(item.geometry ?? null, depth + 1);
    } else if (type === "polygon" || type === "multipolygon") {
      const parts = type === "polygon" ? [item.coordinates] : listIn(item.coordinates);
      for (const part of parts) polygons.push(listIn(part).map(ringOf));
    } else if (!NOT_AREAS.includes(type)) {
      refuse(
        `an object of type ${
          quote(String(item.type ?? "none"))
        }; convert it with ogr2ogr -f GeoJSON`,
      );
    }
  };
  const items = parseGeoJson(text, file);
  for (const item of items) visit(item, 0);
  return { polygons, crs: statedCrs(items[0], file) };
}
