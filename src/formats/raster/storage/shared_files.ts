/** Keeps one open copy of a file for all the readers of its bands. */
import { resolve } from "node:path";
import type { Dataset } from "../read/stack.ts";

/** Opens a file, and leaves with `closing` all that must be closed. */
export type Opener = (closing: DisposableStack) => Promise<Dataset>;

interface Shared {
  key: string;
  dataset: Promise<Dataset>;
  closing: DisposableStack;
  users: number;
  /** The files that have been read, and their state then. */
  stamps: Map<string, string>;
  /** False for a file so new that another change might leave its time as it is. */
  isSettled: boolean;
}

/** The coarsest clock of a common file system. */
const SETTLING_MS = 2000;
/** The last file to be closed stays open this long, for bands that are read one after another. */
const LINGERING_MS = 1000;

const shared = new Map<string, Shared>();
let idle: { entry: Shared; timer: ReturnType<typeof setTimeout> } | undefined;

function statOf(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch {
    return undefined;
  }
}

function stampOf(path: string): string {
  const info = statOf(path);
  return info ? [info.ino, info.size, info.mtime?.getTime(), info.ctime?.getTime()].join() : "";
}

function watch(entry: Shared, paths: string[]): void {
  for (const path of paths.filter((each) => !entry.stamps.has(each))) {
    entry.stamps.set(path, stampOf(path));
    const changed = statOf(path)?.mtime?.getTime() ?? 0;
    if (Math.abs(Date.now() - changed) < SETTLING_MS) entry.isSettled = false;
  }
}

function close(entry: Shared): void {
  if (shared.get(entry.key) === entry) shared.delete(entry.key);
  entry.closing.dispose();
}

function endIdling(keep?: Shared): void {
  if (!idle) return;
  clearTimeout(idle.timer);
  if (idle.entry !== keep) close(idle.entry);
  idle = undefined;
}

function release(entry: Shared): void {
  entry.users--;
  if (entry.users > 0) return;
  if (!entry.isSettled) return close(entry);
  endIdling();
  idle = { entry, timer: setTimeout(endIdling, LINGERING_MS) };
  Deno.unrefTimer(idle.timer);
}

/** One reader's hold on an open file. */
export interface Lease {
  dataset: Dataset;
  /** Names more files on which the dataset depends, so that a change to one is noticed. */
  watch(paths: string[]): void;
  /** May be called more than once. */
  release(): void;
}

/** Opens `path` as `kind`, unless it is open already and has not changed. */
export async function lease(path: string, kind: string, open: Opener): Promise<Lease> {
  const key = [kind, path, resolve(path)].join("\0");
  const known = shared.get(key);
  const isCurrent = known && [...known.stamps].every(([file, stamp]) => stampOf(file) === stamp);
  if (known && idle?.entry === known) endIdling(isCurrent ? known : undefined);
  const entry = isCurrent ? known : start(key, open);
  watch(entry, [path]);
  entry.users++;
  let isHeld = true;
  const letGo = (): void => {
    if (isHeld) release(entry);
    isHeld = false;
  };
  try {
    return { dataset: await entry.dataset, watch: (paths) => watch(entry, paths), release: letGo };
  } catch (error) {
    entry.isSettled = false;
    letGo();
    throw error;
  }
}

function start(key: string, open: Opener): Shared {
  const closing = new DisposableStack();
  const dataset = open(closing);
  const entry = { key, dataset, closing, users: 0, stamps: new Map(), isSettled: true };
  shared.set(key, entry);
  return entry;
}
