/** Turns `--auto` into the options of a first model, which `chosenJob` then tunes. */
import { prepareAutomatic } from "../../assess/automatic/prepare.ts";
import { quantityOfName } from "../../assess/automatic/quantity.ts";
import { type List, splitItems } from "../../base/lists.ts";
import { note, type Notice } from "../../base/notice.ts";
import { printable } from "../../base/text.ts";
import { meaningOf } from "../../data/column_names.ts";
import { quoteName } from "../../data/expression.ts";
import type { Table } from "../../data/table.ts";
import { parseCrs } from "../../formats/raster/mod.ts";
import type { Automatic, Job } from "../../model/spec.ts";
import { findElevation, findPosition, findTime, findValues, inputsNamed } from "./found_columns.ts";
import { isTooLargeForExact } from "./knots.ts";
import { TABLE_FIT } from "../../tasks/fit_options.ts";
import type { TableFitOptions } from "../options.ts";

const SHOWN_VALUES = 4;

function isGiven(list?: List): boolean {
  return splitItems(list).length > 0;
}

function namesElevation(table: Table, list?: List): boolean {
  return inputsNamed(table, list).some((input) => meaningOf(input)?.axis === "elevation");
}

function keptOf(table: Table, given: TableFitOptions): Automatic["kept"] {
  const parts = {
    spline: isGiven(given.spline) || isGiven(given.surfaceSpline),
    slope: namesElevation(table, given.covariates),
    geometry: given.sphere || given.anisotropy !== undefined,
    transformation: given.transform !== undefined,
    size: given.patches || (given.knots ?? "auto") !== "auto",
    valley: given.valley,
    anomalyScale: given.anomalyScale !== undefined,
  };
  return (Object.keys(parts) as Automatic["kept"]).filter((part) => parts[part]);
}

/** Neighbouring columns as a range, which keeps the options short. */
function valuesList(table: Table, names: string[]): string {
  const first = table.column(names[0]);
  const isRange = names.length > 2 && names.every((name, k) => table.column(name) === first + k);
  return isRange ? [names[0], names.at(-1)!].map(quoteName).join(":") : names.map(quoteName).join();
}

/** The options for the columns that were not named. */
function findColumns(table: Table, given: TableFitOptions, isLinear: boolean): TableFitOptions {
  const found: TableFitOptions = {};
  if (!isGiven(given.spline) && !isGiven(given.surfaceSpline)) {
    const isProjected = given.crs !== undefined && !parseCrs(given.crs).geographic;
    found.spline = findPosition(table, isProjected).join();
  }
  const spline = found.spline ?? given.spline;
  // A thin plate is linear in its spline variables already.
  const hasSlope = namesElevation(table, given.covariates) ||
    (!isLinear && namesElevation(table, spline));
  const elevation = hasSlope ? undefined : findElevation(table, given);
  if (elevation) found.covariates = [elevation, ...splitItems(given.covariates)].join();

  const named = inputsNamed(table, spline, given.covariates, given.variances, given.label);
  if (!isGiven(given.time) && !isGiven(given.by)) {
    const inTable = inputsNamed(table, spline).filter((name) => table.find(name) !== undefined);
    found.time = (table.known.time ?? findTime(table, inTable.slice(0, 2)))?.join();
  }
  if (!isGiven(given.values)) {
    const others = [given.time, given.by, given.surfaceCovariates, given.surfaceSpline];
    const taken = [...named, ...inputsNamed(table, ...others)];
    found.values = valuesList(table, findValues(table, taken));
  }
  return found;
}

function describeFound({ spline, covariates, time, values }: TableFitOptions): Notice[] {
  const names = splitItems(values);
  const shown = names.slice(0, SHOWN_VALUES).join(", ") +
    (names.length > SHOWN_VALUES ? ", ..." : "");
  const parts = [
    spline && `position ${spline}`,
    covariates && `height ${splitItems(covariates)[0]}`,
    time && `dates ${time}`,
    values && `values ${shown}`,
  ].filter(Boolean);
  return parts.length > 0 ? [note("found-columns", printable(`Found ${parts.join("; ")}.`))] : [];
}

function mayBeTemperature({ quantity, values }: TableFitOptions): boolean {
  if (quantity) return quantity === "temperature";
  return !splitItems(values).some((name) => quantityOfName(name) === "rain");
}

/** The options of the first model, with none left open, and what to tell the user. */
export function startingOptions(
  table: Table,
  given: TableFitOptions,
): { options: TableFitOptions; notices: Notice[] } {
  const kernel = given.kernel ?? (given.order === undefined ? "linear" : undefined);
  const found = findColumns(table, given, kernel === "linear");
  const options = { ...given, ...JSON.parse(JSON.stringify(found)), kernel };
  if (!isGiven(given.smoothing)) {
    options.smoothing = "gml";
    options.poolRho = !given.commonRho;
  }
  if (given.quantity === "rain" || given.unbiased || given.dryDays) options.transform ??= "sqrt";
  const hasHeight = namesElevation(table, options.covariates) ||
    namesElevation(table, options.spline);
  if (given.dem !== undefined && hasHeight && mayBeTemperature(options)) options.valley ??= true;
  const notices = describeFound(found);
  return { options: { ...options, auto: undefined, quantity: undefined }, notices };
}

/** Marks the first model's job as automatic. `options` are those that it was read with. */
export function automaticJob(
  job: Job,
  table: Table,
  given: TableFitOptions,
  options: TableFitOptions,
): Job {
  const own = Object.entries(options).filter(([name]) => name in TABLE_FIT);
  return prepareAutomatic(job, {
    quantity: given.quantity,
    kept: keptOf(table, given),
    options: Object.fromEntries(own),
    isLarge: isTooLargeForExact(job),
  });
}
