/** Undoes the compression, the predictors and the bit packing of a TIFF's blocks. */
import { Buffer } from "node:buffer";
import { cellsOf, swapBytes } from "../storage/cells.ts";

/** The codes of the compressions that are read. */
export const COMPRESSION = {
  none: 1,
  lzw: 5,
  deflate: 8,
  packBits: 32773,
  oldDeflate: 32946,
  lerc: 34887,
  zstd: 50000,
};

/** The codes of the predictors. */
export const PREDICTOR = { none: 1, differences: 2, floats: 3 };

/** The second of a TIFF's LERC parameters says what was applied on top. */
export const OVER_LERC = [COMPRESSION.none, COMPRESSION.deflate, COMPRESSION.zstd];

const LEAST_CHUNK = 1024;
/** The most that LZW or DEFLATE can make of one byte. */
const MOST_GROWTH = 4096;

const LZW = { clear: 256, end: 257, firstFree: 258, narrowest: 9, widest: 12 };

/**
 * Every entry in LZW's table is a stretch of what has been written, so it is kept as a place there.
 * The geotiff package's decoder is several times slower, and on a damaged block can fill memory.
 */
function undoLzw(bytes: Uint8Array, size: number): Uint8Array {
  const out = new Uint8Array(size);
  const starts = new Uint32Array(1 << LZW.widest);
  const lengths = new Uint32Array(1 << LZW.widest);
  let next = LZW.firstFree;
  let width = LZW.narrowest;
  let done = 0;
  // The length of the last code's stretch; 0 after a clearing.
  let last = 0;
  for (let bit = 0; bit + width <= 8 * bytes.length && done < size;) {
    const at = Math.floor(bit / 8);
    const three = (bytes[at] << 16) | ((bytes[at + 1] ?? 0) << 8) | (bytes[at + 2] ?? 0);
    const code = (three >>> (24 - width - (bit & 7))) & ((1 << width) - 1);
    bit += width;
    if (code === LZW.end) break;
    if (code === LZW.clear) {
      next = LZW.firstFree;
      width = LZW.narrowest;
      last = 0;
      continue;
    }
    if (last > 0 && next < starts.length) {
      starts[next] = done - last;
      lengths[next++] = last + 1;
      // TIFF widens its codes one entry early.
      if (next + 1 === 1 << width && width < LZW.widest) width++;
    }
    if (code >= next) throw new Error("an LZW code is not in its table");
    last = code < LZW.clear ? 1 : Math.min(lengths[code], size - done);
    if (code < LZW.clear) out[done] = code;
    else for (let i = 0; i < last; i++) out[done + i] = out[starts[code] + i];
    done += last;
  }
  return out.subarray(0, done);
}

/** LERC's decoder makes room for as many cells as a block's own header states. */
function checkLercSize(bytes: Uint8Array, size: number): void {
  const blob = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (blob.toString("latin1", 0, 6) !== "Lerc2 ") throw new Error("it is not LERC 2");
  const version = blob.readInt32LE(6);
  const at = version >= 3 ? 14 : 10;
  const depth = version >= 4 ? blob.readUInt32LE(at + 8) : 1;
  const cells = blob.readUInt32LE(at) * blob.readUInt32LE(at + 4) * depth;
  if (cells === 0 || cells > size) throw new Error("a block has the wrong size");
}

/** `size` is the most that the block can hold, which bounds what a damaged one can take. */
export async function decompress(
  bytes: Uint8Array,
  compression: number,
  size: number,
): Promise<Uint8Array> {
  if (compression === COMPRESSION.none) return bytes;
  // The block's size comes from tags that may be damaged too.
  const room = Math.min(size, MOST_GROWTH * bytes.length);
  if (compression === COMPRESSION.lzw) return undoLzw(bytes, room);
  const { inflateSync, zstdDecompressSync } = await import("node:zlib");
  const options = {
    chunkSize: Math.max(room, LEAST_CHUNK),
    maxOutputLength: 2 * size + LEAST_CHUNK,
  };
  if (compression === COMPRESSION.zstd) return zstdDecompressSync(bytes, options);
  if (compression === COMPRESSION.deflate || compression === COMPRESSION.oldDeflate) {
    return inflateSync(bytes, options);
  }
  if (compression === COMPRESSION.lerc) checkLercSize(bytes, size);
  const { getDecoder } = await import("npm:geotiff@3.0.5");
  const bare = { predictor: PREDICTOR.none, planarConfiguration: 1, LercParameters: [0, 0] };
  const decoder = await getDecoder(compression, bare as never);
  const { buffer } = new Uint8Array(bytes);
  const decoded = await decoder.decodeBlock(buffer);
  // Where LERC has left bytes as they were, the decoder hands back its input, header and all.
  return decoded === buffer ? bytes.subarray(-size) : new Uint8Array(decoded);
}

/** Each value was stored less the one `step` before it in its row. `bytes` is little-endian. */
function undoDifferences(bytes: Uint8Array, size: number, row: number, step: number): void {
  if (size === 8) {
    const wide = new BigUint64Array(bytes.buffer, bytes.byteOffset, bytes.length / size);
    for (let start = 0; start < wide.length; start += row) {
      for (let i = start + step; i < start + row; i++) wide[i] += wide[i - step];
    }
    return;
  }
  const cells = cellsOf(bytes, size === 1 ? "uint8" : size === 2 ? "uint16" : "uint32");
  for (let start = 0; start < cells.length; start += row) {
    for (let i = start + step; i < start + row; i++) cells[i] += cells[i - step];
  }
}

/** Each row holds differences of its values' high bytes, then of the next, and so on. */
function undoFloatPredictor(
  bytes: Uint8Array,
  size: number,
  row: number,
  step: number,
): void {
  const planes = new Uint8Array(row * size);
  for (let start = 0; start < bytes.length; start += planes.length) {
    planes.set(bytes.subarray(start, start + planes.length));
    for (let i = step; i < planes.length; i++) planes[i] += planes[i - step];
    for (let byte = 0; byte < size; byte++) {
      const plane = (size - 1 - byte) * row;
      for (let i = 0; i < row; i++) bytes[start + i * size + byte] = planes[plane + i];
    }
  }
}

/** Whole bytes in the file's order, after any predictor, as little-endian values. */
export function restore(
  bytes: Uint8Array,
  layout: { size: number; row: number; step: number; predictor: number; bigEndian: boolean },
): Uint8Array {
  const { size, row, step, predictor } = layout;
  const aligned = bytes.byteOffset % size === 0 ? bytes : new Uint8Array(bytes);
  if (predictor === PREDICTOR.floats) undoFloatPredictor(aligned, size, row, step);
  else if (layout.bigEndian) swapBytes(aligned, size);
  if (predictor === PREDICTOR.differences) undoDifferences(aligned, size, row, step);
  return aligned;
}

/** Values of any number of bits, high bit first, with each row starting on a byte. */
export function unpackBits(
  bytes: Uint8Array,
  bits: number,
  row: number,
  rows: number,
): Uint8Array | Uint32Array {
  const cells = bits < 8 ? new Uint8Array(row * rows) : new Uint32Array(row * rows);
  const rowBytes = Math.ceil(row * bits / 8);
  for (let r = 0; r < rows; r++) {
    for (let i = 0; i < row; i++) {
      let value = 0;
      for (let bit = i * bits; bit < (i + 1) * bits; bit++) {
        value = (value << 1) | ((bytes[r * rowBytes + (bit >>> 3)] >> (7 - (bit & 7))) & 1);
      }
      cells[r * row + i] = value;
    }
  }
  return cells;
}

const END_OF_RUNS = -32768;

/**
 * A bit for each cell of a LERC block, high bit first, set where it has data; undefined if all do.
 * The geotiff package gives the other cells as 0, and drops this.
 */
export function lercMask(bytes: Uint8Array, cells: number): Uint8Array | undefined {
  const blob = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const version = blob.readInt32LE(6);
  if (version > 4) throw new Error(`its LERC is version 2.${version}`);
  // After the version: a checksum from 3 on, the height and width, and a depth from 4 on.
  const countAt = 10 + (version >= 3 ? 4 : 0) + 8 + (version >= 4 ? 4 : 0);
  const valid = blob.readInt32LE(countAt);
  if (valid === cells) return undefined;
  const mask = new Uint8Array(Math.ceil(cells / 8));
  if (valid === 0) return mask;
  // Then three more integers, three doubles, and the mask's length.
  let at = countAt + 4 * 4 + 3 * 8 + 4;
  let done = 0;
  for (let run = blob.readInt16LE(at); run !== END_OF_RUNS; run = blob.readInt16LE(at)) {
    at += 2;
    if (run > 0) mask.set(blob.subarray(at, at + run), done);
    else mask.fill(blob[at], done, done - run);
    at += run > 0 ? run : 1;
    done += Math.abs(run);
  }
  return mask;
}
