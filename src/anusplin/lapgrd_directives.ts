/** LAPGRD's directives. */
import { leadingNumbers } from "../formats/fortran/mod.ts";
import {
  type Answers,
  between,
  type Directive,
  type DirectiveEntry,
  type Rule,
  upTo,
} from "./directives/directive.ts";
import { startsWithNumber } from "./directives/reader.ts";
import {
  chosenSurfaces,
  modelOf,
  SURFACE_CHOICE,
  wantsErrors,
  wantsValues,
} from "./surface_choice.ts";

const GRID_MODES = { 1: "generic grid", 2: "Arc/Info grid or GeoTIFF", 3: "Idrisi image" };

function axis(key: string, which: string, direction: string, usual: string): Directive[] {
  return [{
    key: `${key}Index`,
    name: `Index of the ${which} grid variable`,
    help: `The variable that increases ${direction}; 0 to read every variable from grids.`,
    type: "whole",
    default: usual,
    steers: true,
    check(answer, answers, at): string | undefined {
      const [index] = answer.numbers;
      const { variables } = modelOf(answers).spec;
      if (key === "y" && index > 0 && index === answers.number("xIndex")) {
        return "give another variable than the first";
      }
      return between(0, variables.length)(answer, answers, at);
    },
  }, {
    key: `${key}Limits`,
    name: `Limits of the ${which} grid variable`,
    help:
      "Lower limit, upper limit and spacing. Where they nearly match an input grid, its geometry is taken.",
    type: "real",
    count: () => [3, 3],
    check: ({ numbers: [low, high, step] }) =>
      low <= high && step > 0
        ? undefined
        : "give the lower limit, the upper, and a positive spacing",
  }];
}

/** A grid's name, and what a generic one needs besides. */
function inputGrid(key: string, name: string, help: string, mode: Rule<number>): Directive[] {
  const generic: Directive["when"] = ["if generic", (answers, at) => mode(answers, at) === 1];
  return [
    { key, name, help, type: "grid" },
    {
      key: `${key}Format`,
      name: "Row format",
      help: "Blank for binary; anything else for free-format text.",
      type: "text",
      optional: true,
      when: generic,
    },
    {
      key: `${key}Flag`,
      name: "No-data indicator",
      help: "Whether it has a no-data value.",
      type: "whole",
      choices: { 0: "no", 1: "yes" },
      when: generic,
    },
    {
      key: `${key}NoData`,
      name: "No-data value",
      help: "On that line or the next. After 0 it may be left out.",
      type: "real",
      sharesLine: true,
      when: generic,
      // What follows is a mode or a name, so any other number is this value.
      omitted: (next, answers, at) =>
        answers.number(`${key}Flag`, ...at) === 0 &&
        (!startsWithNumber(next) || /^\s*[0-3](\s|$)/.test(next!)),
    },
  ];
}

/** The variables that are not the grid's axes. */
function otherVariables(answers: Answers): number[] {
  const axes = [answers.number("xIndex"), answers.number("yIndex")];
  return upTo(modelOf(answers).spec.variables.length).filter((v) => !axes.includes(v + 1));
}

function outputGrids(
  key: string,
  what: string,
  when: NonNullable<Directive["when"]>,
): DirectiveEntry[] {
  const present = (answers: Answers): boolean =>
    when[1](answers, []) && answers.text(`${key}Mode`) !== "";
  const also: Directive["when"] = [when[0], present];
  return [{
    key: `${key}Mode`,
    name: `Mode of the ${what} grids`,
    help: "A name ending in .tif is GeoTIFF in any mode.",
    type: "whole",
    choices: { 0: "X,Y,Z", 1: "generic grid", 2: "Arc/Info grid", 3: "Idrisi image" },
    default: "2",
    when,
    omitted: (next, answers) => next === undefined && !wantsValues(answers),
  }, {
    key: `${key}Special`,
    name: `Special value of the ${what} grids`,
    help: "Marks a cell with no value. The line may be left out.",
    type: "real",
    default: "-9999",
    when: also,
    omitted: (next) => next === undefined || leadingNumbers(next).numbers.length === 0,
  }, {
    each: "surface",
    when: also,
    over: chosenSurfaces,
    entries: [{ key, name: `Output ${what} grid`, help: "Its file name.", type: "grid output" }],
  }, {
    key: `${key}Format`,
    name: `Format of the ${what} grids`,
    help: "A Fortran format for a row, such as (100f10.3); blank for binary.",
    type: "format",
    optional: true,
    when: also,
  }];
}

const variableMode: Rule<number> = (answers, [variable]) => answers.number("mode", variable);
const isPerSurface: Rule<boolean> = (answers, [variable]) =>
  modelOf(answers).spec.variables[variable].perSurface ?? false;

/** Its lines, in order. How many there are depends on the surface file's variables. */
export const LAPGRD: DirectiveEntry[] = [
  ...SURFACE_CHOICE,
  {
    key: "position",
    name: "Grid position",
    help: "Where the points lie.",
    type: "whole",
    choices: { 0: "cell corners", 1: "cell centres" },
    default: "1",
  },
  ...axis("x", "first", "along a row", "1"),
  ...axis("y", "second", "up a column", "2"),
  {
    key: "maskMode",
    name: "Mode of the mask",
    help: "Its no-data cells are not calculated.",
    type: "whole",
    choices: { 0: "none", ...GRID_MODES },
    default: "0",
    steers: true,
  },
  ...inputGrid("mask", "Mask grid", "Its file name.", (answers) => answers.number("maskMode"))
    .map((directive): Directive => ({
      when: ["with a mask", (answers) => answers.number("maskMode") > 0],
      ...directive,
    })),
  {
    each: "variable",
    when: ["other than the grid's own", () => true],
    over: otherVariables,
    entries: [
      {
        key: "mode",
        name: "Mode",
        help: "Where its values come from.",
        type: "whole",
        choices: { 0: "constant", ...GRID_MODES },
        default: "2",
        steers: true,
      },
      {
        key: "constant",
        name: "Constant",
        help:
          "Before any transformation. A surface variable may have one for each chosen surface, on one line.",
        type: "real",
        when: ["for mode 0", (answers, at) => variableMode(answers, at) === 0],
        count: (answers, at) => [1, isPerSurface(answers, at) ? chosenSurfaces(answers).length : 1],
        check: ({ numbers: { length } }, answers) =>
          length === 1 || length === chosenSurfaces(answers).length
            ? undefined
            : "give one number, or one for each surface",
      },
      {
        each: "grid",
        when: ["for other modes", (answers, at) => variableMode(answers, at) > 0],
        over: (answers, at) => upTo(isPerSurface(answers, at) ? chosenSurfaces(answers).length : 1),
        entries: inputGrid(
          "grid",
          "Input grid",
          "One; for a surface variable, one for each chosen surface.",
          variableMode,
        ),
      },
    ],
  },
  ...outputGrids("values", "value", ["for values", wantsValues]),
  ...outputGrids("errors", "error", ["for error types 1 to 4", wantsErrors]),
];
