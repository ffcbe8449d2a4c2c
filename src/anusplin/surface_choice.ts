/** The directives with which LAPPNT and LAPGRD both start: which surfaces, and which errors. */
import { printable } from "../base/text.ts";
import { commonUnit } from "../data/surface_facts.ts";
import { codeOfUnit, UNITS_IN_FULL } from "../data/units.ts";
import { formatG, formatI } from "../formats/fortran/mod.ts";
import { readSurfaceFile, withCovarianceFile } from "../formats/stored/mod.ts";
import { findInput } from "../io/paths.ts";
import type { Model } from "../model/model.ts";
import { codeOfTransform, type Variable } from "../model/spec.ts";
import { splineOf } from "../model/spline.ts";
import type { PredictOptions } from "../spline/mod.ts";
import { type Answers, between, type Directive, upTo } from "./directives/directive.ts";
import type { Run } from "./program.ts";

const ERRORS_BY_TYPE = [undefined, "model", "prediction", "model", "prediction"] as const;

const models = new WeakMap<Answers, { name: string; model: Model }>();

/** The surface file's model, which later directives depend on. */
export function modelOf(answers: Answers): Model {
  const name = answers.text("sur");
  if (models.get(answers)?.name !== name) {
    models.set(answers, { name, model: readSurfaceFile(findInput(name, answers.folder) ?? name) });
  }
  return models.get(answers)!.model;
}

/** From 0. */
export function chosenSurfaces(answers: Answers): number[] {
  const numbers = answers.numbers("surfaceNumbers");
  return numbers[0] === 0
    ? upTo(modelOf(answers).surfaces.length)
    : numbers.filter(Boolean).map((number) => number - 1);
}

/** False when only the summary of the values is asked for. */
export function wantsValues(answers: Answers): boolean {
  return answers.number("calculation") === 1;
}

/** Whether each point gets an error; type 0 gives only that of the mean. */
export function wantsErrors(answers: Answers): boolean {
  return answers.text("cov") !== "" && answers.number("errorType") > 0;
}

const withCovariance: Directive["when"] = [
  "with a covariance file",
  (answers) => answers.text("cov") !== "",
];

/** From the surface file to the maximum errors. */
export const SURFACE_CHOICE: Directive[] = [{
  key: "sur",
  name: "Surface file",
  help: "From the fit.",
  type: "input",
  extensions: ["sur"],
  steers: true,
  check(_, answers): undefined {
    // Reading it throws if it is no surface file.
    modelOf(answers);
  },
}, {
  key: "surfaceNumbers",
  name: "Surface numbers",
  help: "Those to calculate, or 0 for all.",
  type: "whole",
  default: "0",
  steers: true,
  count: (answers) => [1, modelOf(answers).surfaces.length + 1],
  check(answer, answers, at): string | undefined {
    const listed = answer.numbers.filter(Boolean);
    if (new Set(listed).size < listed.length) return "give each surface once";
    return between(0, modelOf(answers).surfaces.length)(answer, answers, at);
  },
}, {
  key: "calculation",
  name: "Calculation",
  help: "What to give.",
  type: "whole",
  choices: { 0: "summary only", 1: "values" },
  default: "1",
  steers: true,
}, {
  key: "backTransform",
  name: "Back-transform",
  help: "Whether to give values and errors in the original units.",
  type: "whole",
  choices: { 0: "no", 1: "yes" },
  default: "1",
  when: [
    "if the values were transformed",
    (answers) => modelOf(answers).spec.transformation !== "none",
  ],
}, {
  key: "cov",
  name: "Covariance file",
  help: "From the same fit, for errors.",
  type: "input",
  extensions: ["cov"],
  optional: true,
}, {
  key: "errorType",
  name: "Type of error",
  help: "Model errors are the surface's own; prediction errors add the data's scatter.",
  type: "whole",
  choices: {
    0: "standard error of the mean only",
    1: "model standard errors",
    2: "prediction standard errors",
    3: "95% model intervals",
    4: "95% prediction intervals",
  },
  default: "2",
  steers: true,
  when: withCovariance,
  check({ numbers: [type] }, answers): string | undefined {
    if (type <= 0 || !answers.number("backTransform")) return undefined;
    if (modelOf(answers).spec.transformation !== "occurrence") return undefined;
    return "give 0, since back-transformed occurrence has no errors";
  },
}, {
  key: "maxErrors",
  name: "Maximum standard errors",
  help:
    "Points with a larger one, before any back-transformation, are left out. One for all surfaces or one for each; blank for none.",
  type: "real",
  optional: true,
  when: withCovariance,
  count: (answers) => [1, chosenSurfaces(answers).length],
  check({ numbers }, answers): string | undefined {
    const { length } = chosenSurfaces(answers);
    if (numbers.length > 1 && numbers.length < length) return `give one number, or ${length}`;
    return numbers.every((value) => value > 0) ? undefined : "give positive numbers";
  },
}];

function describeVariable({ limits, transform, unit }: Variable, v: number): string {
  const { low, high, lowMargin, highMargin } = limits!;
  return [
    formatI(v + 1, 3),
    formatG(low, 14, 6),
    formatG(high, 14, 6),
    formatI(codeOfTransform(transform), 8),
    `   ${UNITS_IN_FULL[codeOfUnit(unit)].padEnd(11)}`,
    formatG(lowMargin, 12, 3),
    formatG(highMargin, 12, 3),
  ].join("");
}

function describeModel({ log }: Run, model: Model): void {
  const { title, order, variables } = model.spec;
  const unit = commonUnit(model.surfaces);
  const { surfaces, patches } = splineOf(model);
  const [{ knots, frame }] = patches[0].splines;
  log.block([
    `SURFACE TITLE = ${printable(title)}`,
    `SURFACE UNITS = ${UNITS_IN_FULL[codeOfUnit(unit)]}`,
  ]);
  log.block([
    `NUMBER OF SURFACES  =${formatI(surfaces.length, 5)}`,
    `ORDER OF DERIVATIVE =${formatI(order, 5)}`,
    `NUMBER OF KNOTS     =${formatI(knots.length / frame.dimensions, 5)}`,
  ]);
  log.block([
    "VAR   LOWER LIMIT   UPPER LIMIT  TRANSF   UNITS       MARGINS",
    ...variables.map(describeVariable),
  ]);
}

/** The model, with its covariances if named, and what to calculate from it. Logs a description. */
export async function loadChoice(
  run: Run,
): Promise<{ model: Model; options: PredictOptions & { surfaces: number[] } }> {
  const { answers, options: { exact, biasCorrection, monitor } } = run;
  const bare = modelOf(answers);
  const model = await run.attempt(() => {
    const path = run.input("cov");
    return path ? withCovarianceFile(bare, path, run.input("sur")!) : bare;
  }) ?? bare;
  if (model.spec.variables.every(({ limits }) => limits)) describeModel(run, model);
  if (run.options.fullErrors && model !== bare) {
    run.log.block([
      "Errors count the variance between stations (--full-errors).",
      "The standard error of a mean keeps the guide's formula.",
    ]);
  }
  const surfaces = chosenSurfaces(answers);
  const type = answers.number("errorType");
  const most = answers.numbers("maxErrors");
  const backTransform = model.spec.transformation === "none" ||
    answers.number("backTransform") === 1;
  const options = {
    surfaces,
    backTransform,
    exact,
    biasCorrection,
    monitor,
    errors: ERRORS_BY_TYPE[type],
    interval: type > 2,
    anusplinErrors: !run.options.fullErrors,
    maxErrors: most.length ? surfaces.map((_, s) => most[s] ?? most[0]) : undefined,
    // A mean of back-transformed values is not linear in the coefficients.
    meanError: model !== bare && (model.spec.transformation === "none" || !backTransform),
  };
  return { model, options };
}
