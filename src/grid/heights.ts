/** Sets the raster that gives a grid its elevations beside the stations' own. */
import { pick, spreadOver } from "../base/arrays.ts";
import type { Notice } from "../base/notice.ts";
import type { RasterReader } from "../geo/raster.ts";
import { compareHeights, warnOfHeights } from "../model/feet.ts";
import type { Fit, Model } from "../model/model.ts";
import { crsOfStations, elevationInput } from "../model/place.ts";
import { columnFor } from "../spline/mod.ts";
import type { GridPlan } from "./plan.ts";
import { sampleAt } from "./rasters.ts";

/** So many stations show a unit as well as any more would. */
const MOST_SAMPLED = 60;

/** A warning, if the stations or a raster of their input are in feet. A .sur has no stations to show that. */
export async function checkRasterHeights(model: Model, raster: RasterReader): Promise<Notice[]> {
  const { position, columns } = (model as Partial<Fit>).stations ?? {};
  if (!position?.y) return [];
  const { spec } = model;
  const { variable, toMetres } = spec.elevation!;
  const sites = spreadOver([...position.x.keys()], MOST_SAMPLED);
  const [x, y] = [position.x, position.y].map((values) => pick(values, sites));
  const sampled = await sampleAt(raster, x, y, crsOfStations(spec), { mayMiss: true });
  const { metres } = elevationInput(spec)!;
  const recorded = pick(columnFor(columns![variable], 0), sites).map((each) => each * toMetres);
  const comparison = compareHeights(recorded, sampled.map((each) => each * metres));
  if (comparison.inFeet === "some") return [];
  const remedy = metres === 1
    ? "Fit again with --feet, or with --auto and --dem."
    : "Name it with --dem, which converts it to the stations' unit.";
  return warnOfHeights(comparison, remedy);
}

/** The same for a grid, if its elevations are one raster for all surfaces. */
export async function checkGridHeights(
  model: Model,
  recipes: GridPlan["recipes"],
): Promise<Notice[]> {
  const recipe = elevationInput(model.spec) && recipes[model.spec.elevation!.variable];
  if (!recipe || Array.isArray(recipe)) return [];
  const [source] = recipe.sources;
  return "raster" in source ? await checkRasterHeights(model, source.raster) : [];
}
