/** What a NetCDF variable's attributes say of its values. */
import { looksBack, settleMeasure, type Statistic } from "../../../data/measure.ts";
import { type Unit, unitNamed } from "../../../data/units.ts";
import { type NetCdfArray, textOf } from "../../netcdf/read/variable.ts";
import { shortName } from "./roles.ts";

const METHODS = new Map<string | undefined, Statistic>([
  ["sum", "total"],
  ["mean", "mean"],
  ["maximum", "maximum"],
  ["minimum", "minimum"],
]);
/** One or more names with colons, a method, and perhaps "over years". */
const CELL_METHOD = /((?:\w+:\s*)+)(\w+)(\s+over\s+years)?/g;

/** Undefined if it has none that CF knows. A lone digit is a pure number here, and not a code. */
export function unitOf(variable: NetCdfArray): Unit | undefined {
  const text = textOf(variable, "units");
  return /^\d?$/.test(text) ? undefined : unitNamed(text);
}

/** What its `cell_methods` last did along time, short of averaging it into a normal. */
export function statedStatistic(variable: NetCdfArray, time?: NetCdfArray): Statistic | undefined {
  const axes = ["time", ...time ? [shortName(time)] : []];
  const text = textOf(variable, "cell_methods").replace(/\([^)]*\)/g, "");
  const last = [...text.matchAll(CELL_METHOD)].findLast(([, names, , overYears]) =>
    !overYears && names.split(/[:\s]+/).some((name) => axes.includes(name))
  );
  return METHODS.get(last?.[2].toLowerCase());
}

/** The same; but a depth of rain is a total, and tmax a maximum, even where nothing says so. */
export function likelyStatistic(variable: NetCdfArray, time?: NetCdfArray): Statistic | undefined {
  const stated = statedStatistic(variable, time);
  if (stated) return stated;
  const measure = { name: shortName(variable), unit: unitOf(variable) };
  const likely = textOf(variable, "standard_name").endsWith("_amount")
    ? "total"
    : settleMeasure(measure, { title: "", step: "day" }).statistic;
  return looksBack(likely) && !/\bpoint\b/.test(textOf(variable, "cell_methods"))
    ? likely
    : undefined;
}
