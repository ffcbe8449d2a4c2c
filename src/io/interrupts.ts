/**
 * Runs clean-ups when the process is stopped. A listener only runs when the event loop turns, so
 * it would make long synchronous work deaf to Ctrl-C: listen only while there is something to undo.
 */

const SIGNAL_NUMBERS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 } as const;
/** A shell's exit status for a killed process is this plus the signal's number. */
const KILLED_BY_SIGNAL = 128;

const cleanUps = new Set<() => void>();
let listeners: [Deno.Signal, () => void][] = [];
let ignored: number | undefined;

/** Calls `cleanUp` if the process ends or is interrupted. Returns a function that cancels this. */
export function onInterrupt(cleanUp: () => void): () => void {
  if (cleanUps.size === 0) listen();
  cleanUps.add(cleanUp);
  return () => {
    const wasWaiting = cleanUps.delete(cleanUp);
    if (wasWaiting && cleanUps.size === 0) stopListening();
  };
}

/**
 * Lets a job started with nohup outlive its connection. Deno otherwise installs a handler of its
 * own soon after it starts, and dies on the hang-up. Call this first.
 */
export function honourNohup(): void {
  if (ignored !== undefined) return;
  ignored = ignoredSignals();
  if (isIgnored(SIGNAL_NUMBERS.SIGHUP) && Deno.build.os !== "windows") {
    Deno.addSignalListener("SIGHUP", ignore);
  }
}

function bitOf(signalNumber: number): number {
  return 1 << (signalNumber - 1);
}

function isIgnored(signalNumber: number): boolean {
  return (ignored! & bitOf(signalNumber)) !== 0;
}

function ignore(): void {}

function runCleanUps(): void {
  for (const cleanUp of [...cleanUps]) cleanUp();
}

function listen(): void {
  addEventListener("unload", runCleanUps);
  honourNohup();
  for (const [signal, number] of Object.entries(SIGNAL_NUMBERS)) {
    if (isIgnored(number)) continue;
    addListener(signal as Deno.Signal, () => {
      runCleanUps();
      Deno.exit(KILLED_BY_SIGNAL + number);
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
    // With no /proc, nohup is recognised by its work: it leaves no terminal on either output.
    const hasTerminal = Deno.stdout.isTerminal() || Deno.stderr.isTerminal();
    return hasTerminal ? 0 : bitOf(SIGNAL_NUMBERS.SIGHUP);
  }
}
