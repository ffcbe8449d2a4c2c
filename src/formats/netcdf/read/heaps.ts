/**
 * HDF5's global heaps, which hold strings and the links to dimensions. They have no checksum, and
 * the library loops for ever on one whose free space has a size of zero.
 */
import { Buffer } from "node:buffer";
import type { ByteFile } from "../../raster/storage/byte_file.ts";

const MARK = "GCOL\x01\0\0\0";
/** A heap's header and an object's are of one length, and each has its size at one place. */
const HEADER_BYTES = 16;
const SIZE_AT = 8;
const ALIGNMENT = 8;
const FREE_SPACE = 0;
/** Heaps are written with the definitions or on closing, so only each end of a file is searched. */
const SEARCHED_BYTES = 2 ** 22;

function isEndless(bytes: Buffer, start: number): boolean {
  if (start + HEADER_BYTES > bytes.length) return false;
  const end = Math.min(bytes.length, start + bytes.readUInt32LE(start + SIZE_AT));
  for (let at = start + HEADER_BYTES; at + HEADER_BYTES <= end;) {
    const size = bytes.readUInt32LE(at + SIZE_AT);
    const isFree = bytes.readUInt16LE(at) === FREE_SPACE;
    if (isFree && size === 0) return true;
    at += isFree ? size : HEADER_BYTES + Math.ceil(size / ALIGNMENT) * ALIGNMENT;
  }
  return false;
}

/** Whether the library would never finish reading one of the file's heaps. */
export function hasEndlessHeap(file: ByteFile): boolean {
  const length = Math.min(file.size, SEARCHED_BYTES);
  for (const position of new Set([0, file.size - length])) {
    const bytes = Buffer.from(file.read(position, length).buffer);
    for (let at = bytes.indexOf(MARK); at >= 0; at = bytes.indexOf(MARK, at + 1)) {
      if (isEndless(bytes, at)) return true;
    }
  }
  return false;
}
