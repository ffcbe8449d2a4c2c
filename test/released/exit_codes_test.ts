/** The exit codes of docs/files.md, on which users' scripts branch. */
import assert from "node:assert/strict";
import { COMMAND, Folder, TMAX } from "../support/cli.ts";

const DONE = 0;
const FAULT_IN_INPUT = 1;
const FAULT_IN_CLIMSPLINE = 70;
const STOPPED = 128;
const SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 };
const SIGPIPE = 13;
const POLL_MILLISECONDS = 20;

const FIT = ["fit", "tmax.csv", ...TMAX, "--values", "jul"];

function assertExit(folder, expected, args, options) {
  const result = folder.run(args, options);
  assert.equal(result.code, expected, `climspline ${args.join(" ")}: ${result.err}`);
  return result;
}

function start(folder, args, stdout = "null") {
  const [deno, ...rest] = COMMAND;
  const options = { args: [...rest, ...args], cwd: folder.path, stdout, stderr: "null" };
  return new Deno.Command(deno, options).spawn();
}

Deno.test("help, the version and finished work exit with 0, even with warnings", () => {
  using folder = new Folder("colorado");
  for (const args of [["--help"], ["--version"], ["fit", "--help"], ["splina", "--help"], FIT]) {
    assertExit(folder, DONE, args);
  }
  folder.write("unknown.flg", ["nowhere 1"]);
  const { err } = assertExit(folder, DONE, [...FIT, "--flags", "unknown.flg"]);
  assert.match(err, /warning/i);
});

Deno.test("a mistake in the command line exits with 1", () => {
  using folder = new Folder("colorado");
  const mistakes = [
    ["fti"],
    ["fit"],
    [...FIT, "--no-such-option"],
    [...FIT, "--transform", "cube"],
    ["splina", "--no-such-option"],
    ["inspect"],
  ];
  for (const args of mistakes) {
    assertExit(folder, FAULT_IN_INPUT, args);
  }
});

Deno.test("a fault in a file, a script or a REPL entry exits with 1", () => {
  using folder = new Folder("colorado");
  folder.write("throws.ts", ['throw new Error("stop");']);
  const faults = [
    FIT.with(1, "absent.csv"),
    [...FIT, "--label", "absent"],
    [...FIT, "-o", "tmax.csv/a.model"],
    ["predict", "dem.asc", "tmax.csv"],
    ["run", "throws.ts"],
  ];
  for (const args of faults) {
    assertExit(folder, FAULT_IN_INPUT, args);
  }
  assertExit(folder, FAULT_IN_INPUT, ["splina"], { input: "A title\nnonsense\n" });
  assertExit(folder, FAULT_IN_INPUT, ["repl"], { input: "nowhere + 1\n" });
});

Deno.test("a command file and a batch exit with 0, and a batch with 1 if any job failed", () => {
  using folder = new Folder("examples/sine");
  folder.write("bad.cmd", ["no program reads this"]);
  assertExit(folder, DONE, ["splina"], { input: folder.text("01-splina.cmd") });
  assertExit(folder, DONE, ["batch", "01-splina.cmd"]);
  assertExit(folder, FAULT_IN_INPUT, ["batch", "01-splina.cmd", "bad.cmd"]);
});

Deno.test("a fault in climspline itself exits with 70", () => {
  using folder = new Folder("colorado");
  // No input should cause one, so a function that every fit needs is broken beforehand.
  const fault = folder.write("fault.js", [
    'Math.sqrt = () => { throw new TypeError("planted"); };',
  ]);
  const [deno, run, ...rest] = COMMAND;
  const args = [run, "--preload", fault, ...rest, ...FIT];
  const { code, err } = folder.spawn(deno, args, { env: { CLIMSPLINE_TRACE: "" } });
  assert.equal(code, FAULT_IN_CLIMSPLINE, err);
  assert.match(err, /planted/);
});

for (const [signal, number] of Object.entries(SIGNALS)) {
  Deno.test(`${signal} exits with ${STOPPED + number}, and leaves the earlier output`, async () => {
    using folder = new Folder("colorado");
    folder.ok(...FIT, "-o", "a.model");
    folder.write("a.tif", "earlier");
    const before = folder.list();
    // It has too many cells to end before the signal comes.
    const cells = ["--extent=-109,37,-102,41", "--cell", "0.0005", "--with", "elevation=1500"];
    const child = start(folder, ["grid", "a.model", ...cells, "-o", "a.tif"]);
    let hasEnded = false;
    const ending = child.status.finally(() => hasEnded = true);
    while (!hasEnded && folder.list().length === before.length) {
      await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
    }
    child.kill(signal);
    assert.equal((await ending).code, STOPPED + number);
    assert.deepEqual(folder.list(), before);
    assert.equal(folder.text("a.tif"), "earlier");
  });
}

Deno.test("a log whose reader has gone gives the code of SIGPIPE", async () => {
  using folder = new Folder("examples/sine");
  const child = start(folder, ["splina", "01-splina.cmd"], "piped");
  await child.stdout.cancel();
  assert.equal((await child.status).code, STOPPED + SIGPIPE);
});
