/** Opens a stored model of any kind, by its name. */
import { findInput, resolveInput } from "../../io/paths.ts";
import type { CalculationOptions } from "../../model/calculation.ts";
import type { Model } from "../../model/model.ts";
import { isModelFile, readModelFile, readSurfaceFile } from "./mod.ts";

/** A model file; or a .sur, with the .cov that is named or, if errors are wanted, beside it. */
export function openModel(
  name: string,
  options: CalculationOptions & { cov?: string } = {},
): { model: Model; files: string[] } {
  const path = resolveInput(name);
  if (isModelFile(path)) return { model: readModelFile(path), files: [path] };
  const beside = options.errors || options.maxError || options.quantiles
    ? findInput(path.replace(/(\.sur)?$/i, ".cov"))
    : undefined;
  const cov = options.cov ? resolveInput(options.cov) : beside;
  return { model: readSurfaceFile(path, cov), files: [path, ...cov ? [cov] : []] };
}
