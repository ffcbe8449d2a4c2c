/** The files that `grid` writes, from the one name that it is given. */
import { extname } from "node:path";
import { InputError } from "../base/errors.ts";
import { refuse } from "../base/lists.ts";
import { printable } from "../base/text.ts";
import { yearOf } from "../data/time_axis.ts";
import { filesOf, formatByEnding, holdsLayers } from "../formats/raster/mod.ts";
import type { RasterSpec } from "../formats/raster/raster.ts";
import { resolveOutput } from "../io/paths.ts";
import { dateKey } from "../model/model.ts";
import { type Slice, slicesOf, unitOfSlice } from "../model/slices.ts";
import { axisNames, styleOf } from "./looks.ts";
import { meaningOfSlice } from "./meanings.ts";
import { type GridPlan, planOfSome } from "./plan.ts";
import type { GridTarget } from "./write.ts";

/** What marks a cell that has no value, unless the user says. */
export const NO_DATA = -9999;

/** A format of one layer, or `{}` in the name, gives a file for each layer. */
export function targetsFor(
  name: string,
  plan: GridPlan,
  noData = NO_DATA,
): GridTarget[] {
  const { model, geometry, options } = plan;
  const path = resolveOutput(name);
  const kind = formatByEnding(path);
  const ending = extname(path);
  if (!kind) {
    throw new InputError(
      printable(
        `Cannot tell the format of ${path}: end it in .tif, .nc, .png, .asc, .flt, .rst or .xyz`,
      ),
    );
  }
  const all = slicesOf(model, options);
  const target = (path: string, slices: Slice[]): GridTarget => {
    const spec: RasterSpec = {
      ...kind,
      geometry,
      title: model.spec.title,
      layers: slices.map(({ name }) => name),
      units: slices.map((slice) => unitOfSlice(model, slice)),
      dates: model.spec.time &&
        slices.map(({ surface }) => dateKey(model.spec, model.surfaces[surface])!),
      noData,
    };
    if (kind.format === "netcdf") {
      spec.meanings = slices.map((slice) =>
        meaningOfSlice(model, slice, slices, ({ surface }) => surface === slice.surface)
      );
    }
    if (kind.format === "png") {
      spec.looks = slices.map((slice) => styleOf(model, slice));
      spec.axes = axisNames(plan);
    }
    return { path, slices, spec };
  };
  if (holdsLayers(kind.format) && !path.includes("{}")) return [target(path, all)];
  return all.map((slice) => {
    const isNamed = options.surfaces.length > 1 || path.includes("{}");
    const own = isNamed ? slice.name : slice.layer.suffix;
    const safe = own.replace(/[^\p{L}\p{N}_.+-]+/gu, "_");
    const named = path.includes("{}")
      ? path.replaceAll("{}", safe)
      : `${path.slice(0, -ending.length)}${safe && `_${safe}`}${ending}`;
    return target(named, [slice]);
  });
}

/** Some of a grid's surfaces, and where they go. */
export interface Piece {
  plan: GridPlan;
  /** The name that was given, with any year filled in. */
  path: string;
  /** The year of all its surfaces, where there is a file for each. */
  year?: number;
  /** Omitted for a series, which is one NetCDF file with a time axis. */
  targets?: GridTarget[];
}

/** In an output's name, it makes a file a year. */
export const YEAR_MARK = "{year}";

/** Whether a plan written to this name is a series, with one variable on a time axis. */
export function isSeries({ model, climatology }: GridPlan, name: string): boolean {
  const hasAxis = model.spec.time !== undefined || climatology !== undefined;
  return hasAxis && formatByEnding(name)?.format === "netcdf" && !name.includes("{}");
}

/** The whole grid, or with `{year}` in the name, each year of it. */
export function piecesFor(name: string, plan: GridPlan, noData?: number): Piece[] {
  const pieceOf = (part: GridPlan, own: string, year?: number): Piece => {
    const targets = isSeries(plan, own) ? undefined : targetsFor(own, part, noData);
    return { plan: part, path: resolveOutput(own), year, targets };
  };
  if (plan.climatology && !isSeries(plan, name)) {
    refuse("output", name, "a climatology is one NetCDF file; end the name in .nc, with no {}");
  }
  if (!name.includes(YEAR_MARK)) return [pieceOf(plan, name)];
  if (!plan.model.spec.time) {
    refuse("output", name, "the model has no dates; fit it with --time, or leave out {year}");
  }
  const { surfaces } = plan.options;
  const years = Map.groupBy(
    surfaces.keys(),
    (k) => yearOf(plan.model.surfaces[surfaces[k]].step!),
  );
  return [...years].sort(([a], [b]) => a - b).map(([year, places]) =>
    pieceOf(planOfSome(plan, places), name.replaceAll(YEAR_MARK, String(year)), year)
  );
}

/** The files that a piece's values go in, without their headers. */
export function mainFilesOf({ path, targets }: Piece): string[] {
  return targets?.map((target) => target.path) ?? [path];
}

/** Every file that a piece writes. */
export function filesOfPiece({ path, targets }: Piece): string[] {
  return targets?.flatMap((target) => filesOf(target.path, target.spec)) ?? [path];
}
