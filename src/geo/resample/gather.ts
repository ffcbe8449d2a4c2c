/**
 * Takes a raster's values at footprints. Every method is a mean over a box, weighted by how much of
 * each cell with data it covers: a box of one cell's size gives the bilinear weights. Footprints
 * are split into groups that lie close together, and each group's window is read by itself.
 */
import type { RasterReader, Window } from "../raster.ts";
import type { Footprints } from "./footprints.ts";
import { type CellFrame, ON_EDGE } from "./frame.ts";

const MOST_CELLS_A_WINDOW = 1 << 21;
/** A window may hold this many times the cells that are needed, and so many more. */
const WASTE = { times: 8, more: 1 << 14 };
/** Groups are cut across first, down to this height, since files are stored by rows. */
const GROUP_ROWS = 256;
/** A footprint that is turned is cut into up to this many parts a side, each taken as upright. */
const MOST_PARTS = 8;

interface Sum {
  total: number;
  weight: number;
}

/** Adds the part of a box that lies in a window. */
function addBox(
  sum: Sum,
  cells: Float64Array,
  window: Window,
  left: number,
  top: number,
  right: number,
  bottom: number,
): void {
  const firstColumn = Math.max(window.column, Math.floor(left + ON_EDGE));
  const endColumn = Math.min(window.column + window.columns, Math.ceil(right - ON_EDGE));
  const endRow = Math.min(window.row + window.rows, Math.ceil(bottom - ON_EDGE));
  let { total, weight } = sum;
  for (let row = Math.max(window.row, Math.floor(top + ON_EDGE)); row < endRow; row++) {
    const height = Math.min(bottom, row + 1) - Math.max(top, row);
    const start = (row - window.row) * window.columns - window.column;
    for (let column = firstColumn; column < endColumn; column++) {
      const value = cells[start + column];
      if (Number.isNaN(value)) continue;
      const share = height * (Math.min(right, column + 1) - Math.max(left, column));
      total += share * value;
      weight += share;
    }
  }
  sum.total = total;
  sum.weight = weight;
}

class Gathering {
  readonly values: Float64Array;
  /** How far each footprint reaches from its centre, across and down. */
  readonly #reach?: Float64Array;

  constructor(
    readonly reader: RasterReader,
    readonly frame: CellFrame,
    readonly footprints: Footprints,
    readonly isNearest: boolean,
  ) {
    const { u, sides } = footprints;
    this.values = new Float64Array(u.length).fill(NaN);
    if (!sides) return;
    this.#reach = new Float64Array(2 * u.length);
    for (let i = 0; i < 2 * u.length; i++) {
      const at = 2 * i - i % 2;
      this.#reach[i] = (1 + Math.abs(sides[at]) + Math.abs(sides[at + 2])) / 2;
    }
  }

  #isAveraged(point: number): boolean {
    const { sides } = this.footprints;
    return sides !== undefined && (sides[4 * point] !== 0 || sides[4 * point + 1] !== 0);
  }

  /** The footprints that touch the raster. */
  touching(): Int32Array {
    const { u, v } = this.footprints;
    const { columns, rows } = this.frame.geometry;
    const points = new Int32Array(u.length);
    let count = 0;
    for (let i = 0; i < u.length; i++) {
      const isAveraged = this.#isAveraged(i);
      const across = isAveraged ? this.#reach![2 * i] : ON_EDGE;
      const down = isAveraged ? this.#reach![2 * i + 1] : ON_EDGE;
      const isBetween = this.frame.wraps
        ? Number.isFinite(u[i])
        : u[i] > -across && u[i] < columns + across;
      if (isBetween && v[i] > -down && v[i] < rows + down) points[count++] = i;
    }
    return points.subarray(0, count);
  }

  /** The window that a group needs, how many cells it needs of that, and where its centres lie. */
  #survey(points: Int32Array): { window: Window; needed: number; u: number[]; v: number[] } {
    const { u, v } = this.footprints;
    const { geometry, wraps } = this.frame;
    let west = Infinity;
    let east = -Infinity;
    let north = Infinity;
    let south = -Infinity;
    let across = 0.5;
    let down = 0.5;
    let needed = this.#reach ? 0 : points.length;
    for (let k = 0; k < points.length; k++) {
      const i = points[k];
      if (u[i] < west) west = u[i];
      if (u[i] > east) east = u[i];
      if (v[i] < north) north = v[i];
      if (v[i] > south) south = v[i];
      if (!this.#reach) continue;
      across = Math.max(across, this.#reach[2 * i]);
      down = Math.max(down, this.#reach[2 * i + 1]);
      needed += 4 * this.#reach[2 * i] * this.#reach[2 * i + 1];
    }
    const column = Math.max(wraps ? -Infinity : 0, Math.floor(west - across));
    const row = Math.max(0, Math.floor(north - down));
    const columns = Math.min(wraps ? Infinity : geometry.columns, Math.ceil(east + across)) -
      column;
    const rows = Math.min(geometry.rows, Math.ceil(south + down)) - row;
    return { window: { column, row, columns, rows }, needed, u: [west, east], v: [north, south] };
  }

  /** Finds the values of a group, whose order it may change. */
  async gather(points: Int32Array): Promise<void> {
    if (points.length === 0) return;
    const { window, needed, u, v } = this.#survey(points);
    const size = window.columns * window.rows;
    if (size <= Math.min(MOST_CELLS_A_WINDOW, WASTE.times * needed + WASTE.more)) {
      return this.#fill(points, await this.frame.read(this.reader, window), window);
    }
    if (points.length === 1) return await this.#fillByStrips(points[0], window);
    const isTall = v[1] - v[0] > Math.min(GROUP_ROWS, u[1] - u[0]);
    const [low, high] = isTall ? v : u;
    const below = partition(
      points,
      isTall ? this.footprints.v : this.footprints.u,
      (low + high) / 2,
    );
    const cut = below % points.length || points.length >> 1;
    await this.gather(points.subarray(0, cut));
    await this.gather(points.subarray(cut));
  }

  #fill(points: Int32Array, cells: Float64Array, window: Window): void {
    const { u, v } = this.footprints;
    const sum = { total: 0, weight: 0 };
    for (let k = 0; k < points.length; k++) {
      const i = points[k];
      sum.total = 0;
      sum.weight = 0;
      if (this.#isAveraged(i)) {
        this.#addFootprint(sum, i, cells, window);
        this.values[i] = sum.total / sum.weight;
        continue;
      }
      // A point on the raster's outer edge is in the cell beside it.
      const column = Math.min(Math.floor(u[i] + ON_EDGE) - window.column, window.columns - 1);
      const row = Math.min(Math.floor(v[i] + ON_EDGE) - window.row, window.rows - 1);
      const own = cells[row * window.columns + column];
      if (this.isNearest || Number.isNaN(own)) {
        this.values[i] = own;
        continue;
      }
      addBox(sum, cells, window, u[i] - 0.5, v[i] - 0.5, u[i] + 0.5, v[i] + 0.5);
      this.values[i] = sum.total / sum.weight;
    }
  }

  /** For one footprint that covers more than a window can hold. */
  async #fillByStrips(point: number, window: Window): Promise<void> {
    const sum = { total: 0, weight: 0 };
    const height = Math.ceil(MOST_CELLS_A_WINDOW / window.columns);
    const end = window.row + window.rows;
    for (let row = window.row; row < end; row += height) {
      const strip = { ...window, row, rows: Math.min(height, end - row) };
      this.#addFootprint(sum, point, await this.frame.read(this.reader, strip), strip);
    }
    this.values[point] = sum.total / sum.weight;
  }

  #addFootprint(sum: Sum, point: number, cells: Float64Array, window: Window): void {
    const { u, v } = this.footprints;
    const sides = this.footprints.sides!;
    const uAlong = sides[4 * point];
    const vAlong = sides[4 * point + 1];
    const uDown = sides[4 * point + 2];
    const vDown = sides[4 * point + 3];
    const skew = Math.max(Math.abs(vAlong), Math.abs(uDown));
    const parts = Math.min(MOST_PARTS, 1 + Math.floor(2 * skew));
    // No side is under a cell, so along a side that is not coarsened this is linear interpolation.
    const across = Math.max(1, Math.sqrt(uAlong ** 2 + uDown ** 2)) / (2 * parts);
    const down = Math.max(1, Math.sqrt(vAlong ** 2 + vDown ** 2)) / (2 * parts);
    for (let i = 0; i < parts; i++) {
      const s = (i + 0.5) / parts - 0.5;
      for (let j = 0; j < parts; j++) {
        const t = (j + 0.5) / parts - 0.5;
        const x = u[point] + s * uDown + t * uAlong;
        const y = v[point] + s * vDown + t * vAlong;
        addBox(sum, cells, window, x - across, y - down, x + across, y + down);
      }
    }
  }
}

/** Moves the points whose key is below `limit` to the front, and counts them. */
function partition(points: Int32Array, keys: Float64Array, limit: number): number {
  let count = 0;
  for (let k = 0; k < points.length; k++) {
    const point = points[k];
    if (keys[point] >= limit) continue;
    points[k] = points[count];
    points[count++] = point;
  }
  return count;
}

/** The raster's value at each footprint, with NaN where it has none. */
export async function gather(
  reader: RasterReader,
  frame: CellFrame,
  footprints: Footprints,
  isNearest = false,
): Promise<Float64Array> {
  const gathering = new Gathering(reader, frame, footprints, isNearest);
  await gathering.gather(gathering.touching());
  return gathering.values;
}
