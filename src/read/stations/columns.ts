/** A table's numbers, as the options name them. */
import { refuse, splitItems } from "../../base/lists.ts";
import { sameName } from "../../base/names.ts";
import { compileExpression, type Expression, outlineOf } from "../../data/expression.ts";
import type { Measure } from "../../data/measure.ts";
import { withTextTests } from "../../data/row_tests.ts";
import type { Table, Wanted } from "../../data/table.ts";
import type { Years } from "../../data/time_axis.ts";
import type { ReadRequest } from "../request.ts";
import type { Places } from "./places.ts";

/** A name or an expression, worked out at each row. */
export interface Evaluated {
  expression: Expression;
  /** The header's own spelling for a column, and otherwise the expression. */
  name: string;
  values: Float64Array;
  /** What its file says of it, for a column as it stands. */
  known?: Measure;
  years?: Years;
}

/** A table's numbers as the options name them, with declared missing values taken out. */
export class TableColumns {
  /** The columns that have been read as numbers. */
  readonly read = new Set<number>();
  /** Those that data values come from. */
  readonly data = new Set<number>();
  /** Those that are data values as they stand. */
  readonly plain = new Set<number>();
  /** Gives the variables' inputs, once it is known which of them are position. */
  places?: Places;

  constructor(readonly table: Table, readonly request: ReadRequest, readonly title?: string) {}

  /** A list's items, with each range such as `jan:dec` written out. */
  expand(option: "spline" | "covariates" | "values" | "variances" | "by"): string[] {
    const { typed, items: split } = this.request[option];
    const items = typed.some((text) => this.#has(text))
      ? typed.flatMap((text) => this.#has(text) ? [text] : splitItems(text))
      : split;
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
  inputsOf(text: string, table = this.table): number[] {
    const isSampled = (name: string): boolean =>
      table.find(name) === undefined && this.places?.gives(name) === true;
    if (isSampled(text)) return [];
    // What was meant as a name is better reported as one than as a faulty expression.
    if (
      !/[-+*/^()<>=?`%]/.test(text) && !/^\d+\.?\d*\p{L}/u.test(text) &&
      !/ (and|or|mod) /.test(text)
    ) table.column(text);
    return outlineOf(text, table.names).columns.filter((name) => !isSampled(name)).map((name) =>
      table.column(name)
    );
  }

  /** At every row, or at some. Data values may test text, as the model does not keep them. */
  async evaluate(typed: string, wanted: Wanted = {}): Promise<Evaluated> {
    const { table, text } = wanted.isData
      ? withTextTests(this.table, typed, this.request.dateOrder)
      : { table: this.table, text: typed };
    const indices = this.inputsOf(text, table);
    const expression = await compileExpression(text, table.names);
    const inputs = [];
    for (const name of expression.columns) {
      const isPlaced = this.places && !wanted.isData;
      const own = isPlaced
        ? await this.places!.input(name, wanted.rows)
        : this.at(name, wanted.rows, wanted.isData);
      inputs.push(own ?? table.numbers(table.column(name), wanted));
    }
    const [first] = expression.columns;
    if (text !== typed || !sameName(expression.text.replaceAll("`", ""), first)) {
      const name = text === typed ? expression.text : typed;
      return { expression, name, values: expression.evaluate(inputs) };
    }
    const own = table.header[indices[0]] ?? first;
    if (wanted.isData) this.plain.add(indices[0]);
    const name = sameName(own, first) ? own : first;
    const { units = {}, measures = {} } = table.known;
    const { measure, years } = Object.hasOwn(measures, own)
      ? measures[own]
      : { measure: {}, years: undefined };
    const known = Object.hasOwn(units, own) ? { ...measure, unit: units[own] } : measure;
    return { expression, name, values: inputs[0], known, years };
  }

  /** A column at some rows, or at all; undefined if there is none of that name. */
  at(name: string, rows?: ArrayLike<number>, isData = false): Float64Array | undefined {
    const index = this.table.find(name);
    return index === undefined ? undefined : this.numbers(index, { rows, isData });
  }

  /** Each of some names or expressions. */
  async evaluateAll(items: string[], wanted?: Wanted): Promise<Evaluated[]> {
    const all = [];
    for (const item of items) all.push(await this.evaluate(item, wanted));
    return all;
  }

  /** A column, without its declared missing values. */
  numbers(index: number, wanted: Wanted = {}): Float64Array {
    const values = this.table.numbers(index, wanted);
    this.read.add(index);
    if (wanted.isData) this.data.add(index);
    const floor = this.request.missingBelow;
    if (!this.data.has(index) || floor === undefined) return values;
    for (let i = 0; i < values.length; i++) if (values[i] <= floor) values[i] = NaN;
    return values;
  }

  #has(name: string): boolean {
    return name.trim() !== "" && this.table.find(name) !== undefined;
  }
}
