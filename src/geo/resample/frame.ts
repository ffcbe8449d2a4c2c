/** Positions in a raster that is being resampled, with longitudes in either convention. */
import { type Crs, sameCrs } from "../crs/crs.ts";
import { eastOf, northOf } from "../geometry.ts";
import type { Geometry, RasterReader, Window } from "../raster.ts";

/** A raster goes round the globe if a whole number of its cells does, within this share of one. */
const SEAM_SLACK = 0.1;
/** A point this near an edge, as a share of a cell, is on it: that much is only rounding. */
export const ON_EDGE = 1e-7;

/** Whether a system is longitude from Greenwich and latitude, in degrees. */
export function isPlainDegrees(crs: Crs): boolean {
  return sameCrs(crs, { geographic: true });
}

/** Whether x is a longitude. A raster with no system takes the other's, if it could be in that. */
export function hasLongitudes(geometry: Geometry, other?: Crs): boolean {
  const crs = geometry.crs ?? other;
  const latitude = Math.max(-geometry.south, northOf(geometry)) - geometry.cellHeight;
  const longitude = Math.max(-geometry.west, eastOf(geometry));
  return crs !== undefined && isPlainDegrees(crs) && latitude <= 90 && longitude <= 720;
}

/** Positions in a raster are counted in cells from its north-west corner. */
export class CellFrame {
  /** The columns in 360°, or Infinity if x is no longitude. */
  readonly turn: number;
  /** Whether the raster covers all longitudes. `turn` is then whole. */
  readonly wraps: boolean;

  /** `other` is the system of what the raster is used with. */
  constructor(readonly geometry: Geometry, other?: Crs) {
    const turn = hasLongitudes(geometry, other) ? 360 / geometry.cellWidth : Infinity;
    const whole = Math.round(turn);
    this.wraps = Math.abs(turn - whole) < SEAM_SLACK && geometry.columns >= whole;
    this.turn = this.wraps ? whole : turn;
  }

  /** A longitude is taken in whichever convention is nearest the raster. */
  columnAt(x: number): number {
    const { west, cellWidth, columns } = this.geometry;
    if (this.turn === Infinity) return (x - west) / cellWidth;
    const middle = west + cellWidth * (this.wraps ? this.turn : columns) / 2;
    const turns = Math.floor((x - middle + ON_EDGE * cellWidth) / 360 + 0.5);
    return (x - 360 * turns - west) / cellWidth;
  }

  rowAt(y: number): number {
    return (northOf(this.geometry) - y) / this.geometry.cellHeight;
  }

  /** The columns from one position to another, the short way round. */
  columnsBetween(from: number, to: number): number {
    const step = to - from;
    return this.turn === Infinity ? step : step - this.turn * Math.round(step / this.turn);
  }

  /** Reads a window that, if the raster wraps, may run past its seam. */
  async read(reader: RasterReader, window: Window): Promise<Float64Array> {
    const { column, columns, rows } = window;
    if (!this.wraps || (column >= 0 && column + columns <= this.turn)) {
      return await reader.readWindow(window);
    }
    const values = new Float64Array(columns * rows);
    for (let done = 0; done < columns;) {
      const first = ((column + done) % this.turn + this.turn) % this.turn;
      const width = Math.min(columns - done, this.turn - first);
      const part = await reader.readWindow({ ...window, column: first, columns: width });
      for (let row = 0; row < rows; row++) {
        values.set(part.subarray(row * width, (row + 1) * width), row * columns + done);
      }
      done += width;
    }
    return values;
  }
}
