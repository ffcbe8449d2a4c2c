import assert from "node:assert/strict";
import { join } from "node:path";
import { listFlags } from "../../src/cli/commands/completions.ts";
import * as library from "../../src/mod.ts";
import { topics } from "../../src/repl/help.ts";
import { Folder, root, testWith } from "../support/cli.ts";
import { seeded } from "../support/dense.ts";
import { Terminal } from "../support/tmux.ts";

const FIT =
  'const model = await fit("tmax.csv", { spline: "lon,lat", covariates: "elevation/1000", values: "jun:jul" });';

Deno.test("piped input keeps bindings, prints each result plainly, and saves a script that runs", () => {
  using folder = new Folder("colorado");
  folder.write("twice.ts", "export const twice = (x: number) => 2 * x;");
  const input = [
    FIT,
    "residuals(model, {",
    '  surface: "jul", top: 2 })',
    'import { twice } from "./twice.ts"',
    "let n: number = twice(_.length)",
    "let n = math.sqrt(16) + n2() // again",
    ".save kept.ts",
  ].toSpliced(5, 0, "function n2() { return 1 }").toSpliced(7, 0, "n").join("\n");
  const { code, out } = folder.run(["repl"], { input });
  assert.equal(code, 0);
  assert.match(out, /^label +row +residual.*\n053005 .*\n.*\n5\nWrote 7 entries/);
  assert.equal(folder.ok("run", "kept.ts"), out.replace(/Wrote.*\n/, ""));
});

Deno.test("every kind of declaration lasts, constants stay, and a fit need not be awaited", () => {
  using folder = new Folder("colorado");
  const input = [
    "const { a, b: [name = 2, ...rest] } = { a: 1, b: [undefined, 3] }, c = early(); function early() { return 4 }",
    "class Box { size = 5 }",
    "let none; for (const i of [6]) none ??= i",
    "[a, name, ...rest, c, early(), new Box().size, none].join()",
    'fit("rain.csv", { spline: "lon,lat", values: "may" })',
    "a = 7",
  ].join("\n");
  const { out, err } = folder.run(["repl"], { input });
  assert.match(out, /^1,2,3,4,4,5,6\nModel "rain.csv"/);
  assert.match(err, /^TypeError: a is a constant/);
});

Deno.test("an error is one line and a non-zero exit; a misspelt option gets the nearest", () => {
  using folder = new Folder("colorado");
  const errors = {
    'fit("tmax.csv", { spilne: "lon" })':
      /^Cannot fit: there is no option "spilne"; did you mean "spline"\?\n$/,
    "residuals(fit(7).catch(() => {}))": /put await before it\n$/,
    "nowhere + 1": /^ReferenceError: nowhere is not defined\n$/,
    "let = ) 1": /^SyntaxError[^\n]*\n$/,
  };
  for (const [input, pattern] of Object.entries(errors)) {
    folder.refuses(["repl"], pattern, { input });
  }
  folder.write("bad.ts", ["const [a] = args;", "load(a);"]);
  folder.refuses(["run", "bad.ts", "--gone"], /bad\.ts, line 2: Cannot find the file --gone/);
});

Deno.test("a Deno program elsewhere imports the library, with no configuration", () => {
  using folder = new Folder("colorado");
  folder.write("own.ts", [
    `import { fit, type Model } from ${JSON.stringify(join(root, "src", "mod.ts"))};`,
    'const model: Model = await fit("tmax.csv", { spline: "lon,lat", covariates: "tanh(elevation/3000)", values: "jul" });',
    "console.log(model.surfaces.join());",
  ]);
  assert.equal(folder.tool(Deno.execPath(), "run", "-qA", "own.ts"), "jul\n");
});

testWith(
  "tmux",
  "in a terminal: completion, errors, Ctrl-C in a loop and a fit, and history between runs",
  async () => {
    using folder = new Folder("colorado");
    using ui = new Terminal({ cwd: folder.path, width: 100, height: 50 });
    const enter = (line, wanted) => (ui.run(line), ui.waitFor(wanted));
    ui.start("repl");
    await ui.waitFor("Type help()");
    await enter("const kept = 41", /41\n> *\n/);
    for (
      const [typed, wanted] of [["readSt", "> readStations"], ['("tm', '("tmax.csv'], [
        '").length + ke',
        "+ kept",
      ], [".toFi", "kept.toFixed"]]
    ) {
      ui.type(typed);
      ui.press("Tab");
      await ui.waitFor(wanted);
    }
    await enter("()", "22241");
    await enter("oops", "oops is not defined");
    await enter('console.log("loop" + "ing"); while (true) {}', "looping");
    ui.press("C-c");
    await ui.waitFor("Stopped.");
    await enter(
      "const rows = Array.from({ length: 7000 }, () => ({ x: Math.random(), y: Math.random(), z: Math.random() }))",
      /\n> *\n/,
    );
    await enter('await fit(rows, { spline: "x,y", values: "z", knots: "all" })', "Decomposing");
    ui.press("C-c");
    await ui.waitFor(/Stopped[^]*Stopped/);
    await enter("kept + 1", "\n42\n");
    ui.press("C-d");
    await ui.waitFor("exit 0");
    ui.start("repl");
    await ui.waitFor(/^climspline.*\n> *\n/);
    ui.press("Up");
    await ui.waitFor("> kept + 1");
  },
);

Deno.test("every function has help, and its example runs", () => {
  using folder = new Folder("colorado");
  assert.deepEqual(
    topics().map(({ name }) => name).sort(),
    Object.keys(library).filter((name) => name !== "InputError"),
  );
  folder.write("all.ts", [
    FIT,
    ...topics().map(({ name, example }) => `{ ${example} console.log("${name}"); }`),
  ]);
  assert.deepEqual(folder.ok("run", "all.ts").trim().split("\n"), topics().map(({ name }) => name));
  assert.ok(["tmax.model", "kept.cov", "new.not", "tmax.tif"].every(folder.has));
});

Deno.test("the example scripts run, and find what they should", () => {
  using folder = new Folder("colorado");
  const run = (name, ...args) => folder.ok("run", join(root, "scripts/examples", name), ...args);
  const errors = [...run("refine_knots.ts").matchAll(/RTGCV ([\d.]+)/g)].map(([, value]) =>
    Number(value)
  );
  assert.ok(errors.length === 3 && errors[2] < errors[0]);
  const scores = [...run("elevation_scales.ts").matchAll(/ ([\d.]+)\n/g)].map(([, value]) =>
    Number(value)
  );
  assert.ok(scores.length === 6 && Math.min(...scores) < scores[0]);
  const { normal, uniform } = seeded(4);
  const stations = library.readStations(folder.at("tmax.csv")).filter(({ jul }) => jul > 0);
  const rows = [...Array(31).keys()].flatMap((day) =>
    stations.filter(() => uniform() > 0.03).map(({ station, lon, lat, elevation, jul }) =>
      [
        station,
        lon,
        lat,
        elevation,
        `2024-07-${String(day + 1).padStart(2, "0")}`,
        (jul + (day === 9 ? 2 : 0.5) * normal()).toFixed(1),
      ].join()
    )
  );
  folder.write("daily.csv", ["station,lon,lat,elevation,date,tmax", ...rows]);
  assert.match(
    run("daily_surfaces.ts", "daily.csv", "2024-07", "dem.asc"),
    /^31 days; the hardest was 2024-07-10[^]*tmax-2024-07\.tif/,
  );
});

Deno.test("the public functions and flags are those of the snapshot", async () => {
  // They are promises: a line may be added to this file, and none changed or taken away.
  const flags = Object.entries(await listFlags()).flatMap(([command, own]) =>
    Object.entries(own).map(([flag, values]) => [command, flag, ...values].join(" "))
  );
  const path = join(root, "fixtures/public_api.txt");
  const promised = Deno.readTextFileSync(path).trim().split("\n");
  // A function may gain options, so it goes by its name; test/released holds it to its types.
  const keyOf = (line) => line.replace(/\(.*/, "");
  const now = [...topics().map(({ signature }) => signature.replace(/\s+/g, " ")), ...flags];
  const added = now.filter((line) => !promised.map(keyOf).includes(keyOf(line)));
  if (Deno.args.includes("--update")) {
    Deno.writeTextFileSync(path, `${[...promised, ...added].join("\n")}\n`);
  } else assert.deepEqual(added, []);
  // A flag may gain values too, in any place among its old ones.
  const wordsOf = (line) => keyOf(line).split(" ");
  const keeps = (words, [command, flag, ...values]) =>
    words[0] === command && words[1] === flag && values.every((value) => words.includes(value));
  const isKept = (line) => now.some((each) => keeps(wordsOf(each), wordsOf(line)));
  assert.deepEqual(promised.filter((line) => !isKept(line)), []);
});
