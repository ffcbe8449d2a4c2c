/** Options whose values are lists. */
import { InputError } from "./errors.ts";
import { parseNumber } from "./numbers.ts";
import { quote } from "./text.ts";

/** Items in an array, or with commas between them, or both. */
export type List = string | readonly string[];

/** Splits at the commas that are outside brackets and backquotes. */
export function splitItems(list: List | number | readonly number[] | undefined): string[] {
  return [list ?? []].flat().map(String).flatMap((text) => {
    const items = [""];
    let depth = 0;
    for (const token of text.match(/`[^`]*`|[^]/g) ?? []) {
      if (token === "(") depth++;
      if (token === ")") depth--;
      if (token === "," && depth <= 0) items.push("");
      else items[items.length - 1] += token;
    }
    return items.map((item) => item.trim()).filter(Boolean);
  });
}

/** A list's items as numbers. Refuses any other item, in the name of `option`. */
export function parseNumbers(list: Parameters<typeof splitItems>[0], option: string): number[] {
  return splitItems(list).map((item) => parseNumber(item) ?? refuse(option, item, "give a number"));
}

/** Repeats a single item for every surface. */
export function oneForEach<T>(items: T[], surfaces: number, option: string): T[] {
  if (items.length === 1) return Array(surfaces).fill(items[0]);
  if (items.length === surfaces) return items;
  throw new InputError(
    `Cannot use --${option}: found ${items.length} items for ${surfaces} surfaces; give one, or one for each surface`,
  );
}

/** Throws: `Cannot use --OPTION "FOUND": REMEDY`. */
export function refuse(option: string, found: string, remedy: string): never {
  throw new InputError(`Cannot use --${option} ${quote(found)}: ${remedy}`);
}
