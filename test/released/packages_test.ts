/** Deno fetches every package in a lock file, so users' must hold no development tool. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { root } from "../support/cli.ts";

const DEVELOPMENT_TOOL = /^(assemblyscript|binaryen|fast-check|@types\/[^@]+)@/;

function readJson(name) {
  return JSON.parse(Deno.readTextFileSync(join(root, name)));
}

/** Each as "name@version", without the peers that follow it. */
function lockedIn(name) {
  return Object.keys(readJson(name).npm).map((key) => /^@?[^@]+@[^_]+/.exec(key)[0]);
}

Deno.test("users fetch no development tool", () => {
  assert.deepEqual(lockedIn("deno.lock").filter((name) => DEVELOPMENT_TOOL.test(name)), []);
});

Deno.test("the tests run on the packages and settings that users have", () => {
  const users = readJson("deno.json");
  const developers = readJson("deno.dev.json");
  for (const part of ["imports", "compilerOptions"]) {
    const advice = `copy the ${part} of deno.json to deno.dev.json`;
    assert.deepEqual({ ...developers[part], ...users[part] }, developers[part], advice);
  }
  const tested = lockedIn("deno.dev.lock");
  const untested = lockedIn("deno.lock").filter((name) => !tested.includes(name));
  assert.deepEqual(untested, [], "give deno.dev.lock the versions that deno.lock has");
});
