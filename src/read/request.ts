/** The options that say which data are read, parsed and checked once. */
import { refuse, splitItems } from "../base/lists.ts";
import type { Packing } from "../data/angles.ts";
import { type Unit, unitNamed } from "../data/units.ts";
import type { ReadingOptions } from "./options/files.ts";
import type { TableFitOptions } from "./options/given.ts";
import { parseTimeRequest, type TimeRequest } from "./time_request.ts";

/** A list of columns, expressions or ranges. */
export interface ColumnList {
  items: string[];
  /** As it was given. A column's own name may hold a comma, which only the table can tell. */
  typed: string[];
}

const ROLES = [
  "spline",
  "covariates",
  "surfaceSpline",
  "surfaceCovariates",
  "background",
  "values",
  "variances",
  "time",
  "by",
] as const;

/** One item of `--units`. The values' own has no name. */
export interface UnitItem {
  name: string;
  unit: Unit;
  typed: string;
}

/** What turns files into a table, and the table into stations. */
export interface ReadRequest extends Record<typeof ROLES[number], ColumnList>, TimeRequest {
  reading: ReadingOptions;
  stations: string[];
  label?: string;
  coordinates?: Packing;
  where: string[];
  missing: string[];
  trace: string[];
  missingBelow?: number;
  units: UnitItem[];
}

/** `name=value`, whose name may hold an equals sign, or be left out. */
export function splitAssignment(item: string): [name: string, value: string] {
  const at = item.lastIndexOf("=");
  return [item.slice(0, Math.max(at, 0)).trim(), item.slice(at + 1).trim()];
}

function parseUnit(typed: string): UnitItem {
  const [name, text] = splitAssignment(typed);
  const unit = unitNamed(text) ??
    refuse("units", text, "give a CF unit such as degC, K, mm, ppb or m s-1; or degrees, or none");
  return { name, unit, typed };
}

/** Refuses what is wrong whatever the table holds. */
export function parseReadRequest(options: TableFitOptions): ReadRequest {
  const { delimiter, decimal, encoding, sheet, columns } = options;
  const { label, coordinates, missingBelow } = options;
  const lists = ROLES.map((role) => {
    const typed = [options[role] ?? []].flat();
    return [role, { typed, items: splitItems(typed) }];
  });
  return {
    ...Object.fromEntries(lists) as Record<typeof ROLES[number], ColumnList>,
    reading: { delimiter, decimal, encoding, sheet, columns },
    stations: [options.stations ?? []].flat(),
    label,
    coordinates,
    where: [options.where ?? []].flat(),
    missing: splitItems(options.missing),
    trace: splitItems(options.trace),
    missingBelow,
    ...parseTimeRequest(options),
    units: splitItems(options.units).map(parseUnit),
  };
}

/** A request that names nothing. */
export const PLAIN_REQUEST: ReadRequest = parseReadRequest({});
