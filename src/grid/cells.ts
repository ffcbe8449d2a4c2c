/** Which cells a grid has: a raster's, part of them, or others that the options describe. */
import { rangeOf } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import { type List, parseNumbers, refuse } from "../base/lists.ts";
import { type Crs, describeCrs, sameCrs } from "../geo/crs/crs.ts";
import { checkGeometry, describeGeometry, eastOf, northOf, sameCells } from "../geo/geometry.ts";
import { FULL_TURN, meridianToJoin, wrapLongitude } from "../geo/longitude.ts";
import { projector } from "../geo/projection/projection.ts";
import type { Geometry } from "../geo/raster.ts";

/** The options that choose a grid's cells. */
export interface CellOptions {
  /** `west,south,east,north`, in the grid's system. Alone, it keeps the cells whose centres lie inside. */
  extent?: List | readonly number[];
  /** The cell size, or `width,height`. */
  cell?: List | number | readonly number[];
  /** A raster whose cells and system the grid takes. */
  like?: string;
}

/** The outer edges: west, south, east and north. */
type Extent = [number, number, number, number];

/** The cells cover an extent, unless only this share of one would add a row. */
const ROUNDING = 0.05;
/** A raster's outline in another system is found from a lattice with this many steps a side. */
const OUTLINE_STEPS = 100;

function parseExtent(given: CellOptions["extent"]): Extent | undefined {
  if (given === undefined) return undefined;
  const edges = parseNumbers(given, "extent");
  if (edges.length === 4 && edges[0] < edges[2] && edges[1] < edges[3]) return edges as Extent;
  return refuse(
    "extent",
    edges.join(),
    "give west,south,east,north; across 180, write 170,-20,190,-10",
  );
}

function parseCell(given: CellOptions["cell"]): [number, number] | undefined {
  if (given === undefined) return undefined;
  const sizes = parseNumbers(given, "cell");
  const [width, height = width] = sizes;
  if (width > 0 && height > 0 && sizes.length <= 2) return [width, height];
  return refuse("cell", String(given), "give a positive size, or width,height");
}

function extentOfCells(geometry: Geometry): Extent {
  return [geometry.west, geometry.south, eastOf(geometry), northOf(geometry)];
}

function cover(
  [west, south, east, north]: Extent,
  [cellWidth, cellHeight]: number[],
  crs?: Crs,
): Geometry {
  const count = (length: number, size: number): number =>
    Math.max(1, Math.ceil(length / size - ROUNDING));
  const columns = count(east - west, cellWidth);
  const rows = count(north - south, cellHeight);
  return checkGeometry({ west, south, cellWidth, cellHeight, columns, rows, crs });
}

/** The raster's own cells whose centres lie inside. Longitudes may be in the other convention. */
function windowOf(base: Geometry, extent: Extent): Geometry {
  const [west, south, east, north] = extent;
  const middle = (base.west + eastOf(base)) / 2;
  const inDegrees = base.crs?.geographic === true;
  const turn = inDegrees ? wrapLongitude((west + east) / 2, middle) - (west + east) / 2 : 0;
  const isGlobal = inDegrees && base.columns * base.cellWidth > FULL_TURN - base.cellWidth / 2;
  const inside = (
    low: number,
    high: number,
    size: number,
    count: number,
    wraps = false,
  ): number[] => {
    const first = Math.ceil(low / size - 0.5);
    const end = Math.floor(high / size - 0.5) + 1;
    return wraps
      ? [first, Math.min(end, first + count)]
      : [Math.max(0, first), Math.min(count, end)];
  };
  const [left, right] = inside(
    west + turn - base.west,
    east + turn - base.west,
    base.cellWidth,
    base.columns,
    isGlobal,
  );
  const [bottom, top] = inside(south - base.south, north - base.south, base.cellHeight, base.rows);
  if (left >= right || bottom >= top) {
    refuse(
      "extent",
      extent.join(),
      `no cell's centre lies inside; the raster has ${describeGeometry(base)}`,
    );
  }
  return {
    ...base,
    west: base.west + left * base.cellWidth - (isGlobal ? turn : 0),
    south: base.south + bottom * base.cellHeight,
    columns: right - left,
    rows: top - bottom,
  };
}

/** The box around a raster in another system, and a round cell size that keeps its detail. */
async function outlineIn(base: Geometry, crs: Crs): Promise<{ extent: Extent; size: number }> {
  if (!base.crs) {
    throw new InputError(
      "Cannot use --to-crs: the raster's own system is not known; declare it with --crs",
    );
  }
  const side = OUTLINE_STEPS + 1;
  const [west, south, east, north] = extentOfCells(base);
  const x = Float64Array.from(
    { length: side * side },
    (_, i) => west + (east - west) * (i % side) / OUTLINE_STEPS,
  );
  const y = x.map((_, i) => south + (north - south) * Math.floor(i / side) / OUTLINE_STEPS);
  (await projector(base.crs, crs))(x, y);
  const meridian = crs.geographic ? meridianToJoin(x) : undefined;
  const [left, right] = rangeOf(x.map((each) => wrapLongitude(each, meridian)));
  const [bottom, top] = rangeOf(y);
  if (!(left < right)) {
    throw new InputError(`Cannot use --to-crs: the raster lies outside ${describeCrs(crs)}`);
  }
  const size = Number(
    Math.sqrt((right - left) * (top - bottom) / (base.columns * base.rows)).toPrecision(2),
  );
  return { extent: [left, bottom, right, top], size };
}

/** Moves the edges out to whole multiples of the cell size. */
function aligned(extent: Extent, cell: number[]): Extent {
  return extent.map((edge, k) =>
    (k < 2 ? Math.floor : Math.ceil)(edge / cell[k % 2]) * cell[k % 2]
  ) as Extent;
}

/**
 * `base` is the first raster's geometry, if there is one. `usual` is the system if there is none,
 * and `crs` the one that was asked for.
 */
export async function chooseCells(
  base: Geometry | undefined,
  options: CellOptions,
  { usual, crs }: { usual?: Crs; crs?: Crs },
): Promise<Geometry> {
  const extent = parseExtent(options.extent);
  const cell = parseCell(options.cell);
  if (!base) {
    if (extent && cell) return cover(extent, cell, crs ?? usual);
    const lacking = extent ? "--cell too" : cell ? "--extent too" : "--extent and --cell";
    throw new InputError(
      `Cannot tell where the grid lies: give ${lacking}, or a raster with --with, --like or --mask`,
    );
  }
  if (crs && !(base.crs && sameCrs(crs, base.crs))) {
    const outline = await outlineIn(base, crs);
    const size = cell ?? [outline.size, outline.size];
    return cover(extent ?? aligned(outline.extent, size), size, crs);
  }
  if (!cell) return extent ? windowOf(base, extent) : base;
  const stated = cover(extent ?? extentOfCells(base), cell, base.crs);
  return sameCells(stated, base) ? base : stated;
}
