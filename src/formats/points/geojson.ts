/** The points in GeoJSON, with their properties. */
import { InputError } from "../../base/errors.ts";
import { sameName } from "../../base/names.ts";
import { quote } from "../../base/text.ts";
import { labelColumns, wasLabelName } from "../../data/column_names.ts";
import type { Table } from "../../data/table.ts";
import { checkTableSize } from "../../data/table_builder.ts";
import { type GeoJsonItem, parseGeoJson, statedCrs } from "../polygons/geojson.ts";
import type { TableOptions } from "../tables/csv_reader.ts";
import { type FieldValue, NO_SHAPE, SEVERAL_POINTS, tableOfPoints } from "./features.ts";

const OTHER_SHAPES = new Map([
  ["linestring", "a line"],
  ["multilinestring", "a line"],
  ["polygon", "a polygon"],
  ["multipolygon", "a polygon"],
  ["geometrycollection", "a collection of shapes"],
]);

function typeOf(item: GeoJsonItem | null): string {
  return typeof item?.type === "string" ? item.type.toLowerCase() : "";
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A value as JSON. One that is nested too deeply to write is only named. */
function jsonOf(value: unknown): string {
  try {
    return JSON.stringify(value) ?? "nothing";
  } catch {
    return "a nested list";
  }
}

function fieldValue(value: unknown): FieldValue {
  if (value === null || value === undefined) return "";
  return typeof value === "number" || typeof value === "string" ? value : jsonOf(value);
}

function refuse(found: string, file: string): never {
  throw new InputError(`Cannot read it as GeoJSON: ${found}`, { file });
}

/** Python writes NaN for no value, which JSON does not allow. */
function withNulls(text: string): string {
  if (!text.includes("NaN")) return text;
  return text.replace(
    /"[^"\\]*(?:\\.[^"\\]*)*"|\bNaN\b/g,
    (found) => found === "NaN" ? "null" : found,
  );
}

function featuresIn(item: GeoJsonItem, file: string): GeoJsonItem[] {
  if (Array.isArray(item)) return item;
  if (typeOf(item) !== "featurecollection") return [item];
  if (Array.isArray(item.features)) return item.features;
  return refuse('it has no list of "features"; export it again', file);
}

function shapeOf(feature: GeoJsonItem, number: number, file: string): number[] | string {
  const geometry = (typeOf(feature) === "feature" ? feature.geometry : feature) as GeoJsonItem;
  if (geometry === null || geometry === undefined) return NO_SHAPE;
  const type = typeOf(geometry);
  if (OTHER_SHAPES.has(type)) return OTHER_SHAPES.get(type)!;
  if (type !== "point" && type !== "multipoint") {
    const found = quote(jsonOf(geometry));
    refuse(`feature ${number} has ${found} for a geometry; give it a Point`, file);
  }
  const { coordinates } = geometry;
  if (coordinates === null || (Array.isArray(coordinates) && coordinates.length === 0)) {
    return NO_SHAPE;
  }
  const points = type === "multipoint" && Array.isArray(coordinates) ? coordinates : [coordinates];
  if (points.length > 1) return SEVERAL_POINTS;
  const [x, y, z = null] = Array.isArray(points[0]) ? points[0] : [];
  if (x === null && y === null) return NO_SHAPE;
  const point = z === null ? [x, y] : [x, y, z];
  if (point.every(Number.isFinite)) return point;
  const found = quote(jsonOf(coordinates));
  return refuse(`feature ${number} has ${found} for a point; give two or three numbers`, file);
}

function propertiesOf(feature: GeoJsonItem, number: number, file: string): Map<string, unknown> {
  const properties = feature?.properties ?? {};
  if (isObject(properties)) return new Map(Object.entries(properties));
  // PHP and R write an empty object as an empty list.
  if (Array.isArray(properties) && properties.length === 0) return new Map();
  const found = quote(jsonOf(properties));
  return refuse(`feature ${number} has ${found} for its properties; export it again`, file);
}

/** What to call the features' own ids. Often they only count, so they must not outrank a station's. */
function idName(names: string[]): string | undefined {
  const isOutranked = labelColumns(names).some((j) => !wasLabelName(names[j]));
  const choices = isOutranked ? ["fid"] : ["id", "fid"];
  return choices.find((choice) => !names.some((name) => sameName(name, choice)));
}

/** A row for each point, from a collection, a lone feature, or a feature on each line. */
export function readGeoJsonPoints(text: string, file: string, options: TableOptions): Table {
  const items = parseGeoJson(withNulls(text), file);
  const all = items.flatMap((item) => featuresIn(item, file));
  const properties = all.map((feature, i) => propertiesOf(feature, i + 1, file));
  const names = [...new Set(properties.flatMap((own) => [...own.keys()]))];
  const id = all.some((feature) => feature?.id !== undefined) ? idName(names) : undefined;
  if (id) {
    names.push(id);
    all.forEach((feature, i) => properties[i].set(id, feature?.id));
  }
  checkTableSize(file, all.length, names.length);
  const features = all.map((feature, i) => ({
    number: i + 1,
    shape: shapeOf(feature, i + 1, file),
    values: names.map((name) => fieldValue(properties[i].get(name))),
  }));
  return tableOfPoints({ file, names, features, crs: statedCrs(items[0], file) }, options);
}
