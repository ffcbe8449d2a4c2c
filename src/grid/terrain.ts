/** A DEM at places that are given as a model's position is. */
import type { Terrain } from "../assess/mod.ts";
import { rangeOf } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import type { Coordinates } from "../data/stations.ts";
import { openRaster } from "../formats/raster/mod.ts";
import { cellsAt } from "../geo/cells_at.ts";
import { describeGeometry } from "../geo/geometry.ts";
import { projector } from "../geo/projection/projection.ts";
import { crsOfStations } from "../model/place.ts";
import type { Spec } from "../model/spec.ts";

/** Refuses a DEM on which none of the places lies. */
export async function readTerrain(
  spec: Spec,
  places: Coordinates | undefined,
  name: string,
): Promise<Terrain & { files: string[] }> {
  const { position } = spec;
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
  const own = crsOfStations(spec);
  const { crs } = raster.geometry;
  const east = x.slice();
  const north = y.slice();
  if (own && crs) (await projector(own, crs))(east, north);
  const inDegrees = crs ? crs.geographic === true : position.degrees === "yes";
  const terrain = await cellsAt(raster, east, north, inDegrees);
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
