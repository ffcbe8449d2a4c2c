/** The named inputs that a model's variables are made from. */
import { InputError } from "../base/errors.ts";
import type { List } from "../base/lists.ts";
import { sameName } from "../base/names.ts";
import { quote } from "../base/text.ts";
import { compileExpression, expressionFor } from "../data/expression.ts";
import { nameOfKey } from "./model.ts";
import type { Variable } from "./spec.ts";
import { VALLEY_FLOOR, valleyDepths } from "./valley.ts";

/** How one variable is made from inputs, for one surface. */
export interface Formula {
  inputs: string[];
  evaluate?(inputs: Float64Array[]): Float64Array;
}

/** A variable that is a bare input needs no evaluating. */
export async function formulaOf(
  { expression, valley }: Variable,
  surfaceName: string,
): Promise<Formula> {
  if (valley) {
    return {
      inputs: [valley.input, VALLEY_FLOOR],
      evaluate: ([heights, floors]) => valleyDepths(valley, heights, floors),
    };
  }
  const { columns, factor, evaluate } = await compileExpression(
    expressionFor(expression, surfaceName),
  );
  return { inputs: columns, evaluate: factor === 1 ? undefined : evaluate };
}

/** `--with` pairs. In either side, `{}` stands for a surface's name, or its number in a .sur. */
export class Bindings {
  readonly #pairs: [string, string][];
  readonly #used = new Set<string>();

  constructor(given: List | Record<string, string | number> = []) {
    const texts = typeof given === "string" || Array.isArray(given)
      ? [given].flat()
      : Object.entries(given).map((pair) => pair.join("="));
    this.#pairs = texts.map((text: string): [string, string] => {
      const [, name, value] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
      if (!name) {
        throw new InputError(
          `Cannot use --with ${quote(text)}: give NAME=VALUE, as in elevation=dem.tif`,
        );
      }
      return [name.trim(), value];
    });
  }

  /** `key` is the surface's, from `surfaceKey`. */
  find(input: string, key: string): string | undefined {
    const fill = (text: string): string => text.replaceAll("{}", () => nameOfKey(key));
    // After a raster's name, a year would be taken for the number of a band.
    const band = /^\d{4}$/.test(key) ? `#date=${key}` : `#${key}`;
    const pair = this.#pairs.findLast(([name]) => sameName(fill(name), input));
    if (pair) this.#used.add(pair[0]);
    return pair && fill(pair[1].replace(/#\{\}$/, () => band));
  }

  /** The pairs as they were given. */
  get pairs(): readonly [string, string][] {
    return this.#pairs;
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
