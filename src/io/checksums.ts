/** Files' checksums, to say what a model was made from and to notice when that has changed. */
import { createHash } from "node:crypto";
import { isAbsolute, relative, resolve } from "node:path";
import { compact } from "../base/objects.ts";
import { statIfAny } from "./pending_file.ts";

/** A file as it was at one time. */
export interface Checksum {
  file: string;
  sha256: string;
  /** For a large file, the checksum of pieces from all through it, which is quick to take again. */
  sample?: string;
}

const BYTES_A_READ = 1 << 20;
/** A file of more bytes than this is compared by a sample of its pieces. */
const MOST_READ_WHOLE = 2 ** 27;
const SAMPLE = { pieces: 1024, bytes: 1 << 14 };

/** The UI opens a DEM for every map. */
const comparisons = new Map<string, boolean>();

function sha256Of(path: string): string {
  using file = Deno.openSync(path);
  const hash = createHash("sha256");
  const buffer = new Uint8Array(BYTES_A_READ);
  for (let count = file.readSync(buffer); count !== null; count = file.readSync(buffer)) {
    hash.update(buffer.subarray(0, count));
  }
  return hash.digest("hex");
}

function sampleOf(path: string): string | undefined {
  using file = Deno.openSync(path);
  const { size } = file.statSync();
  if (size <= MOST_READ_WHOLE) return undefined;
  const hash = createHash("sha256").update(String(size));
  const buffer = new Uint8Array(SAMPLE.bytes);
  for (let piece = 0; piece < SAMPLE.pieces; piece++) {
    file.seekSync(Math.floor(piece * size / SAMPLE.pieces), Deno.SeekMode.Start);
    hash.update(buffer.subarray(0, file.readSync(buffer) ?? 0));
  }
  return hash.digest("hex");
}

/** From the working folder, if it is within it: a page is for sending to others. */
export function nearName(path: string): string {
  const within = isAbsolute(path) ? relative(Deno.cwd(), path) : path;
  return within.startsWith("..") ? path : within;
}

/** A pipe cannot be read again, and has none. */
export function checksumsOf(paths: string[]): Checksum[] {
  const files = new Set(paths.filter((path) => statIfAny(path)?.isFile).map(nearName));
  return [...files].map((file) =>
    compact({ file, sha256: sha256Of(file), sample: sampleOf(file) })
  );
}

/** Whether a file differs from the one that had this checksum. */
export function hasChanged(path: string, { sha256, sample }: Partial<Checksum>): boolean {
  if (sha256 === undefined) return false;
  const info = statIfAny(path);
  const key = [resolve(path), info?.size, info?.mtime?.getTime(), sha256].join();
  if (!comparisons.has(key)) {
    comparisons.set(key, sample ? sample !== sampleOf(path) : sha256 !== sha256Of(path));
  }
  return comparisons.get(key)!;
}
