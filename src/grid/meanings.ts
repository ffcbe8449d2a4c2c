/** What a NetCDF file says of a variable, in CF's words. */
import { cellMethodsOf, standardNameOf } from "../data/measure.ts";
import type { VariableMeaning } from "../formats/netcdf/write/description.ts";
import type { Model } from "../model/model.ts";
import type { Slice } from "../model/slices.ts";

/**
 * `fellows` are the slices that have a variable each in the same file; `slice` is among them.
 * `isAbout` tells those that describe the same values.
 */
export function meaningOfSlice(
  model: Model,
  slice: Slice,
  fellows: Slice[],
  isAbout: (other: Slice) => boolean,
): VariableMeaning {
  const { layer } = slice;
  const { measure, step } = model.surfaces[slice.surface];
  const isAmount = layer.scale === "measure" && model.spec.transformation !== "occurrence";
  const name = isAmount && layer.cfModifier !== undefined ? standardNameOf(measure) : undefined;
  const isAncillary = (k: number): boolean => fellows[k] !== slice && isAbout(fellows[k]);
  return {
    standardName: name && `${name} ${layer.cfModifier}`.trim(),
    cellMethods: isAmount ? cellMethodsOf(measure, step?.normal !== undefined) : undefined,
    ancillaries: layer.key === "values" ? [...fellows.keys()].filter(isAncillary) : [],
  };
}
