/** The cells of a raster that lie at some points. */
import { rangeOf } from "../base/arrays.ts";
import { centreX, centreY, eastOf } from "./geometry.ts";
import { FULL_TURN, wrapLongitude } from "./longitude.ts";
import type { RasterReader } from "./raster.ts";

/** A raster at each point: its own cell, and the range of the cells around. NaN off the raster. */
export interface Neighbourhoods {
  at: Float64Array;
  low: Float64Array;
  high: Float64Array;
}

const STEPS = [-1, 0, 1];

/** Reads each row once, in order. With `inDegrees`, x may be in either convention of longitude. */
export async function cellsAt(
  raster: RasterReader,
  x: Float64Array,
  y: Float64Array,
  inDegrees: boolean,
): Promise<Neighbourhoods> {
  const { geometry } = raster;
  const middle = (geometry.west + eastOf(geometry)) / 2;
  const near = inDegrees && Math.abs(middle) <= FULL_TURN ? middle : undefined;
  const columnOf = x.map((each) =>
    Math.round((wrapLongitude(each, near) - centreX(geometry, 0)) / geometry.cellWidth)
  );
  const rowOf = y.map((each) => Math.round((centreY(geometry, 0) - each) / geometry.cellHeight));
  const byRow = Map.groupBy(x.keys(), (point) => rowOf[point]);
  const at = x.map(() => NaN);
  const low = x.map(() => Infinity);
  const high = x.map(() => -Infinity);
  for (let row = 0; row < geometry.rows; row++) {
    const points = STEPS.flatMap((step) => byRow.get(row + step) ?? []);
    if (points.length === 0) continue;
    const cells = await raster.readRows(row, 1);
    for (const point of points) {
      const [least, most] = rangeOf(STEPS.map((step) => cells[columnOf[point] + step] ?? NaN));
      low[point] = Math.min(low[point], least);
      high[point] = Math.max(high[point], most);
      if (row === rowOf[point]) at[point] = cells[columnOf[point]] ?? NaN;
    }
  }
  const onRaster = (value: number, point: number): number => Number.isNaN(at[point]) ? NaN : value;
  return { at, low: low.map(onRaster), high: high.map(onRaster) };
}
