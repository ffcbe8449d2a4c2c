/** Files that are read at any position: inputs, and scratch space. */
import { InputError } from "../../../base/errors.ts";
import { describeFailure } from "../../../io/failure.ts";
import { openFile, readFully } from "./cells.ts";

/** An open file. `path` names it in messages, and `storedAt` is where its bytes are. */
export class ByteFile implements Disposable {
  readonly #file: Deno.FsFile;
  #isOpen = true;
  size: number;

  constructor(readonly path: string, readonly storedAt = path, file = openFile(storedAt)) {
    this.#file = file;
    this.size = file.statSync().size;
  }

  /** The name from which those of headers and other files beside it are made. */
  get plainPath(): string {
    return this.path.replace(/\.gz$/i, "");
  }

  /** Fills `bytes` from `position`, as far as the file goes, and returns the filled part. */
  readInto(position: number, bytes: Uint8Array): Uint8Array {
    this.#file.seekSync(position, Deno.SeekMode.Start);
    return readFully(this.#file, bytes);
  }

  /** Fills all of `bytes` from `position`, or refuses. */
  fill(position: number, bytes: Uint8Array): Uint8Array {
    return this.readInto(position, bytes).length === bytes.length ? bytes : this.#refuse();
  }

  /** Exactly these bytes, or a refusal. Counts from a damaged header never reach the allocator. */
  read(position: number, length: number): Uint8Array {
    const isWithin = position >= 0 && length >= 0 && position + length <= this.size;
    return isWithin ? this.fill(position, new Uint8Array(length)) : this.#refuse();
  }

  /**
   * Every format calls this once its header is read, with the most bytes that such a file can have.
   * It matters only to a file that is still being unpacked: see gzip.ts.
   */
  expectAtMost(_bytes: () => number): void {}

  #refuse(): never {
    throw new InputError("Cannot read it: it is cut short or damaged; copy it again", {
      file: this.path,
    });
  }

  /** Up to `length` bytes from the start, a character each. */
  start(length: number): string {
    return String.fromCharCode(...this.readInto(0, new Uint8Array(length)));
  }

  [Symbol.dispose](): void {
    if (this.#isOpen) this.#file.close();
    this.#isOpen = false;
  }
}

/** The refusal when a temporary file for `file` cannot be made or written. */
export function noRoom(error: unknown, file: string): InputError {
  return new InputError(
    `Cannot keep a temporary copy of it: ${describeFailure(error)}. TMPDIR chooses the folder`,
    { file },
  );
}

/** Makes an empty temporary file, for what is decoded from `source`. */
export function temporaryName(source: string): string {
  try {
    return Deno.makeTempFileSync({ prefix: "climspline-" });
  } catch (error) {
    throw noRoom(error, source);
  }
}

/** Room on disk for what was decoded from `source`. It has no name, so none is ever left behind. */
export class ScratchFile extends ByteFile {
  readonly #file: Deno.FsFile;

  constructor(source: string) {
    const name = temporaryName(source);
    const file = Deno.openSync(name, { read: true, write: true });
    Deno.removeSync(name);
    super(source, name, file);
    this.#file = file;
  }

  /** Adds values at the end, and returns where they start. */
  append(values: ArrayBufferView): number {
    const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
    const position = this.size;
    try {
      this.#file.seekSync(position, Deno.SeekMode.Start);
      for (let done = 0; done < bytes.length;) done += this.#file.writeSync(bytes.subarray(done));
    } catch (error) {
      throw noRoom(error, this.path);
    }
    this.size += bytes.length;
    return position;
  }
}
