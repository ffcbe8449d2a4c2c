/** Runs one exported function at a time for the UI, which stops it through shared memory. */
import { Cancelled, InputError } from "../../src/base/errors.ts";
import type { Monitor } from "../../src/base/progress.ts";
import type { Call, Reply } from "./runner.ts";

const port = self as unknown as {
  postMessage(reply: Reply): void;
  onmessage: (event: MessageEvent<Call>) => void;
};
const MS_BETWEEN_REPORTS = 60;

function monitorOf(stop: Int32Array): Monitor {
  let last = { stage: "", time: 0 };
  return {
    signal: {
      get aborted(): boolean {
        return Atomics.load(stop, 0) !== 0;
      },
    },
    onProgress(progress): void {
      const time = performance.now();
      const { stage } = progress;
      const isNews = stage !== last.stage || progress.search;
      if (!isNews && time - last.time < MS_BETWEEN_REPORTS) return;
      last = { stage, time };
      port.postMessage({ kind: "progress", progress });
    },
  };
}

port.onmessage = async ({ data: { module, name, input, stop } }) => {
  try {
    const value = await (await import(module))[name](input, monitorOf(stop));
    port.postMessage({ kind: "done", value });
  } catch (error) {
    if (error instanceof Cancelled) return port.postMessage({ kind: "cancelled" });
    if (!(error instanceof InputError)) return port.postMessage({ kind: "failed", error });
    const { reason, file, line } = error;
    port.postMessage({ kind: "refused", reason, place: { file, line } });
  }
};
