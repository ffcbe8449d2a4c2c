/** The files in a zip archive that is small enough to hold. */
import { joinChunks } from "../../io/chunks.ts";
import { seekableOf, ZipDirectory } from "../tables/zip_directory.ts";
import { readMember } from "../tables/zip_member.ts";

/** Each file's name, and a function that unpacks it. */
export function readZip(bytes: Uint8Array, file: string): Map<string, () => Uint8Array> {
  const zip = new ZipDirectory(seekableOf(bytes), file);
  return new Map(
    zip.entries.map((entry) => [entry.name, () => joinChunks([...readMember(zip, entry, file)])]),
  );
}
