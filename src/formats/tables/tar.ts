/** The files in a tar, in the POSIX and GNU layouts. */
import { CHUNK_BYTES } from "../../io/chunks.ts";
import { type Chunks, type ChunkStream, damaged } from "./chunk_stream.ts";

/** A file in a tar or zip. */
export interface Member {
  name: string;
  size: number;
  chunks: Chunks;
}

/** The size of a header, and the unit to which each file is padded. */
export const TAR_BLOCK = 512;

/** Where a header has each field, and where it ends. */
const FIELDS = {
  name: [0, 100],
  size: [124, 136],
  checksum: [148, 156],
  type: [156, 157],
  magic: [257, 263],
  folder: [345, 500],
};
const SPACE = 0x20;
/** The types of entry that name the next one. */
const GNU_NAME = "L";
const PAX_RECORDS = "x";

function textAt(bytes: Uint8Array, [start, end]: number[]): string {
  return new TextDecoder().decode(bytes.subarray(start, end)).replace(/\0[^]*/, "");
}

/** Whether a file's first block is a tar's. */
export function isTar(start: Uint8Array): boolean {
  return textAt(start, FIELDS.magic).startsWith("ustar");
}

/** The checksum is the sum of the header's bytes, with blanks in its own place. */
function isSound(header: Uint8Array): boolean {
  const [start, end] = FIELDS.checksum;
  const blanked = new Uint8Array(header).fill(SPACE, start, end);
  const stated = parseInt(textAt(header, FIELDS.checksum), 8);
  // Old programs summed signed bytes.
  return [blanked, new Int8Array(blanked.buffer)].some((bytes) =>
    [...bytes].reduce((sum, byte) => sum + byte, 0) === stated
  );
}

function nameIn(header: Uint8Array): string {
  // GNU's magic ends in a blank, and it keeps other things where POSIX has the folder.
  const folder = textAt(header, FIELDS.magic) === "ustar" ? textAt(header, FIELDS.folder) : "";
  const name = textAt(header, FIELDS.name);
  return folder ? `${folder}/${name}` : name;
}

/** Each must be read, or passed over, before the next is asked for. */
export async function* untar(stream: ChunkStream, file: string): AsyncGenerator<Member> {
  let longName: string | undefined;
  while (true) {
    const header = await stream.take(TAR_BLOCK);
    // Only a block of zeros shows that no file has been lost from the end.
    if (header.length < TAR_BLOCK) throw damaged("tar file", file, "it is cut short");
    if (header.every((byte) => byte === 0)) return;
    const size = parseInt(textAt(header, FIELDS.size), 8);
    if (!isSound(header) || !(size >= 0)) throw damaged("tar file", file);
    let left = size;
    const chunks = async function* (): AsyncGenerator<Uint8Array> {
      while (left > 0) {
        const chunk = await stream.take(Math.min(left, CHUNK_BYTES));
        if (chunk.length === 0) throw damaged("tar file", file, "it is cut short");
        left -= chunk.length;
        yield chunk;
      }
    };
    const type = textAt(header, FIELDS.type);
    if (type === GNU_NAME || type === PAX_RECORDS) {
      const text = textAt(await stream.peek(Math.min(size, CHUNK_BYTES)), [0, size]);
      longName = type === GNU_NAME ? text : /^\d+ path=(.*)$/m.exec(text)?.[1];
    } else {
      if (/^[07]?$/.test(type)) yield { name: longName ?? nameIn(header), size, chunks: chunks() };
      longName = undefined;
    }
    for await (const _ of chunks());
    await stream.take((TAR_BLOCK - size % TAR_BLOCK) % TAR_BLOCK);
  }
}
