/** The lowest ground within some distance, as a raster that is the same whichever window is read. */
import { linearUnitOf } from "./crs/crs.ts";
import { centreY, northOf } from "./geometry.ts";
import { type Geometry, type RasterReader, readerOfWindows, type Window } from "./raster.ts";

const KILOMETRES_A_DEGREE = 111.195;
/** A fine DEM is first reduced to the lowest of each block, with about this many blocks in the radius. */
const BLOCKS_IN_RADIUS = 8;
/** Towards a pole, cells are taken to narrow no further than this. */
const LEAST_COSINE = 0.05;
/** The DEM is read about this many cells at a time. */
const CELLS_AT_ONCE = 4e6;

/** A raster's cells taken `size` by `size`, each block with its lowest value. Blocks may lie off it. */
async function lowestOfBlocks(
  dem: RasterReader,
  size: number,
  window: Window,
): Promise<Float64Array> {
  const lowest = new Float64Array(window.columns * window.rows).fill(Infinity);
  const left = Math.max(0, window.column * size);
  const columns = Math.min(dem.geometry.columns, (window.column + window.columns) * size) - left;
  const end = Math.min(dem.geometry.rows, (window.row + window.rows) * size);
  const step = Math.max(1, Math.floor(CELLS_AT_ONCE / columns));
  for (let top = Math.max(0, window.row * size); top < end; top += step) {
    const rows = Math.min(step, end - top);
    const cells = await dem.readWindow({ column: left, row: top, columns, rows });
    for (let row = 0; row < rows; row++) {
      const first = (Math.floor((top + row) / size) - window.row) * window.columns - window.column;
      for (let column = 0; column < columns; column++) {
        const block = first + Math.floor((left + column) / size);
        const height = cells[row * columns + column];
        if (height < lowest[block]) lowest[block] = height;
      }
    }
  }
  return lowest;
}

/** The kilometres in a unit of a raster's coordinates. One with no system is taken to be in metres. */
function kilometresInUnit({ crs }: Geometry): number {
  return crs?.geographic ? KILOMETRES_A_DEGREE : (crs && linearUnitOf(crs)?.metres || 1) / 1000;
}

/** Closing it leaves the DEM open. It has no value where there is no ground within the distance. */
export function lowestWithin(dem: RasterReader, kilometres: number): RasterReader {
  const fine = dem.geometry;
  const radius = kilometres / kilometresInUnit(fine);
  const size = Math.max(1, Math.floor(radius / fine.cellHeight / BLOCKS_IN_RADIUS));
  const rows = Math.ceil(fine.rows / size);
  const cellHeight = fine.cellHeight * size;
  const cellWidth = fine.cellWidth * size;
  const columns = Math.ceil(fine.columns / size);
  const geometry = {
    ...fine,
    columns,
    rows,
    cellWidth,
    cellHeight,
    south: northOf(fine) - rows * cellHeight,
  };
  // However coarse the cells, their neighbours count.
  const down = Math.max(1, Math.round(radius / cellHeight));
  const acrossAt = (row: number): number => {
    const cosine = fine.crs?.geographic ? Math.cos(centreY(geometry, row) * Math.PI / 180) : 1;
    return Math.max(1, Math.round(radius / (cellWidth * Math.max(LEAST_COSINE, cosine))));
  };

  async function readWindow(window: Window): Promise<Float64Array> {
    const halo = Math.max(acrossAt(window.row), acrossAt(window.row + window.rows - 1));
    const width = window.columns + 2 * halo;
    const around = {
      column: window.column - halo,
      row: window.row - down,
      columns: width,
      rows: window.rows + 2 * down,
    };
    const blocks = await lowestOfBlocks(dem, size, around);
    const lowest = new Float64Array(window.columns * window.rows).fill(Infinity);
    for (let row = 0; row < window.rows; row++) {
      const line = lowest.subarray(row * window.columns, (row + 1) * window.columns);
      for (let dy = -down; dy <= down; dy++) {
        const reach = Math.floor(
          (acrossAt(window.row + row) + 0.5) * Math.sqrt(1 - (dy / (down + 0.5)) ** 2),
        );
        const middle = (row + down + dy) * width + halo;
        for (let from = middle - reach; from <= middle + reach; from++) {
          for (let column = 0; column < line.length; column++) {
            if (blocks[from + column] < line[column]) line[column] = blocks[from + column];
          }
        }
      }
    }
    return lowest.map((height) => height === Infinity ? NaN : height);
  }

  return readerOfWindows({
    path: dem.path,
    files: dem.files,
    geometry,
    readWindow,
    close(): void {},
  });
}
