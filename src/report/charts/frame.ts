/** Which part of the ground a map shows, and in how many characters. */
import { AXIS_HEIGHT, type AxisRange, shareOf, valueAt, WIDEST_TICK } from "./axes.ts";
import type { Size } from "./text.ts";

/** All that can be mapped. */
export interface Ground {
  xRange: AxisRange;
  yRange: AxisRange;
  inDegrees: boolean;
}

/** How far a map is enlarged, and about which place. */
export interface Zoom {
  factor: number;
  x: number;
  y: number;
}

/** Some ground, cut into characters. */
export interface MapFrame {
  xRange: AxisRange;
  yRange: AxisRange;
  columns: number;
  rows: number;
}

/** A character of a frame, counted from its top left. */
export interface Cell {
  column: number;
  row: number;
}

/** The columns that a legend takes, beside a map of at least the second width. */
export const LEGEND_WIDTH = 18;
export const NARROWEST_WITH_LEGEND = 48;

/** A character is this much taller than wide. */
const CHARACTER_SHAPE = 2;
/** Near a pole, a degree of longitude is drawn as at least this much of one of latitude. */
const LEAST_SQUEEZE = 0.3;
/** A map is stretched to keep its columns a row within these. */
const SHAPES: AxisRange = [0.7, 12];
const FEWEST_CELLS = 2;
/** The line that explains the marks. */
const KEY_HEIGHT = 1;

function within(value: number, [low, high]: AxisRange): number {
  return Math.max(low, Math.min(high, value));
}

/** A share of a range, as near to being centred on `middle` as the range allows. */
function partOf([low, high]: AxisRange, share: number, middle: number): AxisRange {
  const half = Math.min(1, share) * (high - low) / 2;
  const centre = within(middle, [low + half, high - half]);
  return [centre - half, centre + half];
}

/** The frame of a map that keeps its shape within `size`, axes and legend included. */
export function frameFor(ground: Ground, size: Size, zoom?: Zoom): MapFrame {
  const { xRange, yRange } = ground;
  const legend = size.width >= NARROWEST_WITH_LEGEND ? LEGEND_WIDTH : 0;
  const width = Math.max(FEWEST_CELLS, size.width - WIDEST_TICK - 1 - legend);
  const height = Math.max(FEWEST_CELLS, size.height - AXIS_HEIGHT - KEY_HEIGHT);
  const latitude = valueAt(0.5, yRange) * Math.PI / 180;
  const squeeze = ground.inDegrees ? Math.max(LEAST_SQUEEZE, Math.cos(latitude)) : 1;
  const trueShape = CHARACTER_SHAPE * squeeze * (xRange[1] - xRange[0]) / (yRange[1] - yRange[0]);
  const shape = within(trueShape, SHAPES);
  const allRows = Math.min(height, width / shape) * (zoom?.factor ?? 1);
  const wholeRows = Math.max(FEWEST_CELLS, Math.round(allRows));
  const wholeColumns = Math.max(FEWEST_CELLS, Math.round(allRows * shape));
  const columns = Math.min(width, wholeColumns);
  const rows = Math.min(height, wholeRows);
  return {
    columns,
    rows,
    xRange: partOf(xRange, columns / wholeColumns, zoom?.x ?? 0),
    yRange: partOf(yRange, rows / wholeRows, zoom?.y ?? 0),
  };
}

/** The character that a place is in, which may be beyond the frame. */
export function cellOf({ xRange, yRange, columns, rows }: MapFrame, x: number, y: number): Cell {
  return {
    column: Math.floor(columns * shareOf(x, xRange)),
    row: Math.floor(rows * (1 - shareOf(y, yRange))),
  };
}

/** Whether a character is in a frame. */
export function isInFrame({ columns, rows }: MapFrame, { column, row }: Cell): boolean {
  return column >= 0 && column < columns && row >= 0 && row < rows;
}

/** The middle of a character. */
export function placeOfCell(frame: MapFrame, { column, row }: Cell): { x: number; y: number } {
  return {
    x: valueAt((column + 0.5) / frame.columns, frame.xRange),
    y: valueAt(1 - (row + 0.5) / frame.rows, frame.yRange),
  };
}
