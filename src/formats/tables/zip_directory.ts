/** The central directory of a zip or Zip64 file, which alone has every member's true size. */
import { Buffer, isUtf8 } from "node:buffer";
import { crc32 } from "node:zlib";
import { InputError } from "../../base/errors.ts";
import { guessEncoding } from "../../io/encoding.ts";
import { damaged } from "./chunk_stream.ts";

/** Bytes that can be read at any position within their size. */
export interface Seekable {
  size: number;
  read(position: number, length: number): Uint8Array;
}

/** What the directory says of a member. */
export interface ZipEntry {
  name: string;
  nameBytes: Uint8Array;
  isEncrypted: boolean;
  method: number;
  checksum: number;
  size: number;
  packedSize: number;
  /** Of its local header. */
  position: number;
}

/** Each record's first bytes, and the length of its fixed part. */
const RECORDS = {
  local: { mark: "PK\x03\x04", length: 30 },
  entry: { mark: "PK\x01\x02", length: 46 },
  end: { mark: "PK\x05\x06", length: 22 },
  end64: { mark: "PK\x06\x06", length: 56 },
  locator: { mark: "PK\x06\x07", length: 20 },
};
const EXTRAS = { zip64: 0x0001, unicodeName: 0x7075 };
const FLAGS = { encrypted: 1, utf8: 1 << 11 };
const LONGEST_COMMENT = 0xffff;
/** In place of a number that is in the Zip64 field. */
const OVERFLOW = 0xffffffff;
/** The upper half of code page 437, as far as its letters go. */
const DOS_LETTERS = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº";
const DOS_SHARP_S = 0xe1;

/** Bytes in memory, to be read as a file is. */
export function seekableOf(bytes: Uint8Array): Seekable {
  return { size: bytes.length, read: (at, length) => bytes.subarray(at, at + length) };
}

function wideAt(bytes: Buffer, at: number): number {
  return Number(bytes.readBigUInt64LE(at));
}

function extraField(extras: Buffer, wanted: number): Buffer | undefined {
  for (let at = 0; at + 4 <= extras.length;) {
    const end = at + 4 + extras.readUInt16LE(at + 2);
    if (extras.readUInt16LE(at) === wanted) return extras.subarray(at + 4, end);
    at = end;
  }
}

/** A name with no mark is in the code page of the machine that made the zip. */
function decodeName(bytes: Buffer, flags: number, extras: Buffer): string {
  if (flags & FLAGS.utf8) return bytes.toString();
  const unicode = extraField(extras, EXTRAS.unicodeName);
  // That field holds a checksum of the name that it stands for, in case of a later renaming.
  if (unicode && unicode.length > 5 && unicode.readUInt32LE(1) === crc32(bytes)) {
    return unicode.toString("utf8", 5);
  }
  if (isUtf8(bytes)) return bytes.toString();
  const encoding = guessEncoding(bytes);
  if (encoding === "gbk" || encoding === "shift_jis") {
    return new TextDecoder(encoding).decode(bytes);
  }
  return bytes.toString("latin1").replace(/[\x80-\xff]/g, (character) => {
    const code = character.charCodeAt(0);
    return code === DOS_SHARP_S ? "ß" : DOS_LETTERS[code - 0x80] ?? "_";
  });
}

/** A zip's list of members, and the places of their bytes. */
export class ZipDirectory {
  readonly entries: ZipEntry[] = [];

  constructor(readonly source: Seekable, readonly file: string) {
    const { start, length, count } = this.#locate();
    let at = start;
    while (at < start + length) at = this.#addEntry(at);
    // Some programs let the count wrap round rather than write Zip64.
    const isAll = at === start + length && (this.entries.length - count) % 2 ** 16 === 0;
    // Members that share their bytes would let a small file unpack without end.
    const packed = this.entries.reduce((sum, { packedSize }) => sum + packedSize, 0);
    if (!isAll || packed > start) throw this.#damaged();
  }

  #damaged(): Error {
    return damaged("zip file", this.file, "its list of files is damaged");
  }

  #bytes(position: number, length: number): Buffer {
    if (position < 0 || position + length > this.source.size) throw this.#damaged();
    const bytes = this.source.read(position, length);
    return Buffer.from(bytes.buffer, bytes.byteOffset, length);
  }

  #has(kind: keyof typeof RECORDS, position: number): boolean {
    return position >= 0 && this.#bytes(position, 4).toString("latin1") === RECORDS[kind].mark;
  }

  #record(kind: keyof typeof RECORDS, position: number): Buffer {
    const bytes = this.#bytes(position, RECORDS[kind].length);
    if (bytes.toString("latin1", 0, 4) !== RECORDS[kind].mark) throw this.#damaged();
    return bytes;
  }

  /** The last record, which a comment may follow. */
  #findEnd(): number {
    const { size } = this.source;
    const { mark, length } = RECORDS.end;
    const from = Math.max(0, size - length - LONGEST_COMMENT);
    const at = this.#bytes(from, size - from).lastIndexOf(mark, -length, "latin1");
    if (at < 0) throw damaged("zip file", this.file, "it is cut short, before its list of files");
    return from + at;
  }

  #locate(): { start: number; length: number; count: number } {
    const position = this.#findEnd();
    const end = this.#record("end", position);
    const locator = position - RECORDS.locator.length;
    const isWide = this.#has("locator", locator);
    const isSplit = isWide
      ? this.#record("locator", locator).readUInt32LE(16) > 1
      : end.readUInt16LE(4) > 0;
    if (isSplit) {
      throw new InputError(
        "Cannot unpack the zip file: it is one part of several; unpack them with 7-Zip first",
        { file: this.file },
      );
    }
    if (isWide) {
      const wide = this.#record("end64", wideAt(this.#record("locator", locator), 8));
      return { count: wideAt(wide, 32), length: wideAt(wide, 40), start: wideAt(wide, 48) };
    }
    const start = end.readUInt32LE(16);
    const length = end.readUInt32LE(12);
    // Otherwise this is the end of a zip that is stored inside one that was cut short.
    if (start + length !== position) throw this.#damaged();
    return { count: end.readUInt16LE(10), length, start };
  }

  /** Returns where the next entry starts. */
  #addEntry(at: number): number {
    const entry = this.#record("entry", at);
    const nameLength = entry.readUInt16LE(28);
    const rest = this.#bytes(at + entry.length, nameLength + entry.readUInt16LE(30));
    const nameBytes = rest.subarray(0, nameLength);
    const extras = rest.subarray(nameLength);
    const flags = entry.readUInt16LE(8);
    const wide = extraField(extras, EXTRAS.zip64);
    let used = 0;
    // The Zip64 field has only the numbers that overflow, in this order.
    const [size, packedSize, position] = [24, 20, 42].map((offset) => {
      const value = entry.readUInt32LE(offset);
      if (value !== OVERFLOW || !wide) return value;
      used += 8;
      if (used > wide.length) throw this.#damaged();
      return wideAt(wide, used - 8);
    });
    const member = {
      name: decodeName(nameBytes, flags, extras).replaceAll("\\", "/"),
      nameBytes,
      isEncrypted: (flags & FLAGS.encrypted) !== 0,
      method: entry.readUInt16LE(10),
      checksum: entry.readUInt32LE(16),
      size,
      packedSize,
      position,
    };
    // A damaged name could make a table pass for a folder or a hidden file, so all are checked.
    this.startOf(member);
    this.entries.push(member);
    return at + entry.length + rest.length + entry.readUInt16LE(32);
  }

  /** Where a member's packed bytes start. Names have no checksum, but each is stored twice. */
  startOf({ position, nameBytes, packedSize }: ZipEntry): number {
    const header = this.#record("local", position);
    const name = this.#bytes(position + header.length, header.readUInt16LE(26));
    const start = position + header.length + name.length + header.readUInt16LE(28);
    if (!name.equals(nameBytes) || start + packedSize > this.source.size) throw this.#damaged();
    return start;
  }
}
