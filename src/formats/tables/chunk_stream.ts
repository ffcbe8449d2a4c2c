/** Bytes that come in chunks, and are taken in other sizes. */
import { InputError } from "../../base/errors.ts";
import { CHUNK_BYTES, joinChunks } from "../../io/chunks.ts";

/** A file's bytes, in order. */
export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** The refusal of a damaged "gzip file", "tar file" or "zip file". */
export function damaged(kind: string, file: string, found = "it is damaged or cut short"): Error {
  return new InputError(`Cannot unpack the ${kind}: ${found}; copy it again`, { file });
}

/** Chunks that can be taken in any sizes. */
export class ChunkStream {
  readonly #source: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;
  #waiting: Uint8Array = new Uint8Array();
  #failure: unknown;
  /** Whether any bytes have been taken. */
  isBegun = false;

  constructor(chunks: Chunks) {
    this.#source = Symbol.asyncIterator in chunks
      ? chunks[Symbol.asyncIterator]()
      : chunks[Symbol.iterator]();
  }

  /** A generator that has thrown then seems to have ended well, so its failure is kept. */
  async #next(): Promise<IteratorResult<Uint8Array>> {
    if (this.#failure) throw this.#failure;
    try {
      return await this.#source.next();
    } catch (error) {
      this.#failure = error;
      throw error;
    }
  }

  /** The next bytes, which stay to be taken. There are fewer only at the end. */
  async peek(count: number): Promise<Uint8Array> {
    const chunks = this.#waiting.length > 0 ? [this.#waiting] : [];
    for (let size = this.#waiting.length; size < count;) {
      const { done, value } = await this.#next();
      if (done) break;
      chunks.push(value);
      size += value.length;
    }
    this.#waiting = joinChunks(chunks);
    return this.#waiting.subarray(0, count);
  }

  async take(count: number): Promise<Uint8Array> {
    this.isBegun = true;
    const bytes = await this.peek(count);
    this.#waiting = this.#waiting.subarray(bytes.length);
    return bytes;
  }

  /** Every chunk but the last is full. */
  async *rest(): AsyncGenerator<Uint8Array> {
    while ((await this.peek(1)).length > 0) yield await this.take(CHUNK_BYTES);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#source.return?.();
  }
}
