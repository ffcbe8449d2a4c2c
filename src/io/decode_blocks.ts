/** Decodes a text file of any length into blocks of whole lines. */
import { InputError } from "../base/errors.ts";
import type { Notice } from "../base/notice.ts";
import { CHUNK_BYTES, joinChunks } from "./chunks.ts";
import { declaredEncoding, decodeAs, type DecodeOptions } from "./decode.ts";
import { doubtsOf, guessEncoding } from "./encoding.ts";

const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const LONGEST_LINE = 64e6;

/** Where the last whole line ends, or 0. A return may yet be followed by its line feed. */
function endOfLines(bytes: Uint8Array, encoding = ""): number {
  const size = encoding.startsWith("utf-16") ? 2 : 1;
  const low = encoding === "utf-16be" ? 1 : 0;
  const unitAt = (at: number): number =>
    size === 1 ? bytes[at] : bytes[at + low] | bytes[at + 1 - low] << 8;
  const last = bytes.length - bytes.length % size - size;
  for (let at = last; at >= 0; at -= size) {
    const isBareReturn = unitAt(at) === RETURN && at < last && unitAt(at + size) !== RETURN;
    if (unitAt(at) === LINE_FEED || isBareReturn) return at + size;
  }
  return 0;
}

/** Takes a file's bytes in order. Its text has "\n" line ends. */
export class BlockDecoder {
  /** Any doubt about a guessed encoding. It is complete only after `finish`. */
  readonly notices: Notice[] = [];
  #waiting: Uint8Array[] = [];
  #size = 0;
  #blocks = 0;
  /** Undefined for as long as the file could be UTF-8. */
  #encoding: string | undefined;

  constructor(readonly file: string, readonly options: DecodeOptions = {}) {}

  /** A block, once enough has come. */
  push(chunk: Uint8Array): string[] {
    this.#waiting.push(chunk);
    this.#size += chunk.length;
    if (this.#size < CHUNK_BYTES) return [];
    const bytes = this.#take();
    const end = endOfLines(bytes, this.#encoding);
    this.#waiting = [bytes.subarray(end)];
    if (bytes.length - end > LONGEST_LINE) {
      throw new InputError("Cannot read it as a table: it has no line ends; check the file", this);
    }
    // Counting from nothing again keeps a very long line from being joined at every chunk.
    this.#size = 0;
    return end > 0 ? [this.#decode(bytes.subarray(0, end))] : [];
  }

  /** The last block. */
  finish(): string {
    const text = this.#decode(this.#take());
    return text === "" || text.endsWith("\n") ? text : `${text}\n`;
  }

  #take(): Uint8Array {
    const bytes = joinChunks(this.#waiting);
    if (this.#blocks === 0) this.#encoding = declaredEncoding(bytes, this.file, this.options);
    return bytes;
  }

  #decode(bytes: Uint8Array): string {
    const encoding = this.#encoding ?? guessEncoding(bytes);
    if (!this.#encoding) this.notices.push(...doubtsOf(bytes, encoding, this.file));
    if (encoding !== "utf-8") this.#encoding = encoding;
    const isFirst = this.#blocks++ === 0;
    return decodeAs(bytes, encoding, this.file, isFirst);
  }
}
