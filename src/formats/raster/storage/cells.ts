/** Bytes from files, and the cells that they hold. */
import { Buffer } from "node:buffer";
import { InputError } from "../../../base/errors.ts";
import { describeFailure } from "../../../io/failure.ts";

/** Opens a file to read, or says why it cannot be read. */
export function openFile(path: string): Deno.FsFile {
  try {
    if (Deno.statSync(path).isDirectory) {
      throw new Error("it is a folder; export the grid as GeoTIFF or ASCII");
    }
    return Deno.openSync(path);
  } catch (error) {
    throw new InputError(`Cannot read it: ${describeFailure(error)}`, { file: path });
  }
}

/** Reads until `bytes` is full or the file ends, and returns the part that was filled. */
export function readFully(file: Deno.FsFile, bytes: Uint8Array): Uint8Array {
  let done = 0;
  for (let count; done < bytes.length && (count = file.readSync(bytes.subarray(done)));) {
    done += count;
  }
  return bytes.subarray(0, done);
}

/** Up to `count` bytes from the start of a file. */
export function firstBytes(path: string, count: number): Uint8Array {
  using file = openFile(path);
  return readFully(file, new Uint8Array(count));
}

/** The array that holds each type of cell. */
export const CELL_TYPES = {
  uint8: Uint8Array,
  int8: Int8Array,
  uint16: Uint16Array,
  int16: Int16Array,
  uint32: Uint32Array,
  int32: Int32Array,
  uint64: BigUint64Array,
  int64: BigInt64Array,
  float16: Float16Array,
  float32: Float32Array,
  float64: Float64Array,
};

/** How a cell is stored. */
export type CellType = keyof typeof CELL_TYPES;

/** Cells as they were stored, except that 64-bit integers have become doubles. */
export type Cells =
  | Uint8Array
  | Int8Array
  | Uint16Array
  | Int16Array
  | Uint32Array
  | Int32Array
  | Float16Array
  | Float32Array
  | Float64Array;

/** The bytes in one cell. */
export function sizeOf(type: CellType): number {
  return CELL_TYPES[type].BYTES_PER_ELEMENT;
}

/** Room for `length` cells of the same type as `cells`. */
export function cellsLike(cells: Cells, length: number): Cells {
  return new (cells.constructor as new (length: number) => Cells)(length);
}

/** Reverses, in place, the bytes of each value of `size` bytes. */
export function swapBytes(bytes: Uint8Array, size: number): void {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (size === 2) buffer.swap16();
  if (size === 4) buffer.swap32();
  if (size === 8) buffer.swap64();
}

/** The cells in `bytes`, whose memory they may take over. */
export function cellsOf(bytes: Uint8Array, type: CellType, bigEndian = false): Cells {
  const size = sizeOf(type);
  const aligned = bytes.byteOffset % size === 0 ? bytes : new Uint8Array(bytes);
  if (bigEndian) swapBytes(aligned, size);
  const buffer = aligned.buffer as ArrayBuffer;
  const cells = new CELL_TYPES[type](buffer, aligned.byteOffset, aligned.length / size);
  if (!(cells instanceof BigInt64Array || cells instanceof BigUint64Array)) return cells;
  const doubles = new Float64Array(cells.length);
  for (let i = 0; i < cells.length; i++) doubles[i] = Number(cells[i]);
  return doubles;
}
