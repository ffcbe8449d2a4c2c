import { InputError } from "../../src/base/errors.ts";
import { isPoolWorker } from "../../src/linalg/heap.ts";
import { defineTask, heap } from "../../src/linalg/mod.ts";

/** Counts each piece, and marks those that a worker ran. */
export const countTask = defineTask(import.meta.url, function count({ at, pieces, fail }, piece) {
  for (const until = performance.now() + 0.02; performance.now() < until;);
  if (fail && isPoolWorker) throw new InputError("A worker's refusal");
  heap[at + piece]++;
  if (isPoolWorker) heap[at + pieces] = 1;
});
