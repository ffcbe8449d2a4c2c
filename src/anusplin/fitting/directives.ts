/** The directives of SPLINA, SPLINB and SPLINE, some of which SELNOT shares. */
import { UNITS_IN_FULL } from "../../data/units.ts";
import { lowestOrder } from "../../spline/mod.ts";
import {
  type Answers,
  between,
  type Directive,
  type DirectiveEntry,
  upTo,
} from "../directives/directive.ts";

const TRANSFORMS = "0 none, 1 x/a, 2 a*x, 3 a*ln(x+b), 4 (x/b)^a, 5 a*exp(x/b), 6 a*tanh(x/b), " +
  "7 anisotropy angle, 8 anisotropy factor";
/** In the order that the variables come in a record. */
export const VARIABLE_KINDS = [
  "splineVariables",
  "covariates",
  "surfaceSplineVariables",
  "surfaceCovariates",
];
const MOST_VARIABLES = 100;
const MOST_SURFACES = 100_000;
/** Codes among {@link TRANSFORMS}. */
const LOGARITHM = 3;
const ANGLE = 7;
const FACTOR = 8;
const WITH_TWO_PARAMETERS = [3, 4, 5, 6];

function countVariables(answers: Answers): number {
  return VARIABLE_KINDS.reduce((sum, key) => sum + answers.number(key), 0);
}

function countSplineVariables(answers: Answers): number {
  return answers.number("splineVariables") + answers.number("surfaceSplineVariables");
}

function transformCode(answers: Answers, [variable]: number[]): number {
  return answers.numbers("limits", variable)[2] ?? 0;
}

function isCode(value: number | undefined): boolean {
  return value === undefined || (Number.isInteger(value) && value >= 0 && value <= 8);
}

function variableCount(key: string, name: string, help: string, usual: string): Directive {
  return {
    key,
    name,
    help,
    type: "whole",
    default: usual,
    steers: true,
    check: between(0, MOST_VARIABLES),
  };
}

/** The counts of variables, each one's limits, and the transformation of the values. */
export const VARIABLES: DirectiveEntry[] = [
  variableCount(
    "splineVariables",
    "Spline variables",
    "How many variables the spline bends over, such as longitude and latitude: up to 10.",
    "2",
  ),
  variableCount(
    "covariates",
    "Covariates",
    "How many variables act linearly, such as elevation for temperature.",
    "0",
  ),
  variableCount(
    "surfaceSplineVariables",
    "Surface spline variables",
    "How many more spline variables take a different value for each surface.",
    "0",
  ),
  {
    ...variableCount(
      "surfaceCovariates",
      "Surface covariates",
      "How many more covariates take a different value for each surface.",
      "0",
    ),
    check(answer, answers, at): string | undefined {
      const d = countSplineVariables(answers);
      return d < 1 || d > 10
        ? `Cannot fit ${d} spline variables: this line and the three above must give 1 to 10 in all`
        : between(0, MOST_VARIABLES)(answer, answers, at);
    },
  },
  {
    each: "variable",
    over: (answers) => upTo(countVariables(answers)),
    entries: [{
      key: "limits",
      name: "Limits",
      help:
        "Lower and upper limit; then, if wanted, a transformation, a unit, and one margin or two. " +
        `Points beyond the limits and margins are ignored. Transformations: ${TRANSFORMS}.`,
      type: "real",
      count: () => [2, 6],
      steers: true,
      check({ numbers: [low, high, transform, unit, ...margins] }): string | undefined {
        if (low > high) return "give the lower limit first";
        if (!isCode(transform)) return `give a transformation as the third number: ${TRANSFORMS}`;
        if (!isCode(unit)) return "give a unit from 0 to 8 as the fourth number";
        return margins.some((margin) => margin < 0) ? "give margins of 0 or more" : undefined;
      },
    }, {
      key: "parameters",
      name: "Transformation parameters",
      help: "a; or a and b for transformations 3 to 6. An angle is in degrees anticlockwise.",
      type: "real",
      when: ["if it is transformed", (answers, at) => transformCode(answers, at) > 0],
      count: (answers, at) =>
        WITH_TWO_PARAMETERS.includes(transformCode(answers, at)) ? [2, 2] : [1, 1],
      check({ numbers: [a, b] }, answers, at): string | undefined {
        const code = transformCode(answers, at);
        if (code === FACTOR && a <= 0) return "give a positive factor";
        const hasBadZero = (a === 0 && code !== ANGLE) || (b === 0 && code !== LOGARITHM);
        return hasBadZero ? "give numbers other than 0" : undefined;
      },
    }],
  },
  {
    key: "transformation",
    name: "Transformation of the values",
    help: "Applied before fitting; a value outside its domain is missing.",
    type: "whole",
    choices: { 0: "none", 1: "logarithm", 2: "square root", 5: "occurrence" },
    default: "0",
  },
];

/** The counts of values and of relative variances in a record. */
export const SURFACES: DirectiveEntry[] = [{
  key: "surfaces",
  name: "Surfaces",
  help: "How many values each station has, such as 12 months.",
  type: "whole",
  steers: true,
  check: between(1, MOST_SURFACES),
}, {
  key: "variances",
  name: "Relative variances",
  help: "How many follow the values in a record: 0, 1 for all surfaces, or one for each.",
  type: "whole",
  default: "0",
  check: ({ numbers: [count] }, answers) =>
    [0, 1, answers.number("surfaces")].includes(count)
      ? undefined
      : "give 0, 1, or the number of surfaces",
}];

/** A line that sized an array in Fortran, and here limits nothing. */
export function maximum(key: string, name: string): Directive {
  return {
    key,
    name,
    help: "Any number. It limits nothing: all are read, and an excess is noted.",
    type: "whole",
    check: between(0),
  };
}

/** The line that says how long a file's labels are. */
export function labelLength(key: string, name: string): Directive {
  return {
    key,
    name,
    help: "The characters in a site's label, or 0 for no labels.",
    type: "whole",
    check: between(0, 255),
  };
}

/** The line for a file's Fortran format. `items` says, for its help, what a record holds. */
export function format(key: string, name: string, items: string): Directive {
  return {
    key,
    name,
    help: `A Fortran format for ${items}; blank for free format.`,
    type: "format",
    optional: true,
  };
}

/** The data file's name, size, label length and format. */
export const DATA_FILE: DirectiveEntry[] = [
  { key: "data", name: "Data file", help: "The stations: a record each.", type: "input" },
  maximum("maxPoints", "Maximum data points"),
  labelLength("labelLength", "Label length"),
  format(
    "format",
    "Data format",
    "the label, variables, surface variables, values and relative variances",
  ),
];

function smoothing(help: string): Directive[] {
  const code = (answers: Answers, at: number[]): number => answers.number("smoothing", ...at);
  const most = (answers: Answers): number =>
    answers.number("optimisation") === 1 ? answers.number("surfaces") : 1;
  return [{
    key: "smoothing",
    name: "Smoothing",
    help,
    type: "whole",
    choices: {
      0: "fixed rho",
      1: "least GCV",
      2: "least true error",
      3: "fixed signal",
      4: "least GML",
    },
    default: "1",
    steers: true,
  }, {
    key: "smoothingValue",
    name: "Smoothing value",
    help:
      "Rho, the standard deviation of the data errors, or the signal; on that line or the next. " +
      "Under optimisation 1, one for all surfaces or one for each.",
    type: "real",
    when: ["for smoothing 0, 2 or 3", (answers, at) => [0, 2, 3].includes(code(answers, at))],
    count: (answers) => [1, most(answers)],
    sharesLine: true,
    gathers: true,
    check({ numbers }, answers): string | undefined {
      if (numbers.length > 1 && numbers.length < most(answers)) {
        return `give one number, or ${most(answers)}`;
      }
      return numbers.every((value) => value > 0) ? undefined : "give positive numbers";
    },
  }];
}

const eachOwn = (answers: Answers): boolean => answers.number("optimisation") === 2;
const [sharedMethod, sharedValue] = smoothing("How rho is chosen.");

/** Up to the data format, where the dialects part. */
export const FITTING: DirectiveEntry[] = [
  {
    key: "title",
    name: "Title",
    help: "Any text, kept with the surfaces.",
    type: "text",
    optional: true,
  },
  {
    key: "units",
    name: "Units and missing value",
    help: "The values' unit; then, if wanted, a number at or below which a value is missing.",
    type: "real",
    count: () => [1, 2],
    choices: { ...UNITS_IN_FULL },
    default: "0",
  },
  ...VARIABLES,
  {
    key: "order",
    name: "Order of the spline",
    help: "The derivative that is kept small. It must be over half the number of spline variables.",
    type: "whole",
    default: "2",
    check({ numbers: [order] }, answers): string | undefined {
      const d = countSplineVariables(answers);
      const lowest = lowestOrder(d);
      return order >= lowest
        ? undefined
        : `give an order of ${lowest} or more for ${d} spline variables`;
    },
  },
  ...SURFACES,
  {
    key: "optimisation",
    name: "Optimisation",
    help: "What the surfaces share.",
    type: "whole",
    choices: { 0: "one rho", 1: "one way of smoothing", 2: "nothing" },
    default: "1",
    steers: true,
  },
  { ...sharedMethod, when: ["for optimisation 0 or 1", (answers) => !eachOwn(answers)] },
  {
    ...sharedValue,
    when: [
      sharedValue.when![0],
      (answers) => !eachOwn(answers) && sharedValue.when![1](answers, []),
    ],
  },
  {
    each: "surface",
    when: ["for optimisation 2", eachOwn],
    over: (answers) => upTo(answers.number("surfaces")),
    entries: smoothing("How this surface's rho is chosen."),
  },
  ...DATA_FILE,
];
