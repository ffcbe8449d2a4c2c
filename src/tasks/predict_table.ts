/** A model's values and errors at the rows of a table. */
import { warnOfRoughFit } from "../assess/advice.ts";
import { InputError } from "../base/errors.ts";
import type { List } from "../base/lists.ts";
import type { Monitor } from "../base/progress.ts";
import { printable } from "../base/text.ts";
import { evaluateColumn } from "../data/expression.ts";
import { findMissingCodes } from "../data/missing_codes.ts";
import type { Table } from "../formats/tables/text_table.ts";
import { layerIn, layersOf } from "../grid/layers.ts";
import { Summary } from "../grid/summary.ts";
import { type Column, type Model, Predictor } from "../spline/mod.ts";
import { Bindings, type CalculationOptions, formulaOf, predictOptions } from "./model_inputs.ts";

export interface PredictTableOptions extends CalculationOptions {
  /** An input under another name, or as an expression or a constant: `elevation=height*0.3048`. */
  with?: List | Record<string, string | number>;
}

export interface TablePrediction {
  /** The values' columns, then the errors', then the quantiles'. */
  names: string[];
  columns: Float64Array[];
  warnings: string[];
}

export async function predictTable(
  model: Model,
  table: Table,
  given: PredictTableOptions,
  monitor?: Monitor,
): Promise<TablePrediction> {
  const options = predictOptions(model, given);
  const bindings = new Bindings(given.with);
  const inputs = new Map<string, Float64Array>();
  const asked: string[] = [];
  const warnings = [...table.warnings];
  const spare = table.header.length - model.variables.length;
  const read = async (input: string, surfaceName: string): Promise<Float64Array> => {
    asked.push(input);
    let text = bindings.find(input, surfaceName);
    if (text === undefined && /^\d+$/.test(input) && table.find(input) === undefined) {
      // A .sur's variables are the table's columns in order, after any label.
      if (given.with || spare < 0 || spare > 1) {
        throw new InputError(
          `Cannot tell which column is the model's variable ${input}; say so, as in --with ${input}=${
            table.header.at(-1)
          }`,
          { file: table.file },
        );
      }
      text = `\`${table.header[Number(input) - 1 + spare]}\``;
    }
    text ??= `\`${input}\``;
    const constant = Number(text);
    if (!inputs.has(text)) {
      inputs.set(
        text,
        Number.isNaN(constant)
          ? await evaluateColumn(table, text)
          : new Float64Array(table.rows.length).fill(constant),
      );
    }
    return inputs.get(text)!;
  };
  const columns: Column[] = [];
  for (const variable of model.variables) {
    const each: Float64Array[] = [];
    for (const surface of variable.perSurface ? options.surfaces : options.surfaces.slice(0, 1)) {
      const { name } = model.surfaces[surface];
      const formula = await formulaOf(variable, name);
      const values = [];
      for (const input of formula.inputs) values.push(await read(input, name));
      each.push(formula.evaluate?.(values) ?? values[0]);
    }
    columns.push(variable.perSurface ? each : each[0]);
  }
  bindings.checkAllUsed(asked);
  for (const [text, values] of inputs) {
    for (const { value, row } of findMissingCodes([values])) {
      warnings.push(
        printable(
          `${table.file}, line ${table.lines[row]}: ${
            text.replaceAll("`", "")
          } is ${value}, and was taken as it stands. If it means missing, empty the cell.`,
        ),
      );
    }
  }

  using predictor = new Predictor(model, { ...options, monitor });
  const prediction = predictor.predict(columns);
  const summary = new Summary(model, options.surfaces);
  summary.add(prediction);
  const blank = table.rows.length - Math.min(...summary.values.map(({ count }) => count));
  if (blank) {
    warnings.push(
      `${blank} of the ${table.rows.length} rows got no value: an input is missing or beyond the limits, or the error is over the maximum.`,
    );
  }
  if (options.backTransform !== false) warnings.push(...summary.advice());
  warnings.push(...warnOfRoughFit(model, options.surfaces));
  const layers = layersOf(model, options);
  return {
    names: layers.map(({ name }) => name),
    columns: layers.map((layer) => layerIn(prediction, layer)),
    warnings,
  };
}
