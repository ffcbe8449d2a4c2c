import { findPosition, type Terrain } from "../assess/mod.ts";
import { rangeOf } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import { openRaster } from "../formats/raster/mod.ts";
import { centreX, centreY, describeGeometry } from "../geo/geometry.ts";
import type { FitJob } from "../spline/mod.ts";
import { columnFor } from "../spline/variables.ts";

/** A DEM's cell at each station, and the range of the eight around it. */
export async function readTerrain(
  job: FitJob,
  name: string,
): Promise<Terrain & { files: string[] }> {
  const [x, y] = findPosition(job).map((v) => columnFor(job.columns[v], 0));
  if (!y) throw new InputError("Cannot use a DEM with a model of one spline variable");
  const raster = await openRaster(name);
  const { geometry } = raster;
  const [at, low, high] = [0, 1, 2].map(() => x.map(() => NaN));
  try {
    const columnOf = x.map((each) =>
      Math.round((each - centreX(geometry, 0)) / geometry.cellWidth)
    );
    const rowOf = y.map((each) => Math.round((centreY(geometry, 0) - each) / geometry.cellHeight));
    const byRow = Map.groupBy(x.keys(), (point) => rowOf[point]);
    for (let row = 0; row < geometry.rows; row++) {
      const near = [-1, 0, 1].flatMap((step) => byRow.get(row + step) ?? []);
      const cells = near.length ? await raster.readRows(row, 1) : [];
      for (const point of near) {
        const column = columnOf[point];
        [low[point], high[point]] = rangeOf(
          [low[point], high[point], ...[-1, 0, 1].map((step) => cells[column + step] ?? NaN)]
            .filter(Number.isFinite),
        );
        if (row === rowOf[point]) at[point] = cells[column] ?? NaN;
      }
    }
  } finally {
    raster.close();
  }
  if (at.every(Number.isNaN)) {
    const where = [x, y].map((values) => rangeOf(values).join(" to ")).join(", ");
    throw new InputError(
      `Cannot use the DEM: no station lies on it.\n  Stations: ${where}\n  DEM: ${
        describeGeometry(geometry)
      }`,
      { file: raster.path },
    );
  }
  at.forEach((value, point) => Number.isNaN(value) && (low[point] = high[point] = NaN));
  return { at, low, high, files: raster.files };
}
