/**
 * Plain data with typed arrays, as a binary file: the banner, the header's length, a JSON header,
 * the arrays in little-endian order, and a CRC-32 of all before it. A model's header also has a
 * CRC-32 of each array and of itself, so that a part can be read and checked alone.
 */
import { crc32 } from "node:zlib";
import { InputError } from "../../base/errors.ts";
import { describeFailure } from "../../io/failure.ts";
import type { OutputFile } from "../../io/output.ts";
import { largeArray } from "../../linalg/mod.ts";
import { bannerOf, checkBanner, damaged, type FileKind, parseBanner } from "./banner.ts";

const TYPES = { f64: Float64Array, i32: Int32Array, u8: Uint8Array };
type TypeName = keyof typeof TYPES;
type Numbers = Float64Array | Int32Array | Uint8Array;

/** Only a model's arrays have checksums. */
type Shape = [type: TypeName, length: number, checksum?: number];

const BANNER_BYTES = 64;
const WORD_BYTES = 4;
const CHANGED = "it has changed since it was written";

/** A view of the same memory, not a copy. */
export function bytesOf(array: Numbers): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** Carries a CRC-32 on over more bytes. It starts from 0. */
export function addToChecksum(checksum: number, bytes: Uint8Array): number {
  // zlib takes an empty buffer as a request to start again.
  return bytes.length ? crc32(bytes, checksum) : checksum;
}

function word(value: number): Uint8Array {
  return new Uint8Array(Uint32Array.of(value).buffer);
}

/** From format 3 it covers the banner too, since format 2's decoder would misread such a header. */
function headerChecksum(start: string, text: string): number {
  const banner = start.slice(0, start.indexOf("\n") + 1);
  return crc32(parseBanner(start)!.version >= 3 ? banner + text : text);
}

/** JSON has no NaN or infinity. */
export function spellNumber(value: unknown): unknown {
  return typeof value === "number" && !Number.isFinite(value) ? { $number: String(value) } : value;
}

/** Undoes {@link spellNumber}, and passes any other value through. */
export function readNumber(value: unknown): unknown {
  const spelt = (value as { $number?: string } | null)?.$number;
  return spelt === undefined ? value : Number(spelt);
}

/** An array that appears twice in `content` is stored once, and is shared again when read. */
export function writeContainer(
  sink: Pick<OutputFile, "write">,
  kind: FileKind,
  content: unknown,
): void {
  const arrays = new Map<Numbers, number>();
  const body = JSON.stringify(content, (_, value) => {
    if (!ArrayBuffer.isView(value)) return spellNumber(value);
    if (!arrays.has(value as Numbers)) arrays.set(value as Numbers, arrays.size);
    return { $array: arrays.get(value as Numbers) };
  });
  const shapes = [...arrays.keys()].map((array) => [
    Object.entries(TYPES).find(([, type]) => array instanceof type)![0],
    array.length,
    ...kind === "MODEL" ? [addToChecksum(0, bytesOf(array))] : [],
  ]);
  const encoder = new TextEncoder();
  const text = `${JSON.stringify(shapes)}\n${body}`;
  const header = encoder.encode(
    kind === "MODEL" ? `${text}\n${headerChecksum(bannerOf(kind), text)}` : text,
  );
  let checksum = 0;
  const parts = [encoder.encode(bannerOf(kind)), word(header.length), header, ...arrays.keys()];
  for (const part of parts) {
    checksum = addToChecksum(checksum, bytesOf(part));
    sink.write(bytesOf(part));
  }
  sink.write(word(checksum));
}

function withFile<T>(path: string, use: (file: Deno.FsFile) => T): T {
  try {
    using file = Deno.openSync(path);
    return use(file);
  } catch (error) {
    if (!(error as { code?: string }).code) throw error;
    throw new InputError(`Cannot read it: ${describeFailure(error)}`, { file: path });
  }
}

/** Enough of a file to hold its banner. */
export function readStart(path: string): string {
  const start = new Uint8Array(BANNER_BYTES);
  const count = withFile(path, (file) => file.readSync(start)) ?? 0;
  return String.fromCharCode(...start.subarray(0, count));
}

/** Reads a file's arrays in turn, and keeps a checksum of them. */
class ArrayReader {
  checksum = 0;
  /** The bytes that have not been read. */
  left: number;

  constructor(readonly path: string, readonly file: Deno.FsFile, from = 0) {
    this.left = file.statSync().size - from;
    if (from > 0) file.seekSync(from, Deno.SeekMode.Start);
  }

  next(type: TypeName, length: number): Numbers {
    // The length is checked against the file before anything is allocated.
    this.left -= length * TYPES[type].BYTES_PER_ELEMENT;
    if (!(this.left >= 0)) throw damaged(this.path, "it is cut short");
    const array = type === "f64" ? largeArray(length) : new TYPES[type](length);
    const bytes = bytesOf(array);
    for (let done = 0; done < bytes.length;) {
      const count = this.file.readSync(bytes.subarray(done));
      if (!count) throw damaged(this.path, "it is cut short");
      done += count;
    }
    this.checksum = addToChecksum(this.checksum, bytes);
    return array;
  }

  nextWord(): number {
    return this.next("i32", 1)[0] >>> 0;
  }
}

function parseWhole<Content>(reader: ArrayReader, shapes: Shape[], body: string): Content {
  const arrays = shapes.map(([type, length]) => reader.next(type, length));
  // Reading the stored checksum moves ours on, so ours is taken first.
  const found = reader.checksum;
  if (found !== reader.nextWord() || reader.left > 0) throw damaged(reader.path, CHANGED);
  return JSON.parse(body, (_, value) => arrays[value?.$array] ?? readNumber(value));
}

/** Puts a getter in the place of each array, and reads the numbers that JSON cannot spell. */
function revive(holder: Record<string, unknown>, load: (index: number) => Numbers): void {
  for (const key in holder) {
    const value = holder[key] as Record<string, unknown> | null;
    if (typeof value !== "object" || value === null) continue;
    if ("$array" in value) {
      const get = (): Numbers => load(value.$array as number);
      Object.defineProperty(holder, key, { get, enumerable: true });
    } else if ("$number" in value) {
      holder[key] = readNumber(value);
    } else {
      revive(value, load);
    }
  }
}

function parseOnDemand<Content>(reader: ArrayReader, shapes: Shape[], body: string): Content {
  const { path, file, left } = reader;
  const size = file.statSync().size;
  const starts = [size - left];
  shapes.forEach(([type, length], k) => {
    starts.push(starts[k] + length * TYPES[type].BYTES_PER_ELEMENT);
  });
  const expected = starts.at(-1)! + WORD_BYTES;
  if (expected !== size) throw damaged(path, expected > size ? "it is cut short" : CHANGED);
  const read = (index: number): Numbers =>
    withFile(path, (again) => {
      const [type, length, checksum] = shapes[index];
      const own = new ArrayReader(path, again, starts[index]);
      const array = own.next(type, length);
      if (own.checksum !== checksum) throw damaged(path, CHANGED);
      return array;
    });
  const arrays: Numbers[] = [];
  const content = JSON.parse(body);
  revive(content, (index) => arrays[index] ??= read(index));
  return content;
}

/**
 * Checks the banner and the checksum, but not that the content has the shape asked for. In a file
 * of more than `mostWhole` bytes, each array is read and checked only when it is first used.
 */
export function readContainer<Content>(
  path: string,
  kind: FileKind,
  mostWhole = Infinity,
): Content {
  const start = readStart(path);
  checkBanner(start, kind, path);
  return withFile(path, (file) => {
    const reader = new ArrayReader(path, file);
    const isLarge = reader.left > mostWhole;
    try {
      reader.next("u8", start.indexOf("\n") + 1);
      const header = new TextDecoder().decode(reader.next("u8", reader.nextWord()));
      const [shapes, body, checksum] = header.split("\n");
      const mayWait = isLarge && checksum === String(headerChecksum(start, `${shapes}\n${body}`));
      return (mayWait ? parseOnDemand : parseWhole)<Content>(reader, JSON.parse(shapes), body);
    } catch (error) {
      if (![SyntaxError, TypeError, RangeError].some((type) => error instanceof type)) throw error;
      throw damaged(path, "its header is damaged");
    }
  });
}
