/** Opens a mask: polygons, or any raster. */
import { printable } from "../../base/text.ts";
import { crsOfEpsg } from "../../geo/crs/crs.ts";
import { rasterized } from "../../geo/polygons/mask.ts";
import { type Geometry, type RasterReader, readerOfWindows } from "../../geo/raster.ts";
import { resampled } from "../../geo/resample/resample.ts";
import { findInput } from "../../io/paths.ts";
import { openPolygons, type ShapeFile } from "../polygons/open.ts";
import { openRaster } from "./open.ts";

/** A reader with NaN where cells are masked out, and anything that the user should be told. */
export interface Mask {
  reader: RasterReader;
  note?: string;
}

const CELLS_A_SCAN = 1 << 18;
const WGS84 = 4326;
/** Polygons round the globe often overshoot the pole by a little. */
const MOST_DEGREES = { x: 720, y: 91 };

async function holdsOnlyZerosAndOnes(reader: RasterReader): Promise<boolean> {
  const { columns, rows } = reader.geometry;
  const height = Math.ceil(CELLS_A_SCAN / columns);
  let hasZero = false;
  let hasOne = false;
  for (let row = 0; row < rows; row += height) {
    const values = await reader.readRows(row, Math.min(height, rows - row));
    for (let i = 0; i < values.length; i++) {
      if (values[i] === 0) hasZero = true;
      else if (values[i] === 1) hasOne = true;
      else if (!Number.isNaN(values[i])) return false;
    }
  }
  return hasZero && hasOne;
}

async function rasterMask(raster: RasterReader, target: Geometry): Promise<Mask> {
  const reader = await resampled(raster, target, "nearest");
  if (!await holdsOnlyZerosAndOnes(raster)) return { reader };
  return {
    reader: readerOfWindows({
      ...reader,
      readWindow: async (window) => (await reader.readWindow(window)).map((value) => value || NaN),
    }),
    note: `The mask ${
      printable(raster.path)
    } holds only zeros and ones, so its zeros are left out.`,
  };
}

function couldBeDegrees({ polygons }: ShapeFile): boolean {
  return polygons.flat().every((ring) =>
    ring.every((value, i) => Math.abs(value) <= (i % 2 ? MOST_DEGREES.y : MOST_DEGREES.x))
  );
}

async function polygonMask(shapes: ShapeFile, target: Geometry): Promise<Mask> {
  const { files, format } = shapes;
  const isInDegrees = !shapes.crs && couldBeDegrees(shapes);
  const crs = shapes.crs ?? (isInDegrees && format === "geojson" ? crsOfEpsg(WGS84) : undefined);
  const reader = await rasterized({ ...shapes, crs }, target, files);
  if (crs || !target.crs || (isInDegrees && target.crs.geographic)) return { reader };
  const note = `The mask ${
    printable(files[0])
  } names no coordinate system, so it is taken to be in the grid's.`;
  return { reader, note };
}

/**
 * A mask on the target's cells. Polygons keep the cells whose centres they hold. A raster is taken
 * at the nearest cell, and leaves out no-data; and zeros too, if it holds just zeros and ones.
 */
export async function openMask(name: string, target: Geometry): Promise<Mask> {
  const path = findInput(name);
  const shapes = path === undefined ? undefined : openPolygons(path);
  if (shapes) return await polygonMask(shapes, target);
  const raster = await openRaster(name);
  try {
    return await rasterMask(raster, target);
  } catch (error) {
    raster.close();
    throw error;
  }
}

/** Whether a mask is polygons, which have no cells of their own. */
export function isPolygonFile(name: string): boolean {
  const path = findInput(name);
  return path !== undefined && openPolygons(path) !== undefined;
}
