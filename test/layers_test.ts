import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, normalize } from "node:path";

const root = join(import.meta.dirname, "..");
/** From the bottom up. Anything else is a face, or open to all if directly in src/. */
const LAYERS = ["src/io/", "src/linalg/", "src/spline/", "src/geo/"];
const OPEN = /^src\/base\//;

const sources = ["src", "tui"].flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((name) => /\.tsx?$/.test(name))
    .map((name) => [join(folder, name), readFileSync(join(root, folder, name), "utf8")])
);

function heightOf(path) {
  const layer = LAYERS.findIndex((folder) => path.startsWith(folder));
  return OPEN.test(path) ? -1 : layer < 0 ? LAYERS.length : layer;
}

Deno.test("imports run one way, from the faces down to the linear algebra", () => {
  const upward = sources.flatMap(([path, text]) =>
    [...text.matchAll(/(?:from |import\()"(\.[^"]+)"/g)]
      .map(([, target]) => normalize(join(dirname(path), target)))
      .filter((target) => heightOf(target) > heightOf(path))
      .map((target) => `${path} imports ${target}`)
  );
  assert.deepEqual(upward, []);
});

Deno.test("only the faces print, and only the command line knows commander", () => {
  const found = (pattern, where) =>
    sources.filter(([path, text]) => where(path) && pattern.test(text)).map(([path]) => path);
  assert.deepEqual(
    found(
      /console\.(log|error|warn)\(|Deno\.std(out|err)\.write/,
      (path) => heightOf(path) < LAYERS.length,
    ),
    [],
  );
  assert.deepEqual(found(/from "@?commander/, (path) => !path.startsWith("src/cli/")), []);
});

Deno.test("a package imported by its full name has the version that deno.json gives", () => {
  const known = Object.values(JSON.parse(readFileSync(join(root, "deno.json"), "utf8")).imports);
  const named = sources.flatMap(([, text]) => text.match(/(?<=from ")npm:[^"/]+/g) ?? []);
  assert.deepEqual(named.filter((name) => !known.includes(name)), []);
});
