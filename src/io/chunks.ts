/** A file or a pipe, a piece at a time. */
import { InputError } from "../base/errors.ts";
import { printable } from "../base/text.ts";
import { describeFailure } from "./failure.ts";

/** Small enough to stay in the processor's cache while it is parsed. */
export const CHUNK_BYTES = 2 ** 20;

/** Takes a step in reading a file, and puts the system's refusal into plain words. */
export function whileReading<T>(path: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw new InputError(`Cannot read ${printable(path)}: ${describeFailure(error)}`);
  }
}

/** In bytes; 0 for a pipe. Refuses a device, which may never end. */
export function sizeOf(path: string): number {
  return whileReading(path, () => {
    const { size, isCharDevice } = Deno.statSync(path);
    if (isCharDevice && !/^\/dev\/(stdin|null|tty)$/.test(path)) throw new Error("it is a device");
    return size;
  });
}

/** Every chunk but the last is full, and each is the caller's to keep. */
export function* readChunks(path: string): Generator<Uint8Array> {
  const size = Math.min(CHUNK_BYTES, (sizeOf(path) || CHUNK_BYTES) + 1);
  using file = whileReading(path, () => Deno.openSync(path));
  for (let filled = size; filled === size;) {
    const chunk = new Uint8Array(size);
    for (filled = 0; filled < size;) {
      const count = whileReading(path, () => file.readSync(chunk.subarray(filled)));
      if (count === null) break;
      filled += count;
    }
    if (filled > 0) yield chunk.subarray(0, filled);
  }
}

/** The chunks end to end. */
export function joinChunks(chunks: Uint8Array[]): Uint8Array {
  if (chunks.length === 1) return chunks[0];
  const whole = new Uint8Array(chunks.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}
