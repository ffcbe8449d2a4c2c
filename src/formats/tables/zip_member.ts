/** One member of a zip, inflated as it is read and checked at its end. */
import { crc32 } from "node:zlib";
import { Inflate } from "npm:fflate@0.8.4";
import { InputError } from "../../base/errors.ts";
import { damaged } from "./chunk_stream.ts";
import type { ZipDirectory, ZipEntry } from "./zip_directory.ts";

const STORED = 0;
const DEFLATE = 8;
const OTHER_METHODS: Record<number, string> = {
  1: "Shrink",
  6: "Implode",
  9: "Deflate64",
  12: "bzip2",
  14: "LZMA",
  93: "Zstandard",
  95: "XZ",
  98: "PPMd",
};

/** Deflate can grow a thousandfold, so this keeps each step's output to about 16 MB. */
const STEP_BYTES = 2 ** 14;
/** fflate gathers whatever follows the end of a stream, and copies it all at every step. */
const MOST_IDLE_BYTES = 2 ** 20;

function checkMethod({ isEncrypted, method }: ZipEntry, file: string): void {
  const refuse = (reason: string): never => {
    throw new InputError(`Cannot unpack it: ${reason}`, { file });
  };
  if (isEncrypted) refuse("it is encrypted; unpack the zip with its password first");
  if (method === STORED || method === DEFLATE) return;
  const name = OTHER_METHODS[method] ?? `method ${method}`;
  refuse(`it is compressed by ${name}, and only Deflate is read; unpack the zip with 7-Zip first`);
}

function* packedBytes(zip: ZipDirectory, entry: ZipEntry): Generator<Uint8Array> {
  const start = zip.startOf(entry);
  for (let done = 0; done < entry.packedSize; done += STEP_BYTES) {
    yield zip.source.read(start + done, Math.min(STEP_BYTES, entry.packedSize - done));
  }
}

function* inflate(packed: Iterable<Uint8Array>, file: string): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const inflater = new Inflate((chunk) => ready.push(chunk));
  let idle = 0;
  for (const step of packed) {
    try {
      inflater.push(step);
    } catch {
      throw damaged("zip file", file, "its compressed bytes are damaged");
    }
    idle = ready.some(({ length }) => length > 0) ? 0 : idle + step.length;
    if (idle > MOST_IDLE_BYTES) throw damaged("zip file", file, "its compressed bytes are damaged");
    yield* ready.splice(0);
  }
}

/** Never more bytes than the directory states. `file` names the member in refusals. */
export function* readMember(
  zip: ZipDirectory,
  entry: ZipEntry,
  file: string,
): Generator<Uint8Array> {
  checkMethod(entry, file);
  const packed = packedBytes(zip, entry);
  let size = 0;
  let checksum = 0;
  for (const chunk of entry.method === STORED ? packed : inflate(packed, file)) {
    // zlib takes an empty buffer as a request to start again.
    if (chunk.length === 0) continue;
    size += chunk.length;
    if (size > entry.size) throw damaged("zip file", file, "it holds more than its stated size");
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (size < entry.size || checksum !== entry.checksum) {
    throw damaged("zip file", file, "its checksum is wrong, so it is damaged");
  }
}
