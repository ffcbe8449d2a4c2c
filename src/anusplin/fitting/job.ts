/** Builds a fit's job from the answers to the fitting directives. */
import { separateStations } from "../../data/identity.ts";
import { reportMissingCodes } from "../../data/missing_codes.ts";
import { factsOfNames, numberedSurface } from "../../data/surface_facts.ts";
import { unitOfCode } from "../../data/units.ts";
import { type DraftSpec, settleJob } from "../../model/place.ts";
import { fieldVariable, type Job, TRANSFORM_KINDS, type Variable } from "../../model/spec.ts";
import type { Smoothing, Transformation, VariableTransform } from "../../spline/mod.ts";
import { type Answers, upTo } from "../directives/directive.ts";
import type { Run } from "../program.ts";
import { readRecords, type RecordKeys, type Records } from "../records.ts";
import { VARIABLE_KINDS } from "./directives.ts";

/** The transformations of the values, by their numbers in a command file. */
export const TRANSFORMATION_CODES: Record<number, Transformation> = {
  0: "none",
  1: "log",
  2: "sqrt",
  5: "occurrence",
};

const DATA_KEYS: RecordKeys = {
  file: "data",
  labelLength: "labelLength",
  format: "format",
  maximum: "maxPoints",
};
/** The directives that describe the validation file. */
export const VALIDATION_KEYS: RecordKeys = {
  file: "validation",
  labelLength: "validationLabelLength",
  format: "validationFormat",
  maximum: "maxValidation",
};

/** The variables, in the order that a record has them. */
export function variablesOf(answers: Answers): Variable[] {
  const kinds = VARIABLE_KINDS.flatMap((key, kind) => upTo(answers.number(key)).map(() => kind));
  return kinds.map((kind, v) => {
    const numbers = answers.numbers("limits", v);
    const [low, high, code = 0, unit = 0, lowMargin = 0, highMargin = lowMargin] = numbers;
    const variable: Variable = {
      ...fieldVariable(v),
      role: kind % 2 === 1 ? "covariate" : "spline",
      limits: { low, high, lowMargin, highMargin },
      unit: unitOfCode(unit),
    };
    if (kind > 1) variable.perSurface = true;
    if (code > 0) {
      const [a, b] = answers.numbers("parameters", v);
      const parameters = b === undefined ? { a } : { a, b };
      variable.transform = { kind: TRANSFORM_KINDS[code], ...parameters } as VariableTransform;
    }
    return variable;
  });
}

function smoothingOf(answers: Answers, surface: number): Smoothing {
  const at = answers.number("optimisation") === 2 ? [surface] : [];
  const values = answers.numbers("smoothingValue", ...at);
  const value = values[surface] ?? values[0];
  const methods: Smoothing[] = [
    { method: "rho", rho: value },
    { method: "gcv" },
    { method: "mse", sigma: value },
    { method: "signal", signal: value },
    { method: "gml" },
  ];
  return methods[answers.get("smoothing", ...at)?.numbers[0] ?? 1];
}

/** Warnings of values that look like undeclared codes for a missing one. */
function suspectedCodes({ spec, stations }: Job): string[] {
  // A negative code is no value anyway once a transformation applies.
  const usable = (values: Float64Array): Float64Array =>
    spec.transformation === "none" ? values : values.map((value) => value < 0 ? NaN : value);
  const surfaces = stations.surfaces.map(({ name, values }) => ({ name, values: usable(values) }));
  const remedy = (code: number): string =>
    code < 0 ? `put ${code} after the unit on line 2 of the command file` : "blank it, or flag it";
  return reportMissingCodes(surfaces, stations.ids, remedy);
}

/** The data, or with {@link VALIDATION_KEYS} the validation points, as a job without flags or knots. */
export function readAnsweredJob(run: Run, keys = DATA_KEYS): { job: Job; records: Records } {
  const { answers } = run;
  const variables = variablesOf(answers);
  const surfaces = answers.number("surfaces");
  const variances = keys === DATA_KEYS ? answers.number("variances") : 0;
  const records = readRecords(run, keys, variables, { surfaces, rest: surfaces + variances });
  const [unit = 0, missing = -Infinity] = answers.numbers("units");
  const draft: DraftSpec = {
    title: answers.text("title"),
    variables,
    transformation: TRANSFORMATION_CODES[answers.number("transformation")],
    order: answers.number("order"),
    smoothing: upTo(surfaces).map((s) => smoothingOf(answers, s)),
    ...answers.get("optimisation")?.numbers[0] === 0 && { commonRho: true },
    numberedSurfaces: true,
  };
  const facts = factsOfNames(upTo(surfaces).map(numberedSurface), draft.title, unitOfCode(unit));
  const job = settleJob(draft, {
    ids: records.labels,
    stationOf: separateStations(records.labels.length),
    columns: records.columns,
    surfaces: upTo(surfaces).map((s) => ({
      ...facts[s],
      values: records.rest[s].map((value) => value <= missing ? NaN : value),
      ...variances > 0 && { variances: records.rest[surfaces + s % variances] },
    })),
    origin: { file: records.path, lines: records.lines },
  });
  if (answers.get("units")) run.warnings.push(...suspectedCodes(job));
  return { job, records };
}
