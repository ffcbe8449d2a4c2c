/** Each month's mean over the years, and a word on those that rest on few. */
import { InputError } from "../../base/errors.ts";
import { note, type Notice, warning } from "../../base/notice.ts";
import { median } from "../../base/summaries.ts";
import { counted, listOf, printable } from "../../base/text.ts";
import type { AggregateRequest } from "../../data/aggregate.ts";
import { MONTHS } from "../../data/date_spellings.ts";
import type { LinkedSites } from "../../data/identity.ts";
import { measuresOf, type SurfaceFacts, surfaceName } from "../../data/surface_facts.ts";
import { calendarOf, normalStep, type TimeAxis, type Years } from "../../data/time_axis.ts";
import { columnFor } from "../../spline/mod.ts";
import { YearAdjuster } from "./adjusted_normals.ts";

/** The months of a series that each normal is made from. */
export interface NormalGroups {
  facts: SurfaceFacts[];
  members: number[][];
  years: Years;
}

/** The normals, and the years that each was required to have. */
export interface FoundNormals {
  values: Float64Array[];
  minYears: number;
  notices: Notice[];
}

/** A normal is doubtful if it has under this share of its period's years. */
const ENOUGH = 1 / 3;

/** `months` are on the axis `time`. */
export function normalGroups(months: SurfaceFacts[], time: TimeAxis): NormalGroups {
  const measures = measuresOf(months);
  const monthOf = (s: number): number => calendarOf(months[s].step!.start).month;
  const keyOf = (s: number): number =>
    measures.indexOf(months[s].measure) * MONTHS.length + monthOf(s);
  const members = [...Map.groupBy(months.keys(), keyOf)].sort(([a], [b]) => a - b).map(([, own]) =>
    own
  );
  const years: Years = [calendarOf(time.start).year, calendarOf(time.end - 1).year];
  const facts = members.map(([s]) => {
    const { measure } = months[s];
    const name = surfaceName(MONTHS[monthOf(s) - 1], measure, measures.length);
    return { name, measure, step: normalStep(monthOf(s), years) };
  });
  return { facts, members, years };
}

function countsOf(years: Float64Array[]): Int32Array {
  const counts = new Int32Array(years[0].length);
  for (const values of years) {
    values.forEach((value, site) => counts[site] += +!Number.isNaN(value));
  }
  return counts;
}

/** At each site, the mean of the years that have a value. */
export function meanOverYears(years: Float64Array[]): Float64Array {
  const sums = new Float64Array(years[0].length);
  for (const values of years) values.forEach((value, site) => sums[site] += value || 0);
  const counts = countsOf(years);
  return sums.map((sum, site) => sum / counts[site]);
}

/** A third of the period; or, where most records are shorter than that, a third of the usual one. */
function automaticLeast(counts: Int32Array[], third: number): number {
  const usual = median(counts.flatMap((own) => [...own.filter((count) => count > 0)]));
  return usual >= third ? third : Math.ceil(ENOUGH * usual) || 1;
}

/** The stations that have a normal of so many years, fewest first, each as "S1 (2)". */
function namesWith({ ids }: LinkedSites, counts: Int32Array[], [least, most]: number[]): string[] {
  const fewest = ids.map((_, site) =>
    Math.min(...counts.map((own) => own[site]).filter((count) => count >= least))
  );
  return [...ids.keys()].filter((site) => fewest[site] <= most)
    .sort((a, b) => fewest[a] - fewest[b])
    .map((site) => `${ids[site]} (${fewest[site]})`);
}

function describeYears(
  sites: LinkedSites,
  counts: Int32Array[],
  least: number,
  period: number,
): Notice[] {
  const third = Math.ceil(ENOUGH * period);
  const dropped = namesWith(sites, counts, [1, least - 1]);
  const short = namesWith(sites, counts, [least, third - 1]);
  const ofDropped = `Left out the normals that have under ${counted(least, "year")}, at ${
    counted(dropped.length, "station")
  }: ${listOf(dropped)}. --min-years sets another number.`;
  const ofShort =
    `At ${counted(short.length, "station")}, a normal rests on under a third of the ${period} ` +
    `years: ${
      listOf(short)
    }. One warm or wet year can shift it; --min-years ${third} leaves those out.`;
  return [
    ...dropped.length > 0 ? [note("min-years", printable(ofDropped), { option: "minYears" })] : [],
    ...short.length > 0 ? [warning("few-years", printable(ofShort), { option: "minYears" })] : [],
  ];
}

/** The sites' first two variables are taken for their position. */
function adjusterOf({ columns, ids }: LinkedSites, plain: Float64Array[]): YearAdjuster {
  const coordinates = columns.slice(0, 2).map((column) => columnFor(column, 0));
  if (coordinates.length === 0) {
    throw new InputError(
      "Cannot use --adjust-years without positions; give --stations or --spline",
    );
  }
  const points = [...ids.keys()].filter((site) =>
    coordinates.every((values) => Number.isFinite(values[site])) &&
    plain.some((values) => !Number.isNaN(values[site]))
  );
  return new YearAdjuster(coordinates, points);
}

/** `period` is how many years were asked for, where both of its ends were. */
export function normalsFrom(
  months: Float64Array[],
  { facts, members, years }: NormalGroups,
  sites: LinkedSites,
  { minYears = 1, adjustsYears, period = years[1] - years[0] + 1 }: AggregateRequest & {
    period?: number;
  },
): FoundNormals {
  const groups = members.map((own) => own.map((s) => months[s]));
  const counts = groups.map(countsOf);
  const least = minYears === "auto" ? automaticLeast(counts, Math.ceil(ENOUGH * period)) : minYears;
  const plain = groups.map(meanOverYears);
  const adjuster = adjustsYears ? adjusterOf(sites, plain) : undefined;
  const values = plain.map((own, g) => {
    const { quantity, statistic } = facts[g].measure;
    const isAmount = (quantity === "rain" || statistic === "total") &&
      !own.some((value) => value < 0);
    const adjusted = adjuster?.adjust(groups[g], own, isAmount) ?? own;
    return adjusted.map((value, site) => counts[g][site] >= least ? value : NaN);
  });
  return { values, minYears: least, notices: describeYears(sites, counts, least, period) };
}
