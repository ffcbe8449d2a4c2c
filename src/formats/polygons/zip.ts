/** The files in a zip archive that is small enough to hold. */
import { Buffer } from "node:buffer";
import { crc32, inflateRawSync } from "node:zlib";
import { InputError } from "../../base/errors.ts";

const END_OF_DIRECTORY = "PK\x05\x06";
const ENTRY_BYTES = 46;
const LOCAL_HEADER_BYTES = 30;
const STORED = 0;

/** Each file's name, and a function that unpacks it. */
export function readZip(bytes: Uint8Array, file: string): Map<string, () => Uint8Array> {
  const zip = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const guarded = <T>(step: () => T): T => {
    try {
      return step();
    } catch {
      throw new InputError(
        "Cannot read the zip archive: it is damaged, encrypted or of a rare kind; unpack it first",
        { file },
      );
    }
  };
  const unpack = (entry: number): Uint8Array => {
    const local = zip.readUInt32LE(entry + 42);
    const start = local + LOCAL_HEADER_BYTES + zip.readUInt16LE(local + 26) +
      zip.readUInt16LE(local + 28);
    const packed = zip.subarray(start, start + zip.readUInt32LE(entry + 20));
    const maxOutputLength = zip.readUInt32LE(entry + 24) + 1;
    const content = zip.readUInt16LE(entry + 10) === STORED
      ? packed
      : inflateRawSync(packed, { maxOutputLength });
    if (crc32(content) !== zip.readUInt32LE(entry + 16)) throw new Error("its checksum is wrong");
    return content;
  };
  return guarded(() => {
    const end = zip.lastIndexOf(END_OF_DIRECTORY, undefined, "latin1");
    if (end < 0) throw new Error("it has no directory");
    const files = new Map<string, () => Uint8Array>();
    let at = zip.readUInt32LE(end + 16);
    for (let left = zip.readUInt16LE(end + 10); left > 0; left--) {
      const entry = at;
      const nameEnd = entry + ENTRY_BYTES + zip.readUInt16LE(entry + 28);
      files.set(
        zip.toString("utf8", entry + ENTRY_BYTES, nameEnd),
        () => guarded(() => unpack(entry)),
      );
      at = nameEnd + zip.readUInt16LE(entry + 30) + zip.readUInt16LE(entry + 32);
    }
    return files;
  });
}
