/**
 * Windows of a raster that is stored in compressed blocks. Decoded blocks are kept in one cache for
 * all rasters. It stays small while reading moves on, and grows when blocks are wanted again; once
 * it is full, such blocks go to a temporary file, so that they are not decoded over and over.
 */
import { InputError } from "../../../base/errors.ts";
import type { Window } from "../../../geo/raster.ts";
import { ScratchFile } from "./byte_file.ts";
import { type Cells, cellsLike } from "./cells.ts";

/** Decoded cells, a band after a band and a row after a row. */
export interface DecodedBlock {
  cells: Cells;
  columns: number;
  rows: number;
}

/** The size of a whole block. Those at the far edges may be smaller. */
export interface BlockShape {
  bands: number;
  rows: number;
  columns: number;
}

/** Decodes the block that starts at this band, row and column. A number fills all of it. */
export type Decode = (
  band: number,
  row: number,
  column: number,
) => DecodedBlock | number | Promise<DecodedBlock | number>;

/** A block is decoded whole, so its cells are limited. */
export const MOST_CELLS_A_BLOCK = 4e8;

/** Bytes that the cache may hold at first and at most, and that one raster may put on disk. */
export const cacheLimits = { least: 16e6, most: 256e6, onDisk: 8e9 };

/** What a block costs beyond its cells. */
const OVERHEAD_BYTES = 300;

interface Held extends DecodedBlock {
  home: Map<string, Held>;
  key: string;
}

/** `cells` is empty, and only shows their type. */
interface Spilled extends DecodedBlock {
  position: number;
}

/** The least recently used comes first. */
const cache = new Set<Held>();
let heldBytes = 0;
let grownBytes = 0;

function bytesOf(block: DecodedBlock): number {
  return block.cells.byteLength + OVERHEAD_BYTES;
}

function drop(block: Held): void {
  cache.delete(block);
  block.home.delete(block.key);
  heldBytes -= bytesOf(block);
}

function hold(block: Held): void {
  const room = cacheLimits.least + grownBytes - bytesOf(block);
  for (const oldest of cache) {
    if (heldBytes <= room) break;
    drop(oldest);
  }
  cache.add(block);
  block.home.set(block.key, block);
  heldBytes += bytesOf(block);
}

/** The blocks of one raster. */
export class Blocks implements Disposable {
  readonly #held = new Map<string, Held>();
  readonly #spilled = new Map<string, Spilled>();
  readonly #seen = new Set<string>();
  #scratch?: ScratchFile;
  #canSpill = true;

  constructor(readonly path: string, readonly shape: BlockShape, readonly decode: Decode) {}

  /** A band's values in a window, row by row. */
  async read(band: number, window: Window): Promise<Float64Array> {
    const { shape } = this;
    const values = new Float64Array(window.columns * window.rows);
    const plane = band % shape.bands;
    const endRow = window.row + window.rows;
    const endColumn = window.column + window.columns;
    const firstColumn = window.column - window.column % shape.columns;
    for (let top = window.row - window.row % shape.rows; top < endRow; top += shape.rows) {
      const row = Math.max(top, window.row);
      const rows = Math.min(top + shape.rows, endRow) - row;
      for (let left = firstColumn; left < endColumn; left += shape.columns) {
        const column = Math.max(left, window.column);
        const columns = Math.min(left + shape.columns, endColumn) - column;
        const key = `${band - plane} ${top} ${left}`;
        const block = this.#find(key) ?? await this.#decode(key, band - plane, top, left);
        const target = (row - window.row) * window.columns + column - window.column;
        const part = { column: column - left, row: row - top, columns, rows };
        this.#copy(block, plane, part, values.subarray(target), window.columns);
      }
    }
    return values;
  }

  #copy(
    block: DecodedBlock | number,
    plane: number,
    { column, row, columns, rows }: Window,
    target: Float64Array,
    stride: number,
  ): void {
    if (typeof block === "number") {
      for (let i = 0; i < rows; i++) target.fill(block, i * stride, i * stride + columns);
      return;
    }
    const first = (plane * block.rows + row) * block.columns + column;
    const cells = this.#cellsOf(block, first, (rows - 1) * block.columns + columns);
    for (let i = 0; i < rows; i++) {
      target.set(cells.subarray(i * block.columns, i * block.columns + columns), i * stride);
    }
  }

  #cellsOf(block: DecodedBlock | Spilled, first: number, count: number): Cells {
    if (!("position" in block)) return block.cells.subarray(first, first + count);
    const cells = cellsLike(block.cells, count);
    const position = block.position + first * cells.BYTES_PER_ELEMENT;
    this.#scratch!.fill(position, new Uint8Array(cells.buffer));
    return cells;
  }

  #find(key: string): DecodedBlock | undefined {
    const block = this.#held.get(key);
    if (!block) return this.#spilled.get(key);
    cache.delete(block);
    cache.add(block);
    return block;
  }

  async #decode(
    key: string,
    band: number,
    row: number,
    column: number,
  ): Promise<DecodedBlock | number> {
    const block = await this.decode(band, row, column);
    // Another reader may have decoded it meanwhile.
    if (typeof block === "number" || this.#find(key)) return block;
    if (this.#seen.has(key)) {
      const canGrow = cacheLimits.least + grownBytes + bytesOf(block) <= cacheLimits.most;
      if (canGrow) grownBytes += bytesOf(block);
      else if (this.#spill(key, block)) return block;
    }
    this.#seen.add(key);
    hold({ ...block, home: this.#held, key });
    return block;
  }

  #spill(key: string, block: DecodedBlock): boolean {
    if (!this.#canSpill) return false;
    try {
      this.#scratch ??= new ScratchFile(this.path);
      const position = this.#scratch.append(block.cells);
      this.#spilled.set(key, { ...block, cells: cellsLike(block.cells, 0), position });
      this.#canSpill = this.#scratch.size < cacheLimits.onDisk;
      return true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // With no room on disk, reading is only slower.
      this.#canSpill = false;
      return false;
    }
  }

  [Symbol.dispose](): void {
    for (const block of this.#held.values()) drop(block);
    if (cache.size === 0) grownBytes = 0;
    this.#scratch?.[Symbol.dispose]();
  }
}
