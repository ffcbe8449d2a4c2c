/**
 * Runs the pieces of a task on this thread and on workers that share its heap.
 *
 * Calls are synchronous. The caller posts a job in shared memory and starts on it; workers claim
 * pieces as they arrive, so one that is still starting up delays nothing.
 */
import { InputError } from "../base/errors.ts";
import { blasInUse, loadBlas } from "./blas.ts";
import { heap, isPoolWorker, shared, type SharedHeap } from "./heap.ts";
import { preferHugePages } from "./pages.ts";
import { host, threadCount } from "./threads.ts";

/** `args` travels as JSON. `step` lets one job be repeated without sending them again. */
export interface PoolTask<Args> {
  module: string;
  name: string;
  run(args: Args, piece: number, step: number): void;
}

/** How a job is cut up, and how large it is. */
export interface Workload {
  pieces: number;
  /** Roughly how many floating-point operations in all; small jobs stay on this thread. */
  flops: number;
  step?: number;
  /** Called on this thread between pieces. If it throws, the job stops. */
  onPiece?: (fraction: number) => void;
}

/** Slots of the control array, a cache line apart where threads contend. */
const TICKET = 0;
const PENDING = 16;
const VERSION = 32;
const LENGTH = 33;
const STEP = 34;
const FAILURE = 35;
const LIMIT = 36;
/** A ticket holds the job's serial number above the count of unclaimed pieces. */
const PIECE_BITS = 18;
const PIECE_MASK = (1 << PIECE_BITS) - 1;
const SERIAL_MASK = 0x1fff;
const MESSAGE_BYTES = 1 << 20;
/** About a tenth of a millisecond: a factorisation's next job comes sooner than a wake-up. */
const SPINS = 100_000;
const FLOPS_TO_SHARE = 2e5;
const FLOPS_TO_START = 1e9;

const control = new Int32Array(new SharedArrayBuffer(256));
const message = new Uint8Array(new SharedArrayBuffer(2 * MESSAGE_BYTES));
const tasks = new Map<string, PoolTask<never>>();
let started = 0;
/** Those that have been given work. */
let workers = 0;
let serial = 0;
let flopsSoFar = 0;
let busy = isPoolWorker;
let postedTask: unknown;
let postedArgs: unknown;

/** Call at the top level of a module, with its `import.meta.url`, so that workers can load it. */
export function defineTask<Args>(module: string, run: PoolTask<Args>["run"]): PoolTask<Args> {
  const task = { module, name: run.name, run };
  tasks.set(`${module}#${run.name}`, task);
  return task;
}

/** What a worker is sent as it starts. */
export interface Invitation {
  heap: SharedHeap;
  /** The control array's and the message's: a bare buffer is handed over far sooner than a view. */
  buffers: ArrayBufferLike[];
  /** The worker's own number. It starts those after it, up to `end`. */
  rank: number;
  end: number;
}

/** Starting a worker holds up its parent for tens of milliseconds, so they start one another. */
function startWorkers(workerData: Invitation): void {
  if (workerData.rank >= workerData.end) return;
  const url = new URL("./worker.ts", import.meta.url);
  if (isPoolWorker || host.endsByExit) {
    return new Worker(url, { type: "module", name: "web" }).postMessage(workerData);
  }
  // Node's workers take twice as long to start, but can be told not to keep the process alive.
  new (process.getBuiltinModule("node:worker_threads").Worker)(url, { workerData }).unref();
}

function invite(end: number): void {
  const buffers = [control.buffer, message.buffer];
  startWorkers({ heap: shared, buffers, rank: started + 1, end });
  started = Math.max(started, end - 1);
}

/** Starts one worker ahead of the work, so that it gets ready while this thread loads and reads. */
export function startEarly(): void {
  invite(Math.min(2, threadCount()));
}

/** Says that work is coming. Once there has been enough, workers start and OpenBLAS is loaded. */
export function expectWork(flops: number): void {
  flopsSoFar += flops;
  if (busy || flopsSoFar < FLOPS_TO_START) return;
  if (flopsSoFar - flops < FLOPS_TO_START) preferHugePages(heap);
  invite(threadCount());
  workers = Math.max(workers, threadCount() - 1);
  loadBlas();
}

/** This thread and the workers started so far, within the limit. */
export function threadsInUse(): number {
  return Math.min(workers + 1, threadCount());
}

/** Spins briefly, then sleeps, until a slot changes. It may return early, so look again. */
export function waitWhile(array: Int32Array, slot: number, value: number): void {
  for (let spin = 0; spin < SPINS; spin++) {
    if (Atomics.load(array, slot) !== value) return;
  }
  Atomics.wait(array, slot, value);
}

/** Takes a piece of the job with this ticket; returns how many were unclaimed, or 0. */
function claim(array: Int32Array, ticket: number): number {
  const left = ticket & PIECE_MASK;
  if (left === 0) return 0;
  const found = Atomics.compareExchange(array, TICKET, ticket, ticket - 1);
  return found === ticket ? left : 0;
}

function post(task: PoolTask<never>, args: unknown, pieces: number): void {
  const text = JSON.stringify([task.module, task.name, args, pieces, blasInUse()?.path]);
  const bytes = new TextEncoder().encode(text);
  if (bytes.length > MESSAGE_BYTES) throw new Error(`The arguments of ${task.name} are too long`);
  message.set(bytes);
  control[LENGTH] = bytes.length;
  Atomics.add(control, VERSION, 1);
  postedTask = task;
  postedArgs = args;
}

function readText(bytes: Uint8Array, start: number, length: number): string {
  return new TextDecoder().decode(bytes.slice(start, start + length));
}

/** Withdraws what a throw left unclaimed, and lets the rest end before its memory is freed. */
function closeJob(): void {
  const unclaimed = Atomics.and(control, TICKET, ~PIECE_MASK) & PIECE_MASK;
  Atomics.sub(control, PENDING, unclaimed);
  while (true) {
    const pending = Atomics.load(control, PENDING);
    if (pending <= 0) return;
    waitWhile(control, PENDING, pending);
  }
}

/** Runs every piece, starting them in order, and returns when all have ended. Do not change `args` once passed. */
export function parallel<Args>(task: PoolTask<Args>, args: Args, work: Workload): void {
  const { pieces, flops, step = 0, onPiece } = work;
  expectWork(flops);
  if (busy || threadsInUse() < 2 || pieces < 2 || pieces > PIECE_MASK || flops < FLOPS_TO_SHARE) {
    for (let piece = 0; piece < pieces; piece++) {
      task.run(args, piece, step);
      onPiece?.((piece + 1) / pieces);
    }
    return;
  }
  if (task !== postedTask || args !== postedArgs) post(task, args, pieces);
  control[STEP] = step;
  control[FAILURE] = 0;
  control[LIMIT] = threadCount();
  Atomics.store(control, PENDING, pieces);
  serial = (serial + 1) & SERIAL_MASK;
  Atomics.store(control, TICKET, serial << PIECE_BITS | pieces);
  Atomics.notify(control, TICKET);
  busy = true;
  try {
    while (true) {
      const ticket = Atomics.load(control, TICKET);
      if ((ticket & PIECE_MASK) === 0) break;
      const left = claim(control, ticket);
      if (!left) continue;
      try {
        task.run(args, pieces - left, step);
      } finally {
        Atomics.sub(control, PENDING, 1);
      }
      onPiece?.((pieces - left + 1) / pieces);
    }
  } finally {
    busy = false;
    closeJob();
  }
  if (control[FAILURE] > 0) {
    const [name, text] = JSON.parse(readText(message, MESSAGE_BYTES, control[FAILURE]));
    throw name === "InputError" ? new InputError(text) : new Error(text);
  }
}

/** A worker's life: take pieces of whatever is posted. */
export async function serve(invitation: Invitation): Promise<void> {
  const { buffers, rank, end } = invitation;
  const middle = (rank + 1 + end) >> 1;
  startWorkers({ ...invitation, rank: rank + 1, end: middle });
  startWorkers({ ...invitation, rank: middle });
  const control = new Int32Array(buffers[0]);
  const message = new Uint8Array(buffers[1]);
  let version = 0;
  let task: PoolTask<never> | undefined;
  let args: unknown;
  let pieces = 0;
  while (true) {
    const ticket = Atomics.load(control, TICKET);
    if (!(ticket & PIECE_MASK) || rank >= control[LIMIT]) {
      waitWhile(control, TICKET, ticket);
      continue;
    }
    if (version !== Atomics.load(control, VERSION)) {
      const seen = Atomics.load(control, VERSION);
      const text = readText(message, 0, control[LENGTH]);
      // The message is whole only if its job was still open when it had been read.
      const now = Atomics.load(control, TICKET);
      if (now >> PIECE_BITS !== ticket >> PIECE_BITS || !(now & PIECE_MASK)) continue;
      let module: string;
      let name: string;
      let blasPath: string | null;
      [module, name, args, pieces, blasPath] = JSON.parse(text);
      if (!tasks.has(`${module}#${name}`)) await import(module);
      if (blasPath) loadBlas(blasPath);
      task = tasks.get(`${module}#${name}`);
      version = seen;
      continue;
    }
    const left = claim(control, ticket);
    if (!left) continue;
    try {
      task!.run(args as never, pieces - left, control[STEP]);
    } catch (error) {
      if (Atomics.compareExchange(control, FAILURE, 0, -1) === 0) {
        const { name, message: text } = error as Error;
        const bytes = new TextEncoder().encode(JSON.stringify([name, text.slice(0, 10_000)]));
        message.set(bytes, MESSAGE_BYTES);
        Atomics.store(control, FAILURE, bytes.length);
      }
    }
    if (Atomics.sub(control, PENDING, 1) === 1) Atomics.notify(control, PENDING);
  }
}
