/** Telling whether work that was done is still good. */
import { createHash } from "node:crypto";
import { resolve } from "node:path";
import { VERSION } from "../base/version.ts";
import { statIfAny } from "../io/pending_file.ts";

const HEX_DIGITS = 16;

/** Changes when any of these files does, by its size and time, or any of the settings. */
export function fingerprint(files: string[], settings: unknown): string {
  const stamps = files.map((file) => {
    const info = statIfAny(file);
    return [resolve(file), info?.size, info?.mtime?.getTime()];
  });
  const hash = createHash("sha256").update(JSON.stringify([VERSION, stamps, settings]));
  return hash.digest("hex").slice(0, HEX_DIGITS);
}
