/** Gzip files, unpacked to a temporary file so that they can be read at any position. */
import { createReadStream, createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { createGunzip } from "node:zlib";
import { InputError } from "../../../base/errors.ts";
import { onInterrupt } from "../../../io/interrupts.ts";
import { ByteFile, noRoom, temporaryName } from "./byte_file.ts";

const UNPACKING_CHUNK = 1 << 20;

/** Hands `use` an unpacked copy of a gzip file, which loses its name when `use` is done. */
export async function withUnpacked<T>(
  path: string,
  use: (file: ByteFile) => Promise<T>,
): Promise<T> {
  const copy = temporaryName(path);
  const remove = (): void => Deno.removeSync(copy);
  const forget = onInterrupt(remove);
  try {
    await pipeline(
      createReadStream(path, { highWaterMark: UNPACKING_CHUNK }),
      createGunzip({ chunkSize: UNPACKING_CHUNK }),
      createWriteStream(copy),
    ).catch((error) => {
      if (!String(error?.code).startsWith("Z_")) throw noRoom(error, path);
      throw new InputError("Cannot unpack it: it is cut short or damaged; copy it again", {
        file: path,
      });
    });
    return await use(new ByteFile(path, copy));
  } finally {
    forget();
    remove();
  }
}
