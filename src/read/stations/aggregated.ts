/** A series' means, totals or extremes, with all that there is to say of them. */
import { rangeOf } from "../../base/arrays.ts";
import { refuse } from "../../base/lists.ts";
import { note, type Notice, warning } from "../../base/notice.ts";
import { compact } from "../../base/objects.ts";
import { counted, listOf, printable } from "../../base/text.ts";
import { Aggregation } from "../../data/aggregate.ts";
import { byStation, joinedRecords, type LinkedSites } from "../../data/identity.ts";
import type { SurfaceData } from "../../data/stations.ts";
import { measuresOf } from "../../data/surface_facts.ts";
import {
  addMinutes,
  axisOver,
  calendarOf,
  clockName,
  MINUTES_A_DAY,
  stepNoun,
  type TimeAxis,
  timeOfDay,
} from "../../data/time_axis.ts";
import type { ReadRequest } from "../request.ts";
import type { Layout } from "./layout.ts";
import { meanOverYears, normalGroups, normalsFrom } from "./normals.ts";

/** Surfaces that have been made from more of them. */
export interface Aggregated {
  surfaces: SurfaceData[];
  /** Normals have no dates. */
  time?: TimeAxis;
  /** For normals, the years that each was required to have. */
  minYears?: number;
  /** Plain means of something that has an array for each of the first surfaces. */
  means(arrays: Float64Array[]): Float64Array[];
  notices: Notice[];
}

interface Series extends LinkedSites {
  surfaces: SurfaceData[];
}

function describeIncomplete({ incomplete, unit, request, from }: Aggregation): string {
  const percent = Number((100 * request.share).toFixed(1));
  return `${counted(incomplete, `station-${unit}`)} with under ${percent}% of the ${
    stepNoun(from)
  }s`;
}

function describeAggregation(aggregation: Aggregation): Notice[] {
  const { request: { kind, statistic, dayLead, adjustsYears }, from, unit, gathered } = aggregation;
  const parts = [
    from.unit !== unit && `Took the ${statistic} of each ${unit}'s ${stepNoun(from)}s.`,
    dayLead > 0 &&
    `A day is the 24 hours to ${clockName(MINUTES_A_DAY - dayLead)}, and is dated by their end.`,
    unit === "season" && "December goes with the next January.",
    kind === "normals" &&
    `Each normal is its month's mean over the years that have it${
      adjustsYears ? ", adjusted for the others by its neighbours" : ""
    }.`,
    gathered.counted > 0 &&
    `Counted ${counted(gathered.counted, "total")} that gathered over several days.`,
    gathered.straddling > 0 &&
    `Left out ${
      counted(gathered.straddling, "total")
    } that gathered across the start of a ${unit}.`,
    aggregation.incomplete > 0 &&
    `Left out ${describeIncomplete(aggregation)}; --coverage sets another share.`,
  ].filter(Boolean);
  return parts.length ? [note("aggregate", parts.join(" "), { option: "aggregate" })] : [];
}

function warnOfLopsided({ lopsided, facts, unit }: Aggregation, { ids }: Series): Notice[] {
  if (lopsided.length === 0) return [];
  const names = lopsided.map(({ site, surface }) => `${ids[site]} (${facts[surface].name})`);
  const text =
    `A month or more is missing from the mean of ${counted(names.length, `station-${unit}`)}, ` +
    `which biases it towards the other months: ${listOf(names)}. --coverage 100 leaves those out.`;
  return [warning("lopsided-means", printable(text), { option: "coverage" })];
}

/** A total from 18:00 to 06:00 belongs to no one calendar day. */
function warnOfStraddling({ surfaces, request, from }: Aggregation): Notice[] {
  if (from.unit !== "hour" || request.statistic !== "total") return [];
  const across = surfaces.find(({ step }) =>
    timeOfDay(addMinutes(step!.start, request.dayLead)) + from.minutes! > MINUTES_A_DAY
  );
  if (!across) return [];
  const end = clockName(timeOfDay(across.step!.end));
  const text = `The total to ${end} runs across the end of a day, and was counted in the day in ` +
    `which it starts. --day-ends ${end} avoids that.`;
  return [warning("straddling-steps", text, { option: "dayEnds" })];
}

/** A sum of temperatures is no temperature, and the mean of the hours' maxima is not the day's. */
function warnOfStatistic({ surfaces, request: { statistic }, from }: Aggregation): Notice[] {
  return measuresOf(surfaces).flatMap(({ name, quantity, evidence, statistic: own }) => {
    const isSummed = statistic === "total" && quantity === "temperature" && evidence !== "range";
    const isAveraged = statistic === "mean" && from.unit === "hour" &&
      (own === "maximum" || own === "minimum");
    if (!isSummed && !isAveraged) return [];
    const text = isSummed
      ? `${name} is a temperature, and was added up. Aggregate it apart, without --sum.`
      : `${name} is each hour's ${own}, and its mean was taken. --statistic ${
        own!.slice(0, 3)
      } gives the ${own} of them all.`;
    return [warning("doubtful-statistic", printable(text), { option: "statistic" })];
  });
}

/** A station that reports every third hour never fills a day of hours. */
function describeLost(series: Series, results: Float64Array[]): Notice[] {
  const hasAny = (arrays: Float64Array[], sites: number[]): boolean =>
    sites.some((site) => arrays.some((values) => !Number.isNaN(values[site])));
  const given = series.surfaces.map(({ values }) => values);
  const lost = byStation(series, series.ids.keys()).filter((sites) =>
    !hasAny(results, sites) && hasAny(given, sites)
  );
  if (lost.length === 0) return [];
  const text = `${counted(lost.length, "station")} never had enough, and ${
    lost.length === 1 ? "is" : "are"
  } left out: ${listOf(lost.map(([site]) => series.ids[site]))}.`;
  return [note("never-covered", printable(text), { option: "coverage" })];
}

function refuseEmpty(aggregation: Aggregation, minYears = 1): never {
  const reasons = [
    aggregation.incomplete > 0 && `it has ${describeIncomplete(aggregation)}; lower --coverage`,
    minYears > 1 && `a normal needs ${minYears} years; lower --min-years`,
  ].filter(Boolean);
  const reason = reasons.join(", or ") || "there are no values; check --values and --missing";
  return refuse("aggregate", aggregation.request.kind, `nothing is left, as ${reason}`);
}

/** The hours at each end of a series seldom fill a day, and those days are no part of it. */
function filledPart(aggregation: Aggregation, values: Float64Array[]): number[] {
  const all = [...values.keys()];
  if (aggregation.from.unit !== "hour") return all;
  const startOfSurface = (s: number): number => aggregation.facts[s].step!.start;
  const filled = all.filter((s) => values[s].some(Number.isFinite));
  const [first, last] = rangeOf(filled.map(startOfSurface));
  return all.filter((s) => startOfSurface(s) >= first && startOfSurface(s) <= last);
}

function yearsOfPeriod({ period }: ReadRequest): number | undefined {
  if (!period || !Number.isFinite(period.to - period.from)) return undefined;
  return calendarOf(period.to - 1).year - calendarOf(period.from).year + 1;
}

/** By station. Relative variances are averaged. Refuses an aggregation that leaves nothing. */
export function aggregateSeries(series: Series, layout: Layout, request: ReadRequest): Aggregated {
  const asked = request.aggregate!;
  const aggregation = new Aggregation(asked, layout.time!, series.surfaces, joinedRecords(series));
  const all = aggregation.ofValues(layout.gathered);
  if (!all.some((own) => own.some(Number.isFinite))) refuseEmpty(aggregation);
  const kept = filledPart(aggregation, all);
  const periods = kept.map((s) => all[s]);
  const facts = kept.map((s) => aggregation.facts[s]);
  const axis = kept.length === all.length
    ? aggregation.time
    : axisOver(facts.map(({ step }) => step!.start), aggregation.unit);
  const time = {
    ...axis,
    ...compact({ utcOffset: layout.time!.utcOffset, dayLead: asked.dayLead || undefined }),
  };

  const groups = asked.kind === "normals" ? normalGroups(facts, time) : undefined;
  const normals = groups &&
    normalsFrom(periods, groups, series, { ...asked, period: yearsOfPeriod(request) });
  const values = normals?.values ?? periods;
  if (!values.some((own) => own.some(Number.isFinite))) refuseEmpty(aggregation, normals?.minYears);
  const means = (arrays: Float64Array[]): Float64Array[] => {
    const reduced = aggregation.means(arrays);
    const own = kept.map((s) => reduced[s]);
    return groups?.members.map((members) => meanOverYears(members.map((s) => own[s]))) ?? own;
  };
  const variances = series.surfaces[0].variances &&
    means(series.surfaces.map((each) => each.variances!));
  const surfaces = (groups?.facts ?? facts).map((own, s) => ({
    ...own,
    values: values[s],
    ...variances && { variances: variances[s] },
  }));
  const notices = [
    ...describeAggregation(aggregation),
    ...warnOfStraddling(aggregation),
    ...warnOfStatistic(aggregation),
    ...describeLost(series, all),
    ...warnOfLopsided(aggregation, series),
    ...normals?.notices ?? [],
  ];
  return { surfaces, time: groups ? undefined : time, minYears: normals?.minYears, means, notices };
}
