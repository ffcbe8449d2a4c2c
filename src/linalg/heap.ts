/**
 * The memory that the kernels and all threads share, and the kernels themselves.
 *
 * It is reserved whole at the start, which costs nothing until a page is touched, so one view
 * stays valid for ever. Addresses count doubles.
 */
import { InputError } from "../base/errors.ts";

/** The exports of kernels/*.as, which documents each. */
export interface Kernels {
  productScratch(): number;
  product(...args: (number | boolean)[]): void;
  dot(n: number, x: number, y: number): number;
  addScaled(n: number, alpha: number, x: number, y: number): void;
  scale(n: number, alpha: number, x: number, y: number): void;
  times(n: number, x: number, y: number, z: number): void;
  addTimes(n: number, alpha: number, x: number, y: number, z: number): void;
  scatter(n: number, x: number, places: number, y: number): void;
  addCombination(...args: number[]): void;
  makeReflector(n: number, x: number): number;
  reflectColumns(m: number, n: number, v: number, a: number, stride: number): void;
  sweepStep(...args: number[]): void;
  sweepStrip(length: number, width: number, v: number, strip: number): void;
  sweepRow(length: number, width: number, v: number, row: number): void;
  radial(...args: number[]): void;
  poleSums(...args: number[]): void;
  rootProduct(n: number, others: number, origins: number, offsets: number, pole: number): number;
  solveSmall(n: number, diagonal: number, links: number, vectors: number): void;
  secularVector(...args: number[]): void;
}

/** What a worker needs to join in. */
export interface SharedHeap {
  memory: WebAssembly.Memory;
  module: WebAssembly.Module;
  /** The first free address, and the end of the free space. */
  bounds: Int32Array;
}

/** All that 32-bit WebAssembly can address. */
const MOST_PAGES = 65536;
/** 64 MB: with less there is no point in trying. */
const FEWEST_PAGES = 1024;
const CACHE_LINE = 8;

function reserve(pages: number): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
  } catch (error) {
    if (pages > FEWEST_PAGES) return reserve(pages / 2);
    throw new InputError(
      `Cannot reserve working memory (${(error as Error).message}). ` +
        "If `ulimit -v` is set, lift it: the address space is reserved, not used.",
    );
  }
}

function create(): SharedHeap {
  const memory = reserve(MOST_PAGES);
  const bounds = new Int32Array(new SharedArrayBuffer(8));
  // The spare line at the end lets a kernel read a pair that starts at the last double.
  bounds.set([CACHE_LINE, memory.buffer.byteLength / 8 - CACHE_LINE]);
  const bytes = Deno.readFileSync(new URL("./kernels.wasm", import.meta.url));
  return { memory, bounds, module: new WebAssembly.Module(bytes) };
}

const inherited = (globalThis as { climsplineHeap?: SharedHeap }).climsplineHeap;

/** Whether this thread was started by the pool, and so borrows another's heap. */
export const isPoolWorker: boolean = inherited !== undefined;
/** This thread's own heap, or its owner's. */
export const shared: SharedHeap = inherited ?? create();
/** The whole heap, as doubles. A matrix's `at` is an index into it. */
export const heap: Float64Array = new Float64Array(shared.memory.buffer);
/** This thread's instance of the kernels. */
export const kernels = new WebAssembly.Instance(shared.module, { env: { memory: shared.memory } })
  .exports as unknown as Kernels;

/** This thread's free blocks, in order of address. */
const free: { at: number; size: number }[] = [];

function rounded(size: number): number {
  return Math.max(1, Math.ceil(size / CACHE_LINE)) * CACHE_LINE;
}

/** Workers take from the top and the owner from the bottom, so that its large blocks can merge. */
function extend(size: number): void {
  const { bounds } = shared;
  const last = free.at(-1);
  if (!isPoolWorker && last && last.at + last.size === Atomics.load(bounds, 0)) size -= last.size;
  const room = (): number => Atomics.load(bounds, 1) - Atomics.load(bounds, 0);
  if (size <= room()) {
    const at = isPoolWorker ? Atomics.sub(bounds, 1, size) - size : Atomics.add(bounds, 0, size);
    if (room() >= 0) return release(at, size);
  }
  throw new InputError(
    `Cannot go on: the ${(heap.byteLength / 2 ** 30).toFixed(1)} GB of working memory is full. ` +
      "Use fewer knots, or fewer threads.",
  );
}

/** The address of `size` doubles, not cleared. */
export function allocate(size: number): number {
  size = rounded(size);
  const index = free.findIndex((block) => block.size >= size);
  if (index < 0) {
    extend(size);
    return allocate(size);
  }
  const block = free[index];
  const { at } = block;
  block.at += size;
  block.size -= size;
  if (block.size === 0) free.splice(index, 1);
  return at;
}

/** Frees what {@link allocate} gave, and joins it to its free neighbours. */
export function release(at: number, size: number): void {
  let index = free.findIndex((block) => block.at > at);
  if (index < 0) index = free.length;
  free.splice(index, 0, { at, size: rounded(size) });
  for (const i of [index, index - 1]) {
    if (free[i] && free[i + 1] && free[i].at + free[i].size === free[i + 1].at) {
      const [next] = free.splice(i + 1, 1);
      free[i].size += next.size;
    }
  }
}
