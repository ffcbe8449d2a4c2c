/** Where the cells of one grid lie among those of another. */
import type { Crs } from "../crs/crs.ts";
import { centresOfRows, centreX } from "../geometry.ts";
import { type CellProjector, cellProjector } from "../projection/cells.ts";
import type { Geometry, Window } from "../raster.ts";
import type { CellFrame } from "./frame.ts";

/** Points, as a raster's columns and rows, with NaN where one has no place. */
export interface Positions {
  u: Float64Array;
  v: Float64Array;
}

/**
 * The centres of some cells. Where cells are larger than the raster's, `sides` has four numbers for
 * each: u and v along its top side, then down its left side. They are 0 for any that is not larger.
 */
export interface Footprints extends Positions {
  sides?: Float64Array;
}

/** Finds the footprints of a window's cells. They must not be changed. */
export type Locator = (window: Window) => Footprints;

/** A cell must cover this many of the raster's to be averaged; less may be only rounding. */
const LEAST_AREA = 1.01;
/** If one half of a diagonal is this many times as long as the other, it crosses a seam. */
const TORN = 4;

function unprojected(geometry: Geometry): CellProjector {
  const { columns } = geometry;
  const xs = Float64Array.from({ length: columns }, (_, column) => centreX(geometry, column));
  return (first, rows) => centresOfRows(geometry, xs, first, rows);
}

/** Gives the centres of a window's cells in the system `to`; as they are, if either has none. */
export async function windowProjector(
  geometry: Geometry,
  to?: Crs,
): Promise<(window: Window) => ReturnType<CellProjector>> {
  const project = to ? await cellProjector(geometry, to) : unprojected(geometry);
  return ({ column, row, columns, rows }) => {
    if (columns === geometry.columns) return project(row, rows);
    const x = new Float64Array(columns * rows);
    const y = new Float64Array(columns * rows);
    for (let i = 0; i < rows; i++) {
      const line = project(row + i, 1);
      x.set(line.x.subarray(column, column + columns), i * columns);
      y.set(line.y.subarray(column, column + columns), i * columns);
    }
    return { x, y };
  };
}

/** Turns coordinates into positions in a raster, in place. */
export function positionsOf(frame: CellFrame, x: Float64Array, y: Float64Array): Positions {
  for (let i = 0; i < x.length; i++) {
    x[i] = frame.columnAt(x[i]);
    y[i] = frame.rowAt(y[i]);
  }
  return { u: x, v: y };
}

/** From the diagonals of each cell, of which either half will do if the other is off the map. */
function sidesOf(
  frame: CellFrame,
  centres: Positions,
  corners: Positions,
  columns: number,
): Float64Array | undefined {
  const diagonals = new Float64Array(4);
  const diagonal = (cell: number, from: number, to: number, at: number): void => {
    const u1 = frame.columnsBetween(corners.u[from], centres.u[cell]);
    const v1 = centres.v[cell] - corners.v[from];
    const u2 = frame.columnsBetween(centres.u[cell], corners.u[to]);
    const v2 = corners.v[to] - centres.v[cell];
    const first = Math.abs(u1) + Math.abs(v1);
    const second = Math.abs(u2) + Math.abs(v2);
    const onlyFirst = Number.isNaN(second) || second > TORN * first;
    const onlySecond = Number.isNaN(first) || first > TORN * second;
    diagonals[at] = onlyFirst ? 2 * u1 : onlySecond ? 2 * u2 : u1 + u2;
    diagonals[at + 1] = onlyFirst ? 2 * v1 : onlySecond ? 2 * v2 : v1 + v2;
  };
  let sides: Float64Array | undefined;
  for (let cell = 0; cell < centres.u.length; cell++) {
    const northWest = cell + Math.floor(cell / columns);
    const southWest = northWest + columns + 1;
    diagonal(cell, northWest, southWest + 1, 0);
    diagonal(cell, southWest, northWest + 1, 2);
    const area = Math.abs(diagonals[0] * diagonals[3] - diagonals[1] * diagonals[2]) / 2;
    if (!(area > LEAST_AREA)) continue;
    sides ??= new Float64Array(4 * centres.u.length);
    sides[4 * cell] = (diagonals[0] + diagonals[2]) / 2;
    sides[4 * cell + 1] = (diagonals[1] + diagonals[3]) / 2;
    sides[4 * cell + 2] = (diagonals[0] - diagonals[2]) / 2;
    sides[4 * cell + 3] = (diagonals[1] - diagonals[3]) / 2;
  }
  return sides;
}

/** A grid whose centres are the corners of another's cells. */
function cornersOf(geometry: Geometry): Geometry {
  return {
    ...geometry,
    columns: geometry.columns + 1,
    rows: geometry.rows + 1,
    west: geometry.west - geometry.cellWidth / 2,
    south: geometry.south - geometry.cellHeight / 2,
  };
}

async function makeLocator(
  frame: CellFrame,
  target: Geometry,
  withSides: boolean,
): Promise<Locator> {
  const { crs } = frame.geometry;
  const centresIn = await windowProjector(target, crs);
  const cornersIn = withSides ? await windowProjector(cornersOf(target), crs) : undefined;
  const locate: Locator = (window) => {
    const { x, y } = centresIn(window);
    const centres = positionsOf(frame, x, y);
    const edge = cornersIn?.({ ...window, columns: window.columns + 1, rows: window.rows + 1 });
    if (!edge) return centres;
    const corners = positionsOf(frame, edge.x, edge.y);
    return { ...centres, sides: sidesOf(frame, centres, corners, window.columns) };
  };
  let last: { key: string; footprints: Footprints } | undefined;
  return (window) => {
    const key = [window.column, window.row, window.columns, window.rows].join();
    if (last?.key !== key) last = { key, footprints: locate(window) };
    return last.footprints;
  };
}

/** The bands of a stack, or a file a day, are on the same cells: they are located once for all. */
const locators = new Map<string, WeakRef<Locator>>();
const unused = new FinalizationRegistry((key: string) => {
  if (!locators.get(key)?.deref()) locators.delete(key);
});

/** Prepares to locate the cells of `target` in a raster. */
export async function locatorOf(
  frame: CellFrame,
  target: Geometry,
  withSides: boolean,
): Promise<Locator> {
  const key = JSON.stringify([frame.geometry, target, withSides]);
  const made = locators.get(key)?.deref() ?? await makeLocator(frame, target, withSides);
  const known = locators.get(key)?.deref();
  if (known) return known;
  locators.set(key, new WeakRef(made));
  unused.register(made, key);
  return made;
}
