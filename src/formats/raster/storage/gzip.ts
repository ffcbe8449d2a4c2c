/**
 * Gzip files, unpacked to a temporary file so that they can be read at any position. Unpacking
 * pauses to open what it has so far, and goes on only as far as the raster's header can need.
 */
import { createReadStream } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { InputError } from "../../../base/errors.ts";
import { onInterrupt } from "../../../io/interrupts.ts";
import { ByteFile, noRoom, temporaryName } from "./byte_file.ts";

type Use<T> = (file: ByteFile) => Promise<T>;

const UNPACKING_CHUNK = 1 << 20;
/** Allowed beyond what a header needs. It is also enough to tell any format by. */
const SPARE_BYTES = 1 << 22;

/** Ends the opening of a {@link FileStart}, with the bytes that its header calls for. */
class Need extends Error {
  constructor(readonly bytes: number) {
    super("More of the file is needed");
  }
}

/** As much as has been unpacked of a file whose size is not yet known. */
class FileStart extends ByteFile {
  readonly #unpacked: number;

  constructor(path: string, storedAt: string) {
    super(path, storedAt);
    this.#unpacked = this.size;
    this.size = Infinity;
  }

  override read(position: number, length: number): Uint8Array {
    if (position + length > this.#unpacked) throw new Need(position + length);
    return super.read(position, length);
  }

  override expectAtMost(bytes: () => number): never {
    throw new Need(bytes());
  }
}

/** A file of no known format, or with a faulty header, gets its usual refusal here. */
async function bytesNeeded(path: string, copy: string, use: Use<unknown>): Promise<number> {
  using start = new FileStart(path, copy);
  try {
    await use(start);
  } catch (error) {
    if (error instanceof Need) return error.bytes;
    throw error;
  }
  throw new Error("A raster was opened without a call of expectAtMost");
}

function append(file: Deno.FsFile, chunk: Uint8Array, path: string): void {
  try {
    for (let done = 0; done < chunk.length;) done += file.writeSync(chunk.subarray(done));
  } catch (error) {
    throw noRoom(error, path);
  }
}

async function* gunzip(path: string): AsyncGenerator<Uint8Array> {
  const source = createReadStream(path, { highWaterMark: UNPACKING_CHUNK });
  try {
    yield* pipeline(source, createGunzip({ chunkSize: UNPACKING_CHUNK }), () => {});
  } catch {
    throw new InputError("Cannot unpack it: it is cut short or damaged; copy it again", {
      file: path,
    });
  }
}

async function unpack(path: string, copy: string, use: Use<unknown>): Promise<void> {
  using file = Deno.openSync(copy, { write: true });
  let size = 0;
  let needed = 0;
  for await (const chunk of gunzip(path)) {
    append(file, chunk, path);
    size += chunk.length;
    if (size <= needed + SPARE_BYTES) continue;
    needed = await bytesNeeded(path, copy, use);
    if (size <= needed + SPARE_BYTES) continue;
    throw new InputError(
      `Cannot unpack it: it holds over ${size} bytes, and its header needs at most ${needed}. ` +
        "It is damaged, or its header is wrong",
      { file: path },
    );
  }
}

/**
 * Hands `use` an unpacked copy of a gzip file, which loses its name when `use` is done. Before that,
 * `use` may be tried on the start of the copy, and is then stopped by an exception.
 */
export async function withUnpacked<T>(path: string, use: Use<T>): Promise<T> {
  const copy = temporaryName(path);
  const remove = (): void => Deno.removeSync(copy);
  const forget = onInterrupt(remove);
  try {
    await unpack(path, copy, use);
    return await use(new ByteFile(path, copy));
  } finally {
    forget();
    remove();
  }
}
