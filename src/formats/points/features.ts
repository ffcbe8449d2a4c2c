/** Points with attributes, from any format, as a table. */
import { foldName, sameName } from "../../base/names.ts";
import { note, type Notice, warning } from "../../base/notice.ts";
import { counted, listOf, pathWord, printable } from "../../base/text.ts";
import { ColumnBuilder } from "../../data/coded.ts";
import { meaningOf } from "../../data/column_names.ts";
import { marksOf, POINTS } from "../../data/decimal_marks.ts";
import { Table, type TableColumn } from "../../data/table.ts";
import { type Crs, describeCrs, sameCrs } from "../../geo/crs/crs.ts";
import type { TableOptions } from "../tables/csv_reader.ts";
import { NoStationsError } from "./no_stations.ts";

/** An attribute's value. An empty one is "". */
export type FieldValue = string | number;

/** One record of a layer. */
export interface PointFeature {
  /** Its place in the file, from 1. Messages give it as a line. */
  number: number;
  /** x, y and perhaps z; or what it has instead, such as "a polygon". */
  shape: number[] | string;
  values: FieldValue[];
}

/** All that a file says of its features. */
export interface PointLayer {
  file: string;
  names: string[];
  features: PointFeature[];
  crs?: Crs;
  /** The .prj, if it is a file that `--crs` could name. */
  prj?: string;
}

/** The `shape` of a feature that has none. */
export const NO_SHAPE = "no position";
/** The `shape` of a multipoint that is more than one. */
export const SEVERAL_POINTS = "several points";

interface Field {
  name: string;
  values: FieldValue[];
}

const WGS84 = 4326;
/** Added to the name of an attribute that the geometry's columns would hide. */
const SUFFIX = "_attribute";

function columnOf({ values }: Field, { decimal }: TableOptions): TableColumn {
  const column = new ColumnBuilder();
  for (const value of values) column.add(String(value).trim());
  const texts = values.filter((value) => typeof value === "string").filter(Boolean);
  const isTyped = texts.length === 0;
  return { ...column.finish(), marks: isTyped ? POINTS : marksOf(texts, undefined, decimal) };
}

/** Warns of the features that are not points, and refuses a layer that has no others. */
function describeOthers({ file, features }: PointLayer): Notice[] {
  const others = features.filter(({ shape }) => typeof shape === "string");
  const kinds = Map.groupBy(others, ({ shape }) => shape as string);
  if (others.length === features.length) {
    const found = kinds.size > 0 ? `its features have ${listOf([...kinds.keys()], " or ")}` : "";
    const remedy = kinds.has(SEVERAL_POINTS)
      ? `Part them: ogr2ogr -explodecollections points.geojson ${pathWord(file)}`
      : "Give a layer that has a point for each station";
    throw new NoStationsError(`Cannot find any points: ${found || "it is empty"}. ${remedy}`, {
      file,
    });
  }
  return [...kinds].map(([kind, some]) => {
    const numbers = listOf(some.map(({ number }) => String(number)));
    const text = `${printable(file)}: Left out ${counted(some.length, "feature")} with ${kind}, ` +
      `where a station needs one point: number ${numbers}.`;
    return warning("not-points", text);
  });
}

/** What the position's columns are called, and what the user should know of them. */
function axesOf(layer: PointLayer, points: number[][]): { names: string[]; notices: Notice[] } {
  const { crs, prj } = layer;
  const file = printable(layer.file);
  const concern = { option: "crs" };
  const mayBeDegrees = points.every(([x, y]) => Math.abs(x) <= 360 && Math.abs(y) <= 90);
  const isSaidDegrees = !crs || sameCrs(crs, { geographic: true });
  if (isSaidDegrees && !mayBeDegrees) {
    const text = `${file}: Its positions are too large for longitude and latitude, and it names ` +
      "no projection, so they are the columns x and y. Name their system with --crs.";
    return { names: ["x", "y"], notices: [warning("points-crs", text, concern)] };
  }
  if (!crs || crs.epsg === WGS84) return { names: ["lon", "lat"], notices: [] };
  const names = isSaidDegrees ? ["lon", "lat"] : ["x", "y"];
  const system = prj ? pathWord(prj) : crs.epsg && `EPSG:${crs.epsg}`;
  const remedy = system ? `give --crs ${system}` : "unpack its .prj, and name that with --crs";
  const text = `${file}: Its positions, the columns ${names.join(" and ")}, are in ` +
    `${describeCrs(crs)}. For a fit to know that, ${remedy}`;
  return { names, notices: [note("points-crs", text, concern)] };
}

/** The attributes, with the geometry's columns before any that could be taken for a position. */
function arrange(attributes: Field[], geometry: Field[]): Field[] {
  const kept = attributes.flatMap((field) => {
    const namesake = geometry.find(({ name }) => sameName(name, field.name));
    if (!namesake) return [field];
    const isCopy = field.values.every((value, i) => value === "" || value === namesake.values[i]);
    return isCopy ? [] : [{ ...field, name: field.name + SUFFIX }];
  });
  const isRival = ({ name, values }: Field): boolean => {
    const axis = meaningOf(name)?.axis;
    return axis === "elevation" ? values.every((value) => value === "") : axis !== undefined;
  };
  const first = kept.findIndex(isRival);
  return kept.toSpliced(first < 0 ? kept.length : first, 0, ...geometry);
}

/** A row for each point. */
export function tableOfPoints(layer: PointLayer, options: TableOptions): Table {
  const { file } = layer;
  const notices = describeOthers(layer);
  const features = layer.features.filter(({ shape }) => typeof shape !== "string");
  const points = features.map(({ shape }) => shape as number[]);
  const attributes = layer.names.map((name, j) => ({
    name: name.trim(),
    values: features.map(({ values }) => values[j] ?? ""),
  }));
  const axes = axesOf(layer, points);
  notices.push(...axes.notices);

  const hasElevation = attributes.some(({ name, values }) =>
    meaningOf(name)?.axis === "elevation" && values.some((value) => value !== "")
  );
  // Programs write a Z of 0 for a layer that has no heights.
  const usesZ = !hasElevation && points.some((point) => point[2]);
  const geometry = [...axes.names, ...usesZ ? ["elevation"] : []].map((name, axis) => ({
    name,
    values: points.map((point) => point[axis] ?? ""),
  }));
  if (usesZ) {
    notices.push(note("points-z", `${printable(file)}: Took elevation from the points' Z.`));
  }

  const fields = arrange(attributes, geometry);
  const given = new Set(attributes.map(({ name }) => foldName(name)));
  const renamed = fields.map(({ name }) => name)
    .filter((name) => name.endsWith(SUFFIX) && !given.has(foldName(name)));
  if (renamed.length > 0) {
    const text = `${printable(file)}: Positions are the points' own. The attributes of the same ` +
      `names differ from them, and are now ${listOf(renamed)}.`;
    notices.push(note("points-renamed", text));
  }
  return new Table({
    file,
    header: fields.map(({ name }) => name),
    columns: fields.map((field) => columnOf(field, options)),
    lines: Int32Array.from(features, ({ number }) => number),
    notices,
  });
}
