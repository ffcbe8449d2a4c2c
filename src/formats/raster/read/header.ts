/** A raster's header: named values, each with its line. */
import { InputError } from "../../../base/errors.ts";
import { isMissing, parseNumber } from "../../../base/numbers.ts";
import { quote } from "../../../base/text.ts";
import type { Comma } from "../storage/text_cells.ts";

/** A raster's text header, as keys and values that remember their lines. */
export class Header {
  readonly #entries = new Map<string, { text: string; line: number }>();

  constructor(readonly file: string) {}

  add(key: string, text: string, line: number): void {
    const earlier = this.#entries.get(key);
    if (earlier && earlier.text !== text && parseNumber(text) !== undefined) {
      throw new InputError(
        `Cannot tell which ${key} is meant: line ${earlier.line} has another. Remove one`,
        { file: this.file, line },
      );
    }
    this.#entries.set(key, { text, line });
  }

  has(key: string): boolean {
    return this.#entries.has(key);
  }

  /** In lower case; "" if absent. */
  text(key: string): string {
    return this.#entries.get(key)?.text.toLowerCase() ?? "";
  }

  refuse(key: string, remedy: string): never {
    const { text = "", line } = this.#entries.get(key) ?? {};
    throw new InputError(`Cannot use ${quote(text)} for ${key}: ${remedy}`, {
      file: this.file,
      line,
    });
  }

  /** The first of these keys that is there. */
  number(...keys: string[]): number {
    const key = keys.find((each) => this.has(each));
    if (!key) {
      throw new InputError(
        `Cannot find ${keys[0]} in its header; check that this is the right file and mode`,
        { file: this.file },
      );
    }
    return parseNumber(this.text(key).replace(",", ".")) ?? this.refuse(key, "give a number");
  }

  noData(...keys: string[]): number | undefined {
    const key = keys.find((each) => this.has(each));
    return key && !isMissing(this.text(key)) && !/inf|#/.test(this.text(key))
      ? this.number(key)
      : undefined;
  }

  /** What the header's own numbers say about commas among the cells. */
  get comma(): Comma {
    return [...this.#entries.values()].some(({ text }) => /^-?\d+,\d+$/.test(text))
      ? "decimal"
      : "unsure";
  }
}
