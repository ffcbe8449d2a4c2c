/** Turns `grid`'s options into a plan: which inputs are the axes, the rasters, and the geometry. */
import { warnOfRoughFit } from "../assess/advice.ts";
import { InputError } from "../base/errors.ts";
import { type List, parseNumbers, refuse, splitItems } from "../base/lists.ts";
import { sameName } from "../base/names.ts";
import type { Notice } from "../base/notice.ts";
import { parseNumber } from "../base/numbers.ts";
import { crsOfEpsg, openRaster, parseCrs } from "../formats/raster/mod.ts";
import { checkGeometry, describeGeometry, sameCells } from "../geo/geometry.ts";
import type { Geometry, RasterReader } from "../geo/raster.ts";
import { type CalculationOptions, predictOptions } from "../model/calculation.ts";
import { Bindings, formulaOf } from "../model/inputs.ts";
import { type Model, surfaceKey } from "../model/model.ts";
import type { Spec } from "../model/spec.ts";
import type { GridPlan, Recipe, Source } from "./bands.ts";
import { reconcile } from "./overlap.ts";

export interface GridOptions extends CalculationOptions {
  /** A raster or a number for each input that is not an axis: `elevation=dem.tif`. */
  with?: List | Record<string, string | number>;
  /** The inputs that are x and y. Default: those of the first two spline variables. */
  axes?: List;
  /** Without a raster: `west,south,east,north`, the outer edges. */
  extent?: List | readonly number[];
  /** The cell size, or `width,height`. */
  cell?: List | number | readonly number[];
  /** A raster whose no-data cells are left out. */
  mask?: string;
  /** `EPSG:4326` or a .prj file. Default: the raster's. */
  crs?: string;
}

/** Dispose of it to close its rasters. */
export interface OpenPlan extends GridPlan, Disposable {
  /** What was decided for the user, and what to beware of. */
  notices: Notice[];
}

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

function statedGeometry({ extent, cell }: GridOptions): Geometry | undefined {
  if (extent === undefined && cell === undefined) return undefined;
  const edges = parseNumbers(extent, "extent");
  const [cellWidth, cellHeight = cellWidth] = parseNumbers(cell, "cell");
  const [west, south, east, north] = edges;
  if (edges.length !== 4 || !(west < east && south < north)) {
    refuse("extent", edges.join(), "give west,south,east,north");
  }
  if (!(cellWidth > 0)) {
    refuse("cell", String(cell ?? ""), "give a positive cell size with --extent");
  }
  // The cells cover the extent, unless only rounding would add a row.
  const count = (length: number, size: number): number =>
    Math.max(1, Math.ceil(length / size - 0.05));
  return checkGeometry({
    west,
    south,
    cellWidth,
    cellHeight,
    columns: count(east - west, cellWidth),
    rows: count(north - south, cellHeight),
  });
}

function commonGeometry(rasters: RasterReader[], stated?: Geometry): Geometry {
  const named = [
    ...rasters.map(({ path, geometry }) => ({ path, geometry })),
    ...stated ? [{ path: "--extent", geometry: stated }] : [],
  ];
  if (named.length === 0) {
    throw new InputError(
      "Cannot tell where the grid lies: give --extent and --cell, or a raster with --with or --mask",
    );
  }
  const odd = named.find(({ geometry }) => !sameCells(geometry, named[0].geometry));
  if (odd) {
    const both = [named[0], odd].map(({ path, geometry }) =>
      `  ${path}: ${describeGeometry(geometry)}`
    );
    throw new InputError(
      `Cannot make one grid from different cells:\n${
        both.join("\n")
      }\nResample or crop the rasters to match, as with gdalwarp.`,
    );
  }
  return { ...named[0].geometry, crs: named.find(({ geometry }) => geometry.crs)?.geometry.crs };
}

export async function planGrid(model: Model, given: GridOptions): Promise<OpenPlan> {
  using closing = new DisposableStack();
  const options = predictOptions(model, given);
  const bindings = new Bindings(given.with);
  const axes = axesOf(model.spec, given.axes);
  const rasters = new Map<string, RasterReader>();
  const axisSources = (["x", "y"] as const).map((axis): Source => ({ axis }));
  const open = async (name: string): Promise<RasterReader> => {
    if (!rasters.has(name)) {
      rasters.set(
        name,
        closing.adopt(await openRaster(name), (raster) => raster.close()),
      );
    }
    return rasters.get(name)!;
  };
  const asked: string[] = [];
  const lacking: string[] = [];
  const recipes: GridPlan["recipes"] = [];
  for (const variable of model.spec.variables) {
    const each: Recipe[] = [];
    for (const surface of variable.perSurface ? options.surfaces : options.surfaces.slice(0, 1)) {
      const { name } = model.surfaces[surface];
      const { inputs, evaluate } = await formulaOf(variable, name);
      const sources: Source[] = [];
      for (const input of inputs) {
        const value = bindings.find(input, surfaceKey(model, surface));
        const constant = parseNumber(value ?? "");
        const axis = axisSources[axes.findIndex((each) => sameName(each, input))];
        asked.push(input);
        if (value === undefined && !axis) lacking.push(input);
        sources.push(
          value === undefined
            ? axis
            : constant === undefined
            ? { raster: await open(value) }
            : { constant },
        );
      }
      each.push({ sources, evaluate });
    }
    recipes.push(variable.perSurface ? each : each[0]);
  }
  bindings.checkAllUsed(asked);
  if (lacking.length > 0) {
    throw new InputError(
      `Cannot make the grid without ${lacking[0]}: give a raster or a number, as in --with ${
        lacking[0]
      }=dem.tif`,
    );
  }
  const mask = given.mask === undefined ? undefined : await open(given.mask);
  const geometry = commonGeometry([...rasters.values()], statedGeometry(given));
  const plan = { model, geometry, recipes, mask, options };
  const { degrees, inputs } = model.spec.position;
  const inDegrees = degrees === "yes" && inputs.some((input) => sameName(input, axes[0]));
  if (given.crs !== undefined) geometry.crs = parseCrs(given.crs);
  const notices = reconcile(plan, axisSources, inDegrees);
  notices.push(...warnOfRoughFit(model, options.surfaces));
  if (inDegrees && !geometry.crs?.epsg && !geometry.crs?.wkt && !geometry.crs?.geoKeys) {
    geometry.crs = crsOfEpsg(4326);
  }
  const kept = closing.move();
  return { ...plan, notices, [Symbol.dispose]: (): void => kept.dispose() };
}
