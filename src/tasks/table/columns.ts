import { pick } from "../../base/arrays.ts";
import { type List, parseNumbers, refuse, splitItems } from "../../base/lists.ts";
import { foldName } from "../../base/names.ts";
import { type Notice, warning } from "../../base/notice.ts";
import { compileExpression, type Expression, outlineOf } from "../../data/expression.ts";
import { reportMissingCodes } from "../../data/missing_codes.ts";
import type { Table } from "../../data/table.ts";
import type { Places } from "./places.ts";
import type { TableFitOptions } from "./settings.ts";

/** A name or an expression, worked out at each row. */
export interface Evaluated {
  expression: Expression;
  /** The header's own spelling for a column, and otherwise the expression. */
  name: string;
  values: Float64Array;
}

/** Which rows are wanted, and whether they hold data values. */
interface Where {
  isData?: boolean;
  rows?: number[];
}

/** A table's numbers as the options name them, with declared missing values taken out. */
export class TableColumns {
  #missing: Set<number>;
  #read = new Map<number, Float64Array>();
  /** The columns that data values come from. */
  #data = new Set<number>();
  /** Gives the variables' inputs, once it is known which of them are position. */
  places?: Places;

  constructor(readonly table: Table, readonly options: TableFitOptions) {
    this.#missing = new Set(parseNumbers(options.missing, "missing"));
  }

  /** A list's items, with each range such as `jan:dec` written out. */
  expand(list: List | undefined, option: string): string[] {
    // A column's own name may hold a comma.
    const items = [list ?? []].flat().flatMap((text) =>
      this.#has(text) ? [text] : splitItems(text)
    );
    return items.flatMap((item) => this.range(item, option) ?? [item]);
  }

  /** The names of the columns in a range, or undefined if this is not one. */
  range(item: string, option: string): string[] | undefined {
    const ends = /^(`[^`]+`|[^:?`]+):(`[^`]+`|[^:?`]+)$/.exec(item)?.slice(1);
    if (!ends || this.#has(item)) return undefined;
    const [first, last] = ends.map((name) => this.table.column(name.replaceAll("`", "")));
    const names = this.table.header.slice(Math.min(first, last), Math.max(first, last) + 1);
    if (first > last) names.reverse();
    if (names.includes("")) {
      refuse(option, item, "a column within it has no name; name or remove it");
    }
    return names;
  }

  /** The columns that a name or an expression needs. */
  inputsOf(text: string): number[] {
    const { table, places } = this;
    const isSampled = (name: string): boolean =>
      table.find(name) === undefined && places?.gives(name) === true;
    if (isSampled(text)) return [];
    // What was meant as a name is better reported as one than as a faulty expression.
    if (
      !/[-+*/^()<>=?`%]/.test(text) && !/^\d+\.?\d*\p{L}/u.test(text) &&
      !/ (and|or|mod) /.test(text)
    ) table.column(text);
    return outlineOf(text, table.header).columns.filter((name) => !isSampled(name)).map((name) =>
      table.column(name)
    );
  }

  /** At every row, or at `rows`. */
  async evaluate(text: string, { isData = false, rows }: Where = {}): Promise<Evaluated> {
    const { table } = this;
    const indices = this.inputsOf(text);
    const expression = await compileExpression(text, table.header);
    const inputs = [];
    for (const name of expression.columns) {
      inputs.push(
        this.places && !isData ? await this.places.input(name, rows) : this.at(name, rows, isData)!,
      );
    }
    const values = expression.evaluate(inputs);
    const isColumn =
      foldName(expression.text.replaceAll("`", "")) === foldName(expression.columns[0]);
    return { expression, name: isColumn && table.header[indices[0]] || expression.text, values };
  }

  /** A column at some rows, or at all; undefined if there is none of that name. */
  at(name: string, rows?: ArrayLike<number>, isData = false): Float64Array | undefined {
    const index = this.table.find(name);
    const all = index === undefined ? undefined : this.numbers(index, isData);
    return all && rows ? pick(all, rows) : all;
  }

  /** Each of some names or expressions. */
  async evaluateAll(items: string[], where?: Where): Promise<Evaluated[]> {
    const all = [];
    for (const item of items) all.push(await this.evaluate(item, where));
    return all;
  }

  /** Warnings about codes such as -9999 in the columns read so far. */
  undeclaredCodes(labels: string[] | undefined): Notice[] {
    const { header, lines } = this.table;
    const places = lines.map((line, row) => `${labels ? `${labels[row]}, ` : ""}line ${line}`);
    const named = [...this.#read].map(([index, values]) => ({
      index,
      name: header[index],
      values,
    }));
    const others = named.filter(({ index }) => !this.#data.has(index)).map((column) => [column]);
    return [named.filter(({ index }) => this.#data.has(index)), ...others]
      .flatMap((group) => reportMissingCodes(group, places, (code) => `give --missing ${code}`))
      .map((text) => warning("missing-code", text, { option: "missing" }));
  }

  /** A column, without its declared missing values. */
  numbers(index: number, isData = false): Float64Array {
    const values = this.#read.get(index) ?? this.table.numbers(index);
    const floor = isData ? this.options.missingBelow ?? -Infinity : -Infinity;
    for (let i = 0; i < values.length; i++) {
      if (values[i] <= floor || this.#missing.has(values[i])) values[i] = NaN;
    }
    this.#read.set(index, values);
    if (isData) this.#data.add(index);
    return values;
  }

  #has(name: string): boolean {
    return name.trim() !== "" && this.table.find(name) !== undefined;
  }
}
