/** What every format's reader gives: bands of stored values on one set of cells. */
import { InputError } from "../../../base/errors.ts";
import { checkGeometry } from "../../../geo/geometry.ts";
import type { Geometry, Window } from "../../../geo/raster.ts";

/** What is known of one band. */
export interface StackBand {
  name?: string;
  /** As 2020-01-30T12:00:00, or as much of that as is known. */
  date?: string;
  /** The time that it covers, in full dates. The end is not part of it. */
  span?: { start: string; end: string };
  noData?: number;
  scale?: number;
  offset?: number;
  /** Whether it says which cells of the other bands have data. */
  isAlpha?: boolean;
}

/** Where cells lie, and the order in which they are stored. */
export interface Placement {
  geometry: Geometry;
  southFirst?: boolean;
  eastFirst?: boolean;
}

/** Reads a band's window, whose rows and columns are counted as they are stored. */
export type ReadBand = (band: number, window: Window) => Float64Array | Promise<Float64Array>;

/** An open raster file with all its bands. */
export interface Stack extends Placement {
  /** The raster, then every other file that was read. */
  files: string[];
  bands: StackBand[];
  /** Whether the cells are stored as integers. */
  isWhole?: boolean;
  read: ReadBand;
  /** Gives 0 where a cell has no data. */
  readMask?: ReadBand;
}

/** An open file, which in NetCDF holds several stacks. */
export interface Dataset {
  /** Takes what followed each # in the name. Gives the stack, and the text that names its band. */
  choose(parts: string[]): { stack: Stack; band?: string; label?: string };
}

/** GDAL's six numbers: the first cell's outer corner, and the steps along a row and down a column. */
export type Transform = [
  x: number,
  dx: number,
  xByRow: number,
  y: number,
  yByColumn: number,
  dy: number,
];

/** A turn that moves the far corner by less than this share of a cell is only rounding. */
const LEAST_TURN = 1e-3;

/** The placement that a transform gives. A rotated raster is refused. */
export function placementOf(
  [x, dx, xByRow, y, yByColumn, dy]: Transform,
  columns: number,
  rows: number,
  file: string,
): Placement {
  const turn = Math.max(Math.abs(xByRow * rows / dx), Math.abs(yByColumn * columns / dy));
  if (turn > LEAST_TURN) {
    throw new InputError("Cannot read it: it is rotated; warp it to north up with gdalwarp", {
      file,
    });
  }
  const geometry = {
    columns,
    rows,
    west: dx < 0 ? x + columns * dx : x,
    south: dy < 0 ? y + rows * dy : y,
    cellWidth: Math.abs(dx),
    cellHeight: Math.abs(dy),
  };
  return { geometry: checkGeometry(geometry, file), southFirst: dy > 0, eastFirst: dx < 0 };
}

/** Larger values are taken for no data: headers round float32's limit in many ways. */
const LARGEST_VALUE = 3.39e38;

/** Headers round the no-data value, so it is compared as a float32 unless the cells are whole. */
function markNoData(values: Float64Array, noData = NaN, isWhole = false): void {
  if (isWhole) {
    if (Number.isNaN(noData)) return;
    for (let i = 0; i < values.length; i++) if (values[i] === noData) values[i] = NaN;
    return;
  }
  const single = Math.fround(noData);
  for (let i = 0; i < values.length; i++) {
    if (Math.fround(values[i]) === single || Math.abs(values[i]) > LARGEST_VALUE) values[i] = NaN;
  }
}

function reverseRows(values: Float64Array, columns: number): void {
  for (let at = 0; at < values.length; at += columns) values.subarray(at, at + columns).reverse();
}

/** A band's true values in a window, north first and west first, with NaN for no data. */
export async function readValues(
  stack: Stack,
  band: number,
  window: Window,
): Promise<Float64Array> {
  const { geometry, southFirst = false, eastFirst = false } = stack;
  const { column, row, columns, rows } = window;
  const lastColumn = geometry.columns - column - columns;
  const lastRow = geometry.rows - row - rows;
  if (!(Math.min(column, row, columns, rows, lastColumn, lastRow) >= 0)) {
    throw new RangeError(`The window ${JSON.stringify(window)} is not within the raster`);
  }
  if (columns * rows === 0) return new Float64Array();
  const stored = {
    column: eastFirst ? lastColumn : column,
    row: southFirst ? lastRow : row,
    columns,
    rows,
  };
  const values = await stack.read(band, stored);
  const { noData, scale = 1, offset = 0 } = stack.bands[band];
  markNoData(values, noData, stack.isWhole);
  if (stack.readMask) {
    const mask = await stack.readMask(band, stored);
    for (let i = 0; i < values.length; i++) if (mask[i] === 0) values[i] = NaN;
  }
  if (scale !== 1 || offset !== 0) {
    for (let i = 0; i < values.length; i++) values[i] = values[i] * scale + offset;
  }
  if (southFirst) values.reverse();
  if (southFirst !== eastFirst) reverseRows(values, columns);
  return values;
}
