import assert from "node:assert/strict";
import { Outputs } from "../../src/io/output.ts";
import { refusal, scratch, utf8 } from "../formats/support.ts";

const PRELUDE = `
  import { Outputs } from "${import.meta.resolve("../../src/io/output.ts")}";
  const outputs = new Outputs();`;

/** Runs a script in the folder, after some shell set-up. */
function start(folder, setUp, script) {
  return new Deno.Command("sh", {
    args: ["-c", `${setUp}; exec "$0" eval --no-config "$1"`, Deno.execPath(), PRELUDE + script],
    cwd: folder.path,
    stdin: "piped",
    stdout: "piped",
  }).spawn();
}

Deno.test("outputs appear together on commit, whatever the order of writing", () => {
  using folder = scratch({ a: "old" });
  using outputs = new Outputs([]);
  const [a, b] = ["a", "b"].map((name) => outputs.create(`${folder.path}/${name}`));
  a.write("....");
  a.write(new Uint8Array(1e6).fill(120));
  a.write("end");
  a.writeAt(1, utf8("é"));
  a.write("!");
  b.write("b");
  assert.equal(a.size, 1e6 + 8);
  assert.equal(folder.read("a"), "old");
  outputs.commit();
  assert.equal(folder.read("a"), `.é.${"x".repeat(1e6)}end!`);
  assert.deepEqual(folder.list(), ["a", "b"]);
});

Deno.test("without a commit, or when one rename fails, earlier files stay", () => {
  using folder = scratch({ a: "old" });
  {
    using outputs = new Outputs([]);
    outputs.create(`${folder.path}/a`).write("new");
  }
  assert.deepEqual(folder.list(), ["a"]);

  using outputs = new Outputs([]);
  for (const name of ["a", "b", "c"]) outputs.create(`${folder.path}/${name}`).write("new");
  Deno.mkdirSync(`${folder.path}/c`);
  assert.throws(() => outputs.commit(), refusal(/Cannot write .*c: /));
  assert.deepEqual([folder.list(), folder.read("a")], [["a", "c"], "old"]);
});

Deno.test("an input is safe under any name, and a linked output stays a link", () => {
  using folder = scratch({ "in.dat": "data", real: "old" });
  const at = (name) => `${folder.path}/${name}`;
  Deno.symlinkSync("in.dat", at("soft"));
  Deno.linkSync(at("in.dat"), at("hard"));
  Deno.symlinkSync(".", at("here"));
  Deno.symlinkSync("real", at("link"));
  using outputs = new Outputs([at("in.dat")]);
  for (const name of ["in.dat", "soft", "hard", "here/in.dat"]) {
    assert.throws(() => outputs.check(at(name)), refusal(/overwrite the input/));
  }
  outputs.check(at("new"));
  assert.throws(() => outputs.check(at("here/new")), refusal(/two outputs/));
  assert.throws(() => outputs.check(at("nowhere/x")), refusal(/no folder/));
  outputs.create(at("link")).write("new");
  assert.throws(() => outputs.protect(at("real")), refusal(/overwrite the input/));
  outputs.commit();
  assert.deepEqual([folder.read("real"), Deno.readLinkSync(at("link"))], ["new", "real"]);
});

Deno.test("devices are written to, not replaced", async () => {
  using folder = scratch();
  const { stdout } = await start(
    folder,
    ":",
    `
    for (const path of ["/dev/null", "/dev/null", "/dev/stdout"]) outputs.create(path).write(path);
    outputs.commit();`,
  ).output();
  assert.equal(new TextDecoder().decode(stdout), "/dev/stdout");
  assert.ok(Deno.statSync("/dev/null").isCharDevice);
});

Deno.test("running out of space is our error, and harms nothing", async () => {
  using folder = scratch({ a: "old" });
  const { stdout } = await start(
    folder,
    "ulimit -f 20000",
    `
    try { outputs.create("a").writeAt(1e8, new Uint8Array(1)); } catch (error) { console.log(error.name, error.message); }`,
  ).output();
  assert.match(new TextDecoder().decode(stdout), /^InputError Cannot write a: /);
  assert.deepEqual([folder.list(), folder.read("a")], [["a"], "old"]);
});

for (
  const [signal, setUp, code, result] of [
    ["SIGTERM", ":", 143, "old"],
    ["SIGHUP", "trap '' HUP", 0, "new"],
  ]
) {
  Deno.test(`${signal} ${code ? "leaves no half-written file" : "does not stop a job under nohup"}`, async () => {
    using folder = scratch({ a: "old" });
    const child = start(
      folder,
      setUp,
      `
      outputs.create("a").write("new");
      console.log("ready");
      await Deno.stdin.read(new Uint8Array(1));
      outputs.commit();`,
    );
    for await (const _ of child.stdout) break;
    child.kill(signal);
    if (code) await child.status;
    await child.stdin.close();
    assert.equal((await child.status).code, code);
    assert.deepEqual([folder.list(), folder.read("a")], [["a"], result]);
  });
}

Deno.test("a rerun clears a killed run's temporary file, and spares a live run's", async () => {
  using folder = scratch({ ".a.00000000-999999-elsewhere.tmp": "another machine's" });
  const others = folder.list();
  const child = start(
    folder,
    "true",
    `outputs.create("a"); console.log("ready"); await Deno.stdin.read(new Uint8Array(1));`,
  );
  const reader = child.stdout.getReader();
  await reader.read();
  const rerun = () => {
    using outputs = new Outputs();
    outputs.create(`${folder.path}/a`);
    outputs.commit();
    return folder.list();
  };
  const whileAlive = rerun();
  child.kill("SIGKILL");
  await Promise.all([child.status, child.stdin.close(), reader.cancel()]);
  assert.equal(whileAlive.length, 3);
  assert.deepEqual(rerun(), [...others, "a"]);
});
