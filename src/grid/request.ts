/** Turns `grid`'s options into a plan: which inputs are the axes, the rasters, and the geometry. */
import { warnOfRoughFit } from "../assess/advice.ts";
import { InputError } from "../base/errors.ts";
import { type List, refuse, splitItems } from "../base/lists.ts";
import { sameName } from "../base/names.ts";
import { note, type Notice } from "../base/notice.ts";
import { parseNumber } from "../base/numbers.ts";
import { crsOfEpsg, openRaster, readCrs } from "../formats/raster/mod.ts";
import { isPolygonFile, openMask } from "../formats/raster/open_mask.ts";
import { type Crs, isBareGeographic } from "../geo/crs/crs.ts";
import { sameCells } from "../geo/geometry.ts";
import type { Geometry, RasterReader } from "../geo/raster.ts";
import { resampled } from "../geo/resample/resample.ts";
import { type CalculationOptions, predictOptions } from "../model/calculation.ts";
import { Bindings, formulaOf } from "../model/inputs.ts";
import { type Model, surfaceKey } from "../model/model.ts";
import { crsOfStations } from "../model/place.ts";
import type { Spec } from "../model/spec.ts";
import { type CellOptions, chooseCells } from "./cells.ts";
import { checkGridHeights } from "./heights.ts";
import { InputRasters } from "./input_rasters.ts";
import { placeCells } from "./overlap.ts";
import { type GridPlan, type InputRecipe, type InputSource, rastersOf } from "./plan.ts";
import { inSystem, type Rasters } from "./rasters.ts";
import { climatologyOf } from "./steps.ts";

/** What a grid is asked, wherever it goes. */
export interface GridOptions extends CalculationOptions, CellOptions {
  /** A raster or a number for each input that is not an axis: `elevation=dem.tif`. */
  with?: List | Record<string, string | number>;
  /** A raster for elevation and all that is derived from it. Default: the fit's. */
  dem?: string;
  /** The inputs that are x and y. Default: those of the first two spline variables. */
  axes?: List;
  /** Polygons; or a raster whose no-data cells, or zeros among ones, are left out. */
  mask?: string;
  /** The rasters' system: `EPSG:4326` or a .prj file. Default: each one's own. */
  crs?: string;
  /** The grid's own system, if it is not to be the raster's. */
  toCrs?: string;
  /** Puts monthly normals on a climatological axis: `true`, or their period, as in `1961:1990`. */
  climatology?: boolean | string;
}

/** Dispose of it to close its rasters. */
export interface OpenPlan extends GridPlan, Disposable {
  /** Every file that is read. */
  files: string[];
  /** What was decided for the user, and what to beware of. */
  notices: Notice[];
}

const WGS84 = 4326;

function axesOf({ position }: Spec, given?: List): string[] {
  if (given !== undefined) {
    const axes = splitItems(given);
    return axes.length === 2 ? axes : refuse("axes", String(given), "give two inputs, x then y");
  }
  if (position.inputs.length < 2) {
    throw new InputError(
      "Cannot make a grid from a model of one spline variable. Use predict, or name two inputs with --axes",
    );
  }
  return position.inputs;
}

/** Each variable's recipe, with rasters still on their own cells. */
async function recipesOf(
  model: Model,
  surfaces: number[],
  axes: string[],
  bindings: Bindings,
  rasters: InputRasters,
): Promise<GridPlan["recipes"]> {
  const asked: string[] = [];
  const lacking: string[] = [];
  const sourceOf = async (input: string, key: string): Promise<InputSource> => {
    asked.push(input);
    const axis = (["x", "y"] as const)[axes.findIndex((each) => sameName(each, input))];
    const value = bindings.find(input, key);
    if (value === undefined) {
      if (axis) return { axis };
      const raster = await rasters.implied(input, key);
      if (!raster) lacking.push(input);
      return raster ? { raster } : { constant: NaN };
    }
    const constant = parseNumber(value);
    return constant === undefined ? { raster: await rasters.named(input, value) } : { constant };
  };
  const recipes: GridPlan["recipes"] = [];
  for (const variable of model.spec.variables) {
    const each: InputRecipe[] = [];
    for (const surface of variable.perSurface ? surfaces : surfaces.slice(0, 1)) {
      const { inputs, evaluate } = await formulaOf(variable, model.surfaces[surface].name);
      const sources: InputSource[] = [];
      for (const input of inputs) sources.push(await sourceOf(input, surfaceKey(model, surface)));
      each.push({ sources, evaluate });
    }
    recipes.push(variable.perSurface ? each : each[0]);
  }
  bindings.checkAllUsed(asked);
  if (lacking.length === 0) return recipes;
  throw new InputError(
    `Cannot make the grid without ${lacking[0]}: give a raster or a number, as in --with ${
      lacking[0]
    }=dem.tif`,
  );
}

/** The raster that gives the grid its cells: `--like`, the first that was named, or a mask. */
async function baseRaster(
  given: GridOptions,
  bindings: Bindings,
  inputs: RasterReader[],
  rasters: Rasters,
): Promise<RasterReader | undefined> {
  if (given.like !== undefined) {
    const like = await openRaster(given.like);
    like.close();
    return inSystem(like, like.geometry.crs ?? rasters.declared);
  }
  const named =
    bindings.pairs.map(([, value]) => value).find((value) => parseNumber(value) === undefined) ??
      given.dem;
  if (named !== undefined && !named.includes("{}")) return rasters.open(named);
  if (inputs.length > 0 || given.mask === undefined || isPolygonFile(given.mask)) return inputs[0];
  return rasters.open(given.mask);
}

/** Puts every raster of the recipes on the grid's cells. `usual` is the system of one that has none. */
async function resampleInputs(
  recipes: GridPlan["recipes"],
  geometry: Geometry,
  usual?: Crs,
): Promise<void> {
  const done = new Map<RasterReader, RasterReader>();
  for (const source of recipes.flat().flatMap(({ sources }) => sources)) {
    if (!("raster" in source)) continue;
    const { raster } = source;
    if (!done.has(raster)) {
      const placed = raster.geometry.crs ? raster : inSystem(raster, usual);
      done.set(raster, await resampled(placed, geometry, "values"));
    }
    source.raster = done.get(raster)!;
  }
}

/** Opens the rasters, and checks all that can be checked before any cell is calculated. */
export async function planGrid(model: Model, given: GridOptions): Promise<OpenPlan> {
  using closing = new DisposableStack();
  const options = predictOptions(model, given);
  const climatology = climatologyOf(model, options.surfaces, given.climatology);
  const bindings = new Bindings(given.with);
  const axes = axesOf(model.spec, given.axes);
  const declared = readCrs(given.crs);
  const wanted = readCrs(given.toCrs);
  const rasters = closing.use(new InputRasters(model.spec, bindings, given.dem, declared.crs));
  const recipes = await recipesOf(model, options.surfaces, axes, bindings, rasters);
  const inputs = rastersOf({ recipes });
  const base = await baseRaster(given, bindings, inputs, rasters);

  // A raster that names no system shares that of one on the same cells, or else the stations'.
  const stations = model.spec.position.inputs.some((input) => sameName(input, axes[0]))
    ? crsOfStations(model.spec)
    : undefined;
  const twin = base &&
    inputs.find(({ geometry }) => geometry.crs && sameCells(geometry, base.geometry));
  const usual = rasters.declared ?? twin?.geometry.crs ?? stations;
  const cells = await chooseCells(
    base && { ...base.geometry, crs: base.geometry.crs ?? usual },
    given,
    { usual, crs: wanted.crs },
  );
  const geometry = cells.crs && isBareGeographic(cells.crs) && stations
    ? { ...cells, crs: stations.geographic && model.spec.crs || crsOfEpsg(WGS84) }
    : cells;
  const { placing, notices } = await placeCells({ model, geometry, recipes, options }, axes);
  if (stations || !base?.geometry.crs) notices.push(...await checkGridHeights(model, recipes));
  await resampleInputs(
    recipes,
    geometry,
    given.like === undefined ? base?.geometry.crs ?? usual : usual,
  );

  const mask = given.mask === undefined ? undefined : await openMask(given.mask, geometry);
  if (mask) closing.defer(() => mask.reader.close());
  if (mask?.note) notices.push(note("mask", mask.note, { option: "mask" }));
  notices.push(...rasters.notices, ...warnOfRoughFit(model, options.surfaces));
  const files = [rasters, base, mask?.reader, declared, wanted].flatMap((each) =>
    each?.files ?? []
  );
  const kept = closing.move();
  return {
    model,
    geometry,
    placing,
    recipes,
    mask: mask?.reader,
    options,
    climatology,
    files,
    notices,
    [Symbol.dispose]: () => kept.dispose(),
  };
}
