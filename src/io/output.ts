import { accessSync, constants } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../base/errors.ts";
import { describeFailure } from "./failure.ts";
import { onInterrupt } from "./interrupts.ts";
import { leftoversIn } from "./leftovers.ts";
import {
  cannotWrite,
  ignoreFailure,
  type OutputFile,
  PendingFile,
  statIfAny,
} from "./pending_file.ts";

export type { OutputFile };

const OPEN_STREAM = /^\/(dev\/(stdout|stderr|fd\/\d+)|proc\/self\/fd\/\d+)$/;

/**
 * The files that one command writes. They appear together on `commit`, or not at all.
 *
 * Call `check` before long work and `create` after it: once a file is created, Ctrl-C is only
 * heard when the event loop turns.
 */
export class Outputs implements Disposable {
  /** Each map is from a file's identity to its name. */
  #inputs = new Map<string, string>();
  #claimed = new Map<string, string>();
  #files: PendingFile[] = [];
  #outdated: string[] = [];
  #sweptFolders = new Set<string>();
  #stopWatching: (() => void) | undefined;

  constructor(inputs: string[] = []) {
    // A command file given with "<" is an input too.
    this.protect("/dev/stdin", ...inputs);
  }

  /** Every file that has been protected or checked. */
  get files(): string[] {
    return [...this.#inputs.values(), ...this.#claimed.values()].filter((name) =>
      name !== "/dev/stdin"
    );
  }

  /** Adds files that must not be overwritten, under any name or link. */
  protect(...inputs: string[]): void {
    for (const input of inputs) {
      if (!statIfAny(input)?.isFile) continue;
      const key = identity(input);
      const output = this.#claimed.get(key);
      if (output !== undefined) throw overwrites(output, input);
      this.#inputs.set(key, input);
    }
  }

  /** Refuses an input, a name already checked, or a place that cannot be written. Writes nothing. */
  check(path: string): void {
    if (path.trim() === "") throw new InputError("Cannot write a file with no name; give one");
    if (isStream(path)) return;
    const key = identity(path);
    const input = this.#inputs.get(key);
    if (input !== undefined) throw overwrites(path, input);
    if (this.#claimed.has(key)) throw duplicate(path);
    if (key === identity("/dev/stdout")) {
      throw cannotWrite(path, "standard output is going to the same file; choose another name");
    }
    checkWritable(path);
    this.#claimed.set(key, path);
  }

  /** Starts a file under a temporary name, checking it first if that has not been done. */
  create(path: string): OutputFile {
    const target = isStream(path) ? undefined : realTarget(path);
    if (target !== undefined) {
      if (!this.#claimed.has(identity(path))) this.check(path);
      if (this.#files.some((file) => file.target === target)) throw duplicate(path);
      this.#sweep(dirname(target));
    }
    this.#stopWatching ??= onInterrupt(() => this[Symbol.dispose]());
    const file = new PendingFile(path, target);
    this.#files.push(file);
    return file;
  }

  /**
   * Removes a file that the outputs make untrue, once they are committed. An input or an output is
   * never removed. Returns false if that is already known to spare it.
   */
  removeOnCommit(path: string): boolean {
    this.#outdated.push(path);
    return !this.#isInUse(path);
  }

  /** Gives every file its final name. If any step fails, earlier files stay as they were. */
  commit(): void {
    const published: PendingFile[] = [];
    // Asked first, since a file's identity changes when it is replaced.
    const outdated = this.#outdated.filter((path) => !this.#isInUse(path));
    try {
      for (const file of this.#files) file.finish();
      for (const file of this.#files) {
        file.publish();
        published.push(file);
      }
      for (const path of outdated) removeFile(path);
    } catch (error) {
      for (const file of published) file.withdraw();
      throw error;
    } finally {
      this[Symbol.dispose]();
    }
  }

  /** Discards whatever has not been committed. */
  [Symbol.dispose](): void {
    for (const file of this.#files.splice(0)) file.discard();
    this.#outdated = [];
    this.#stopWatching?.();
    this.#stopWatching = undefined;
  }

  #isInUse(path: string): boolean {
    const key = identity(path);
    return this.#inputs.has(key) || this.#claimed.has(key);
  }

  /** Clears what killed runs left, which may be as large as what is about to be written. */
  #sweep(folder: string): void {
    if (this.#sweptFolders.has(folder)) return;
    this.#sweptFolders.add(folder);
    for (const path of ignoreFailure(() => leftoversIn(folder)) ?? []) {
      if (!this.#isInUse(path)) removeFile(path);
    }
  }
}

function removeFile(path: string): void {
  if (statIfAny(path)?.isFile) ignoreFailure(() => Deno.removeSync(path));
}

/** Devices and pipes are written to, never replaced. */
export function isStream(path: string): boolean {
  const info = statIfAny(path);
  return OPEN_STREAM.test(path) || (info !== undefined && !info.isFile && !info.isDirectory);
}

/** The same for every name of one file, whether or not it exists yet. */
function identity(path: string): string {
  const info = statIfAny(path);
  return info?.ino ? `${info.dev}:${info.ino}` : realTarget(path);
}

/** Where the bytes go once links are followed, so that a linked output stays a link. */
function realTarget(path: string, depth = 0): string {
  const folder = ignoreFailure(() => Deno.realPathSync(dirname(path))) ?? resolve(dirname(path));
  const link = depth < 40 ? ignoreFailure(() => Deno.readLinkSync(path)) : undefined;
  return link ? realTarget(resolve(folder, link), depth + 1) : join(folder, basename(path));
}

function checkWritable(path: string): void {
  const target = realTarget(path);
  if (statIfAny(target)?.isDirectory || path.endsWith("/")) {
    throw cannotWrite(path, "it is a folder; name a file");
  }
  if (!statIfAny(dirname(target))?.isDirectory) {
    throw cannotWrite(path, `there is no folder ${dirname(path)}; create it first`);
  }
  try {
    accessSync(dirname(target), constants.W_OK);
    accessSync(target, constants.W_OK);
  } catch (error) {
    if ((error as { code?: string }).code === "ENOENT") return;
    throw cannotWrite(path, describeFailure(error));
  }
}

function overwrites(output: string, input: string): InputError {
  const name = input === "/dev/stdin" ? "given as standard input" : input;
  return cannotWrite(output, `that would overwrite the input file ${name}; choose another name`);
}

function duplicate(path: string): InputError {
  return cannotWrite(path, "two outputs have this name; give each its own");
}
