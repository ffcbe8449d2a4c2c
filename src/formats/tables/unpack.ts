/** The files inside folders, gzip, zip and tar, each as a stream of chunks. */
import { basename, join } from "node:path";
import { InputError } from "../../base/errors.ts";
import { checkTableSize } from "../../data/table_builder.ts";
import { CHUNK_BYTES, joinChunks, readChunks, sizeOf, whileReading } from "../../io/chunks.ts";

type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** A file that holds no others. It must be read, or passed over, before the next is asked for. */
export interface Unpacked {
  /** For messages: `all.zip/a.csv`. */
  file: string;
  /** The file on disk that it came from. */
  path: string;
  /** Whether it is one of the files in a folder, zip or tar. */
  isMember: boolean;
  isWorkbook?: boolean;
  /** In bytes, if that is known. */
  size?: number;
  chunks: Chunks;
}

const TAR_BLOCK = 512;
/** Where a tar header has each field, and where it ends. */
const TAR = { name: [0, 100], size: [124, 136], type: [156, 157], magic: [257, 262] };
const DEEPEST = 6;
const HIDDEN = /(^|\/)(\.[^./]|__MACOSX\/)|\/$/;

function textAt(bytes: Uint8Array, [start, end]: number[]): string {
  return new TextDecoder().decode(bytes.subarray(start, end)).replace(/\0[^]*/, "");
}

/** Chunks that can be taken in any sizes. */
class Stream {
  readonly #source: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;
  #waiting: Uint8Array = new Uint8Array();

  constructor(chunks: Chunks) {
    this.#source = Symbol.asyncIterator in chunks
      ? chunks[Symbol.asyncIterator]()
      : chunks[Symbol.iterator]();
  }

  /** The next bytes, which stay to be taken. There are fewer only at the end. */
  async peek(count: number): Promise<Uint8Array> {
    const chunks = this.#waiting.length > 0 ? [this.#waiting] : [];
    for (let size = this.#waiting.length; size < count;) {
      const { done, value } = await this.#source.next();
      if (done) break;
      chunks.push(value);
      size += value.length;
    }
    this.#waiting = joinChunks(chunks);
    return this.#waiting.subarray(0, count);
  }

  async take(count: number): Promise<Uint8Array> {
    const bytes = await this.peek(count);
    this.#waiting = this.#waiting.subarray(bytes.length);
    return bytes;
  }

  async *rest(): AsyncGenerator<Uint8Array> {
    while ((await this.peek(1)).length > 0) yield await this.take(CHUNK_BYTES);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#source.return?.();
  }
}

function damaged(kind: string, file: string): InputError {
  return new InputError(`Cannot unpack the ${kind}: it is damaged or cut short; copy it again`, {
    file,
  });
}

async function* gunzip(chunks: Chunks, file: string): AsyncGenerator<Uint8Array> {
  const [{ createGunzip }, { pipeline, Readable }] = await Promise.all([
    import("node:zlib"),
    import("node:stream"),
  ]);
  const source = Readable.from(chunks, { highWaterMark: 1 });
  try {
    yield* pipeline(source, createGunzip({ chunkSize: CHUNK_BYTES / 4 }), () => {});
  } catch (error) {
    throw error instanceof InputError ? error : damaged("gzip file", file);
  }
}

async function* untar(stream: Stream, outer: Unpacked): AsyncGenerator<Unpacked> {
  for (
    let header = await stream.take(TAR_BLOCK);
    header[0];
    header = await stream.take(TAR_BLOCK)
  ) {
    const size = parseInt(textAt(header, TAR.size), 8);
    if (header.length < TAR_BLOCK || !(size >= 0)) throw damaged("tar file", outer.file);
    let left = size;
    const chunks = async function* (): AsyncGenerator<Uint8Array> {
      while (left > 0) {
        const chunk = await stream.take(Math.min(left, CHUNK_BYTES));
        if (chunk.length === 0) throw damaged("tar file", outer.file);
        left -= chunk.length;
        yield chunk;
      }
    };
    const name = textAt(header, TAR.name);
    if (/^0?$/.test(textAt(header, TAR.type)) && !HIDDEN.test(name)) {
      yield { ...outer, file: join(outer.file, name), isMember: true, size, chunks: chunks() };
    }
    for await (const _ of chunks());
    await stream.take((TAR_BLOCK - size % TAR_BLOCK) % TAR_BLOCK);
  }
}

async function* unpack(packed: Unpacked, depth: number): AsyncGenerator<Unpacked> {
  const { file } = packed;
  if (depth > DEEPEST) throw new InputError("Cannot unpack archives so deeply nested", { file });
  checkTableSize(file, 0, 0, packed.size);
  await using stream = new Stream(packed.chunks);
  const start = await stream.peek(TAR_BLOCK);
  if (start[0] === 0x1f && start[1] === 0x8b) {
    yield* unpack({ ...packed, size: undefined, chunks: gunzip(stream.rest(), file) }, depth + 1);
  } else if (textAt(start, TAR.magic) === "ustar") {
    for await (const member of untar(stream, packed)) yield* unpack(member, depth + 1);
  } else if (textAt(start, [0, 4]) === "PK\x03\x04") {
    const bytes = await stream.take(Infinity);
    const members = (await import("../polygons/zip.ts")).readZip(bytes, file);
    if (members.has("xl/workbook.xml")) {
      return yield { ...packed, isWorkbook: true, chunks: [bytes] };
    }
    for (const [name, inflate] of members) {
      if (HIDDEN.test(name)) continue;
      const content = inflate();
      const member = { file: join(file, name), size: content.length, chunks: [content] };
      yield* unpack({ ...packed, ...member, isMember: true }, depth + 1);
    }
  } else {
    yield { ...packed, chunks: stream.rest() };
  }
}

/** The file itself, or those that it holds. A kind is told by its content. */
export async function* filesIn(path: string, isMember = false): AsyncGenerator<Unpacked> {
  if (!whileReading(path, () => Deno.statSync(path)).isDirectory) {
    const size = sizeOf(path) || undefined;
    return yield* unpack({ file: path, path, isMember, size, chunks: readChunks(path) }, 0);
  }
  const entries = whileReading(path, () => [...Deno.readDirSync(path)]);
  const names = entries.filter(({ isDirectory }) => !isDirectory).map(({ name }) => name).sort();
  for (const inside of names.map((name) => join(path, name))) {
    const isFile = whileReading(inside, () => Deno.statSync(inside)).isFile;
    if (isFile && !HIDDEN.test(basename(inside))) yield* filesIn(inside, true);
  }
}
