/** What a grid is calculated from: a model, its cells, and a source for each input. */
import type { Years } from "../data/time_axis.ts";
import { centresOfRows, centreX } from "../geo/geometry.ts";
import { wrapLongitude } from "../geo/longitude.ts";
import type { CellProjector } from "../geo/projection/cells.ts";
import type { Geometry, RasterReader } from "../geo/raster.ts";
import type { CalculatorOptions } from "../model/estimator.ts";
import type { Model } from "../model/model.ts";

/** Where one input comes from. A raster is on the grid's own cells. */
export type InputSource = { axis: "x" | "y" } | { constant: number } | { raster: RasterReader };

/** One variable: its only source, or an expression of several. */
export interface InputRecipe {
  sources: InputSource[];
  evaluate?(inputs: Float64Array[]): Float64Array;
}

/** How a cell's centre becomes a position like the stations'. */
export interface Placing {
  /** Omitted, the grid is in the stations' system. */
  project?: CellProjector;
  /** If x is a longitude, it is taken within 180° of this. */
  near?: number;
}

/** All that calculating a grid needs. */
export interface GridPlan {
  model: Model;
  geometry: Geometry;
  placing?: Placing;
  /** For each of the model's variables; for a surface variable, one for each chosen surface. */
  recipes: (InputRecipe | InputRecipe[])[];
  /** Cells where it has no data are not calculated. */
  mask?: RasterReader;
  options: Omit<CalculatorOptions, "monitor"> & { surfaces: number[] };
  /** Set where normals go on a climatological axis: their period. */
  climatology?: Years;
  /** The height of a band, where it must match another plan's. */
  bandRows?: number;
}

/** Each raster that is read, once. */
export function rastersOf({ recipes, mask }: Pick<GridPlan, "recipes" | "mask">): RasterReader[] {
  const sources = recipes.flat().flatMap((recipe) => recipe.sources);
  const inputs = sources.flatMap((source) => "raster" in source ? [source.raster] : []);
  return [...new Set([...inputs, ...mask ? [mask] : []])];
}

/** The plan for only some of its surfaces, given by their places among the chosen. */
export function planOfSome(plan: GridPlan, places: number[]): GridPlan {
  const some = <T>(all: T[]): T[] => places.map((place) => all[place]);
  const { surfaces, maxErrors } = plan.options;
  return {
    ...plan,
    recipes: plan.recipes.map((recipe) => Array.isArray(recipe) ? some(recipe) : recipe),
    options: { ...plan.options, surfaces: some(surfaces), maxErrors: maxErrors && some(maxErrors) },
  };
}

/** The centres of some rows' cells, as the stations' positions are written. */
export function positionsOf(
  { geometry, placing = {} }: GridPlan,
  first: number,
  rows: number,
): Record<"x" | "y", Float64Array> {
  const { project, near } = placing;
  if (project) {
    const { x, y } = project(first, rows);
    return { x: near === undefined ? x : x.map((each) => wrapLongitude(each, near)), y };
  }
  const { columns } = geometry;
  const row = Float64Array.from(
    { length: columns },
    (_, i) => wrapLongitude(centreX(geometry, i), near),
  );
  return centresOfRows(geometry, row, first, rows);
}
