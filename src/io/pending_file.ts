import { InputError } from "../base/errors.ts";
import { printable } from "../base/text.ts";
import { describeFailure } from "./failure.ts";
import { temporaryName } from "./leftovers.ts";

const BUFFER_BYTES = 1 << 18;
const encoder = new TextEncoder();

/** A file being written. Nothing appears at `path` until its `Outputs` is committed. */
export interface OutputFile {
  readonly path: string;
  /** Exists from the start, for libraries that must open a file by name. */
  readonly temporaryPath: string;
  /** Appends; text as UTF-8. The caller may reuse `data` afterwards. */
  write(data: string | Uint8Array): void;
  writeAt(position: number, data: Uint8Array): void;
  /** Bytes so far, which is where the next `write` goes. */
  readonly size: number;
}

/** An output under its temporary name. */
export class PendingFile implements OutputFile {
  readonly temporaryPath: string;
  size = 0;
  #file: Deno.FsFile | undefined;
  #buffer = new Uint8Array(BUFFER_BYTES);
  #buffered = 0;
  #backup: string | undefined;

  /** `target` is the real file to replace; without one, `path` is a device or a pipe. */
  constructor(readonly path: string, readonly target: string | undefined) {
    this.temporaryPath = target === undefined
      ? this.#attempt(() => Deno.makeTempFileSync({ prefix: "climspline-" }))
      : temporaryName(target);
    this.#file = this.#attempt(() =>
      Deno.openSync(this.temporaryPath, { write: true, createNew: target !== undefined })
    );
  }

  write(data: string | Uint8Array): void {
    const bytes = typeof data === "string" ? encoder.encode(data) : data;
    if (this.#buffered + bytes.length > BUFFER_BYTES) this.#flush();
    if (bytes.length > BUFFER_BYTES) {
      this.#put(this.size, bytes);
    } else {
      this.#buffer.set(bytes, this.#buffered);
      this.#buffered += bytes.length;
    }
    this.size += bytes.length;
  }

  writeAt(position: number, data: Uint8Array): void {
    this.#flush();
    this.#put(position, data);
    this.size = Math.max(this.size, position + data.length);
  }

  /** Gets every byte to the disk, or to the device. This is the step that can run out of space. */
  finish(): void {
    this.#flush();
    this.#attempt(() => {
      const earlier = this.target === undefined ? undefined : statIfAny(this.target);
      // Network disks report a full quota only now, and an earlier result is at stake.
      if (earlier) this.#file!.syncDataSync();
      if (earlier?.mode && Deno.build.os !== "windows") {
        ignoreFailure(() => Deno.chmodSync(this.temporaryPath, earlier.mode! & 0o777));
      }
      this.#close();
      if (this.target === undefined) this.#copyToDevice();
    });
  }

  /** Takes the final name, keeping a link to the earlier file until {@link discard}. */
  publish(): void {
    const { target } = this;
    if (target === undefined) return;
    if (statIfAny(target)) {
      const backup = this.#backup = `${this.temporaryPath}.old`;
      ignoreFailure(() => Deno.linkSync(target, backup));
    }
    this.#attempt(() => Deno.renameSync(this.temporaryPath, target));
  }

  /** Undoes {@link publish}. */
  withdraw(): void {
    const { target } = this;
    if (target === undefined) return;
    ignoreFailure(() =>
      this.#backup ? Deno.renameSync(this.#backup, target) : Deno.removeSync(target)
    );
  }

  /** Removes whatever is left under a temporary name. */
  discard(): void {
    ignoreFailure(() => this.#close());
    ignoreFailure(() => Deno.removeSync(this.temporaryPath));
    if (this.#backup) ignoreFailure(() => Deno.removeSync(this.#backup!));
  }

  #flush(): void {
    if (this.#buffered === 0) return;
    this.#put(this.size - this.#buffered, this.#buffer.subarray(0, this.#buffered));
    this.#buffered = 0;
  }

  #put(position: number, bytes: Uint8Array): void {
    const file = this.#file;
    if (!file) throw new Error(`${this.path} was written to after it was closed`);
    this.#attempt(() => {
      file.seekSync(position, Deno.SeekMode.Start);
      writeAll(file, bytes);
    });
  }

  #copyToDevice(): void {
    if (this.path === "/dev/null") return;
    const standard = { "/dev/stdout": Deno.stdout, "/dev/stderr": Deno.stderr }[this.path];
    using opened = standard ? undefined : Deno.openSync(this.path, { append: true });
    using source = Deno.openSync(this.temporaryPath);
    for (let count; (count = source.readSync(this.#buffer));) {
      writeAll(standard ?? opened!, this.#buffer.subarray(0, count));
    }
  }

  #close(): void {
    const file = this.#file;
    this.#file = undefined;
    file?.close();
  }

  #attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw cannotWrite(this.path, describeFailure(error));
    }
  }
}

/** The error for a file that cannot be made. */
export function cannotWrite(path: string, reason: string): InputError {
  return new InputError(printable(`Cannot write ${path}: ${reason}`));
}

/** Undefined if there is no such file, or it cannot be reached. */
export function statIfAny(path: string): Deno.FileInfo | undefined {
  return ignoreFailure(() => Deno.statSync(path));
}

/** Undefined if the action throws. */
export function ignoreFailure<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function writeAll(sink: { writeSync(bytes: Uint8Array): number }, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) done += sink.writeSync(bytes.subarray(done));
}
