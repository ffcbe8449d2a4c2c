/** What a task writes: never over a file of another kind, and never less than it reported. */
import assert from "node:assert/strict";
import { shellWord } from "../../src/base/text.ts";
import { crsOfEpsg } from "../../src/geo/crs/crs.ts";
import { load, save } from "../../src/mod.ts";
import { refusal } from "../formats/support.ts";
import { run } from "../../tui/commands/work.ts";
import { COMMAND, Folder, TMAX } from "../support/cli.ts";
import { runIn } from "../support/tasks.ts";
import { assertClose } from "../support/dense.ts";

const JULY = ["tmax.csv", ...TMAX, "--values", "jul"];

Deno.test("a job's log never replaces a file that any job of the batch names", async () => {
  using folder = new Folder("examples/sine");
  const data = folder.text("sine.dat");
  const commands = folder.text("01-splina.cmd").replace("sine.dat", "fit.log");
  folder.write("fit.log", data);
  folder.write("fit.cmd", commands);
  folder.write("broken/fit.cmd", `no\nsense\nfit.log\n`);
  folder.write("broken/fit.log", data);
  folder.write("other.cmd", commands);
  folder.write("fit.ts", "print(1);");
  for (const jobs of [["fit.cmd"], ["broken/fit.cmd"], ["fit.ts", "other.cmd"]]) {
    folder.refuses(["batch", ...jobs], /log would overwrite (broken.)?fit.log/);
  }
  const job = { program: "splina", path: folder.at("fit.cmd"), folder: folder.path };
  await assert.rejects(run(job, {}), /log would overwrite/);
  assert.deepEqual([folder.text("fit.log"), folder.text("broken/fit.log")], [data, data]);
  folder.ok("batch", "other.cmd");
});

Deno.test("a model or flags never replace another kind of file", () => {
  using folder = new Folder("colorado");
  folder.write("notes", "mine");
  const rain = folder.text("rain.csv");
  folder.ok("fit", ...JULY, "-o", "kept");
  folder.ok("fit", ...JULY, "-o", "kept");
  for (const command of ["fit", "compare"]) {
    folder.refuses([command, ...JULY, "-o", "rain.csv"], /not a .csv file/);
    folder.refuses([command, ...JULY, "-o", "notes"], /not a model/);
  }
  for (const name of ["rain.csv", "kept"]) {
    folder.refuses(["screen", ...JULY, "-o", name], /does not hold flags/);
  }
  assert.throws(() => save(load(folder.at("kept")), folder.at("rain.csv")), /not a model/);
  assert.deepEqual([folder.text("rain.csv"), folder.text("notes")], [rain, "mine"]);
});

Deno.test("the winner's command file keeps its knots, and scores what was reported", () => {
  using folder = new Folder("colorado");
  folder.write("t.csv", folder.text("tmax.csv").replace(/^(050109),[^,]*/m, "$1,"));
  folder.ok(
    "fit",
    "t.csv",
    ...TMAX,
    "-v",
    "jan",
    "--knots",
    "20",
    "--refine-knots",
    "-o",
    "t.model",
  );
  const { models: [best] } = JSON.parse(
    folder.ok("compare", "t.model", "-o", "best.cmd", "--json"),
  );
  const { overall } = JSON.parse(folder.ok("validate", "best.cmd", "--json"));
  assertClose((overall.original ?? overall).rmse, best.rmse, 1e-6);
  assert.match(folder.ok("spline", "best.cmd"), /NUMBER OF KNOTS/);
});

Deno.test("a report that cannot be written is a plain failure", () => {
  using folder = new Folder("colorado");
  for (
    const words of [["fit", ...JULY], ["validate", ...JULY, "--json"], ["--help"], [
      "fit",
      "--help",
    ]]
  ) {
    const line = [...COMMAND, ...words].map(shellWord).join(" ");
    const { code, err } = folder.spawn("sh", ["-c", `${line} > /dev/full`]);
    assert.equal(code, 1);
    assert.match(err, /Cannot write the report: the disk is full/);
  }
});

Deno.test("a script's own arguments may be --version", () => {
  using folder = new Folder();
  folder.write("s.ts", "console.log(args.join());");
  assert.equal(folder.ok("run", "s.ts", "--version"), "--version\n");
  assert.match(folder.ok("fit", "--version"), /^climspline \d/);
});

Deno.test("no output of fit replaces the .prj that --crs names", async () => {
  using folder = new Folder("colorado");
  const { wkt } = crsOfEpsg(4326);
  folder.write("stations.prj", wkt);
  const fitting = "fit ./tmax.csv -s lon,lat -v jul --crs ./stations.prj";
  for (const flag of ["--residuals", "--flags-out", "-o"]) {
    await assert.rejects(
      runIn(folder, `${fitting} ${flag} ./stations.prj`),
      refusal(/stations\.prj/),
    );
  }
  assert.equal(folder.text("stations.prj"), wkt);
  await runIn(folder, `${fitting} --residuals ./residuals.csv`);
  assert.ok(folder.has("residuals.csv"));
});
