/** The DEM that goes with the current model. */
import { existsSync } from "node:fs";
import { relative } from "node:path";
import { elevationInput } from "../../src/model/place.ts";
import type { Spec } from "../../src/model/spec.ts";
import type { Study } from "./study.ts";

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
  return rememberedBy(fit.spec) ?? source.nearbyDem;
}
