/** A progress bar on standard error, when that is a terminal. */
import { describeStage, type Monitor, type Progress } from "../base/progress.ts";
import { printable } from "../base/text.ts";

/** Work shorter than this shows nothing. */
const QUIET_MS = 300;
const FRAME_MS = 100;
const BAR_WIDTH = 24;
/** A longer line would wrap on an 80-column terminal, and could not be drawn over. */
const LINE_WIDTH = 79;

/** A monitor that draws. */
export interface ProgressBar extends Monitor {
  /** Takes the bar off the screen until it next moves, to make way for other text. */
  clear(): void;
}

/** Writes over the current line. */
function show(text: string): void {
  Deno.stderr.writeSync(new TextEncoder().encode(`\r${text}\x1b[K`));
}

function progressBar(): ProgressBar & Disposable {
  let due = performance.now() + QUIET_MS;
  let shown = false;
  const onProgress = (progress: Progress): void => {
    const { fraction } = progress;
    if (performance.now() < due) return;
    due = performance.now() + FRAME_MS;
    shown = true;
    const bar = "#".repeat(Math.round(BAR_WIDTH * Math.min(1, fraction))).padEnd(BAR_WIDTH, "-");
    const percent = String(Math.round(100 * fraction)).padStart(3);
    const line = `[${bar}] ${percent}% ${printable(describeStage(progress))}`;
    show(line.slice(0, LINE_WIDTH));
  };
  const clear = (): void => {
    if (shown) show("");
    shown = false;
  };
  return {
    clear,
    onProgress: Deno.stderr.isTerminal() ? onProgress : undefined,
    [Symbol.dispose]: clear,
  };
}

/** Does some work under a progress bar, which is gone by the time it returns. */
export async function withProgress<T>(work: (bar: ProgressBar) => T | Promise<T>): Promise<T> {
  using monitor = progressBar();
  return await work(monitor);
}
