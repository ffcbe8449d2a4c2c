import { Folder, TMAX } from "../support/cli.ts";
import { assertFieldsKept } from "./promised.ts";
import { writeFaulty, writeSparse } from "./stations.ts";

const RAIN = ["rain.csv", ...TMAX, "--values", "jul", "--transform", "sqrt"];
const SPARSE = ["sparse.csv", ...TMAX, "--values", "z"];

/** Runs a command with each list of arguments, which between them bring out every field. */
function assertJsonKept(folder, command, runs) {
  const reports = runs.map((args) => JSON.parse(folder.ok(command, ...args, "--json")));
  assertFieldsKept("json.txt", command, reports);
}

Deno.test("fit --json keeps its fields", () => {
  using folder = new Folder("colorado");
  writeSparse(folder);
  folder.write("unknown.flg", ["nowhere 1"]);
  assertJsonKept(folder, "fit", [
    [...RAIN, "--validation", "rain.csv", "--flags", "unknown.flg", "-o", "rain.model"],
    [...RAIN, "--knots", "20", "--refine-knots"],
    ["rain.csv", "--auto", "--values", "jul"],
    SPARSE,
  ]);
});

Deno.test("validate --json keeps its fields", () => {
  using folder = new Folder("colorado");
  assertJsonKept(folder, "validate", [[...RAIN, "--blocks", "6", "--folds", "3"]]);
});

Deno.test("compare --json keeps its fields", () => {
  using folder = new Folder("colorado");
  writeSparse(folder);
  assertJsonKept(folder, "compare", [
    [...RAIN, "--blocks", "6", "--folds", "3", "-o", "best.model"],
    SPARSE,
  ]);
});

Deno.test("screen --json keeps its fields", () => {
  using folder = new Folder("colorado");
  writeFaulty(folder);
  assertJsonKept(folder, "screen", [
    ["faulty.csv", ...TMAX, "--values", "jan:dec", "--dem", "dem.asc", "-o", "faulty.flg"],
  ]);
});

Deno.test("batch --json keeps its fields, for a job that is done and one that failed", () => {
  using folder = new Folder("examples/sine");
  folder.write("bad.cmd", ["no program reads this"]);
  const { out } = folder.run(["batch", "01-splina.cmd", "bad.cmd", "--json"]);
  assertFieldsKept("json.txt", "batch", [JSON.parse(out)]);
});
