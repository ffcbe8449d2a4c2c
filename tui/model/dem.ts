/** Finding the DEM that goes with some stations. */
import { existsSync, readdirSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { ignoreFailure } from "../../src/io/pending_file.ts";
import { elevationInput } from "../../src/model/place.ts";
import type { Spec } from "../../src/model/spec.ts";
import type { Study } from "./study.ts";

/** The likeliest format first. */
const ENDINGS = ["tif", "tiff", "asc", "flt", "bil", "hgt", "rst", "img", "grd", "nc"];
const DEM_WORD = /(^|[^a-z])(dem|dtm|alt|height)([^a-z]|$)|elev|srtm|topo|gmted|altitude|\.hgt/i;

const found = new WeakMap<object, string | undefined>();

/** A raster whose name says that it is a DEM, beside a file or in the working folder. */
export function demBeside(path: string): string | undefined {
  const rankOf = (name: string): number =>
    ENDINGS.indexOf(/\.(\w+)(\.gz)?$/.exec(name)?.[1].toLowerCase() ?? "");
  const demsIn = (folder: string): string[] =>
    (ignoreFailure(() => readdirSync(folder)) ?? [])
      .filter((name) => rankOf(name) >= 0 && DEM_WORD.test(name))
      .sort((a, b) => rankOf(a) - rankOf(b) || a.length - b.length)
      .map((name) => join(folder, name));
  return demsIn(dirname(path))[0] ?? demsIn(".")[0];
}

/** The DEM that a model was fitted with, if it is still there. */
function rememberedBy(spec: Spec): string | undefined {
  const path = spec.dem ?? spec.rasters?.[elevationInput(spec)?.input ?? ""];
  if (path === undefined || !existsSync(path.replace(/#.*/, ""))) return undefined;
  const near = relative(".", path);
  return near.startsWith("..") ? path : near;
}

/** The DEM that the user chose for the current model; or else its own, or the folder's. */
export function demOf({ source, fit }: Study): string | undefined {
  if (source.dem !== undefined) return source.dem || undefined;
  if (!found.has(source)) found.set(source, rememberedBy(fit.spec) ?? demBeside(source.name));
  return found.get(source);
}
