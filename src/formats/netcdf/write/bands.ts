/** Cuts the rows of a series, which come in any order, into chunks of one step each. */
import type { Geometry } from "../../../geo/raster.ts";
import { ChunkQueue, type Destination } from "./queue.ts";

/** Small enough that reading one place's history does not inflate much of the rest. */
const CELLS_A_CHUNK = 2 ** 16;

/** A band of which only some rows have come. */
interface Unfinished {
  to: Destination;
  step: number;
  top: number;
  cells: Float32Array;
  missingRows: number;
}

/** Chunks are as high as a band, so that a whole band need not wait in memory for another. */
export class BandCutter {
  readonly chunkRows: number;
  readonly chunkColumns: number;
  #queue: ChunkQueue;
  #unfinished = new Map<string, Unfinished>();

  constructor(readonly geometry: Geometry, rowsPerBand: number) {
    this.chunkRows = Math.min(rowsPerBand, geometry.rows);
    const across = Math.ceil(this.chunkRows * geometry.columns / CELLS_A_CHUNK);
    this.chunkColumns = Math.ceil(geometry.columns / across);
    this.#queue = new ChunkQueue(this.chunkRows * this.chunkColumns);
  }

  /** Takes whole rows, each of them once. */
  add(to: Destination, step: number, firstRow: number, cells: Float64Array): void {
    const { columns, rows } = this.geometry;
    const end = firstRow + cells.length / columns;
    for (let top = firstRow - firstRow % this.chunkRows; top < end; top += this.chunkRows) {
      const height = Math.min(this.chunkRows, rows - top);
      const from = Math.max(top, firstRow);
      const count = Math.min(top + height, end) - from;
      const part = cells.subarray((from - firstRow) * columns, (from - firstRow + count) * columns);
      if (count === height) {
        this.#send(to, step, top, part);
        continue;
      }
      const key = `${to.name} ${step} ${top}`;
      const band = this.#unfinished.get(key) ??
        { to, step, top, cells: new Float32Array(height * columns).fill(NaN), missingRows: height };
      band.cells.set(part, (from - top) * columns);
      band.missingRows -= count;
      this.#unfinished.set(key, band);
      if (band.missingRows > 0) continue;
      this.#unfinished.delete(key);
      this.#send(to, step, top, band.cells);
    }
  }

  /** Rows that never came have no data. */
  finish(): void {
    for (const { to, step, top, cells } of this.#unfinished.values()) {
      this.#send(to, step, top, cells);
    }
    this.#unfinished.clear();
    this.#queue.finish();
  }

  /** Copies into `chunk` the part of a band that starts at column `left`. */
  cut(band: Float32Array | Float64Array, left: number, chunk: Float32Array | Float64Array): void {
    const { columns } = this.geometry;
    const width = Math.min(this.chunkColumns, columns - left);
    let at = 0;
    for (let from = left; from < band.length; from += columns) {
      chunk.set(band.subarray(from, from + width), at);
      // A chunk that overhangs the grid is still stored whole.
      chunk.fill(NaN, at + width, at + this.chunkColumns);
      at += this.chunkColumns;
    }
    chunk.fill(NaN, at);
  }

  #send(to: Destination, step: number, top: number, band: Float32Array | Float64Array): void {
    for (let left = 0; left < this.geometry.columns; left += this.chunkColumns) {
      this.cut(band, left, this.#queue.next(to, [step, top, left]));
    }
  }
}
