/** A raster's values on other cells, or at points, in any coordinate system. */
import { type Crs, sameCrs } from "../crs/crs.ts";
import { eastOf, northOf, sameCells } from "../geometry.ts";
import { projector } from "../projection/projection.ts";
import { type Geometry, type RasterReader, readerOfWindows, type Window } from "../raster.ts";
import { locatorOf, positionsOf } from "./footprints.ts";
import { CellFrame } from "./frame.ts";
import { gather } from "./gather.ts";

/** "values" is bilinear, or by area where the target's cells are larger. */
export type Resampling = "values" | "nearest";

/** Cells coincide if their edges do within this share of one: what rounding in a header leaves. */
const ALIGNED = 0.02;

/** The target's first column and row in the raster, if all its cells are cells of the raster. */
function offsetOf(frame: CellFrame, target: Geometry): { column: number; row: number } | undefined {
  const { geometry, wraps } = frame;
  const middle = frame.columnAt((target.west + eastOf(target)) / 2);
  const halfWidth = target.columns * target.cellWidth / geometry.cellWidth / 2;
  const edges = [
    middle - halfWidth,
    middle + halfWidth,
    frame.rowAt(northOf(target)),
    frame.rowAt(target.south),
  ];
  const column = Math.round(edges[0]);
  const row = Math.round(edges[2]);
  const whole = [column, column + target.columns, row, row + target.rows];
  if (!edges.every((edge, i) => Math.abs(edge - whole[i]) <= ALIGNED)) return undefined;
  const isBetween = wraps || (column >= 0 && whole[1] <= geometry.columns);
  return isBetween && row >= 0 && whole[3] <= geometry.rows ? { column, row } : undefined;
}

/**
 * A reader of the raster on the target's cells; closing it closes `reader`. A raster with no system
 * is taken to be in the other's. Cells with no data count for nothing in a mean. An interpolated
 * cell has no value if its centre is in such a cell, and an averaged one if all that it covers are.
 */
export async function resampled(
  reader: RasterReader,
  target: Geometry,
  method: Resampling,
): Promise<RasterReader> {
  const { geometry } = reader;
  const isSameSystem = !geometry.crs || !target.crs || sameCrs(geometry.crs, target.crs);
  if (isSameSystem && sameCells(geometry, target)) return reader;
  const frame = new CellFrame(geometry, target.crs);
  const over = (readWindow: (window: Window) => Promise<Float64Array>): RasterReader =>
    readerOfWindows({
      path: reader.path,
      files: reader.files,
      geometry: target,
      readWindow,
      close: () => reader.close(),
    });
  const offset = isSameSystem && offsetOf(frame, target);
  if (offset) {
    return over((window) =>
      frame.read(reader, {
        ...window,
        column: window.column + offset.column,
        row: window.row + offset.row,
      })
    );
  }
  const isNearest = method === "nearest";
  const locate = await locatorOf(frame, target, !isNearest);
  return over(async (window) => await gather(reader, frame, locate(window), isNearest));
}

/**
 * The raster's bilinear value at each point, with NaN off the raster or in a cell with no data.
 * `crs` is the points' system; omitted, it is the raster's.
 */
export async function sampleBilinear(
  reader: RasterReader,
  x: ArrayLike<number>,
  y: ArrayLike<number>,
  crs?: Crs,
): Promise<Float64Array> {
  const { geometry } = reader;
  const xs = Float64Array.from(x);
  const ys = Float64Array.from(y);
  if (crs && geometry.crs) (await projector(crs, geometry.crs))(xs, ys);
  const frame = new CellFrame(geometry, crs);
  return await gather(reader, frame, positionsOf(frame, xs, ys));
}
