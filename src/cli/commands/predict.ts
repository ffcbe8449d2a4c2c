import { Command } from "commander";
import { printable } from "../../base/text.ts";
import { csvLine } from "../../formats/tables/csv_output.ts";
import { readTable, type TableOptions } from "../../formats/tables/text_table.ts";
import { Outputs } from "../../io/output.ts";
import { resolveOutput } from "../../io/paths.ts";
import { configureEngine } from "../../spline/mod.ts";
import { openModel } from "../../tasks/model_inputs.ts";
import { predictTable, type PredictTableOptions } from "../../tasks/predict_table.ts";
import { addCalculationOptions } from "../calculation_options.ts";
import { addReadingOptions, gather } from "../fit_options.ts";
import { withProgress } from "../progress.ts";
import { printRemarks } from "../remarks.ts";

interface Arguments extends PredictTableOptions, TableOptions {
  output?: string;
  cov?: string;
  threads?: number;
}

const EXAMPLES = `
Examples:
  climspline predict tmax.model sites.csv --surfaces jan,jul --errors model -o sites-out.csv
  climspline predict tmax.model plots.csv --with elevation=feet*0.3048`;

export function command(): Command {
  const predict = new Command()
    .argument("<model>", "a model file, or a .sur")
    .argument("<table>", "the sites, with a column for each input; - for standard input")
    .option(
      "-o, --output <file>",
      "a CSV of the table's columns, then values, then errors (default: standard output)",
    )
    .option(
      "-w, --with <name=value>",
      "another column, an expression or a number for an input",
      gather,
    );
  return addReadingOptions(addCalculationOptions(predict)).addHelpText("after", EXAMPLES).action(
    run,
  );
}

async function run(name: string, sites: string, options: Arguments): Promise<void> {
  configureEngine(options);
  const { model, files } = openModel(name, options);
  const table = readTable(sites, {
    ...options,
    expected: model.variables.map((variable) => variable.name),
  });
  using outputs = new Outputs([...files, table.file]);
  const path = resolveOutput(options.output ?? "/dev/stdout");
  outputs.check(path);

  const { names, columns, warnings } = await withProgress((monitor) =>
    predictTable(model, table, options, monitor)
  );
  const file = outputs.create(path);
  // The table may hold observations under the surfaces' own names.
  file.write(
    csvLine([
      ...table.header,
      ...names.map((each) => table.find(each) === undefined ? each : `${each}_fitted`),
    ]),
  );
  table.rows.forEach((_, row) =>
    file.write(
      csvLine([
        ...table.cellsForOutput(row),
        ...columns.map((values) => Number(values[row].toPrecision(7))),
      ]),
    )
  );
  outputs.commit();
  printRemarks({ warnings });
  if (options.output) console.log(`Wrote ${table.rows.length} rows to ${printable(path)}.`);
}
