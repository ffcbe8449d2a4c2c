/** The little-endian fields of HDF5's structures, and their checksum. */

/** As an address, nowhere; as a length, unlimited. */
export const UNDEFINED: Buffer = Buffer.alloc(8, 0xff);

/** Unsigned integers of `width` bytes. Six bytes of an address are enough for 281 TB. */
function unsigned(width: number, values: number[]): Buffer {
  const bytes = Buffer.alloc(width * values.length);
  values.forEach((value, i) => bytes.writeUIntLE(value, width * i, Math.min(width, 6)));
  return bytes;
}

/** Fields of one, two, four and eight bytes. A value that does not fit is a RangeError. */
export const u8 = (...values: number[]): Buffer => unsigned(1, values);
/** Little-endian integers of two bytes. */
export const u16 = (...values: number[]): Buffer => unsigned(2, values);
/** Of four. */
export const u32 = (...values: number[]): Buffer => unsigned(4, values);
/** Of eight. */
export const u64 = (...values: number[]): Buffer => unsigned(8, values);

/** The parts end to end, with text as UTF-8. */
export function join(...parts: (Uint8Array | string)[]): Buffer {
  return Buffer.concat(parts.map((part) => typeof part === "string" ? Buffer.from(part) : part));
}

/** An array's own memory. Deno runs only on little-endian processors. */
export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

const HASH_SEED = 0xdeadbeef;
const HASH_BLOCK = 12;
const MIXING_TURNS = [4, 6, 8, 16, 19, 4];
const FINAL_TURNS = [14, 11, 25, 16, 4, 14, 24];

function rotate(word: number, bits: number): number {
  return word << bits | word >>> 32 - bits;
}

/** The bytes, followed by their hash by Jenkins's lookup3, which HDF5 checks as it reads. */
export function withChecksum(bytes: Buffer): Buffer {
  const padded = join(bytes, Buffer.alloc(HASH_BLOCK));
  const state = new Uint32Array(3).fill(HASH_SEED + bytes.length);
  for (let at = 0; at < bytes.length; at += HASH_BLOCK) {
    for (let word = 0; word < 3; word++) state[word] += padded.readUInt32LE(at + 4 * word);
    if (at + HASH_BLOCK >= bytes.length) break;
    MIXING_TURNS.forEach((bits, turn) => {
      const previous = (turn + 2) % 3;
      state[turn % 3] -= state[previous];
      state[turn % 3] ^= rotate(state[previous], bits);
      state[previous] += state[(turn + 1) % 3];
    });
  }
  FINAL_TURNS.forEach((bits, turn) => {
    const previous = state[(turn + 1) % 3];
    state[(turn + 2) % 3] ^= previous;
    state[(turn + 2) % 3] -= rotate(previous, bits);
  });
  return join(bytes, u32(state[2]));
}
