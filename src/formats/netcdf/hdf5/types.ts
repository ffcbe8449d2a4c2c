/** HDF5's descriptions of types and shapes, and the values that attributes hold. */
import { bytesOf, join, u16, u32, u64, u8, UNDEFINED } from "./bytes.ts";

/** An encoded type, and the bytes that one element takes. */
export interface Type {
  description: Buffer;
  size: number;
}

/** One element or, with a length, a list of them. */
export interface Value {
  type: Type;
  length?: number;
  bytes: Uint8Array;
}

/** The first byte of a description: its version above its class. */
const INTEGER = 0x10;
const FLOATING = 0x11;
const STRING = 0x13;
const COMPOUND = 0x36;
const REFERENCE = 0x17;
const SEQUENCE = 0x19;
const SIGNED = 0x08;
const IMPLIED_LEADING_BIT = 0x20;

function type(kind: number, flags: number, size: number, ...rest: (Buffer | string)[]): Type {
  return { description: join(u8(kind), u16(flags), u8(0), u32(size), ...rest), size };
}

function floating(size: number, exponentBits: number): Type {
  const signBit = 8 * size - 1;
  const fractionBits = signBit - exponentBits;
  const bias = 2 ** (exponentBits - 1) - 1;
  const fields = join(u16(0, 8 * size), u8(fractionBits, exponentBits, 0, fractionBits), u32(bias));
  return type(FLOATING, signBit << 8 | IMPLIED_LEADING_BIT, size, fields);
}

/** The numbers, by their names in NetCDF. */
export const NUMBER_TYPES: Record<"int" | "float" | "double", Type> = {
  int: type(INTEGER, SIGNED, 4, u16(0, 32)),
  float: floating(4, 8),
  double: floating(8, 11),
};

const OBJECT = type(REFERENCE, 0, 8);
const OBJECTS = type(SEQUENCE, 0, 16, OBJECT.description);
const USE = type(
  COMPOUND,
  2,
  16,
  join("dataset\0", u8(0), OBJECT.description),
  join("dimension\0", u8(8), NUMBER_TYPES.int.description),
);

/** The shape of a scalar, if there are no lengths. */
export function dataspace(lengths: number[], firstGrows = false): Buffer {
  const simple = lengths.length > 0 ? 1 : 0;
  const limits = lengths.map((length, d) => d === 0 && firstGrows ? UNDEFINED : u64(length));
  return join(u8(2, lengths.length, simple, simple), u64(...lengths), ...limits);
}

/** Text of fixed length, which NetCDF reads as characters. It may not be empty. */
export function textValue(text: string): Value {
  const bytes = Buffer.from(text);
  return { type: type(STRING, 0, bytes.length), bytes };
}

/** A list of numbers, of the array's own type. */
export function numbersValue(array: Int32Array | Float32Array | Float64Array): Value {
  const real = array instanceof Float32Array ? NUMBER_TYPES.float : NUMBER_TYPES.double;
  const type = array instanceof Int32Array ? NUMBER_TYPES.int : real;
  return { type, length: array.length, bytes: bytesOf(array) };
}

/** For a dimension's scale: the address of each dataset that uses it, and as which dimension. */
export function usesValue(uses: [address: number, dimension: number][]): Value {
  return { type: USE, length: uses.length, bytes: u64(...uses.flat()) };
}

const LEAST_HEAP_BYTES = 4096;
const HEAP_HEAD_BYTES = 16;

/** Holds the lists of varying length by which a dataset points to its dimensions' scales. */
export class GlobalHeap {
  #objects: Buffer[] = [];

  constructor(readonly address: number) {}

  /** A list of one scale for each dimension. */
  scalesValue(addresses: number[]): Value {
    const lists = addresses.map((address) => {
      const index = this.#objects.length + 1;
      this.#objects.push(join(u16(index, 0), u32(0), u64(OBJECT.size, address)));
      return join(u32(1), u64(this.address), u32(index));
    });
    return { type: OBJECTS, length: lists.length, bytes: join(...lists) };
  }

  /** The object numbered 0, which comes last, is the free space. */
  encode(): Buffer {
    const objects = Buffer.concat(this.#objects);
    const used = HEAP_HEAD_BYTES + objects.length;
    const bytes = Buffer.alloc(Math.max(LEAST_HEAP_BYTES, used + HEAP_HEAD_BYTES));
    bytes.set(join("GCOL", u32(1), u64(bytes.length), objects, u64(0, bytes.length - used)));
    return bytes;
  }
}
