/** Plans a small grid over a fit's stations, from whatever rasters there are. */
import { InputError } from "../../base/errors.ts";
import { sameName } from "../../base/names.ts";
import { parseNumber, shortNumber } from "../../base/numbers.ts";
import { median } from "../../base/summaries.ts";
import { meaningOf } from "../../data/column_names.ts";
import type { Range } from "../../formats/figure/figure.ts";
import { eastOf, northOf } from "../../geo/geometry.ts";
import { wrapLongitude } from "../../geo/longitude.ts";
import { projector } from "../../geo/projection/projection.ts";
import type { Geometry } from "../../geo/raster.ts";
import { type GridOptions, type OpenPlan, planGrid } from "../../grid/mod.ts";
import { Bindings, formulaOf } from "../../model/inputs.ts";
import { type Fit, surfaceKey } from "../../model/model.ts";
import { crsOfStations, elevationInput } from "../../model/place.ts";
import type { Spec } from "../../model/spec.ts";
import { VALLEY_FLOOR } from "../../model/valley.ts";
import { columnFor } from "../../spline/mod.ts";
import { boxAround, type StationDots } from "./places.ts";

/** The rasters that the user has named for a map. */
export type MapInputs = Pick<GridOptions, "dem" | "with">;

/** A plan, and what its reader must be told. */
export interface MapPlan {
  plan: OpenPlan;
  /** The stations, in the grid's own system. */
  places: StationDots;
  /** Each variable that had no raster, and what it was held at. */
  held: string[];
  /** Why the rasters that the model remembers were not used. */
  lost?: string;
}

/** Along a map's longer side. A finer raster is averaged. */
const MOST_CELLS = 500;
/** Without a raster there is less detail to show. */
const SMOOTH_CELLS = 300;

/** A spec, and options by which `grid` can give each of its variables. */
interface Sources {
  spec: Spec;
  options: GridOptions;
  held: string[];
  hasRaster: boolean;
}

/** A variable whose inputs cannot be had becomes a constant: the median at the stations. */
async function sourcesFor(
  fit: Fit,
  spec: Spec,
  surface: number,
  given: MapInputs,
): Promise<Sources> {
  const key = surfaceKey(fit, surface);
  const bindings = new Bindings(given.with);
  const remembered = new Bindings(spec.rasters);
  const pairs = bindings.pairs.map((pair) => pair.join("="));
  const height = elevationInput(spec)?.input;
  const hasDem = height !== undefined && (given.dem ?? spec.dem) !== undefined;
  let usesDem = hasDem;
  let hasRaster = hasDem || given.dem !== undefined;
  const isAtHand = (input: string): boolean => {
    const bound = bindings.find(input, key) ?? remembered.find(input, key);
    if (bound !== undefined) hasRaster ||= parseNumber(bound) === undefined;
    if (bound !== undefined || spec.position.inputs.some((axis) => sameName(axis, input))) {
      return true;
    }
    if (hasDem) return input === VALLEY_FLOOR || sameName(height, input);
    // Elevation may be inside an expression, where the spec does not know it.
    if (given.dem === undefined || meaningOf(input)?.axis !== "elevation") return false;
    pairs.push(`${input}=${given.dem}`);
    usesDem = true;
    return true;
  };
  const held: string[] = [];
  const variables = [...spec.variables];
  for (const [v, variable] of spec.variables.entries()) {
    const { inputs } = await formulaOf(variable, fit.surfaces[surface].name);
    if (inputs.every(isAtHand)) continue;
    const { data } = fit.results[surface];
    const middle = median(
      columnFor(fit.stations.columns[v], surface).filter((_, i) => !Number.isNaN(data[i])),
    );
    variables[v] = { ...variable, expression: `held_${v}`, valley: undefined };
    pairs.push(`held_${v}=${middle}`);
    held.push(
      v === spec.elevation?.variable
        ? `elevation ${Math.round(middle * spec.elevation.toMetres)} m`
        : `${variable.label} ${shortNumber(middle)}`,
    );
  }
  const options: GridOptions = {
    with: pairs,
    dem: hasDem ? given.dem : undefined,
    // A model with no elevation can still be kept to the DEM's land.
    mask: usesDem ? undefined : given.dem,
    surfaces: fit.surfaces[surface].name,
  };
  return { spec: { ...spec, variables }, options, held, hasRaster };
}

async function placesOn(geometry: Geometry, spec: Spec, places: StationDots): Promise<StationDots> {
  const x = places.x.slice();
  const y = places.y.slice();
  const own = crsOfStations(spec);
  if (own && geometry.crs) (await projector(own, geometry.crs))(x, y);
  const near = geometry.crs?.geographic ? (geometry.west + eastOf(geometry)) / 2 : undefined;
  return { x: x.map((each) => wrapLongitude(each, near)), y };
}

function overlap([low, high]: Range, from: number, to: number): Range {
  return [Math.max(low, from), Math.min(high, to)];
}

/** The part of the rasters that has stations; or with no raster, the box around those. */
async function cellsFor(fit: Fit, sources: Sources, places: StationDots): Promise<GridOptions> {
  if (!sources.hasRaster) {
    const [[west, east], [south, north]] = boxAround(places, crsOfStations(fit.spec)?.geographic);
    const cell = [(east - west) / SMOOTH_CELLS, (north - south) / SMOOTH_CELLS];
    return { extent: [west, south, east, north], cell };
  }
  using whole = await planGrid({ ...fit, spec: sources.spec }, sources.options);
  const { geometry } = whole;
  const [x, y] = boxAround(await placesOn(geometry, fit.spec, places), geometry.crs?.geographic);
  const [west, east] = overlap(x, geometry.west, eastOf(geometry));
  const [south, north] = overlap(y, geometry.south, northOf(geometry));
  if (!(west < east && south < north)) {
    throw new InputError("Cannot draw a map: no station lies on the raster; check its system");
  }
  const columns = (east - west) / geometry.cellWidth;
  const rows = (north - south) / geometry.cellHeight;
  const coarser = Math.max(columns, rows) / MOST_CELLS;
  const cell = [geometry.cellWidth * coarser, geometry.cellHeight * coarser];
  return { extent: [west, south, east, north], cell: coarser > 1 ? cell : undefined };
}

/** The plan for one surface. Rasters that were named must serve; remembered ones may be gone. */
export async function planMap(
  fit: Fit,
  surface: number,
  places: StationDots,
  given: MapInputs & Pick<GridOptions, "errors" | "anusplinErrors">,
): Promise<MapPlan> {
  const planWith = async (spec: Spec): Promise<MapPlan> => {
    const sources = await sourcesFor(fit, spec, surface, given);
    const { errors, anusplinErrors } = given;
    const cells = await cellsFor(fit, sources, places);
    const options = { ...sources.options, ...cells, errors, anusplinErrors };
    const plan = await planGrid({ ...fit, spec: sources.spec }, options);
    const onGrid = await placesOn(plan.geometry, spec, places);
    return { plan: { ...plan, model: fit }, places: onGrid, held: sources.held };
  };
  try {
    return await planWith(fit.spec);
  } catch (error) {
    const { dem, rasters, ...forgetful } = fit.spec;
    if (!(error instanceof InputError) || !(dem || rasters)) throw error;
    return { ...await planWith(forgetful), lost: error.message };
  }
}
