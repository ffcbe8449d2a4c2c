/** What stands in a column of numbers for "no value", and for a trace. */
import { isMissing, parseNumber } from "../base/numbers.ts";

/** Too little to measure: T, trace, or under a limit of at most 1. */
const TRACE = /^(t|tr\.?|trace|traces|微量|[<＜] *(0?[.,]\d+|1([.,]0*)?))$/i;

/** Numbers match by value, and text in any letter case. */
class CodeList {
  readonly #codes: Set<string | number>;

  constructor(items: string[]) {
    this.#codes = new Set(items.map((item) => parseNumber(item) ?? item.toLowerCase()));
  }

  has(cell: string, value?: number): boolean {
    return this.#codes.size > 0 && this.#codes.has(value ?? cell.toLowerCase());
  }
}

/** The usual codes, and those that the user declares. `value` is the cell's, if it is a number. */
export class CellCodes {
  readonly #missing: CodeList;
  readonly #trace: CodeList;

  constructor(missing: string[] = [], trace: string[] = []) {
    this.#missing = new CodeList(missing);
    this.#trace = new CodeList(trace);
  }

  isMissing(cell: string, value?: number): boolean {
    if (this.#missing.has(cell, value)) return true;
    return value === undefined && isMissing(cell) && !this.#trace.has(cell);
  }

  isTrace(cell: string, value?: number): boolean {
    return this.#trace.has(cell, value) || (value === undefined && TRACE.test(cell));
  }
}
