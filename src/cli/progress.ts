/** A progress bar on standard error, when that is a terminal. */
import type { Monitor, Progress } from "../base/progress.ts";
import { printable } from "../base/text.ts";

/** Work shorter than this shows nothing. */
const QUIET_MS = 300;
const FRAME_MS = 100;
const BAR_WIDTH = 24;

function progressBar(): Monitor & Disposable {
  const show = (text: string): void =>
    void Deno.stderr.writeSync(new TextEncoder().encode(`\r${text}\x1b[K`));
  let due = performance.now() + QUIET_MS;
  let shown = false;
  const onProgress = ({ stage, fraction }: Progress): void => {
    if (performance.now() < due) return;
    due = performance.now() + FRAME_MS;
    shown = true;
    const bar = "#".repeat(Math.round(BAR_WIDTH * Math.min(1, fraction))).padEnd(BAR_WIDTH, "-");
    show(
      `[${bar}] ${String(Math.round(100 * fraction)).padStart(3)}% ${printable(stage)}`.slice(
        0,
        79,
      ),
    );
  };
  return {
    onProgress: Deno.stderr.isTerminal() ? onProgress : undefined,
    [Symbol.dispose]: (): void => shown ? show("") : undefined,
  };
}

/** Does some work under a progress bar, which is gone by the time it returns. */
export async function withProgress<T>(work: (monitor: Monitor) => T | Promise<T>): Promise<T> {
  using monitor = progressBar();
  return await work(monitor);
}
