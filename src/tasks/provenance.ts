/** The record of what made a model or a page. */
import { createHash } from "node:crypto";
import { isAbsolute, relative } from "node:path";
import { VERSION } from "../base/version.ts";
import { statIfAny } from "../io/pending_file.ts";
import type { Provenance } from "../model/spec.ts";
import { commandLine } from "./command_line.ts";
import type { Option } from "./task.ts";

const BYTES_A_READ = 1 << 20;

function sha256Of(path: string): string {
  using file = Deno.openSync(path);
  const hash = createHash("sha256");
  const buffer = new Uint8Array(BYTES_A_READ);
  for (let count = file.readSync(buffer); count !== null; count = file.readSync(buffer)) {
    hash.update(buffer.subarray(0, count));
  }
  return hash.digest("hex");
}

/** From the working folder, if it is within it: a page is for sending to others. */
function nameOf(path: string): string {
  const within = isAbsolute(path) ? relative(Deno.cwd(), path) : path;
  return within.startsWith("..") ? path : within;
}

/** The files' checksums. A pipe cannot be read again, and has none. */
export function checksumsOf(paths: string[]): Provenance["inputs"] {
  const files = new Set(paths.filter((path) => statIfAny(path)?.isFile).map(nameOf));
  return [...files].map((file) => ({ file, sha256: sha256Of(file) }));
}

/** The command, without the options that change nothing in the result. */
export function provenanceOf(
  name: string,
  operands: string[],
  table: Record<string, Option>,
  options: object,
  inputs: string[],
): Provenance {
  const own = { ...options, threads: undefined, output: undefined };
  const command = commandLine(name, operands, table, own);
  return { command, version: VERSION, inputs: checksumsOf(inputs) };
}
