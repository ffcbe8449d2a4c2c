/** The files that `grid` writes, from the one name that it is given. */
import { extname } from "node:path";
import { InputError } from "../base/errors.ts";
import { printable } from "../base/text.ts";
import { cfUnit } from "../data/units.ts";
import { formatByEnding, holdsLayers } from "../formats/raster/mod.ts";
import { resolveOutput } from "../io/paths.ts";
import { type Layer, layersOf } from "../model/layers.ts";
import type { GridPlan } from "./bands.ts";
import type { GridTarget } from "./write.ts";

const NO_DATA = -9999;

/** A format of one layer, or `{}` in the name, gives a file for each layer. */
export function targetsFor(
  name: string,
  { model, geometry, options }: GridPlan,
  noData = NO_DATA,
): GridTarget[] {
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
  const layers = layersOf(model, options);
  const target = (path: string, layers: Layer[]): GridTarget => {
    const unit = options.backTransform === false && model.spec.transformation !== "none"
      ? undefined
      : cfUnit(model.spec.unit);
    const units = layers.map(({ kind }) =>
      kind === "errors" && options.interval && model.spec.transformation === "log"
        ? undefined
        : unit
    );
    const names = layers.map(({ name }) => name);
    return {
      path,
      layers,
      spec: { ...kind, geometry, title: model.spec.title, layers: names, units, noData },
    };
  };
  if (holdsLayers(kind.format) && !path.includes("{}")) return [target(path, layers)];
  return layers.map((layer) => {
    const own = options.surfaces.length > 1 || path.includes("{}") ? layer.name : layer.suffix;
    const safe = own.replace(/[^\p{L}\p{N}_.+-]+/gu, "_");
    const named = path.includes("{}")
      ? path.replaceAll("{}", safe)
      : `${path.slice(0, -ending.length)}${safe && `_${safe}`}${ending}`;
    return target(named, [layer]);
  });
}
