/** The options that several tasks share. */
import type { HoldOutOptions } from "../assess/mod.ts";
import { NUMBERS, type Option, type OptionTable } from "../base/options.ts";
import { type CalculationOptions, ERROR_KINDS } from "../model/calculation.ts";
import { EXTRA_KEYS, EXTRA_LAYERS, type ExtraSwitches } from "../model/layers.ts";
import type { ErrorOptions } from "../spline/mod.ts";
import type { Operand } from "./task.ts";

/** The operand of a task that reads stations from files. */
export const TABLES_OPERAND: Operand = {
  name: "<tables...>",
  help: "CSV, .xlsx or an archive's files, which may be gzipped or zipped; - for standard input",
};

/** For work on more than one thread. */
export interface ThreadOptions {
  threads?: number;
}

/** An option that names a file to write. */
export function outputOption(help: string, short?: string): Option {
  return { kind: "text", value: "<file>", help, short, commandOnly: true };
}

/** `--threads`, which the command line applies before the task starts. */
export const THREADS: OptionTable<ThreadOptions> = {
  threads: {
    kind: "count",
    value: "<n>",
    help: "how many threads to use (default: the processors allowed)",
    commandOnly: true,
  },
};

/** For every task that works out standard errors. */
export const ERROR_FORMULA: OptionTable<ErrorOptions> = {
  anusplinErrors: {
    kind: "switch",
    help: "use ANUSPLIN's errors, which are too small between stations",
  },
};

/** For `validate` and `compare`. */
export const HOLD_OUT: OptionTable<HoldOutOptions> = {
  folds: {
    kind: "count",
    value: "<n>",
    help: "hold out n random groups (default: each station in turn)",
  },
  blocks: { kind: "count", value: "<n>", help: "hold out n spatial blocks" },
  seed: { kind: "count", value: "<n>", help: "for the folds and blocks (default: 1)" },
};

/** For `compare` and `screen`. */
export const ELEVATION: OptionTable<{ elevation?: string }> = {
  elevation: {
    kind: "text",
    value: "<variable>",
    help: "which variable is elevation, if its name does not say",
  },
};

const LAYER_SWITCHES = Object.fromEntries(
  EXTRA_KEYS.map((key) => [key, { kind: "switch", help: EXTRA_LAYERS[key].help }]),
) as OptionTable<ExtraSwitches>;

/** For `grid` and `predict`. */
export const CALCULATION: OptionTable<CalculationOptions & { cov?: string }> = {
  surfaces: {
    kind: "list",
    value: "<list>",
    accepts: NUMBERS,
    help: "names, numbers or ranges: jan,jun:aug or 2020-01:2020-03 (default: all)",
  },
  errors: {
    kind: "text",
    value: "<kind>",
    choices: ERROR_KINDS,
    help: "add standard errors, or 95% intervals",
  },
  quantiles: {
    kind: "list",
    value: "<list>",
    accepts: NUMBERS,
    help: "add quantiles of a new observation: 0.025,0.975",
  },
  ...ERROR_FORMULA,
  ...LAYER_SWITCHES,
  maxError: {
    kind: "number",
    value: "<number>",
    help: "no value where the standard error is larger",
  },
  cov: {
    kind: "text",
    value: "<file>",
    commandOnly: true,
    help: "a .sur's covariance file (default: the .cov beside it)",
  },
  clamp: {
    kind: "text",
    value: "<low:high>",
    accepts: "string|array",
    help: "bounds on the values: 0:100, or 0:",
  },
  backTransform: { kind: "switch", isOn: true, help: "stay on the transformed scale" },
  biasCorrection: {
    kind: "switch",
    isOn: true,
    help: "back-transform values without correcting them",
  },
  exact: { kind: "switch", help: "evaluate every point directly, with no interpolation" },
};

/** `--with`, which a program may give as an object. */
export function bindingOption(help: string): Option {
  return { kind: "list", value: "<name=value>", short: "w", accepts: "object|string|array", help };
}
