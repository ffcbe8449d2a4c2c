/** The paths and types of the fields in a result, held to what each release promised. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { root } from "../support/cli.ts";

const RELEASED = join(root, "fixtures", "released");

/** Each release's folder, the oldest first. */
export const RELEASES = [...Deno.readDirSync(RELEASED)]
  .filter((entry) => entry.isDirectory)
  .map((entry) => entry.name)
  .sort((a, b) => a.localeCompare(b, "en", { numeric: true }))
  .map((name) => join(RELEASED, name));

/** Lines such as "fit.surfaces[].rho: number". */
function fieldsOf(value, path) {
  if (value === undefined) return [];
  if (value === null) return [`${path}: null`];
  if (ArrayBuffer.isView(value)) return [`${path}: ${value.constructor.name}`];
  if (typeof value !== "object") return [`${path}: ${typeof value}`];
  if (Array.isArray(value)) {
    return [`${path}: array`, ...value.flatMap((item) => fieldsOf(item, `${path}[]`))];
  }
  return Object.entries(value).flatMap(([key, item]) => fieldsOf(item, `${path}.${key}`));
}

function readLines(path) {
  return Deno.readTextFileSync(path).split("\n").filter(Boolean);
}

/** Every field that `file` lists under `name` must be in at least one of the results. */
export function assertFieldsKept(file, name, results) {
  const found = new Set(results.flatMap((result) => fieldsOf(result, name)));
  if (Deno.args.includes("--update")) {
    const newest = join(RELEASES.at(-1), file);
    const lines = new Set([...readLines(newest), ...found]);
    Deno.writeTextFileSync(newest, `${[...lines].sort().join("\n")}\n`);
  }
  const promised = RELEASES
    .flatMap((release) => readLines(join(release, file)))
    .filter((line) => line.split(/[.[:]/)[0] === name);
  assert.notEqual(promised.length, 0, `${file} lists nothing for ${name}`);
  const lost = promised.filter((line) => !found.has(line));
  assert.deepEqual(lost, []);
}
