/** A DEM at places that are given as a model's position is. */
import type { Terrain } from "../assess/mod.ts";
import { rangeOf } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import type { Coordinates } from "../data/stations.ts";
import { openRaster } from "../formats/raster/mod.ts";
import { cellsAt } from "../geo/cells_at.ts";
import { describeGeometry } from "../geo/geometry.ts";
import type { Spec } from "../model/spec.ts";

/** Refuses a DEM on which none of the places lies. */
export async function readTerrain(
  { position }: Spec,
  places: Coordinates | undefined,
  name: string,
): Promise<Terrain & { files: string[] }> {
  if (position.inputs.length < 2) {
    throw new InputError("Cannot use a DEM with a model of one spline variable");
  }
  if (!places?.y) {
    throw new InputError(
      "Cannot use a DEM: the model keeps only expressions of its stations' position. Fit it again from its table",
    );
  }
  const { x, y } = places;
  const raster = await openRaster(name);
  using closing = new DisposableStack();
  closing.defer(() => raster.close());
  const inDegrees = position.degrees === "yes" ||
    (position.degrees === "maybe" && raster.geometry.crs?.geographic === true);
  const terrain = await cellsAt(raster, x, y, inDegrees);
  if (terrain.at.every(Number.isNaN)) {
    const where = [x, y].map((values) => rangeOf(values).join(" to ")).join(", ");
    throw new InputError(
      `Cannot use the DEM: no station lies on it.\n  Stations: ${where}\n  DEM: ${
        describeGeometry(raster.geometry)
      }`,
      { file: raster.path },
    );
  }
  return { ...terrain, files: raster.files };
}
