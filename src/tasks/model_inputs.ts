/** A stored model, and the named inputs that its variables are made from. */
import { InputError } from "../base/errors.ts";
import { type List, parseNumbers, refuse, splitItems } from "../base/lists.ts";
import { nearestName, sameName } from "../base/names.ts";
import { quote } from "../base/text.ts";
import { compileExpression, expressionFor } from "../data/expression.ts";
import { isModelFile, readModelFile, readSurfaceFile } from "../formats/stored/mod.ts";
import { findInput, resolveInput } from "../io/paths.ts";
import type { Model, PredictOptions, Variable } from "../spline/mod.ts";

export const ERROR_KINDS = ["model", "prediction", "model95", "prediction95"] as const;

/** What `grid` and `predict` are both asked. */
export interface CalculationOptions {
  /** Names, numbers from 1, or ranges such as `jun:aug`. Default: all. */
  surfaces?: List | number | readonly number[];
  /** Standard errors, or the half-widths of 95% intervals. */
  errors?: typeof ERROR_KINDS[number];
  /** Probabilities, such as 0.025 and 0.975, for quantiles of a new observation. */
  quantiles?: List | number | readonly number[];
  /** ANUSPLIN's formula for errors, which leaves out the variance between stations. */
  anusplinErrors?: boolean;
  /** No value where the standard error, on the transformed scale, is larger. */
  maxError?: number;
  /** Default: true. */
  backTransform?: boolean;
  /** Default: true. */
  biasCorrection?: boolean;
  /** No far-field interpolation. */
  exact?: boolean;
}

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

export function surfaceIndex(
  { surfaces }: Pick<Model, "surfaces">,
  given: string | number,
): number {
  const names = surfaces.map(({ name }) => name);
  const text = String(given).trim();
  const index = names.findIndex((name) => sameName(name, text));
  if (index >= 0) return index;
  if (/^\d+$/.test(text) && surfaces[Number(text) - 1]) return Number(text) - 1;
  const near = nearestName(text, names);
  const some = names.length > 12 ? `${names[0]} to ${names.at(-1)}` : names.join(", ");
  throw new InputError(
    `Cannot find the surface ${quote(text)}: ${
      near ? `did you mean ${near}?` : `the model has ${some}`
    }`,
  );
}

function parseQuantiles(list: CalculationOptions["quantiles"]): number[] {
  const probabilities = parseNumbers(list, "quantiles");
  const stray = probabilities.find((each) => !(each > 0 && each < 1));
  if (stray !== undefined) {
    refuse("quantiles", String(stray), "give probabilities between 0 and 1, as in 0.025,0.975");
  }
  return [...new Set(probabilities)];
}

export function predictOptions(
  model: Model,
  options: CalculationOptions,
): PredictOptions & { surfaces: number[] } {
  const { errors, maxError, backTransform, biasCorrection, exact, anusplinErrors } = options;
  if (errors !== undefined && !ERROR_KINDS.includes(errors)) {
    throw new InputError(
      `Cannot calculate errors of the kind ${quote(String(errors))}: give ${
        ERROR_KINDS.join(", ")
      }`,
    );
  }
  const listed = splitItems(options.surfaces).flatMap((item) => {
    const isName = model.surfaces.some(({ name }) => sameName(name, item));
    const [first, last = first] = (isName ? [item] : item.split(":")).map((end) =>
      surfaceIndex(model, end)
    );
    return Array.from(
      { length: Math.abs(last - first) + 1 },
      (_, i) => first + i * Math.sign(last - first),
    );
  });
  const surfaces = listed.length ? [...new Set(listed)] : [...model.surfaces.keys()];
  return {
    ...{ surfaces, backTransform, biasCorrection, exact, anusplinErrors },
    quantiles: parseQuantiles(options.quantiles),
    errors: errors && (errors.startsWith("model") ? "model" : "prediction"),
    interval: errors?.endsWith("95"),
    maxErrors: maxError === undefined ? undefined : surfaces.map(() => maxError),
  };
}

/** How one variable is made from inputs, for one surface. */
export interface Formula {
  inputs: string[];
  evaluate?(inputs: Float64Array[]): Float64Array;
}

/** A command file's variables have no names, so their inputs are called 1, 2, 3. */
export async function formulaOf({ name }: Variable, surfaceName: string): Promise<Formula> {
  const number = /^variable (\d+)$/.exec(name)?.[1];
  if (number) return { inputs: [number] };
  const expression = await compileExpression(expressionFor(name, surfaceName), []);
  return { inputs: expression.columns, evaluate: (inputs) => expression.evaluate(inputs) };
}

/** `--with` pairs. In either side, `{}` stands for a surface's name, or its number in a .sur. */
export class Bindings {
  readonly #pairs: [string, string][];
  readonly #used = new Set<string>();

  constructor(given: List | Record<string, string | number> = []) {
    const texts = typeof given === "string" || Array.isArray(given)
      ? [given].flat()
      : Object.entries(given).map((pair) => pair.join("="));
    this.#pairs = texts.map((text: string) => {
      const [, name, value] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
      if (!name) {
        throw new InputError(
          `Cannot use --with ${quote(text)}: give NAME=VALUE, as in elevation=dem.tif`,
        );
      }
      return [name.trim(), value];
    });
  }

  find(input: string, surfaceName: string): string | undefined {
    const fill = (text: string): string =>
      text.replaceAll("{}", () => surfaceName.replace(/^surface (?=\d+$)/, ""));
    const pair = this.#pairs.findLast(([name]) => sameName(fill(name), input));
    if (pair) this.#used.add(pair[0]);
    return pair && fill(pair[1]);
  }

  /** A name that no variable asked for is a slip. */
  checkAllUsed(inputs: string[]): void {
    const stray = this.#pairs.find(([name]) => !this.#used.has(name));
    if (stray) {
      throw new InputError(
        `Cannot use --with ${quote(stray[0])}: the model's inputs are ${
          [...new Set(inputs)].join(", ")
        }`,
      );
    }
  }
}
