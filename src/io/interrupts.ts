/**
 * Runs clean-ups when the process is stopped. A listener only runs when the event loop turns, so
 * it would make long synchronous work deaf to Ctrl-C: listen only while there is something to undo.
 */

const SIGNAL_NUMBERS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 } as const;

const cleanUps = new Set<() => void>();
let listeners: [Deno.Signal, () => void][] = [];
let ignored: number | undefined;

/** Calls `cleanUp` if the process ends or is interrupted. Returns a function that cancels this. */
export function onInterrupt(cleanUp: () => void): () => void {
  if (cleanUps.size === 0) listen();
  cleanUps.add(cleanUp);
  return () => {
    if (cleanUps.delete(cleanUp) && cleanUps.size === 0) stopListening();
  };
}

/**
 * Lets a job started with nohup outlive its connection. Deno otherwise installs a handler of its
 * own soon after it starts, and dies on the hang-up. Call this first.
 */
export function honourNohup(): void {
  if (ignored !== undefined) return;
  ignored = ignoredSignals();
  if (ignored & 1 && Deno.build.os !== "windows") Deno.addSignalListener("SIGHUP", ignore);
}

function ignore(): void {}

function runCleanUps(): void {
  for (const cleanUp of [...cleanUps]) cleanUp();
}

function listen(): void {
  addEventListener("unload", runCleanUps);
  honourNohup();
  for (const [signal, number] of Object.entries(SIGNAL_NUMBERS)) {
    if (ignored! & (1 << (number - 1))) continue;
    addListener(signal as Deno.Signal, () => {
      runCleanUps();
      Deno.exit(128 + number);
    });
  }
  // With a listener, passing a file size limit fails the write instead of killing the process. It
  // stays for good, as Deno may act on the signal only after the failure has been cleaned up.
  if (Deno.build.os !== "windows") Deno.addSignalListener("SIGXFSZ", ignore);
}

function addListener(signal: Deno.Signal, listener: () => void): void {
  try {
    Deno.addSignalListener(signal, listener);
    listeners.push([signal, listener]);
  } catch {
    // Windows has few signals.
  }
}

function stopListening(): void {
  removeEventListener("unload", runCleanUps);
  for (const [signal, listener] of listeners) Deno.removeSignalListener(signal, listener);
  listeners = [];
}

/** A bit for each signal that the parent process told us to ignore. */
function ignoredSignals(): number {
  try {
    const status = Deno.readTextFileSync("/proc/self/status");
    return parseInt(/^SigIgn:\s*\w*(\w{4})$/m.exec(status)![1], 16);
  } catch {
    return Deno.stdout.isTerminal() || Deno.stderr.isTerminal() ? 0 : 1;
  }
}
