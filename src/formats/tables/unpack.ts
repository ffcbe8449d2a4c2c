/** The files inside folders, gzip, zip and tar, each as a stream of chunks. */
import { basename, join } from "node:path";
import { InputError } from "../../base/errors.ts";
import { checkTableSize } from "../../data/table_builder.ts";
import { CHUNK_BYTES, readChunks, sizeOf, whileReading } from "../../io/chunks.ts";
import { ByteFile, ScratchFile } from "../raster/storage/byte_file.ts";
import { type Chunks, ChunkStream, damaged } from "./chunk_stream.ts";
import { isTar, type Member, TAR_BLOCK, untar } from "./tar.ts";
import type { Seekable } from "./zip_directory.ts";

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

const DEEPEST = 6;
const HIDDEN = /(^|\/)(\.[^./]|__MACOSX\/)|\/$/;
const GZIP = "\x1f\x8b";
/** How a zip starts: with a member, with nothing, or as the first of several parts. */
const ZIPS = ["PK\x03\x04", "PK\x05\x06", "PK\x07\x08"];
/** A zip that cannot be sought is held in memory up to this size, and beyond it on disk. */
const MOST_ZIP_BYTES_HELD = 2 ** 24;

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

/** Reads to the end, where a gzip file or a zip's member has its checksum. */
async function verify(stream: ChunkStream, file: string): Promise<void> {
  let size = 0;
  for await (const chunk of stream.rest()) {
    size += chunk.length;
    checkTableSize(file, 0, 0, size);
  }
}

/** A zip lists its members at its end, so one in a pipe or in another archive is copied first. */
async function copyOfZip(
  stream: ChunkStream,
  file: string,
  closing: DisposableStack,
): Promise<Seekable> {
  const { seekableOf } = await import("./zip_directory.ts");
  const start = await stream.peek(MOST_ZIP_BYTES_HELD);
  if (start.length < MOST_ZIP_BYTES_HELD) return seekableOf(start);
  const copy = closing.use(new ScratchFile(file));
  for await (const chunk of stream.rest()) {
    checkTableSize(file, 0, 0, copy.size + chunk.length);
    copy.append(chunk);
  }
  return copy;
}

async function* unzip(source: Seekable, packed: Unpacked, depth: number): AsyncGenerator<Unpacked> {
  const { ZipDirectory } = await import("./zip_directory.ts");
  const { readMember } = await import("./zip_member.ts");
  const zip = new ZipDirectory(source, packed.file);
  if (zip.entries.some(({ name }) => name === "xl/workbook.xml")) {
    const { checkedWorkbook } = await import("./workbook_parts.ts");
    return yield { ...packed, isWorkbook: true, chunks: checkedWorkbook(zip) };
  }
  for (const entry of zip.entries) {
    const chunks = readMember(zip, entry, join(packed.file, entry.name));
    yield* unpackMember({ ...entry, chunks }, packed, depth);
  }
}

async function* unpackMember(
  { name, size, chunks }: Member,
  outer: Unpacked,
  depth: number,
): AsyncGenerator<Unpacked> {
  if (HIDDEN.test(name)) return;
  const file = join(outer.file, name);
  yield* unpack({ ...outer, file, isMember: true, size, chunks }, depth + 1);
}

async function* unpack(packed: Unpacked, depth: number): AsyncGenerator<Unpacked> {
  const { file, path, size } = packed;
  if (depth > DEEPEST) throw new InputError("Cannot unpack archives so deeply nested", { file });
  await using stream = new ChunkStream(packed.chunks);
  const start = await stream.peek(TAR_BLOCK);
  const mark = String.fromCharCode(...start.subarray(0, 4));
  if (mark.startsWith(GZIP)) {
    yield* unpack({ ...packed, size: undefined, chunks: gunzip(stream.rest(), file) }, depth + 1);
  } else if (isTar(start)) {
    for await (const member of untar(stream, file)) yield* unpackMember(member, packed, depth);
    if (depth > 0) await verify(stream, file);
  } else if (ZIPS.includes(mark)) {
    using closing = new DisposableStack();
    const isOnDisk = depth === 0 && size !== undefined;
    const source = isOnDisk
      ? closing.use(new ByteFile(path))
      : await copyOfZip(stream, file, closing);
    yield* unzip(source, packed, depth);
  } else {
    checkTableSize(file, 0, 0, size);
    yield { ...packed, chunks: stream.rest() };
    // A caller passes over a member that is no table, and damage must not pass for that.
    if (depth > 0 && stream.isBegun) await verify(stream, file);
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
