/** The fields of the grid dialog, what they start from, and the options that they make. */
import { InputError } from "../../src/base/errors.ts";
import { sameName } from "../../src/base/names.ts";
import { parseNumber } from "../../src/base/numbers.ts";
import type { Option } from "../../src/base/options.ts";
import { expressionFor, outlineOf } from "../../src/data/expression.ts";
import { isPolygonFile } from "../../src/formats/raster/open_mask.ts";
import { expandHome } from "../../src/io/path_completion.ts";
import type { Fit } from "../../src/model/model.ts";
import { elevationInput } from "../../src/model/place.ts";
import type { Variable } from "../../src/model/spec.ts";
import { extentOf } from "../../src/report/charts/axes.ts";
import { gridTask, type GridTaskOptions } from "../../src/tasks/grid.ts";
import { type OptionField, optionsFrom, type OptionTexts } from "../widgets/option_form.ts";
import { wholeCells } from "./cells.ts";
import { demOf } from "./dem.ts";
import type { Study } from "./study.ts";

/** The grid task's options. */
export const TABLE: Record<string, Option> = gridTask.options;
/** Those that the short dialog has, after the model's inputs. */
const USUAL = ["output", "errors", "surfaces"];
/** Any of these says where the cells are. */
const PLACING = ["dem", "like", "extent"];
const DEM: Option = {
  ...TABLE.dem,
  help: "elevations in metres, which also give the grid its cells; or one number for all",
};
/** Starts the name of a field that is one of the model's inputs, and not an option. */
const INPUT = "with ";

/** What was typed last time for each source, so that a second grid starts from it. */
export const drafts = new WeakMap<object, OptionTexts>();

/** A variable's inputs. In a surface variable's, `{}` stands for the surface. */
function inputsOf({ expression }: Variable, { surfaces }: Fit): string[] {
  const isListed = /\{[^{}]*=/.test(expression);
  const names = isListed ? surfaces.map(({ name }) => name) : ["{}"];
  return names.flatMap((name) => outlineOf(expressionFor(expression, name)).columns);
}

/** The inputs, other than elevation and what comes from it, that need a raster or a number. */
function otherInputs(fit: Fit): string[] {
  const { spec } = fit;
  const own = spec.variables.filter(({ valley }) => !valley);
  const known = [...spec.position.inputs, elevationInput(spec)?.input ?? ""];
  const all = new Set(own.flatMap((variable) => inputsOf(variable, fit)));
  return [...all].filter((input) => !known.some((each) => sameName(each, input)));
}

/** The option that the DEM goes in. A model with no elevation takes only its cells and outline. */
export function demField({ spec }: Fit): string {
  return elevationInput(spec) ? "dem" : "mask";
}

/** The dialog's rows: the few that are usually wanted, or all. */
export function fieldsFor(fit: Fit, showsAll: boolean): OptionField[] {
  const inputs = otherInputs(fit).map((input): OptionField => {
    const help =
      `a raster or a number for ${input}; {} in a name is each surface's (default: the fit's)`;
    return { name: INPUT + input, label: input, option: { kind: "text", value: "<raster>", help } };
  });
  const shown = [demField(fit), ...USUAL, "with", "dem"];
  const others = Object.keys(TABLE).filter((name) =>
    showsAll && !shown.includes(name) && !TABLE[name].commandOnly
  );
  const [dem, ...rest] = [demField(fit), ...USUAL, ...others].map((name) => {
    return { name, option: name === "dem" ? DEM : TABLE[name] };
  });
  return [dem, ...inputs, ...rest];
}

/** What the dialog starts from. */
export function proposal(study: Study): OptionTexts {
  const { fit, source, stem } = study;
  const hasErrors = fit.spec.transformation !== "occurrence";
  const usual = { output: `${stem}.${fit.spec.time ? "nc" : "tif"}`, errors: "prediction" };
  const { dem, mask, ...typed } = drafts.get(source) ?? {};
  return {
    ...usual,
    ...typed,
    ...!hasErrors && { errors: "" },
    ...demField(fit) === "dem" && dem !== undefined && mask && { mask },
    [demField(fit)]: demOf(study) ?? "",
  };
}

/** With no raster to give the cells, they cover the stations. */
export function optionsOf(fit: Fit, texts: OptionTexts): GridTaskOptions {
  const { spec, stations: { position } } = fit;
  const options = optionsFrom(TABLE, texts);
  if (!options.output) throw new InputError("Cannot write a grid with no name; give the output");
  const given = otherInputs(fit)
    .map((input) => [input, expandHome(texts[INPUT + input]?.trim() ?? "")])
    .filter(([, value]) => value !== "");
  if (parseNumber(String(options.dem)) !== undefined) {
    given.push([elevationInput(spec)!.input, options.dem as string]);
    delete options.dem;
  }
  if (given.length > 0) options.with = Object.fromEntries(given);
  const isPlaced = given.some(([, value]) => parseNumber(value) === undefined) ||
    PLACING.some((name) => name in options) ||
    (typeof options.mask === "string" && !isPolygonFile(options.mask)) ||
    (given.length === 0 && (spec.dem ?? spec.rasters) !== undefined);
  if (!isPlaced && position?.y) {
    const { x, y, cell } = wholeCells(extentOf([position.x]), extentOf([position.y]));
    options.extent = [x[0], y[0], x[1], y[1]];
    options.cell ??= cell;
  }
  return options as unknown as GridTaskOptions;
}
