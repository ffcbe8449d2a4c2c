/** Opens a stored model of any kind, by its name. */
import { findInput, resolveInput } from "../../io/paths.ts";
import type { CalculationOptions } from "../../model/calculation.ts";
import type { Model } from "../../model/model.ts";
import { isModelFile, readModelFile, readSurfaceFile } from "./mod.ts";

/** Of a larger model file, only what is used is read: one month, say, of thirty years. */
const MOST_BYTES_READ_WHOLE = 2 ** 24;

/**
 * A model file; or a .sur, with the .cov that is named or, if errors are wanted, beside it. A caller
 * that may keep the model for longer than its file asks for it `whole`.
 */
export function openModel(
  name: string,
  options: CalculationOptions & { cov?: string; whole?: boolean } = {},
): { model: Model; files: string[] } {
  const path = resolveInput(name);
  const mostWhole = options.whole ? Infinity : MOST_BYTES_READ_WHOLE;
  if (isModelFile(path)) return { model: readModelFile(path, mostWhole), files: [path] };
  const beside = options.errors || options.maxError || options.quantiles
    ? findInput(path.replace(/(\.sur)?$/i, ".cov"))
    : undefined;
  const cov = options.cov ? resolveInput(options.cov) : beside;
  return { model: readSurfaceFile(path, cov), files: [path, ...cov ? [cov] : []] };
}
