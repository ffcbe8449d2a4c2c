/** Turns a chunk of numbers into what HDF5's shuffle and deflate filters would store. */
import { constants, deflateRawSync, deflateSync, type ZlibOptions } from "node:zlib";

/** How one variable's values are kept. */
export interface Rounding {
  /** Values go to the nearest multiple of this power of two; 0 keeps every bit. */
  quantum: number;
  noData: number;
}

/** Adding this many quanta to a double leaves no bit for less than one. */
const QUANTA_TO_ROUND = 1.5 * 2 ** 52;
/** Below this, a call to zlib for each plane costs more than it saves. */
const LEAST_PLANE_BYTES = 4096;
const SAMPLES = 1024;
/** A plane that would keep more than this share of its size is stored as it is. */
const WORTH_DEFLATING = 0.9;
/** The most significant bytes are like their neighbours', so a search for repeats pays there. */
const LEADING_PLANES = 2;
const STORE = { level: 0 };
const SEARCH = { level: 1 };
/** For the rest, which rounding leaves with a few bits of noise each. */
const SHORT_CODES = { strategy: constants.Z_RLE };
const ZLIB_HEAD = Uint8Array.of(0x78, 0x01);
const ADLER_BYTES = 4;

/** The largest power of two whose nearest multiple is always within `precision`. */
export function quantumFor(precision = 0): number {
  return precision > 0 && Number.isFinite(precision)
    ? 2 ** Math.floor(Math.log2(2 * precision))
    : 0;
}

/** The most that `size` bytes can take when packed. */
export function packedLimit(size: number): number {
  return size + (size >> 3) + 256;
}

/**
 * Rounds in place, and puts `noData` for NaN. A value that would become 0 or `noData` is left as
 * it is. Counts the values, and those of them that are `noData` already.
 */
export function roundCells(
  cells: Float32Array,
  { quantum, noData }: Rounding,
): { values: number; mistaken: number } {
  const shift = QUANTA_TO_ROUND * quantum;
  const fill = Math.fround(noData);
  let values = 0;
  let mistaken = 0;
  for (let i = 0; i < cells.length; i++) {
    const value = cells[i];
    if (value !== value) {
      cells[i] = fill;
      continue;
    }
    values++;
    const rounded = value + shift - shift;
    if (value === fill) mistaken++;
    else if (rounded !== 0 && rounded !== fill) cells[i] = rounded;
  }
  return { values, mistaken };
}

/** Writes every element's first byte, then every second, and so on. An element is 1 or 2 words. */
function shuffle(words: Int32Array, wordsEach: number, planes: Uint8Array): void {
  const count = words.length / wordsEach | 0;
  for (let part = 0; part < wordsEach; part++) {
    const first = 4 * part * count;
    for (let i = 0; i < count; i++) {
      const word = words[i * wordsEach + part];
      planes[first + i] = word;
      planes[first + count + i] = word >> 8;
      planes[first + 2 * count + i] = word >> 16;
      planes[first + 3 * count + i] = word >> 24;
    }
  }
}

/** Judges by a sample: a repeated byte costs nothing, and the others cost their entropy. */
function isNoise(plane: Uint8Array): boolean {
  const counts = new Uint16Array(256);
  const stride = (plane.length - 1) / SAMPLES;
  let changes = 0;
  for (let sample = 0; sample < SAMPLES; sample++) {
    const at = Math.floor(sample * stride);
    if (plane[at] === plane[at + 1]) continue;
    counts[plane[at]]++;
    changes++;
  }
  let bits = 0;
  for (const count of counts) if (count > 0) bits += count * Math.log2(changes / count);
  return bits > WORTH_DEFLATING * 8 * SAMPLES;
}

function optionsFor(bytes: Uint8Array, method: ZlibOptions): ZlibOptions {
  return { ...method, chunkSize: packedLimit(bytes.length) };
}

let scratch = new Uint8Array();

/** Returns the parts of one zlib stream. Planes of noise are stored, which costs no time. */
export function packChunk(cells: Float32Array | Float64Array): Uint8Array[] {
  const { length, byteLength, BYTES_PER_ELEMENT: size } = cells;
  if (scratch.length < byteLength) scratch = new Uint8Array(byteLength);
  const planes = scratch.subarray(0, byteLength);
  shuffle(new Int32Array(cells.buffer, cells.byteOffset, byteLength / 4), size / 4, planes);
  if (length < LEAST_PLANE_BYTES) return [deflateSync(planes, optionsFor(planes, SHORT_CODES))];
  const parts: Uint8Array[] = [ZLIB_HEAD];
  for (let p = 0; p < size; p++) {
    const plane = planes.subarray(p * length, (p + 1) * length);
    const compress = p < size - LEADING_PLANES ? SHORT_CODES : SEARCH;
    const method = isNoise(plane) ? STORE : compress;
    // A flush ends on a whole byte without ending the stream, so the next plane can follow.
    const finishFlush = p < size - 1 ? constants.Z_SYNC_FLUSH : constants.Z_FINISH;
    parts.push(deflateRawSync(plane, optionsFor(plane, { ...method, finishFlush })));
  }
  // zlib offers its checksum only at the end of a stream, but is far quicker at it than a loop.
  parts.push(deflateSync(planes, optionsFor(planes, STORE)).subarray(-ADLER_BYTES));
  return parts;
}
