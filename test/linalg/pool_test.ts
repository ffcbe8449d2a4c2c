import assert from "node:assert/strict";
import { allocate, release } from "../../src/linalg/heap.ts";
import { Arena, column, configureEngine, describeEngine, parallel } from "../../src/linalg/mod.ts";
import { fitSplines } from "../../src/spline/mod.ts";
import { randomJob } from "../support/jobs.ts";
import { countTask } from "./pool_tasks.ts";

const pieces = 50;

function run(work = {}, fail = false) {
  using arena = new Arena();
  const counts = arena.zeros(pieces + 1, 1);
  parallel(countTask, { at: counts.at, pieces, fail }, { pieces, flops: 1e10, ...work });
  assert.ok(column(counts).subarray(0, pieces).every((count) => count === 1));
  return column(counts)[pieces] === 1;
}

Deno.test("a small job starts no workers", () => {
  configureEngine({ threads: 4 });
  fitSplines(randomJob({ points: 220, surfaces: 12 }));
  assert.equal(describeEngine(), "WebAssembly SIMD, 1 thread");
});

Deno.test("each piece runs once, and workers take a share", () => {
  for (let shared = 0; shared < 100;) shared += +run();
  assert.match(describeEngine(), /4 threads/);
});

Deno.test("a throw on either side reaches the caller, and the pool goes on", () => {
  const onPiece = () => assert.fail("stop");
  // Workers may happen to take every piece of one run.
  assert.throws(() => {
    while (true) run({ onPiece });
  }, /stop/);
  assert.throws(() => {
    while (true) run({}, true);
  }, { name: "InputError", message: "A worker's refusal" });
  run();
});

Deno.test("one thread means no worker takes part", () => {
  configureEngine({ threads: 1 });
  for (let round = 0; round < 20; round++) assert.equal(run(), false);
  assert.throws(() => configureEngine({ threads: 0 }), /1 to 256/);
});

Deno.test("freed blocks merge and are used again; too much is refused", () => {
  const blocks = [3e7, 2e7, 4e7].map((size) => [allocate(size), size]);
  for (const k of [0, 2, 1]) release(...blocks[k]);
  assert.equal(allocate(9e7), blocks[0][0]);
  assert.throws(() => allocate(6e8), /working memory is full/);
});
