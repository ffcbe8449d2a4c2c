/** Windows of one band of a variable, whatever the order of its dimensions. */
import { InputError } from "../../../base/errors.ts";
import { pathWord, quote } from "../../../base/text.ts";
import type { Window } from "../../../geo/raster.ts";
import type { ReadBand } from "../../raster/read/stack.ts";
import {
  Blocks,
  type BlockShape,
  type DecodedBlock,
  MOST_CELLS_A_BLOCK,
} from "../../raster/storage/blocks.ts";
import { type Cells, cellsLike } from "../../raster/storage/cells.ts";
import type { GridDimensions } from "./axes.ts";
import { countOf, type NetCdfArray, stridesOf } from "./variable.ts";

/** Small chunks are read several at a time, since each call of the library has its cost. */
const LEAST_CELLS_A_BLOCK = 1 << 16;

/** The places of the dimensions other than x and y. Bands count through them, the last fastest. */
export function bandDimensions({ shape }: NetCdfArray, { x, y }: GridDimensions): number[] {
  return [...shape.keys()].filter((d) => d !== x && d !== y);
}

/** A band's index along each of `dimensions`. */
export function indicesOfBand(
  { shape }: NetCdfArray,
  dimensions: number[],
  band: number,
): number[] {
  const lengths = dimensions.map((d) => shape[d]);
  return stridesOf(lengths).map((stride, i) => Math.floor(band / stride) % lengths[i]);
}

function boxOf(
  variable: NetCdfArray,
  axes: GridDimensions,
  band: number,
  window: Window,
): [number[], number[]] {
  const start = variable.shape.map(() => 0);
  const count = variable.shape.map(() => 1);
  const dimensions = bandDimensions(variable, axes);
  indicesOfBand(variable, dimensions, band).forEach((index, i) => start[dimensions[i]] = index);
  start[axes.x] = window.column;
  start[axes.y] = window.row;
  count[axes.x] = window.columns;
  count[axes.y] = window.rows;
  return [start, count];
}

/** From a box in the file's order of dimensions, to bands of rows. */
function reordered(cells: Cells, count: number[], axes: GridDimensions, along?: number): Cells {
  if (axes.y < axes.x && (along === undefined || along < axes.y)) return cells;
  const strides = stridesOf(count);
  const bands = along === undefined ? 1 : count[along];
  const across = strides[axes.x];
  const result = cellsLike(cells, cells.length);
  let done = 0;
  for (let band = 0; band < bands; band++) {
    for (let row = 0; row < count[axes.y]; row++) {
      const first = band * strides[along ?? 0] + row * strides[axes.y];
      for (let i = 0; i < count[axes.x]; i++) result[done++] = cells[first + i * across];
    }
  }
  return result;
}

/** Whole chunks, so that none is unpacked twice. `along` is the dimension of a block's bands. */
function blockShape(
  { shape, chunks }: NetCdfArray,
  axes: GridDimensions,
  along?: number,
): BlockShape {
  const hasBandsInside = along !== undefined && along > Math.min(axes.x, axes.y);
  const bands = along === undefined ? 1 : chunks?.[along] ?? (hasBandsInside ? shape[along] : 1);
  const block = {
    bands: Math.min(bands, shape[along ?? 0]),
    rows: Math.min(chunks?.[axes.y] ?? 1, shape[axes.y]),
    columns: Math.min(chunks?.[axes.x] ?? 1, shape[axes.x]),
  };
  const sides = [["columns", axes.x], ["rows", axes.y]] as const;
  for (const [side, d] of axes.x > axes.y ? sides : sides.toReversed()) {
    const times = Math.ceil(LEAST_CELLS_A_BLOCK / countOf(Object.values(block)));
    block[side] = Math.min(shape[d], block[side] * times);
  }
  return block;
}

/** Gives the stored numbers. */
export function windowsOf(
  variable: NetCdfArray,
  axes: GridDimensions,
  file: string,
  closing: DisposableStack,
): ReadBand {
  const { shape, chunks } = variable;
  const long = bandDimensions(variable, axes).filter((d) => shape[d] > 1);
  if (!chunks && axes.y < axes.x && long.every((d) => d < axes.y)) {
    return (band, window) =>
      new Float64Array(variable.read(...boxOf(variable, axes, band, window)));
  }
  const along = long.length === 1 ? long[0] : undefined;
  const whole = blockShape(variable, axes, along);
  if (countOf(Object.values(whole)) > MOST_CELLS_A_BLOCK) {
    throw new InputError(
      `Cannot read ${quote(variable.name)}: its chunks are too large to hold. ` +
        `Convert it: nccopy -k cdf5 ${pathWord(file)} plain.nc`,
      { file },
    );
  }
  const decode = (band: number, row: number, column: number): DecodedBlock => {
    const columns = Math.min(whole.columns, shape[axes.x] - column);
    const rows = Math.min(whole.rows, shape[axes.y] - row);
    const [start, count] = boxOf(variable, axes, band, { column, row, columns, rows });
    if (along !== undefined) count[along] = Math.min(whole.bands, shape[along] - band);
    return { cells: reordered(variable.read(start, count), count, axes, along), columns, rows };
  };
  const blocks = closing.use(new Blocks(file, whole, decode));
  return (band, window) => blocks.read(band, window);
}
