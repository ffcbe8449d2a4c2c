import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { COMMAND, Folder, root, TMAX } from "../support/cli.ts";

async function until(what, test) {
  for (const end = Date.now() + 180_000; !test();) {
    assert.ok(Date.now() < end, `Never saw ${what}`);
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}

const ignore = Deno.env.get("CLIMSPLINE_TEST_SLURM") !== "1";

/** The test is given the environment that leads to a Slurm of its own. */
function testOnSlurm(name, test) {
  Deno.test({
    name: ignore ? `${name} (skipped: set CLIMSPLINE_TEST_SLURM=1, as root)` : name,
    ignore,
  }, async () => {
    using cluster = new Folder();
    using folder = new Folder("colorado");
    using daemons = new DisposableStack();
    const control = (action) =>
      spawnSync(join(root, "scripts/local_slurm.sh"), [action, cluster.path], { stdio: "inherit" })
        .status;
    daemons.defer(() => control("stop"));
    assert.equal(control("start"), 0);
    await test(folder, { SLURM_CONF: cluster.at("slurm.conf") });
  });
}

testOnSlurm(
  "on Slurm, a grid resumes after a killed task, and a batch fits its array",
  async (folder, env) => {
    const slurm = (command, ...args) => folder.spawn(command, args, { env }).out.trim();
    // As when it is run from within another array, by someone with defaults for Slurm's commands.
    const inherited = {
      SLURM_ARRAY_TASK_ID: "7",
      SQUEUE_PARTITION: "elsewhere",
      SQUEUE_STATES: "SUSPENDED",
      SBATCH_ARRAY_INX: "0-1",
      SBATCH_OUTPUT: "/dev/null",
      SBATCH_WAIT: "1",
    };
    const climspline = (...args) => folder.run(args, { env: { ...env, ...inherited } });

    folder.ok("fit", "tmax.csv", ...TMAX, "--values", "jul", "-o", "a model.model");
    const grid = (
      output,
    ) => [
      "grid",
      "a model.model",
      "--with",
      "elevation=2000",
      "--extent",
      "-109,37,-102,41",
      "--cell",
      "0.003",
      "--errors",
      "model",
      "-o",
      output,
    ];
    const submit = (...more) =>
      climspline(...grid("it's $1.tif"), "--slurm", "--tasks", "4", "--sbatch=--time=10", ...more);
    const [, array] = /Submitted job\s+(\d+)/.exec(
      submit("--throttle", "1", "--sbatch=--mem-per-cpu=2G").out,
    );
    assert.match(slurm("scontrol", "show", "job", array), /ArrayTaskThrottle=1[^]*MinMemoryCPU=2G/);
    assert.match(submit().err, /Slurm still has job/);
    // Slurm says RUNNING before the script starts, and a signal sent then may be lost.
    const isWriting = (name) => /-3\.part./.test(name);
    await until("the last task writing", () => folder.list("it's $1.tif.parts").some(isWriting));
    assert.equal(slurm("squeue", "-h", "-j", `${array}_3`, "-o", "%T %l"), "RUNNING 10:00");
    slurm("scancel", "--signal=KILL", "--full", `${array}_3`);
    await until("an empty queue", () => slurm("squeue", "-h") === "");
    assert.match(folder.text("it's $1.tif.parts/merge-0.out"), /1 of 4 parts are missing/);
    assert.ok(!folder.has("it's $1.tif"));

    const resumed = submit("--wait");
    assert.match(resumed.out + resumed.err, /^1 of 4 parts[^]*Wrote/);
    folder.ok(...grid("local.tif"));
    assert.ok(folder.bytes("local.tif").equals(folder.bytes("it's $1.tif")));

    const months = ["jan", "mar", "may", "jul", "sep", "nov"];
    for (const month of months) {
      folder.write(
        `${month}.ts`,
        `save(await fit("tmax.csv", { spline: "lon,lat", values: "${month}" }), "${month}.model")`,
      );
    }
    const { out, err } = climspline(
      "batch",
      ...months.map((month) => `${month}.ts`),
      "--slurm",
      "--wait",
      "--json",
    );
    assert.deepEqual(
      JSON.parse(out).jobs.map(({ status }) => status),
      months.map(() => "done"),
      err,
    );
    assert.match(folder.text(".climspline-batch/jobs.sh"), /--array=0-3/);
    assert.ok(months.every((month) => folder.has(`${month}.model`)));
  },
);

testOnSlurm("on Slurm, a name may hold what Slurm reads as a pattern", (folder, env) => {
  const runIn = (inner, ...words) => {
    const args = ["-c", 'cd "$0" && exec "$@"', inner, ...words];
    const { code, out, err } = folder.spawn("sh", args, { env });
    assert.equal(code, 0, `${inner}: ${out}${err}`);
    return out;
  };
  folder.ok("fit", "tmax.csv", "--spline", "lon,lat", "--values", "jul", "-o", "a.model");
  const grid = ["grid", "a.model", "--extent", "-109,37,-102,41", "--cell", "0.007", "-o"];
  const inParts = ["--slurm", "--tasks", "2"];
  folder.ok(...grid, "local.tif");
  const assertMerged = (output) => {
    assert.ok(folder.bytes("local.tif").equals(folder.bytes(output)), output);
    const logs = folder.list(`${output}.parts`).filter((name) => name.endsWith(".out"));
    assert.deepEqual(logs, ["merge-0.out", "parts-0.out", "parts-1.out"], output);
  };

  // In an output's name a backslash separates folders, so it comes only from the working folder.
  for (const name of ["it's %j #5%%4a 9%", 'a\\b "%j"']) {
    folder.write(`${name}/a.model`, folder.bytes("a.model"));
    runIn(name, ...COMMAND, ...grid, "%j.tif", ...inParts, "--wait");
    assertMerged(`${name}/%j.tif`);

    // Through a link, the name is only in the real path.
    Deno.symlinkSync(name, folder.at("link"));
    runIn(".", ...COMMAND, ...grid, "link/hand.tif", ...inParts, "--dry-run");
    for (const script of ["parts.sh", "merge.sh"]) {
      runIn("link/hand.tif.parts", "sbatch", "--wait", script);
    }
    assertMerged(`${name}/hand.tif`);
    Deno.removeSync(folder.at("link"));

    folder.write(`${name}/a.ts`, 'console.log("a")');
    folder.write(`${name}/b.ts`, 'console.log("b")');
    const out = runIn(name, ...COMMAND, "batch", "a.ts", "b.ts", "--slurm", "--wait", "--json");
    assert.deepEqual(JSON.parse(out).jobs.map(({ status }) => status), ["done", "done"], name);
    assert.ok(folder.has(`${name}/.climspline-batch/jobs-1.out`), name);

    // A failure's message reaches the log, and the user's own log outranks ours.
    const parts = `${name}/hand.tif.parts`;
    folder.write(
      `${parts}/merge.sh`,
      folder.text(`${parts}/merge.sh`).replace("task merge", "task merge --bad"),
    );
    const fail = (...options) =>
      runIn(parts, "sh", "-c", '! sbatch --wait "$@" merge.sh', "sh", ...options);
    fail();
    assert.match(folder.text(`${parts}/merge-0.out`), /Cannot|--bad/);
    fail(`--output=${folder.at("own.out")}`);
    assert.equal(folder.text("own.out"), folder.text(`${parts}/merge-0.out`));
    Deno.removeSync(folder.at("own.out"));
  }
});
