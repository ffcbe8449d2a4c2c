import assert from "node:assert/strict";
import { scriptOf } from "../../src/cluster/slurm.ts";
import { Folder, TMAX } from "../support/cli.ts";
import { FakeSlurm } from "./fake_slurm.ts";

const ODD = `it's "$(touch hacked)" $HOME`;

Deno.test("a grid's scripts, run by hand, give a local run's bytes; a merge refuses missing and stale parts", () => {
  using folder = new Folder("colorado");
  folder.ok("fit", "tmax.csv", ...TMAX, "--values", "jul", "-o", `${ODD}.model`);
  const grid = (
    output,
  ) => [
    "grid",
    `${ODD}.model`,
    "--with",
    "elevation=2000",
    "--extent",
    "-109,37,-102,41",
    "--cell",
    "0.007",
    "--errors",
    "model",
    "-o",
    output,
  ];
  using slurm = new FakeSlurm();
  const plan = () => {
    const args = [...grid(`${ODD}.tif`), "--slurm", "--dry-run", "--tasks", "3"];
    const { code, out, err } = folder.run(args, { env: slurm.env });
    assert.equal(code, 0, err);
    return out;
  };
  const script = (name, task = 0) =>
    folder.spawn("sh", [`${ODD}.tif.parts/${name}.sh`], {
      env: { SLURM_ARRAY_TASK_ID: String(task) },
    });
  assert.match(plan(), /3 of 3 parts/);
  assert.match(folder.text(`${ODD}.tif.parts/parts.sh`), /--mem=\d+M[^]*--array=0-2/);
  for (const task of [0, 2]) assert.equal(script("parts", task).code, 0);
  assert.equal(script("parts", 3).code, 1);
  assert.match(script("merge").err, /1 of 3 parts are missing/);
  assert.ok(!folder.has(`${ODD}.tif`));
  assert.match(plan(), /1 of 3 parts/);
  // Neither is an array now, so an index that they inherit means nothing.
  assert.deepEqual([script("parts", 7).code, script("merge", 7).code], [0, 0]);
  folder.ok(...grid("local.tif"));
  assert.ok(folder.bytes("local.tif").equals(folder.bytes(`${ODD}.tif`)));
  assert.match(plan(), /up to date/);
  folder.ok("fit", "tmax.csv", ...TMAX, "--values", "jan", "-o", `${ODD}.model`);
  assert.match(plan(), /3 of 3 parts/);
  assert.ok(!folder.has("hacked"));
});

Deno.test("more tasks than an array may hold are shared among its elements", () => {
  const script = scriptOf(
    { name: "jobs", megabytes: 9, tasks: [..."abcde"].map((name) => [name]) },
    {},
    2,
    ".",
  );
  assert.match(
    script,
    /--array=0-1\n[^]*0\)\n.* a .*\n.* c .*\n.* e .*\n +;;\n +1\)\n.* b .*\n.* d /,
  );
});

Deno.test("a local batch tables each outcome, and redoes only what failed or changed", () => {
  using folder = new Folder("examples/sine");
  const commands = folder.text("01-splina.cmd");
  folder.write(`${ODD}.cmd`, commands);
  folder.write("bad.cmd", commands.replace(/sine\.(?!val)/g, "other."));
  folder.write("script.ts", 'console.log(typeof fit, "ran")');
  const batch = () => folder.run(["batch", `${ODD}.cmd`, "bad.cmd", "script.ts"]);
  const first = batch();
  assert.equal(first.code, 1);
  assert.match(
    first.out,
    /splina +done +[\d.]+ +101 +[\d.]+ +0\.[12]\d\d\nbad\.cmd +failed[^]*script +done[^]*other\.dat/,
  );
  assert.equal(folder.text("script.log"), "function ran\n");
  folder.write("other.dat", folder.text("sine.dat"));
  assert.match(batch().err, /Ran 1 of 3/);
  Deno.removeSync(folder.at("sine.sur"));
  assert.deepEqual([batch().err, batch().code], [
    "Note: Ran 1 of 3 jobs; the rest were up to date.\n",
    0,
  ]);
});
