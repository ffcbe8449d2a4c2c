import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, normalize } from "node:path";

const root = join(import.meta.dirname, "..");
/** From the bottom up. Every source file is in one. */
const LAYERS = [
  ..."base io linalg spline geo data model assess formats grid read report anusplin cluster tasks api"
    .split(" ").map((folder) => `src/${folder}/`),
  "src/mod.ts",
  "src/repl/",
  "tui/",
  "src/cli/",
];
const FACES = /^(src\/(cli|repl|api)|tui)\//;

const sources = ["src", "tui"].flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((name) => /\.tsx?$/.test(name))
    .map((name) => [join(folder, name), readFileSync(join(root, folder, name), "utf8")])
);

/** Static, dynamic and type imports alike. */
const importsOf = new Map(sources.map(([path, text]) => [
  path,
  Array.from(
    text.matchAll(/(?:from |import\(|^import )"(\.[^"]+)"/gm),
    ([, target]) => normalize(join(dirname(path), target)),
  ),
]));

const heightOf = (path) => LAYERS.findIndex((folder) => path.startsWith(folder));
const filesWith = (pattern, where) =>
  sources.filter(([path, text]) => where(path) && pattern.test(text)).map(([path]) => path);

Deno.test("every file is in a layer, and imports run one way, from the faces down", () => {
  assert.deepEqual([...importsOf.keys()].filter((path) => heightOf(path) < 0), []);
  const upward = [...importsOf].flatMap(([path, targets]) =>
    targets.filter((target) => heightOf(target) > heightOf(path)).map((target) =>
      `${path} imports ${target}`
    )
  );
  assert.deepEqual(upward, []);
});

Deno.test("no imports run in a circle", () => {
  const done = new Set();
  const circles = [];
  const visit = (path, trail) => {
    if (trail.includes(path)) {
      return circles.push([...trail.slice(trail.indexOf(path)), path].join(" > "));
    }
    if (done.has(path)) return;
    for (const target of importsOf.get(path) ?? []) visit(target, [...trail, path]);
    done.add(path);
  };
  for (const path of importsOf.keys()) visit(path, []);
  assert.deepEqual(circles, []);
});

Deno.test("only the faces print, and only the command line knows commander", () => {
  const prints = /console\.(log|error|warn)\(|Deno\.std(out|err)\.write/;
  assert.deepEqual(filesWith(prints, (path) => !FACES.test(path)), []);
  assert.deepEqual(filesWith(/from "@?commander/, (path) => !path.startsWith("src/cli/")), []);
});

Deno.test("the engine touches no files, and names no flags or programs", () => {
  const inEngine = (path) => path.startsWith("src/spline/");
  assert.deepEqual(
    filesWith(/\/io\/|node:fs| --[a-z]|SPLIN[AB]|SELNOT|LAP(PNT|GRD)/, inEngine),
    [],
  );
});

Deno.test("a package imported by its full name has the version that deno.json gives", () => {
  const known = Object.values(JSON.parse(readFileSync(join(root, "deno.json"), "utf8")).imports);
  const named = sources.flatMap(([, text]) =>
    text.match(/(?<=(?:from |import\()")npm:(@[^"/]+\/)?[^"/]+/g) ?? []
  );
  assert.deepEqual(named.filter((name) => !known.includes(name)), []);
});

Deno.test("an exported type's name has one meaning", () => {
  // The library's Model is the engine's as users see it.
  const inside = sources.filter(([path]) => path !== "src/api/model.ts");
  const declared = inside.flatMap(([path, text]) =>
    Array.from(
      text.matchAll(/^export (?:interface|type|class) (\w+)/gm),
      ([, name]) => [name, path],
    )
  );
  const repeated = [...Map.groupBy(declared, ([name]) => name).values()].filter((all) =>
    all.length > 1
  );
  assert.deepEqual(repeated, []);
});
