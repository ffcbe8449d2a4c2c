/**
 * Projects every cell centre of a grid, far sooner than one at a time. The grid is cut into square
 * blocks. Each is projected exactly at 5 by 5 points; if a biquadratic through 9 of them meets the
 * other 16, it gives the whole block. If not, as near a pole, a seam or the edge of the map, the
 * block is quartered, down to a size at which each cell is projected exactly.
 */
import { type Crs, sameCrs } from "../crs/crs.ts";
import { centreX, centreY } from "../geometry.ts";
import type { Geometry } from "../raster.ts";
import { type Projector, projector } from "./projection.ts";

/** The centres of some rows of cells, row by row, with NaN where one has no image. */
export type CellProjector = (
  firstRow: number,
  rows: number,
) => { x: Float64Array; y: Float64Array };

const LARGEST_BLOCK = 128;
const SMALLEST_BLOCK = 16;
/** How far an interpolated point may lie from its true place, as a share of a cell. */
const TOLERANCE = 1e-3;
const SAMPLES = 5;

/** Blocks are fixed to the grid, not to a band, so a cell's result is the same in any band. */
interface Block {
  column: number;
  row: number;
  size: number;
  /** The samples' images, row by row. Without them, each cell is projected exactly. */
  images?: { x: Float64Array; y: Float64Array };
}

/** The parabola through three values at 0, ½ and 1. */
function parabola(first: number, middle: number, last: number, at: number): number {
  const bend = 2 * (first - 2 * middle + last);
  return first + at * (last - first - bend + at * bend);
}

/** The interpolant down one of the columns of samples. */
function down(samples: Float64Array, column: number, at: number): number {
  const middle = samples[2 * SAMPLES + column];
  return parabola(samples[column], middle, samples[4 * SAMPLES + column], at);
}

function misfit(samples: Float64Array, index: number): number {
  const across = index % SAMPLES / (SAMPLES - 1);
  const at = Math.floor(index / SAMPLES) / (SAMPLES - 1);
  const value = parabola(down(samples, 0, at), down(samples, 2, at), down(samples, 4, at), across);
  return value - samples[index];
}

/** Misfits are turned back into cells, since the image of a cell may be far from square. */
function isSmooth({ x, y }: NonNullable<Block["images"]>, size: number): boolean {
  const middle = 2 * SAMPLES + 2;
  const slope = (values: Float64Array, step: number): number =>
    (values[middle + step] - values[middle - step]) / (size / 2);
  const [xAcross, yAcross] = [slope(x, 1), slope(y, 1)];
  const [xDown, yDown] = [slope(x, SAMPLES), slope(y, SAMPLES)];
  const limit = TOLERANCE * Math.abs(xAcross * yDown - xDown * yAcross);
  for (let i = 0; i < x.length; i++) {
    const dx = misfit(x, i);
    const dy = misfit(y, i);
    const error = Math.abs(dx * yDown - dy * xDown) + Math.abs(dy * xAcross - dx * yAcross);
    if (!(error < limit)) return false;
  }
  return true;
}

function divide(geometry: Geometry, project: Projector, block: Block): Block[] {
  const { column, row, size } = block;
  if (column >= geometry.columns || row >= geometry.rows) return [];
  const images = { x: new Float64Array(SAMPLES ** 2), y: new Float64Array(SAMPLES ** 2) };
  const spacing = (size - 1) / (SAMPLES - 1);
  for (let i = 0; i < images.x.length; i++) {
    images.x[i] = centreX(geometry, column + i % SAMPLES * spacing);
    images.y[i] = centreY(geometry, row + Math.floor(i / SAMPLES) * spacing);
  }
  project(images.x, images.y);
  if (isSmooth(images, size)) return [{ ...block, images }];
  if (size <= SMALLEST_BLOCK) return [block];
  const half = size / 2;
  return [0, half].flatMap((south) =>
    [0, half].flatMap((east) =>
      divide(geometry, project, { column: column + east, row: row + south, size: half })
    )
  );
}

/** Fills part of a row from a block's samples. `at` runs from 0 to 1 down the block. */
function interpolate(samples: Float64Array, size: number, at: number, out: Float64Array): void {
  const first = down(samples, 0, at);
  const middle = down(samples, 2, at);
  const last = down(samples, 4, at);
  const step = 1 / (size - 1);
  for (let i = 0; i < out.length; i++) out[i] = parabola(first, middle, last, i * step);
}

function fillCentres(
  geometry: Geometry,
  column: number,
  row: number,
  x: Float64Array,
  y: Float64Array,
): void {
  for (let i = 0; i < x.length; i++) x[i] = centreX(geometry, column + i);
  y.fill(centreY(geometry, row));
}

/** Prepares to project a grid's cell centres. A grid with no system is taken to be in `to`. */
export async function cellProjector(geometry: Geometry, to: Crs): Promise<CellProjector> {
  const { columns, crs = to } = geometry;
  const project = await projector(crs, to);
  const isSame = sameCrs(crs, to);
  let kept = { top: NaN, blocks: [] as Block[] };
  const blocksAt = (row: number): Block[] => {
    const top = row - row % LARGEST_BLOCK;
    if (isSame) return [{ column: 0, row, size: columns }];
    if (kept.top === top) return kept.blocks;
    kept = { top, blocks: [] };
    for (let column = 0; column < columns; column += LARGEST_BLOCK) {
      kept.blocks.push(...divide(geometry, project, { column, row: top, size: LARGEST_BLOCK }));
    }
    return kept.blocks;
  };
  return (firstRow, rows) => {
    const x = new Float64Array(rows * columns);
    const y = new Float64Array(rows * columns);
    for (let row = firstRow; row < firstRow + rows; row++) {
      const start = (row - firstRow) * columns;
      for (const { column, row: top, size, images } of blocksAt(row)) {
        if (row < top || row >= top + size) continue;
        const end = start + Math.min(columns, column + size);
        const xs = x.subarray(start + column, end);
        const ys = y.subarray(start + column, end);
        if (images) {
          interpolate(images.x, size, (row - top) / (size - 1), xs);
          interpolate(images.y, size, (row - top) / (size - 1), ys);
        } else {
          fillCentres(geometry, column, row, xs, ys);
          project(xs, ys);
        }
      }
    }
    return { x, y };
  };
}
