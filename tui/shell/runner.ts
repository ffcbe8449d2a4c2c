/** Work on another thread, so that keys are answered while it runs. */
import { Cancelled, type FilePlace, InputError } from "../../src/base/errors.ts";
import type { Monitor, Progress } from "../../src/base/progress.ts";

/** A function that a worker can find: `(input, monitor) => result`, both of them cloneable. */
export interface Work<Input, Result> {
  module: string;
  name: string;
  /** Never set; it carries the types. */
  signature?: (input: Input) => Result;
}

type Callable = (input: never, monitor: Monitor) => unknown;
type Works<Module> = {
  [Name in keyof Module]: Module[Name] extends Callable
    ? Work<Parameters<Module[Name]>[0], Awaited<ReturnType<Module[Name]>>>
    : never;
};

/**
 * The exports of a module as work, without loading it on this thread:
 * `worksOf<typeof import("./work.ts")>(import.meta.resolve("./work.ts"))`.
 */
export function worksOf<Module>(module: string): Works<Module> {
  return new Proxy({}, { get: (_, name) => ({ module, name }) }) as Works<Module>;
}

/** What a worker is sent. */
export interface Call {
  module: string;
  name: string;
  input: unknown;
  stop: Int32Array;
}

/** What it sends back: any number of reports, then one of the others. */
export type Reply =
  | { kind: "progress"; progress: Progress }
  | { kind: "done"; value: unknown }
  | { kind: "cancelled" }
  | { kind: "refused"; reason: string; place: FilePlace }
  | { kind: "failed"; error: unknown };

const CLOSING_MS = 1500;

/** A worker thread, started on first use, that does its work in turn. */
export class Runner {
  #worker?: Worker;
  #queue: Promise<unknown> = Promise.resolve();
  #stops = new Set<Int32Array>();
  /** Fails the work that is running. */
  #reject?: (error: unknown) => void;

  /** Settles once the work that it has been given so far is done. */
  get idle(): Promise<unknown> {
    return this.#queue;
  }

  run<Input, Result>(
    { module, name }: Work<Input, Result>,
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
    this.#worker ??= new Worker(import.meta.resolve("./worker.ts"), { type: "module" });
    const worker = this.#worker;
    return new Promise((resolve, reject) => {
      this.#reject = reject;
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

  /** Asks all its work, running or waiting, to stop at its next report. */
  cancel(): void {
    for (const stop of this.#stops) Atomics.store(stop, 0, 1);
  }

  /** Cancels, and gives the work a moment to remove its unfinished files. */
  async close(): Promise<void> {
    this.cancel();
    const { promise: timeUp, resolve } = Promise.withResolvers();
    const timer = setTimeout(resolve, CLOSING_MS);
    await Promise.race([this.#queue, timeUp]);
    clearTimeout(timer);
    this.terminate();
  }

  /** Ends the thread at once, for work that writes nothing. Later work starts another. */
  terminate(): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#reject?.(new Cancelled());
  }
}
