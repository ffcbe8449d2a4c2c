/** A model's values and errors at the rows of a table. */
import { warnOfRoughFit } from "../assess/mod.ts";
import { InputError } from "../base/errors.ts";
import { type List, refuse, splitItems } from "../base/lists.ts";
import { foldName } from "../base/names.ts";
import { type Notice, warning } from "../base/notice.ts";
import type { Monitor } from "../base/progress.ts";
import { printable } from "../base/text.ts";
import type { DateOrder } from "../data/date_spellings.ts";
import { readDates } from "../data/dates.ts";
import { evaluateColumn } from "../data/expression.ts";
import { findMissingCodes } from "../data/missing_codes.ts";
import type { Table } from "../data/table.ts";
import { startOf, type TimeAxis } from "../data/time_axis.ts";
import { type CalculationOptions, predictOptions } from "../model/calculation.ts";
import { Bindings, formulaOf } from "../model/inputs.ts";
import { predictOnce } from "../model/kinds.ts";
import { layerIn, layersOf } from "../model/layers.ts";
import { type Model, surfaceKey } from "../model/model.ts";
import type { Variable } from "../model/spec.ts";
import { Summary } from "../model/summary.ts";
import type { Column } from "../spline/mod.ts";
import { type AddedColumns, alongTime } from "./predict_rows.ts";
import { groupBy } from "./table/by.ts";

/** What a table of sites is asked. */
export interface PredictTableOptions extends CalculationOptions {
  /** An input under another name, or as an expression or a constant: `elevation=height*0.3048`. */
  with?: List | Record<string, string | number>;
  /** The columns that say which surface a row's own variables are for. Default: the fit's. */
  by?: List;
  /** On a time axis, the columns that give each row a date of its own. */
  time?: List;
  dateOrder?: DateOrder;
}

/** The columns to add to the table. */
export interface TablePrediction extends AddedColumns {
  notices: Notice[];
}

type IsOwn = (surface: number, row: number) => boolean;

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
        : new Float64Array(this.table.length).fill(constant);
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

/** The columns that give a row's date or group, if they are named or the table has the fit's. */
function dateColumns(model: Model, table: Table, given: PredictTableOptions): string[] | undefined {
  const named = given.time ?? given.by;
  if (named !== undefined) return splitItems(named);
  const { by } = model.spec;
  return by?.every((name) => table.find(name) !== undefined) ? by : undefined;
}

/** Each row's own date, as an index on the axis; -1 if the axis lacks it. */
function datesOfRows(time: TimeAxis, table: Table, by: string[], order?: DateOrder): Int32Array {
  const { dates, ofRow, step } = readDates(table, by, order);
  const indices = new Map(time.dates.map((date, index) => [date, index]));
  const isCoarser = step !== time.step && step !== "day" && time.step !== "year";
  if (isCoarser) {
    refuse("time", by.join(), `it gives a ${step}, and each surface is a ${time.step}`);
  }
  const own = dates.map((date) => indices.get(startOf(date, time.step)) ?? -1);
  return ofRow.map((index) => own[index]);
}

/** Whether a row of a long table belongs to a surface, where the surfaces are groups. */
function ownerOfGroups(model: Model, table: Table, by: string[]): IsOwn {
  const loose = (name: string): string => foldName(name).replace(/(?<!\d)0+(?=\d)/g, "");
  const { names, ofRow } = groupBy(table, by);
  const keys = names.map(loose);
  const surfaces = model.surfaces.map(({ name }) => loose(name));
  // With several columns of values, a surface is named for its column too.
  return (s, row) =>
    surfaces[s] === keys[ofRow[row]] || surfaces[s].endsWith(`_${keys[ofRow[row]]}`);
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
  const { time } = model;
  const by = dateColumns(model, table, given);
  let ownDates: Int32Array | undefined;
  let isOwn: IsOwn | undefined;
  const findOwners = (): void => {
    if (isOwn || !by) return;
    ownDates = time && datesOfRows(time, table, by, given.dateOrder);
    isOwn = time
      ? (s, row) => time.surfaces[s].date === ownDates![row]
      : ownerOfGroups(model, table, by);
  };
  if (time && given.time !== undefined) findOwners();
  for (const variable of model.spec.variables) {
    const each = [];
    for (const s of variable.perSurface ? surfaces : surfaces.slice(0, 1)) {
      each.push(await inputs.variable(variable, s));
    }
    const [{ from, values }] = each;
    // One column for every surface holds each row's own, and says nothing of the others.
    const isByRow = variable.perSurface && from !== "" && !variable.expression.includes("{") &&
      each.every((own) => own.from === from);
    if (isByRow) findOwners();
    if (isByRow && !isOwn && surfaces.length > 1) {
      const option = time ? "time" : "by";
      const text =
        `${
          printable(variable.label)
        } differs by surface, but each row's was used for all of them. ` +
        `If there is a row for each site and date, name the date's column with --${option}.`;
      notices.push(warning("shared-surface-variable", text, { option }));
    }
    const arrays = each.map((own, k) =>
      isByRow && isOwn
        ? own.values.map((value, row) => isOwn!(surfaces[k], row) ? value : NaN)
        : own.values
    );
    columns.push(variable.perSurface ? arrays : values);
  }
  notices.push(...inputs.finish());

  const prediction = predictOnce(model, columns, { ...options, monitor });
  const summary = new Summary(model, surfaces);
  summary.add(prediction);
  const counts = summary.values.map(({ count }) => count);
  const isAnswered = (row: number): boolean =>
    surfaces.some((s, k) => isOwn!(s, row) && !Number.isNaN(prediction.values[k][row]));
  const answered = isOwn
    ? Array.from({ length: table.length }, (_, row) => row).filter(isAnswered).length
    : Math.min(...counts);
  const { length } = table;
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
  const layers = layersOf(model, options).map((layer) => ({
    ...layer,
    values: layerIn(prediction, layer),
  }));
  if (time) return { ...alongTime({ time }, surfaces, layers, ownDates), notices };
  return {
    names: layers.map(({ name }) => name),
    columns: layers.map(({ values }) => values),
    notices,
  };
}
