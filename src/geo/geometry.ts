/** Checking, comparing and describing where a raster lies. */
import { InputError } from "../base/errors.ts";
import type { Geometry } from "./raster.ts";

/** A row is held whole, so its length is bounded; 30 m cells round the globe make 1.3 million. */
const MOST_A_SIDE = 2e6;
const MOST_CELLS = 1e11;
/** Edges agree within this share of a cell: what rounding in a header or a command file leaves. */
const EDGE_SLACK = 0.1;

/** The outer edge. */
export function eastOf({ west, columns, cellWidth }: Geometry): number {
  return west + columns * cellWidth;
}

/** The outer edge. */
export function northOf({ south, rows, cellHeight }: Geometry): number {
  return south + rows * cellHeight;
}

/** Columns count from 0, from the west. */
export function centreX({ west, cellWidth }: Geometry, column: number): number {
  return west + (column + 0.5) * cellWidth;
}

/** Rows count from 0, from the north. */
export function centreY({ south, rows, cellHeight }: Geometry, row: number): number {
  return south + (rows - row - 0.5) * cellHeight;
}

/** The centres of some rows of cells, row by row. `xs` has the x of each column. */
export function centresOfRows(
  geometry: Geometry,
  xs: Float64Array,
  first: number,
  rows: number,
): Record<"x" | "y", Float64Array> {
  const { columns } = geometry;
  const x = new Float64Array(rows * columns);
  const y = new Float64Array(rows * columns);
  for (let row = 0; row < rows; row++) {
    x.set(xs, row * columns);
    y.fill(centreY(geometry, first + row), row * columns, (row + 1) * columns);
  }
  return { x, y };
}

/** Size, cells and extent, for a message. */
export function describeGeometry(geometry: Geometry): string {
  const { columns, rows, west, south, cellWidth, cellHeight } = geometry;
  const [x0, x1, y0, y1, dx, dy] = [
    west,
    eastOf(geometry),
    south,
    northOf(geometry),
    cellWidth,
    cellHeight,
  ]
    .map((value) => Number(value.toPrecision(10)));
  return `x ${x0} to ${x1}, y ${y0} to ${y1}, ${columns} by ${rows} cells of ${dx}${
    dx === dy ? "" : ` by ${dy}`
  }`;
}

/** Gives the geometry back, unless it is empty or too large. */
export function checkGeometry(geometry: Geometry, file?: string): Geometry {
  const { columns, rows, cellWidth, cellHeight } = geometry;
  const refuse = (reason: string): never => {
    throw new InputError(`Cannot use a grid of ${columns} by ${rows} cells: ${reason}`, { file });
  };
  if (!(cellWidth > 0 && cellHeight > 0)) {
    refuse(`the cell size is ${Math.min(cellWidth, cellHeight)}; it must be positive`);
  }
  if (![columns, rows].every((count) => Number.isInteger(count) && count > 0)) {
    refuse("both must be whole numbers, 1 or more");
  }
  if (!Number.isFinite(eastOf(geometry) + northOf(geometry))) {
    refuse("its edges are not finite numbers");
  }
  if (Math.max(columns, rows) > MOST_A_SIDE || columns * rows > MOST_CELLS) {
    refuse(
      `the limit is ${MOST_A_SIDE} a side and ${MOST_CELLS.toExponential()} in all. Check the extent and the cell size`,
    );
  }
  return geometry;
}

/** Whether the outer edges agree to within a small part of a cell. */
export function sameEdges(a: Geometry, b: Geometry): boolean {
  const near = (x: number, y: number, cell: number): boolean =>
    Math.abs(x - y) <= EDGE_SLACK * cell;
  return near(a.west, b.west, b.cellWidth) && near(eastOf(a), eastOf(b), b.cellWidth) &&
    near(a.south, b.south, b.cellHeight) && near(northOf(a), northOf(b), b.cellHeight);
}

/** Whether two grids can be laid on each other with no resampling. */
export function sameCells(a: Geometry, b: Geometry): boolean {
  return a.columns === b.columns && a.rows === b.rows && sameEdges(a, b);
}
