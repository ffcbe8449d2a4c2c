/** The polygons in an Esri shapefile. */
import { Buffer } from "node:buffer";
import { InputError } from "../../base/errors.ts";
import type { Polygon } from "../../geo/polygons/polygons.ts";

/** The parts of a shapefile. The index and the table tell which shapes have been edited away. */
export interface ShapefileBytes {
  shp: Uint8Array;
  shx?: Uint8Array;
  dbf?: Uint8Array;
}

/** The first bytes of a .shp, as Latin-1 text. */
export const SHAPEFILE_START = "\0\0'\n";

const HEADER_BYTES = 100;
const RECORD_HEADER_BYTES = 8;
/** Plain, with heights, and with measures. */
const POLYGON_TYPES = [5, 15, 25];
/** After a shape's type and its bounding box. */
const COUNTS_AT = 36;
const POINT_BYTES = 16;
const DELETED = "*".charCodeAt(0);

function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Lengths and positions are counted in words of two bytes. */
function wordsAt(bytes: Buffer, position: number): number {
  return 2 * bytes.readUInt32BE(position);
}

function recordStarts(shp: Buffer, shx?: Buffer): number[] {
  const starts: number[] = [];
  const end = wordsAt(shx ?? shp, 24);
  for (
    let at = HEADER_BYTES;
    at < end;
    at += RECORD_HEADER_BYTES + (shx ? 0 : wordsAt(shp, at + 4))
  ) {
    starts.push(shx ? wordsAt(shx, at) : at);
  }
  return starts;
}

function polygonIn(record: Buffer): Polygon {
  const parts = record.readUInt32LE(COUNTS_AT);
  const points = record.readUInt32LE(COUNTS_AT + 4);
  const partsAt = COUNTS_AT + 8;
  const pointsAt = partsAt + 4 * parts;
  const end = pointsAt + POINT_BYTES * points;
  if (end > record.length) throw new RangeError();
  const coordinates = new Float64Array(new Uint8Array(record.subarray(pointsAt, end)).buffer);
  if (!coordinates.every(Number.isFinite)) throw new RangeError();
  const startOf = (part: number): number =>
    part < parts ? record.readUInt32LE(partsAt + 4 * part) : points;
  return Array.from({ length: parts }, (_, part) => {
    if (startOf(part) > startOf(part + 1)) throw new RangeError();
    return coordinates.subarray(2 * startOf(part), 2 * startOf(part + 1));
  });
}

/** Reads each shape's record in turn. `read` throws a RangeError at one that is damaged. */
export function mapShapes<T>(
  { shp, shx }: ShapefileBytes,
  file: string,
  read: (record: Buffer, index: number) => T,
): T[] {
  const shapes = bufferOf(shp);
  try {
    if (shapes.toString("latin1", 0, 4) !== SHAPEFILE_START) throw new RangeError();
    let room = shapes.length;
    return recordStarts(shapes, shx && bufferOf(shx)).map((start, i) => {
      const first = start + RECORD_HEADER_BYTES;
      const record = shapes.subarray(first, first + wordsAt(shapes, start + 4));
      // A damaged index could have the same bytes copied again and again.
      room -= record.length;
      if (start < HEADER_BYTES || room < 0) throw new RangeError();
      return read(record, i);
    });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError(
      "Cannot read it as a shapefile: it, its .shx or its .dbf is cut short or damaged; copy them again",
      { file },
    );
  }
}

/** A polygon for each shape that is one. */
export function readShapefile(bytes: ShapefileBytes, file: string): Polygon[] {
  const table = bytes.dbf && bufferOf(bytes.dbf);
  const isDeleted = (i: number): boolean =>
    table !== undefined && table[table.readUInt16LE(8) + i * table.readUInt16LE(10)] === DELETED;
  const polygonsIn = (record: Buffer, i: number): Polygon[] =>
    POLYGON_TYPES.includes(record.readInt32LE(0)) && !isDeleted(i) ? [polygonIn(record)] : [];
  return mapShapes(bytes, file, polygonsIn).flat();
}
