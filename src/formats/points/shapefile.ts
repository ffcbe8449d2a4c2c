/** The points in an Esri shapefile, with their attributes. */
import type { Buffer } from "node:buffer";
import { InputError } from "../../base/errors.ts";
import { note, warning } from "../../base/notice.ts";
import { counted, printable, quote } from "../../base/text.ts";
import type { Table } from "../../data/table.ts";
import { type Crs, crsOfWkt } from "../../geo/crs/crs.ts";
import { decodeText, readBytes } from "../../io/decode.ts";
import { findInput } from "../../io/paths.ts";
import { mapShapes } from "../polygons/shapefile.ts";
import { withEnding } from "../raster/crs.ts";
import type { TableOptions } from "../tables/csv_reader.ts";
import { readDbase } from "./dbase.ts";
import { NO_SHAPE, SEVERAL_POINTS, tableOfPoints } from "./features.ts";
import type { ShapefilePart, ShapefileParts } from "./sources.ts";

/** Shapes by their types: plain, with heights, and with measures. */
const POINT = [1, 11, 21];
const MULTIPOINT = [8, 18, 28];
const WITH_Z = [11, 18];
const OTHER_SHAPES: [number[], string][] = [
  [[0], NO_SHAPE],
  [[3, 13, 23], "a line"],
  [[5, 15, 25, 31], "a polygon"],
];
/** Where a record has x, y and z. A multipoint has a box, a count and a range of heights too. */
const POINT_AT = [4, 12, 20];
const MULTIPOINT_AT = [40, 48, 72];
const COUNT_AT = 36;
/** The format's mark for no value is any number below this. */
const NO_VALUE = -1e38;

function shapeOf(record: Buffer): number[] | string {
  const type = record.readInt32LE(0);
  const other = OTHER_SHAPES.find(([types]) => types.includes(type));
  if (other) return other[1];
  const isMultiple = MULTIPOINT.includes(type);
  if (!isMultiple && !POINT.includes(type)) throw new RangeError();
  const count = isMultiple ? record.readUInt32LE(COUNT_AT) : 1;
  if (count !== 1) return count === 0 ? NO_SHAPE : SEVERAL_POINTS;
  const places = (isMultiple ? MULTIPOINT_AT : POINT_AT).slice(0, WITH_Z.includes(type) ? 3 : 2);
  const point = places.map((at) => record.readDoubleLE(at));
  const lacking = point.findIndex((value) => !(value > NO_VALUE && value < Infinity));
  if (lacking < 0) return point;
  return lacking === 2 ? point.slice(0, 2) : NO_SHAPE;
}

function crsOf({ bytes, file }: ShapefilePart): Crs | undefined {
  const text = decodeText(bytes, file).trim();
  const crs = crsOfWkt(text);
  if (crs || text === "") return crs;
  throw new InputError(
    `Cannot read ${quote(text)} as a coordinate system: a shapefile's .prj holds WKT. ` +
      "Correct it, or remove it and give --crs",
    { file },
  );
}

/** A .shp that has been read, and the files beside it. */
export function shapefileAt(shp: ShapefilePart): ShapefileParts {
  const parts: ShapefileParts = { shp };
  for (const ending of ["shx", "dbf", "prj", "cpg"] as const) {
    const path = findInput(withEnding(shp.path, ending));
    if (path) parts[ending] = { file: path, path, bytes: readBytes(path) };
  }
  return parts;
}

/** A row for each point that has not been deleted. Its `inputs` are all the parts. */
export function readShapefilePoints(parts: ShapefileParts, options: TableOptions): Table {
  const { shp, shx, dbf, prj, cpg } = parts;
  const { file } = shp;
  const shapes = mapShapes({ shp: shp.bytes, shx: shx?.bytes }, file, shapeOf);
  const page = cpg && decodeText(cpg.bytes, cpg.file);
  const { names, records, notices } = dbf ? readDbase(dbf.bytes, page, file, options) : {
    names: [],
    records: shapes.map(() => []),
    notices: [warning("no-dbf", `${printable(file)}: It has no .dbf, and so no attributes.`)],
  };
  if (records.length !== shapes.length) {
    throw new InputError(
      `Cannot match its ${counted(shapes.length, "shape")} to the ` +
        `${counted(records.length, "record")} of its .dbf; export the layer again`,
      { file },
    );
  }
  const features = records.flatMap((values, i) =>
    values ? [{ number: i + 1, shape: shapes[i], values }] : []
  );
  if (features.length < records.length) {
    const deleted = counted(records.length - features.length, "record");
    notices.push(note("deleted", `${printable(file)}: Left out ${deleted} marked as deleted.`));
  }
  const prjOnDisk = prj?.file === prj?.path ? prj?.path : undefined;
  const layer = { file, names, features, crs: prj && crsOf(prj), prj: prjOnDisk };
  const inputs = [...new Set(Object.values(parts).map(({ path }) => path))];
  return tableOfPoints(layer, options).with({ notices, inputs });
}
