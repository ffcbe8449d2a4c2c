/** Gathers chunks of float32, and compresses them a batch at a time on the engine's threads. */
import { heap } from "../../../linalg/heap.ts";
import { Arena } from "../../../linalg/matrix.ts";
import { defineTask, parallel } from "../../../linalg/pool.ts";
import { threadCount } from "../../../linalg/threads.ts";
import type { ChunkIndex } from "../hdf5/chunk_index.ts";
import { packChunk, packedLimit, roundCells, type Rounding } from "./packing.ts";

/** One variable's chunks. */
export interface Destination {
  name: string;
  chunks: ChunkIndex;
  rounding: Rounding;
  /** How many values so far will read as no data, being equal to its mark. */
  mistaken: number;
}

/** Addresses are in bytes of the shared heap. */
interface Batch {
  chunkCells: number;
  roundings: Rounding[];
  cellsAt: number;
  resultsAt: number;
  resultBytes: number;
}

/** A result starts with two words: its length, and its count of mistaken values. */
const RESULT_HEAD_BYTES = 8;
const UNFINISHED = -1;
/** Enough that threads seldom wait for the last chunk of a batch. */
const CELLS_A_THREAD = 2 ** 20;
const MOST_CELLS = 2 ** 24;
const MOST_CHUNKS = 1024;
/** The arithmetic that takes as long as packing a cell. */
const FLOPS_A_CELL = 300;

function resultOf(batch: Batch, chunk: number): { head: Int32Array; body: Uint8Array } {
  const at = batch.resultsAt + chunk * batch.resultBytes;
  return {
    head: new Int32Array(heap.buffer, at, 2),
    body: new Uint8Array(
      heap.buffer,
      at + RESULT_HEAD_BYTES,
      batch.resultBytes - RESULT_HEAD_BYTES,
    ),
  };
}

const packing = defineTask(import.meta.url, function pack(batch: Batch, chunk: number): void {
  const { chunkCells, cellsAt, roundings } = batch;
  const cells = new Float32Array(heap.buffer, cellsAt + 4 * chunk * chunkCells, chunkCells);
  const { head, body } = resultOf(batch, chunk);
  const { values, mistaken } = roundCells(cells, roundings[chunk]);
  let length = 0;
  for (const part of values > 0 ? packChunk(cells) : []) {
    body.set(part, length);
    length += part.length;
  }
  head[1] = mistaken;
  Atomics.store(head, 0, length);
});

/** Chunks reach the file in the order in which they came, however many threads there are. */
export class ChunkQueue {
  #waiting: { to: Destination; corner: number[] }[] = [];
  #capacity: number;
  /** Outside the shared heap, where a writer that is abandoned would keep its room for ever. */
  #cells: Float32Array | undefined;

  constructor(readonly chunkCells: number) {
    const cells = Math.min(MOST_CELLS, CELLS_A_THREAD * threadCount());
    this.#capacity = Math.min(MOST_CHUNKS, Math.ceil(cells / chunkCells));
  }

  /** Room for a chunk, to be filled at once, with NaN for no data. */
  next(to: Destination, corner: number[]): Float32Array {
    if (this.#waiting.length === this.#capacity) this.#flush();
    this.#cells ??= new Float32Array(this.#capacity * this.chunkCells);
    const start = this.#waiting.length * this.chunkCells;
    this.#waiting.push({ to, corner });
    return this.#cells.subarray(start, start + this.chunkCells);
  }

  /** Writes what is waiting, and gives up the memory. */
  finish(): void {
    if (this.#waiting.length > 0) this.#flush();
    this.#cells = undefined;
  }

  #flush(): void {
    const waiting = this.#waiting.splice(0);
    const cells = this.#cells!.subarray(0, waiting.length * this.chunkCells);
    const resultDoubles = Math.ceil((RESULT_HEAD_BYTES + packedLimit(4 * this.chunkCells)) / 8);
    using arena = new Arena();
    const batch: Batch = {
      chunkCells: this.chunkCells,
      roundings: waiting.map(({ to }) => to.rounding),
      cellsAt: 8 * arena.matrix(Math.ceil(cells.length / 2), 1).at,
      resultsAt: 8 * arena.matrix(resultDoubles, waiting.length).at,
      resultBytes: 8 * resultDoubles,
    };
    new Float32Array(heap.buffer, batch.cellsAt, cells.length).set(cells);
    const results = waiting.map((_, chunk) => resultOf(batch, chunk));
    for (const { head } of results) head[0] = UNFINISHED;
    let written = 0;
    const writeFinished = (): void => {
      for (; written < waiting.length; written++) {
        const { head, body } = results[written];
        const length = Atomics.load(head, 0);
        if (length === UNFINISHED) return;
        const { to, corner } = waiting[written];
        if (length > 0) to.chunks.add(corner, body.subarray(0, length));
        to.mistaken += head[1];
      }
    };
    const flops = FLOPS_A_CELL * cells.length;
    parallel(packing, batch, { pieces: waiting.length, flops, onPiece: writeFinished });
    writeFinished();
  }
}
