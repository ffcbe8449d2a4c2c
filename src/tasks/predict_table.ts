/** A model's values and errors at the rows of a table. */
import { warnOfRoughFit } from "../assess/mod.ts";
import { InputError } from "../base/errors.ts";
import { type List, splitItems } from "../base/lists.ts";
import { foldName } from "../base/names.ts";
import { type Notice, warning } from "../base/notice.ts";
import type { Monitor } from "../base/progress.ts";
import { printable } from "../base/text.ts";
import { evaluateColumn } from "../data/expression.ts";
import { findMissingCodes } from "../data/missing_codes.ts";
import type { Table } from "../data/table.ts";
import { type CalculationOptions, predictOptions } from "../model/calculation.ts";
import { Bindings, formulaOf } from "../model/inputs.ts";
import { predictOnce } from "../model/kinds.ts";
import { layerIn, layersOf } from "../model/layers.ts";
import { type Model, surfaceKey } from "../model/model.ts";
import type { Variable } from "../model/spec.ts";
import { Summary } from "../model/summary.ts";
import type { Column } from "../spline/mod.ts";
import { dateOfRows } from "./table/shape.ts";

/** What a table of sites is asked. */
export interface PredictTableOptions extends CalculationOptions {
  /** An input under another name, or as an expression or a constant: `elevation=height*0.3048`. */
  with?: List | Record<string, string | number>;
  /** The columns that say which surface a row's own variables are for. Default: the fit's. */
  by?: List;
}

/** The columns to add to the table. */
export interface TablePrediction {
  /** The values' columns, then the errors', then the quantiles'. */
  names: string[];
  columns: Float64Array[];
  notices: Notice[];
}

/** A model's inputs, as a table and `--with` give them. */
class SiteInputs {
  readonly #bindings: Bindings;
  readonly #asked: string[] = [];
  /** By the text that was evaluated. */
  readonly #read = new Map<string, Float64Array>();

  constructor(readonly model: Model, readonly table: Table, readonly given: PredictTableOptions) {
    this.#bindings = new Bindings(given.with);
  }

  /** A command file's variables are the table's columns in order, after any label. */
  #fieldColumn(input: string): string {
    const { header, file } = this.table;
    const spare = header.length - this.model.spec.variables.length;
    if (!this.given.with && (spare === 0 || spare === 1)) return header[Number(input) - 1 + spare];
    throw new InputError(
      `Cannot tell which column is the model's variable ${input}; say so, as in --with ${input}=${
        header.at(-1)
      }`,
      { file },
    );
  }

  #textFor(variable: Variable, input: string, surface: number): string {
    this.#asked.push(input);
    const bound = this.#bindings.find(input, surfaceKey(this.model, surface));
    if (bound !== undefined) return bound;
    const isNamed = variable.source !== "field" || this.table.find(input) !== undefined;
    return `\`${isNamed ? input : this.#fieldColumn(input)}\``;
  }

  async #evaluate(text: string): Promise<Float64Array> {
    if (!this.#read.has(text)) {
      const constant = Number(text);
      const values = Number.isNaN(constant)
        ? await evaluateColumn(this.table, text)
        : new Float64Array(this.table.rows.length).fill(constant);
      this.#read.set(text, values);
    }
    return this.#read.get(text)!;
  }

  /** A variable at each row, for one surface; and the columns that it was made from. */
  async variable(
    variable: Variable,
    surface: number,
  ): Promise<{ values: Float64Array; from: string }> {
    const { inputs, evaluate } = await formulaOf(variable, this.model.surfaces[surface].name);
    const texts = inputs.map((input) => this.#textFor(variable, input, surface));
    const values = [];
    for (const text of texts) values.push(await this.#evaluate(text));
    const from = texts.filter((text) => Number.isNaN(Number(text))).join();
    return { values: evaluate?.(values) ?? values[0], from };
  }

  /** Refuses a `--with` that nothing asked for, and warns of what look like missing values. */
  finish(): Notice[] {
    const { file, lines } = this.table;
    this.#bindings.checkAllUsed(this.#asked);
    return [...this.#read].flatMap(([text, values]) =>
      findMissingCodes([values]).map(({ value, row }) => {
        const found = `${file}, line ${lines[row]}: ${text.replaceAll("`", "")} is ${value}`;
        return warning(
          "missing-code",
          printable(`${found}, and was taken as it stands. If it means missing, empty the cell.`),
        );
      })
    );
  }
}

/** For each of some surfaces, which rows of a long table are its own; undefined if the table does not say. */
function rowsOfSurfaces(
  model: Model,
  table: Table,
  surfaces: number[],
  given?: List,
): boolean[][] | undefined {
  const by = given === undefined ? model.spec.by : splitItems(given);
  if (!by || (given === undefined && by.some((name) => table.find(name) === undefined))) {
    return undefined;
  }
  const loose = (name: string): string => foldName(name).replace(/(?<!\d)0+(?=\d)/g, "");
  const keys = dateOfRows(table, by).map((parts) => loose(parts.join("-")));
  return surfaces.map((s) => {
    const name = loose(model.surfaces[s].name);
    // With several columns of values, a surface is named for its column too.
    return keys.map((key) => name === key || name.endsWith(`_${key}`));
  });
}

/** Nothing is added to the table itself. */
export async function predictTable(
  model: Model,
  table: Table,
  given: PredictTableOptions,
  monitor?: Monitor,
): Promise<TablePrediction> {
  const options = predictOptions(model, given);
  const { surfaces } = options;
  const inputs = new SiteInputs(model, table, given);
  const notices = table.warnings.map((text) => warning("table", text));
  const columns: Column[] = [];
  let isOwn: boolean[][] | undefined;
  for (const variable of model.spec.variables) {
    const each = [];
    for (const s of variable.perSurface ? surfaces : surfaces.slice(0, 1)) {
      each.push(await inputs.variable(variable, s));
    }
    const [{ from, values }] = each;
    // One column for every surface holds each row's own, and says nothing of the others.
    const isByRow = variable.perSurface && from !== "" && !variable.expression.includes("{") &&
      each.every((own) => own.from === from);
    if (isByRow) isOwn ??= rowsOfSurfaces(model, table, surfaces, given.by);
    if (isByRow && !isOwn && surfaces.length > 1) {
      const text =
        `${
          printable(variable.label)
        } differs by surface, but each row's was used for all of them. ` +
        "If there is a row for each site and date, name the date's column with --by.";
      notices.push(warning("shared-surface-variable", text, { option: "by" }));
    }
    const arrays = each.map((own, k) =>
      isByRow && isOwn ? own.values.map((value, row) => isOwn![k][row] ? value : NaN) : own.values
    );
    columns.push(variable.perSurface ? arrays : values);
  }
  notices.push(...inputs.finish());

  const prediction = predictOnce(model, columns, { ...options, monitor });
  const summary = new Summary(model, surfaces);
  summary.add(prediction);
  const counts = summary.values.map(({ count }) => count);
  const answered = isOwn ? counts.reduce((a, b) => a + b) : Math.min(...counts);
  const { length } = table.rows;
  if (answered < length) {
    const text =
      `${
        length - answered
      } of the ${length} rows got no value: an input is missing or beyond the limits, ` +
      `${isOwn ? "the row's surface was not calculated, " : ""}or the error is over the maximum.`;
    notices.push(warning("no-value", text));
  }
  if (options.backTransform !== false) notices.push(...summary.advice());
  notices.push(...warnOfRoughFit(model, surfaces));
  const layers = layersOf(model, options);
  return {
    names: layers.map(({ name }) => name),
    columns: layers.map((layer) => layerIn(prediction, layer)),
    notices,
  };
}
