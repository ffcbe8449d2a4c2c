/** What `grid` and `predict` are both asked, checked against a model. */
import { InputError } from "../base/errors.ts";
import { type List, parseNumbers, refuse, splitItems } from "../base/lists.ts";
import { nearestName, sameName } from "../base/names.ts";
import { quote } from "../base/text.ts";
import type { PredictOptions } from "../spline/mod.ts";
import type { Model } from "./model.ts";

/** The values of `errors`. */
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

/** From 0, given a name or a number from 1. */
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

/** The options as an estimator takes them. */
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
