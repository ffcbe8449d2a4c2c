import { Cancelled, InputError, type Place } from "../../src/base/errors.ts";
import type { Monitor, Progress } from "../../src/base/progress.ts";

/** A function that a worker can find: `(input, monitor) => result`, both of them cloneable. */
export interface Task<Input, Result> {
  module: string;
  name: string;
  /** Never set; it carries the types. */
  signature?: (input: Input) => Result;
}

type Work = (input: never, monitor: Monitor) => unknown;
type Tasks<Module> = {
  [Name in keyof Module]: Module[Name] extends Work
    ? Task<Parameters<Module[Name]>[0], Awaited<ReturnType<Module[Name]>>>
    : never;
};

/**
 * The exports of a module as tasks, without loading it on this thread:
 * `tasksOf<typeof import("./work.ts")>(import.meta.resolve("./work.ts"))`.
 */
export function tasksOf<Module>(module: string): Tasks<Module> {
  return new Proxy({}, { get: (_, name) => ({ module, name }) }) as Tasks<Module>;
}

export interface Call {
  module: string;
  name: string;
  input: unknown;
  stop: Int32Array;
}

export type Reply =
  | { kind: "progress"; progress: Progress }
  | { kind: "done"; value: unknown }
  | { kind: "cancelled" }
  | { kind: "refused"; reason: string; place: Place }
  | { kind: "failed"; error: unknown };

/** A worker thread, started on first use, that runs tasks in turn. */
export class Runner {
  #worker?: Worker;
  #queue: Promise<unknown> = Promise.resolve();
  #stops = new Set<Int32Array>();

  run<Input, Result>(
    { module, name }: Task<Input, Result>,
    input: Input,
    onProgress?: (progress: Progress) => void,
  ): Promise<Result> {
    const stop = new Int32Array(new SharedArrayBuffer(4));
    this.#stops.add(stop);
    const result = this.#queue
      .then(() => this.#call({ module, name, input, stop }, onProgress))
      .finally(() => this.#stops.delete(stop));
    this.#queue = result.catch(() => {});
    return result as Promise<Result>;
  }

  #call(call: Call, onProgress?: (progress: Progress) => void): Promise<unknown> {
    const worker = this.#worker ??= new Worker(import.meta.resolve("./worker.ts"), {
      type: "module",
    });
    return new Promise((resolve, reject) => {
      worker.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
        if (reply.kind === "progress") onProgress?.(reply.progress);
        else if (reply.kind === "done") resolve(reply.value);
        else if (reply.kind === "cancelled") reject(new Cancelled());
        else if (reply.kind === "refused") reject(new InputError(reply.reason, reply.place));
        else reject(reply.error);
      };
      worker.onerror = (event) => {
        event.preventDefault();
        this.#worker = undefined;
        reject(new Error(event.message));
      };
      worker.postMessage(call);
    });
  }

  /** Asks every task, running or waiting, to stop at its next report. */
  cancel(): void {
    for (const stop of this.#stops) Atomics.store(stop, 0, 1);
  }

  /** Cancels, and gives the task a moment to remove its unfinished files. */
  async close(): Promise<void> {
    this.cancel();
    let timer;
    await Promise.race([this.#queue, new Promise((resolve) => timer = setTimeout(resolve, 1500))]);
    clearTimeout(timer);
    this.#worker?.terminate();
    this.#worker = undefined;
  }
}
