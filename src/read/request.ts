/** The options that say which data are read, parsed and checked once. */
import { InputError } from "../base/errors.ts";
import { refuse, splitItems } from "../base/lists.ts";
import { type AggregateRequest, AGGREGATES, parsePeriod } from "../data/aggregate.ts";
import type { Packing } from "../data/angles.ts";
import type { DateOrder } from "../data/date_spellings.ts";
import { type Unit, unitNamed } from "../data/units.ts";
import type { ReadingOptions } from "./options/files.ts";
import type { TableFitOptions } from "./options/given.ts";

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
export interface ReadRequest extends Record<typeof ROLES[number], ColumnList> {
  reading: ReadingOptions;
  stations: string[];
  label?: string;
  dateOrder?: DateOrder;
  coordinates?: Packing;
  where: string[];
  /** `to` is the first day after it. */
  period?: { from: number; to: number; typed: string };
  missing: string[];
  trace: string[];
  missingBelow?: number;
  aggregate?: AggregateRequest;
  units: UnitItem[];
}

/** A mean needs this share of its days or months, and a total all of them. */
const MEAN_SHARE = 0.8;

function parseAggregate(options: TableFitOptions): AggregateRequest | undefined {
  const { aggregate: kind, sum, coverage } = options;
  if (kind === undefined) {
    if (!sum && coverage === undefined) return undefined;
    const option = sum ? "--sum" : "--coverage";
    throw new InputError(`Cannot use ${option} alone; give --aggregate monthly, yearly or normals`);
  }
  if (!AGGREGATES.includes(kind)) refuse("aggregate", kind, `give ${AGGREGATES.join(", ")}`);
  if (coverage !== undefined && !(coverage >= 0 && coverage <= 100)) {
    refuse("coverage", String(coverage), "give a percentage, such as 90");
  }
  // A share may be given as a fraction too.
  const given = coverage !== undefined && coverage > 1 ? coverage / 100 : coverage;
  return { kind, statistic: sum ? "total" : "mean", share: given ?? (sum ? 1 : MEAN_SHARE) };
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

function periodOf(given: TableFitOptions["period"]): ReadRequest["period"] {
  if (given === undefined) return undefined;
  const [from, to] = parsePeriod(given);
  return { from, to, typed: String(given) };
}

/** Refuses what is wrong whatever the table holds. */
export function parseReadRequest(options: TableFitOptions): ReadRequest {
  const { delimiter, decimal, encoding, sheet } = options;
  const { label, dateOrder, coordinates, missingBelow } = options;
  const lists = ROLES.map((role) => {
    const typed = [options[role] ?? []].flat();
    return [role, { typed, items: splitItems(typed) }];
  });
  return {
    ...Object.fromEntries(lists) as Record<typeof ROLES[number], ColumnList>,
    reading: { delimiter, decimal, encoding, sheet },
    stations: [options.stations ?? []].flat(),
    label,
    dateOrder,
    coordinates,
    where: [options.where ?? []].flat(),
    period: periodOf(options.period),
    missing: splitItems(options.missing),
    trace: splitItems(options.trace),
    missingBelow,
    aggregate: parseAggregate(options),
    units: splitItems(options.units).map(parseUnit),
  };
}

/** A request that names nothing. */
export const PLAIN_REQUEST: ReadRequest = parseReadRequest({});
