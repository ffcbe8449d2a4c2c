/** LAPPNT: values and errors at the points in a file. */
import { rangeOf } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import { textsOf } from "../base/notice.ts";
import { printable } from "../base/text.ts";
import {
  describeWidening,
  formatG,
  formatRecord,
  isFreeFormat,
  padLabel,
  parseFormat,
} from "../formats/fortran/mod.ts";
import { estimatorOf } from "../model/kinds.ts";
import type { Prediction } from "../model/layers.ts";
import { describeLimits } from "../model/spec.ts";
import { Summary } from "../model/summary.ts";
import { columnFor } from "../spline/variables.ts";
import type { Answers } from "./directives/directive.ts";
import { format, labelLength } from "./fitting/directives.ts";
import { countLine } from "./fitting/tables.ts";
import type { Program, Run } from "./program.ts";
import { readRecords, type Records } from "./records.ts";
import { logSummary } from "./summary_log.ts";
import { loadChoice, SURFACE_CHOICE, wantsErrors, wantsValues } from "./surface_choice.ts";

const KEYS = { file: "positions", labelLength: "labelLength", format: "format" };
/** For a surface that is left out at a point where others are not. */
const SPECIAL_VALUE = -999;

function writePoints(
  run: Run,
  path: string,
  { labels, columns }: Records,
  { values, errors = [] }: Prediction,
): void {
  const { answers } = run;
  const length = answers.number("labelLength");
  const text = answers.text("outputFormat");
  const layout = isFreeFormat(text) ? undefined : parseFormat(text);
  const file = run.outputs.create(path);
  const numbers = [
    ...answers.number("withPositions") ? columns.flat() : [],
    ...wantsValues(answers) ? values : [],
    ...errors,
  ];
  let widened = 0;
  let partial = 0;
  labels.forEach((label, point) => {
    if (values.every((each) => Number.isNaN(each[point]))) return;
    const row = numbers.map((each) => each[point]);
    const lead = length ? [padLabel(printable(label), length)] : [];
    if (row.some(Number.isNaN)) partial++;
    const items = row.map((value) => Number.isNaN(value) ? SPECIAL_VALUE : value);
    try {
      const record = layout
        ? formatRecord(layout, [...lead, ...items], { separate: true, onWiden: () => widened++ })
        : [...lead, ...items.map((value) => formatG(value, 16, 8))].join("").trimEnd();
      file.write(`${record}\n`);
    } catch (error) {
      if (error instanceof InputError && !error.file) throw run.fault(error.reason, "outputFormat");
      throw error;
    }
  });
  if (widened) run.warnings.push(describeWidening(widened, layout!));
  if (partial) {
    run.warnings.push(
      `${partial} points have ${SPECIAL_VALUE} for surfaces that could not be calculated there.`,
    );
  }
}

async function execute(run: Run): Promise<void> {
  const { model, options } = await loadChoice(run);
  const { log } = run;
  const records = readRecords(run, KEYS, model.spec.variables, {
    surfaces: options.surfaces.length,
    rest: 0,
  });
  run.begin();
  using calculator = estimatorOf(model).calculator(options);
  const prediction = calculator.predict(records.columns);
  const summary = new Summary(model, options.surfaces);
  summary.add(prediction);
  const { length } = records.labels;
  const { beyondLimits } = calculator;
  if (beyondLimits === length) {
    const ranges = records.columns.map((column) => rangeOf(columnFor(column, 0)).join(" to "));
    const lines = [
      `Cannot calculate any point: all ${length} are beyond the surface's limits.`,
      `  Limits: ${describeLimits(model.spec)}`,
      `  Points: ${ranges.join(", ")}`,
      "Check the order of the variables, the label length and the format.",
    ];
    throw new InputError(lines.join("\n"), { file: records.path });
  }
  log.block([
    countLine("NUMBER OF POINTS READ         ", length),
    countLine("NUMBER OF POINTS WITHIN LIMITS", length - beyondLimits),
  ]);
  if (beyondLimits) {
    run.warnings.push(
      `${beyondLimits} of the ${length} points are beyond the surface's limits, and were left out.`,
    );
  }
  log.heading("LAPPNT SUMMARY STATISTICS");
  const meanErrors = options.meanError ? calculator.meanErrors!() : undefined;
  logSummary(log, summary, "POINTS", "VALUES", meanErrors);
  const path = run.output("points");
  if (path) writePoints(run, path, records, prediction);
  log.paragraphs("WARNINGS", run.warnings);
  if (options.backTransform) log.paragraphs("ADVICE", textsOf(summary.advice()));
}

const named = (answers: Answers): boolean => answers.text("points") !== "";

/** The program, for the registry. */
export const lappnt: Program = {
  directives: [
    ...SURFACE_CHOICE,
    {
      key: "positions",
      name: "Position file",
      help: "A record for each point. A surface variable has a number for each chosen surface.",
      type: "input",
    },
    labelLength("labelLength", "Label length"),
    format("format", "Position format", "the label and variables"),
    {
      key: "points",
      name: "Output file",
      help: "For each point: its label, its position if wanted, the values, then the errors.",
      type: "output",
      extensions: ["out"],
      when: ["for values or errors", (answers) => wantsValues(answers) || wantsErrors(answers)],
      optional: (answers) => !wantsValues(answers),
    },
    {
      key: "withPositions",
      name: "Include positions",
      help: "Whether each record repeats its variables.",
      type: "whole",
      choices: { 0: "no", 1: "yes" },
      default: "1",
      when: ["with an output file", named],
    },
    {
      ...format("outputFormat", "Output format", "those records"),
      when: ["with an output file", named],
    },
  ],
  execute,
};
