/** Polygons as a raster. */
import { InputError } from "../../base/errors.ts";
import { sameCrs } from "../crs/crs.ts";
import { describeGeometry, eastOf, northOf } from "../geometry.ts";
import { type Geometry, type RasterReader, readerOfWindows } from "../raster.ts";
import { windowProjector } from "../resample/footprints.ts";
import { hasLongitudes, isPlainDegrees } from "../resample/frame.ts";
import { PolygonIndex, type Shapes } from "./polygons.ts";

/** Longitudes may be written in either convention, or run on past 180°. */
const TURNS = [0, -360, 360];

function checkOverlap(index: PolygonIndex, target: Geometry, shifts: number[], file: string): void {
  const { west, east, south, north } = index;
  const overlapsAcross = shifts.some((shift) =>
    target.west + shift < east && eastOf(target) + shift > west
  );
  if (overlapsAcross && target.south < north && northOf(target) > south) return;
  const [x0, x1, y0, y1] = [west, east, south, north].map((value) => Number(value.toPrecision(8)));
  throw new InputError(
    `Cannot use the mask: it does not overlap the grid.\n  Mask: x ${x0} to ${x1}, y ${y0} to ${y1}\n` +
      `  Grid: ${describeGeometry(target)}\nCheck the coordinate system of each.`,
    { file },
  );
}

/**
 * A reader on the target's cells: 1 where a cell's centre is in a polygon, and NaN elsewhere. The
 * centres are projected, not the corners, so an edge is straight in the polygons' own system.
 */
export async function rasterized(
  { polygons, crs }: Shapes,
  target: Geometry,
  files: string[],
): Promise<RasterReader> {
  const index = new PolygonIndex(polygons);
  const isSameSystem = !crs || !target.crs || sameCrs(crs, target.crs);
  const couldBeDegrees = Math.max(-index.south, index.north) <= 180;
  const isInDegrees = isSameSystem ? hasLongitudes(target, crs) : isPlainDegrees(crs);
  const shifts = isInDegrees && couldBeDegrees ? TURNS : [0];
  if (isSameSystem) checkOverlap(index, target, shifts, files[0]);
  const centresIn = await windowProjector(target, isSameSystem ? undefined : crs);
  return readerOfWindows({
    path: files[0],
    files,
    geometry: target,
    readWindow: (window) => {
      const { x, y } = centresIn(window);
      const inside = new Float64Array(x.length).fill(NaN);
      for (const shift of shifts) index.mark(x, y, inside, shift);
      return Promise.resolve(inside);
    },
    close: () => {},
  });
}
