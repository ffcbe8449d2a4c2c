/** Evaluates the REPL's entries, off the thread that owns the terminal. */
import { format } from "node:util";
import { host } from "../api/arguments.ts";
import { isModel, unwrapFit, wrapModel } from "../api/model.ts";
import { Cancelled } from "../base/errors.ts";
import { ignoreFailure } from "../io/pending_file.ts";
import { toFitJob } from "../model/fit_job.ts";
import { columnsFor } from "./columns.ts";
import { describe, describeError, installScope, provideMath } from "./scope.ts";
import type { Order, WorkerMessage } from "./session.ts";
import { POLL, toEvaluable } from "./source.ts";

const port = self as unknown as {
  postMessage(notice: WorkerMessage): void;
  onmessage: (event: MessageEvent<Order>) => void;
};
const globals = globalThis as Record<string, unknown>;
/** Under another name, eval sees only the globals, and none of this module's own names. */
const evaluateGlobally = eval;
const MS_BETWEEN_POLLS = 50;
let stop: Int32Array = new Int32Array(1);
let opensModels = false;
let reported = 0;

/** Plainly, even over a constant or one of the runtime's own accessors. */
function bind(name: string, value: unknown): void {
  Object.defineProperty(globals, name, { value, writable: true, configurable: true });
}

function makeConstant(name: string): void {
  const value = globals[name];
  Object.defineProperty(globals, name, {
    get: () => value,
    set(): never {
      throw new TypeError(`${name} is a constant; declare it again to change it`);
    },
  });
}

/**
 * Bindings are globals. The inspector's REPL mode would keep real ones, but Deno panics when its
 * reply falls due during long work, as after an unawaited fit.
 */
async function evaluate(source: string): Promise<void> {
  const { body, names, constants } = toEvaluable(source);
  await provideMath(body);
  for (const name of names) bind(name, globals[name]);
  const entry = evaluateGlobally(`(async () => {${body}\n})`);
  const [value] = await entry() ?? [];
  constants.forEach(makeConstant);
  const settled = await value;
  if (settled === undefined) return;
  bind("_", settled);
  print(settled);
}

async function evaluateUntilStopped(source: string): Promise<void> {
  const { promise: stopped, reject } = Promise.withResolvers<never>();
  const timer = setInterval(() => {
    if (stop[0] !== 0) reject(new Cancelled());
  }, MS_BETWEEN_POLLS);
  await Promise.race([evaluate(source), stopped]).finally(() => clearInterval(timer));
}

/** The names that could follow a chain such as `model.job.` */
async function namesAfter(chain: string): Promise<string[]> {
  await provideMath(chain);
  const names = chain ? [] : ["math"];
  let value = ignoreFailure(() => evaluateGlobally(chain || "globalThis"));
  for (; value != null && value !== Object.prototype; value = Object.getPrototypeOf(value)) {
    // A list's own properties are its indices, which may be millions.
    const isList = ArrayBuffer.isView(value) || Array.isArray(value);
    if (!isList || value === Array.prototype) names.push(...Object.getOwnPropertyNames(value));
  }
  const isUseful = (name: string): boolean => /^[a-z]\w*$/i.test(name) && name !== "constructor";
  return [...new Set(names)].filter(isUseful).sort();
}

function print(value: unknown): void {
  port.postMessage({ kind: "text", text: describe(value) });
}

installScope((value) =>
  opensModels && isModel(value)
    ? port.postMessage({ kind: "model", fit: unwrapFit("show it", value) })
    : print(value)
);
globals[POLL] = (): void => {
  if (Atomics.load(stop, 0)) throw new Cancelled();
};
host.warn = (text) => port.postMessage({ kind: "text", text, isWarning: true });
host.monitor = {
  signal: {
    get aborted(): boolean {
      return Atomics.load(stop, 0) !== 0;
    },
  },
  onProgress({ stage, fraction }): void {
    if (performance.now() - reported < 2 * MS_BETWEEN_POLLS) return;
    reported = performance.now();
    port.postMessage({ kind: "progress", progress: { stage, fraction } });
  },
};
for (const name of ["log", "info", "debug", "warn", "error"] as const) {
  console[name] = (...values: unknown[]): void => {
    const text = values.length === 1 ? describe(values[0]) : format(...values.map(describe));
    port.postMessage({ kind: "text", text, isWarning: name === "warn" || name === "error" });
  };
}
for (const type of ["error", "unhandledrejection"]) {
  addEventListener(type, (event) => {
    event.preventDefault();
    const thrown = (event as ErrorEvent).error ?? (event as PromiseRejectionEvent).reason;
    host.warn(describeError(thrown));
  });
}

port.onmessage = async ({ data: order }) => {
  try {
    if (order.kind === "complete") {
      return port.postMessage({ kind: "done", names: await namesAfter(order.chain) });
    }
    if (order.kind === "columns") {
      return port.postMessage({ kind: "done", names: columnsFor(order.line, globals) });
    }
    stop = order.stop;
    host.width = order.width;
    host.look = order.look;
    opensModels = order.opensModels ?? false;
    if (order.fit) {
      bind("model", wrapModel(order.fit, order.inputs));
      bind("job", toFitJob(order.fit));
    }
    await evaluateUntilStopped(order.source);
    port.postMessage({ kind: "done" });
  } catch (error) {
    port.postMessage({
      kind: "done",
      error: error instanceof Cancelled ? "Stopped." : describeError(error),
    });
  }
};
