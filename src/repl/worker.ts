/** Evaluates the REPL's entries, off the thread that owns the terminal. */
import { type Runtime, Session } from "node:inspector";
import { format } from "node:util";
import { host } from "../api/arguments.ts";
import { isModel, unwrapFit, wrapModel } from "../api/model.ts";
import { Cancelled } from "../errors.ts";
import { describe, describeError, installScope, provideMath } from "./scope.ts";
import type { Notice, Order } from "./session.ts";
import { POLL, toEvaluable } from "./source.ts";

const port = self as unknown as {
  postMessage(notice: Notice): void;
  onmessage: (event: MessageEvent<Order>) => void;
};
const globals = globalThis as Record<string, unknown>, inspector = new Session();
const CATCH = "$climsplineCaught", MS_BETWEEN_POLLS = 50;
let stop: Int32Array = new Int32Array(1), opensModels = false, reported = 0;

function ask<Reply>(method: string, parameters: object): Promise<Reply> {
  return new Promise((resolve, reject) =>
    inspector.post(
      method,
      parameters,
      (error, reply) => error ? reject(error) : resolve(reply as Reply),
    )
  );
}

/** The inspector describes a value; this fetches the value itself. */
async function fetchValue(
  { objectId, value, unserializableValue }: Runtime.RemoteObject,
): Promise<[unknown]> {
  if (unserializableValue) return [(0, eval)(unserializableValue)];
  if (!objectId) return [value];
  await ask("Runtime.callFunctionOn", {
    objectId,
    functionDeclaration: `function () { "use strict"; globalThis.${CATCH} = this; }`,
  });
  await ask("Runtime.releaseObject", { objectId });
  return [globals[CATCH]];
}

/** Its REPL mode gives lasting bindings, redeclaration and top-level await, and opens no port. */
async function evaluate(source: string): Promise<void> {
  const { code, hasValue } = toEvaluable(source);
  await provideMath(code);
  const { result, exceptionDetails } = await ask<Runtime.EvaluateReturnType>("Runtime.evaluate", {
    expression: code,
    replMode: true,
    awaitPromise: true,
  });
  const [value] = await fetchValue(exceptionDetails?.exception ?? result);
  if (exceptionDetails) throw value;
  const settled = hasValue ? await value : undefined;
  if (settled !== undefined) print(globals._ = settled);
}

async function evaluateUntilStopped(source: string): Promise<void> {
  const { promise: stopped, reject } = Promise.withResolvers<never>();
  const timer = setInterval(() => stop[0] && reject(new Cancelled()), MS_BETWEEN_POLLS);
  await Promise.race([evaluate(source), stopped]).finally(() => clearInterval(timer));
}

/** The names that could follow a chain such as `model.job.` */
async function namesAfter(chain: string): Promise<string[]> {
  await provideMath(chain);
  const { result, exceptionDetails } = await ask<Runtime.EvaluateReturnType>("Runtime.evaluate", {
    expression: chain || "globalThis",
    silent: true,
  });
  const names = chain
    ? []
    : ["math", ...(await ask<{ names: string[] }>("Runtime.globalLexicalScopeNames", {})).names];
  let [value] = exceptionDetails ? [] : await fetchValue(result);
  for (; value != null && value !== Object.prototype; value = Object.getPrototypeOf(value)) {
    if (!ArrayBuffer.isView(value) && !Array.isArray(value) || value === Array.prototype) {
      names.push(...Object.getOwnPropertyNames(value));
    }
  }
  return [...new Set(names)].filter((name) => /^[a-z]\w*$/i.test(name) && name !== "constructor")
    .sort();
}

function print(value: unknown): void {
  port.postMessage({ kind: "text", text: describe(value) });
}

inspector.connect();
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
    host.warn(
      describeError((event as ErrorEvent).error ?? (event as PromiseRejectionEvent).reason),
    );
  });
}

port.onmessage = async ({ data: order }) => {
  try {
    if (order.kind === "complete") {
      return port.postMessage({ kind: "done", names: await namesAfter(order.chain) });
    }
    [stop, host.width, host.look, opensModels] = [
      order.stop,
      order.width,
      order.look,
      order.opensModels ?? false,
    ];
    if (order.fit) {
      Object.assign(globals, { model: wrapModel(order.fit, order.inputs), job: order.fit.job });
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
