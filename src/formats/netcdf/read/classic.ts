/** The classic NetCDF formats, CDF-1, CDF-2 and CDF-5: a header, then big-endian arrays. */
import { InputError } from "../../../base/errors.ts";
import type { ByteFile } from "../../raster/storage/byte_file.ts";
import { type Cells, cellsOf, type CellType, sizeOf } from "../../raster/storage/cells.ts";
import {
  type Attribute,
  countOf,
  type NetCdfArray,
  stridesOf,
  type Variables,
} from "./variable.ts";

/** By their codes, from 1. Characters are read as bytes. */
const TYPES: CellType[] = [
  "int8",
  "uint8",
  "int16",
  "int32",
  "float32",
  "float64",
  "uint8",
  "uint16",
  "uint32",
  "int64",
  "uint64",
];
const CHARACTER = 2;
const LIST_TAGS = { dimensions: 10, variables: 11, attributes: 12 };
/** In place of the count of records, from a program that could not go back to write it. */
const STREAMING = [2 ** 32 - 1, 2 ** 64];
const HEADER_CHUNK = 1 << 16;

function padded(length: number): number {
  return Math.ceil(length / 4) * 4;
}

function damaged(file: ByteFile): never {
  throw new InputError("Cannot read it as NetCDF: it is cut short or damaged; copy it again", {
    file: file.path,
  });
}

/** Steps through a header. */
class Cursor {
  readonly #countType: CellType;
  readonly #offsetType: CellType;
  #position = 4;
  #ahead: Uint8Array = new Uint8Array();

  constructor(readonly file: ByteFile) {
    const version = file.read(3, 1)[0];
    this.#countType = version === 5 ? "uint64" : "uint32";
    this.#offsetType = version === 1 ? "uint32" : "uint64";
  }

  #bytes(length: number): Uint8Array {
    const room = padded(length);
    const left = this.file.size - this.#position;
    if (!(room <= left)) damaged(this.file);
    if (room > this.#ahead.length) {
      this.#ahead = this.file.read(this.#position, Math.min(left, Math.max(room, HEADER_CHUNK)));
    }
    const bytes = this.#ahead.slice(0, length);
    this.#ahead = this.#ahead.subarray(room);
    this.#position += room;
    return bytes;
  }

  #numbers(type: CellType, count = 1): Cells {
    return cellsOf(this.#bytes(count * sizeOf(type)), type, true);
  }

  count(): number {
    return this.#numbers(this.#countType)[0];
  }

  offset(): number {
    return this.#numbers(this.#offsetType)[0];
  }

  text(): string {
    return new TextDecoder().decode(this.#bytes(this.count())).replace(/\0[^]*/, "");
  }

  /** None is empty, so a damaged count does not make a list out of a stretch of zeros. */
  name(): string {
    return this.text() || damaged(this.file);
  }

  /** Undefined for characters. */
  type(): CellType | undefined {
    const [code] = this.#numbers("uint32");
    return code === CHARACTER ? undefined : TYPES[code - 1] ?? damaged(this.file);
  }

  /** A count, then that many items. */
  items<T>(item: () => T): T[] {
    const items: T[] = [];
    const count = this.count();
    if (count > this.file.size) damaged(this.file);
    while (items.length < count) items.push(item());
    return items;
  }

  list<T>(kind: keyof typeof LIST_TAGS, item: () => T): T[] {
    const [tag] = this.#numbers("uint32");
    if (tag !== 0 && tag !== LIST_TAGS[kind]) damaged(this.file);
    return this.items(item);
  }

  attributes(): Map<string, Attribute> {
    return new Map(this.list("attributes", (): [string, Attribute] => {
      const name = this.name();
      const type = this.type();
      return [name, type ? { type, values: [...this.#numbers(type, this.count())] } : this.text()];
    }));
  }
}

/** `strides` are in bytes. Dimensions whose values adjoin in the file are read in one run. */
function readBox(
  file: ByteFile,
  type: CellType,
  first: number,
  strides: number[],
  count: number[],
): Cells {
  let run = sizeOf(type);
  let outer = count.length;
  while (outer > 0 && (strides[outer - 1] === run || count[outer - 1] === 1)) run *= count[--outer];
  const bytes = new Uint8Array(countOf(count) * sizeOf(type));
  let done = 0;
  const walk = (dimension: number, position: number): void => {
    if (dimension === outer) {
      file.fill(position, bytes.subarray(done, done + run));
      done += run;
      return;
    }
    for (let i = 0; i < count[dimension]; i++) {
      walk(dimension + 1, position + i * strides[dimension]);
    }
  };
  walk(0, first);
  return cellsOf(bytes, type, true);
}

/** Reads the header alone. */
export function readClassic(file: ByteFile): Variables {
  const cursor = new Cursor(file);
  const stated = cursor.count();
  const dimensions = cursor.list(
    "dimensions",
    () => ({ name: cursor.name(), length: cursor.count() }),
  );
  cursor.attributes();
  const entries = cursor.list("variables", () => {
    const name = cursor.name();
    const own = cursor.items(() => dimensions[cursor.count()] ?? damaged(file));
    const attributes = cursor.attributes();
    const type = cursor.type();
    // The stated size overflows in a large variable, so it is worked out.
    cursor.count();
    const isRecord = own[0]?.length === 0;
    const size = sizeOf(type ?? "uint8");
    const bytes = size * countOf(own.slice(isRecord ? 1 : 0).map(({ length }) => length));
    return { name, own, attributes, type, isRecord, size, bytes, begin: cursor.offset() };
  });

  // A record holds a padded slice of each variable that grows; a lone variable's is not padded.
  const growing = entries.filter(({ isRecord }) => isRecord);
  const recordBytes = growing.length === 1
    ? growing[0].bytes
    : growing.reduce((sum, { bytes }) => sum + padded(bytes), 0);
  const records = STREAMING.includes(stated)
    ? Math.floor((file.size - growing[0]?.begin) / recordBytes)
    : stated;

  const endOf = ({ begin, bytes, isRecord }: typeof entries[0]): number =>
    begin + bytes + (isRecord ? (records - 1) * recordBytes : 0);
  file.expectAtMost(() => entries.reduce((end, entry) => Math.max(end, endOf(entry)), 0));

  return new Map(entries.map((entry) => {
    const { name, own, attributes, type, isRecord, size, begin } = entry;
    const shape = own.map(({ length }) => length || records);
    const strides = stridesOf(shape).map((stride, d) =>
      d === 0 && isRecord ? recordBytes : stride * size
    );
    if (!(endOf(entry) <= file.size) && countOf(shape) !== 0) damaged(file);
    const read: NetCdfArray["read"] = (start, count) => {
      const first = start.reduce((position, index, d) => position + index * strides[d], begin);
      return readBox(file, type ?? "uint8", first, strides, count);
    };
    return [name, { name, type, dimensions: own.map(({ name }) => name), shape, attributes, read }];
  }));
}
