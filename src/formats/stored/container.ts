/**
 * Plain data with typed arrays, as a binary file: the banner, the header's length, a JSON header,
 * the arrays in little-endian order, and a CRC-32 of all before it.
 */
import { crc32 } from "node:zlib";
import { InputError } from "../../base/errors.ts";
import { describeFailure } from "../../io/failure.ts";
import type { OutputFile } from "../../io/output.ts";
import { largeArray } from "../../linalg/mod.ts";
import { bannerOf, checkBanner, damaged, type Kind } from "./banner.ts";

const TYPES = { f64: Float64Array, i32: Int32Array, u8: Uint8Array };
type TypeName = keyof typeof TYPES;
type Numbers = Float64Array | Int32Array | Uint8Array;

const BANNER_BYTES = 64;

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
  kind: Kind,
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
  ]);
  const encoder = new TextEncoder();
  const header = encoder.encode(`${JSON.stringify(shapes)}\n${body}`);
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

/** Checks the banner and the checksum, but not that the content has the shape asked for. */
export function readContainer<Content>(path: string, kind: Kind): Content {
  const start = readStart(path);
  checkBanner(start, kind, path);
  return withFile(path, (file) => {
    let left = file.statSync().size;
    let checksum = 0;
    const next = <T extends TypeName>(type: T, length: number): InstanceType<typeof TYPES[T]> => {
      // The length is checked against the file before anything is allocated.
      left -= length * TYPES[type].BYTES_PER_ELEMENT;
      if (left < 0 || Number.isNaN(left)) throw damaged(path, "it is cut short");
      const array = type === "f64" ? largeArray(length) : new TYPES[type](length);
      const bytes = bytesOf(array);
      for (let done = 0; done < bytes.length;) {
        const count = file.readSync(bytes.subarray(done));
        if (!count) throw damaged(path, "it is cut short");
        done += count;
      }
      checksum = addToChecksum(checksum, bytes);
      return array as InstanceType<typeof TYPES[T]>;
    };
    const nextWord = (): number => next("i32", 1)[0] >>> 0;
    try {
      next("u8", start.indexOf("\n") + 1);
      const [shapes, body] = new TextDecoder().decode(next("u8", nextWord())).split("\n");
      const arrays = (JSON.parse(shapes) as [TypeName, number][]).map((shape) => next(...shape));
      // Reading the stored checksum moves ours on, so ours is taken first.
      const found = checksum;
      const stored = nextWord();
      if (found !== stored || left > 0) {
        throw damaged(path, "it has changed since it was written");
      }
      return JSON.parse(body, (_, value) => arrays[value?.$array] ?? readNumber(value));
    } catch (error) {
      if (![SyntaxError, TypeError, RangeError].some((type) => error instanceof type)) throw error;
      throw damaged(path, "its header is damaged");
    }
  });
}
