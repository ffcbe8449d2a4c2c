/** Hours to days, days to months, and so on. */
import { refuse } from "../base/lists.ts";
import { spanOf, splitSpan } from "./date_spellings.ts";
import type { Measure, Statistic } from "./measure.ts";
import type { SurfaceData } from "./stations.ts";
import { measuresOf, type SurfaceFacts, surfaceName, withMeasures } from "./surface_facts.ts";
import {
  addMinutes,
  axisOver,
  MINUTES_A_DAY,
  startOf,
  type Step,
  stepAt,
  stepName,
  stepsOn,
  TIME_UNITS,
  type TimeAxis,
  timeOfDay,
  type TimeUnit,
} from "./time_axis.ts";

/** The values of `--aggregate`. */
export const AGGREGATES = ["daily", "dekadal", "monthly", "seasonal", "yearly", "normals"] as const;
/** How a period's values become one. */
export type Aggregate = typeof AGGREGATES[number];

/** What is asked of an aggregation. */
export interface AggregateRequest {
  kind: Aggregate;
  statistic: Statistic;
  /** The share of its steps that a period needs. */
  share: number;
  /** The minutes by which a day starts before the midnight that dates it. */
  dayLead: number;
  /** The years that a normal needs; "auto" leaves that to the data. */
  minYears?: number | "auto";
  /** Whether a normal allows for the years that it lacks. */
  adjustsYears?: boolean;
}

/** Rain that lay in a gauge for several days, and was read on the day of `surface`. */
export interface GatheredTotal {
  surface: number;
  site: number;
  amount: number;
  /** NaN if it is not known, when it covers the missing days before it. */
  days: number;
}

/** An array for each surface, with an element for each site. */
type Arrays = Float64Array[];

/** Some surfaces that become one. */
interface Bin {
  measure: Measure;
  step: Step;
  /** In order of time. */
  members: number[];
  /** How many would fill its step. */
  full: number;
  /** For each site that is a part of a joined record, the site that its value goes to. */
  keepers: Map<number, number>;
}

/** What a bin's members add up to, at each site. */
interface Tally {
  totals: Float64Array;
  counts: Int32Array;
}

const UNITS: Record<Aggregate, TimeUnit> = {
  daily: "day",
  dekadal: "dekad",
  monthly: "month",
  seasonal: "season",
  yearly: "year",
  normals: "month",
};
const COMBINING: Record<Statistic, (a: number, b: number) => number> = {
  mean: (a, b) => a + b,
  total: (a, b) => a + b,
  maximum: Math.max,
  minimum: Math.min,
};
/** A mean that lacks so many days together lacks a part of the year's cycle. */
const TELLING_GAP = 28;

/** The first moment of a period, and the first after it. */
export function parsePeriod(typed: string | number): [from: number, to: number] {
  const text = String(typed).trim();
  const spelt = /^\d{4}[-–]\d{4}$/.test(text) ? text.split(/[-–]/) : splitSpan(text);
  const ends = spelt.map((end) => end.trim() === "" ? [-Infinity, Infinity] : spanOf(end) ?? []);
  const [from] = ends[0];
  const [, to] = ends.at(-1)!;
  if (ends.length <= 2 && from < to && text !== "") return [from, to];
  return refuse("period", text, "give the first and last year, month or day, as in 1991:2020");
}

function checkNesting({ kind }: AggregateRequest, from: TimeUnit): void {
  const to = UNITS[kind];
  if (from === "season" && to === "year") {
    refuse(
      "aggregate",
      kind,
      "the dates are seasons, and winter lies in two years; give the months",
    );
  }
  if (TIME_UNITS.indexOf(from) <= TIME_UNITS.indexOf(to)) return;
  const remedy = from === "year"
    ? "give --time the months too, or name the months' columns in --values"
    : "they cannot be made shorter";
  refuse("aggregate", kind, `the dates are ${from}s; ${remedy}`);
}

/** How the surfaces on a time axis become fewer. For normals, these are still each year's months. */
export class Aggregation {
  readonly unit: TimeUnit;
  readonly time: TimeAxis;
  /** Of the surfaces that result. */
  readonly facts: SurfaceFacts[];
  /** How many periods of a station had values, but too few. */
  incomplete = 0;
  /** How many gathered totals were counted, and how many ran into another period. */
  readonly gathered = { counted: 0, straddling: 0 };
  /** The means that lack a month or more together. */
  readonly lopsided: { site: number; surface: number }[] = [];
  readonly #bins: Bin[];

  /** `records` has the sites whose values are taken together, as `joinedRecords` gives them. */
  constructor(
    readonly request: AggregateRequest,
    readonly from: TimeAxis,
    readonly surfaces: SurfaceData[],
    readonly records: number[][],
  ) {
    checkNesting(request, from.unit);
    this.unit = UNITS[request.kind];
    const changed = withMeasures(surfaces, (measure) => this.#measureAfter(measure));
    const measures = measuresOf(changed);
    this.#bins = measures.flatMap((measure) =>
      this.#binsOf(measure, [...changed.keys()].filter((s) => changed[s].measure === measure))
    );
    const spanned = from.unit === "hour"
      ? this.#bins.map(({ step }) => step.start)
      : [from.start, from.end - 1];
    this.time = axisOver(spanned, this.unit);
    this.facts = this.#bins.map(({ measure, step }) => {
      return {
        name: surfaceName(stepName(step, this.time), measure, measures.length),
        measure,
        step,
      };
    });
  }

  /** The mean of one month is that month, and stays a total if it was one. */
  #measureAfter(measure: Measure): Measure {
    const { statistic } = this.request;
    return statistic !== "total" && this.unit === this.from.unit
      ? measure
      : { ...measure, statistic };
  }

  /** How many of a measure's steps fill a day. Readings at 07, 14 and 21 do with three. */
  #stepsADay(own: Step[]): number {
    const areApart = own.every(({ start }, k) => start !== own[k - 1]?.end);
    return areApart
      ? new Set(own.map(({ start }) => timeOfDay(start))).size
      : MINUTES_A_DAY / this.from.minutes!;
  }

  #binsOf(measure: Measure, own: number[]): Bin[] {
    const { surfaces, from, request } = this;
    const startOfBin = (s: number): number =>
      startOf(addMinutes(surfaces[s].step!.start, request.dayLead), this.unit);
    const perDay = from.unit === "hour" ? this.#stepsADay(own.map((s) => surfaces[s].step!)) : 0;
    return [...Map.groupBy(own, startOfBin)].map(([start, members]) => {
      const step = stepAt(start, this.unit);
      const countAt = (site: number): number =>
        members.filter((s) => !Number.isNaN(surfaces[s].values[site])).length;
      // A normal is the station's main site's; a month is where most of it was observed.
      const keeperOf = (record: number[]): number =>
        request.kind === "normals"
          ? record[0]
          : record.toSorted((a, b) => countAt(b) - countAt(a))[0];
      const keepers = new Map(this.records.flatMap((record) => {
        const keeper = keeperOf(record);
        return record.map((site) => [site, keeper] as const);
      }));
      const full = perDay * (step.end - start) || stepsOn({ ...from, start, end: step.end }).length;
      return { measure, step, members, full, keepers };
    });
  }

  #tally(arrays: Arrays, { members, keepers }: Bin, statistic: Statistic): Tally {
    const combine = COMBINING[statistic];
    const totals = new Float64Array(arrays[0].length);
    const counts = new Int32Array(totals.length);
    const include = (site: number, value: number, count: number): void => {
      totals[site] = counts[site] === 0 ? value : combine(totals[site], value);
      counts[site] += count;
    };
    for (const s of members) {
      const values = arrays[s];
      for (let site = 0; site < values.length; site++) {
        if (!Number.isNaN(values[site])) include(site, values[site], 1);
      }
    }
    for (const [site, keeper] of keepers) {
      if (site === keeper || counts[site] === 0) continue;
      include(keeper, totals[site], counts[site]);
      counts[site] = 0;
    }
    return { totals, counts };
  }

  /** Adds each gathered total whose days all lie in its bin, and have no rain of their own. */
  #addGathered(bin: Bin, { totals, counts }: Tally, gathered: GatheredTotal[]): void {
    const { surfaces } = this;
    const byDay = new Map(bin.members.map((s) => [surfaces[s].step!.start, surfaces[s].values]));
    const ends = new Set(
      gathered.map(({ site, surface }) => `${site} ${surfaces[surface].step!.start}`),
    );
    for (const { surface, site, amount, days } of gathered) {
      const valueOn = (day: number): number => byDay.get(day)?.[site] ?? NaN;
      const last = surfaces[surface].step!.start;
      let first = last - days + 1;
      if (Number.isNaN(days)) {
        const isOpen = (day: number): boolean =>
          Number.isNaN(valueOn(day)) && !ends.has(`${site} ${day}`);
        for (first = last; first > bin.step.start && isOpen(first - 1);) first--;
        if (first === bin.step.start && !this.#hasValueOn(first - 1, surface, site)) first--;
      }
      if (first < bin.step.start) {
        this.gathered.straddling++;
        continue;
      }
      const own = Array.from({ length: last - first + 1 }, (_, k) => valueOn(first + k));
      if (own.some((value) => value > 0)) continue;
      const keeper = bin.keepers.get(site) ?? site;
      totals[keeper] += amount;
      counts[keeper] += own.filter(Number.isNaN).length;
      this.gathered.counted++;
    }
  }

  /** Whether a site has a value of one surface's measure on an earlier day. */
  #hasValueOn(day: number, later: number, site: number): boolean {
    const { measure } = this.surfaces[later];
    const found = this.surfaces.slice(0, later).findLast((each) =>
      each.measure === measure && each.step!.start <= day
    );
    return found !== undefined && found.step!.start === day && !Number.isNaN(found.values[site]);
  }

  /** The most days together on which a site's record has no value. */
  #longestGap({ step, members, keepers }: Bin, site: number): number {
    const sites = [site, ...[...keepers.keys()].filter((other) => keepers.get(other) === site)];
    let longest = 0;
    let since = step.start;
    for (const s of members) {
      const { values, step: own } = this.surfaces[s];
      if (sites.every((each) => Number.isNaN(values[each]))) continue;
      longest = Math.max(longest, own!.start - since);
      since = own!.end;
    }
    return Math.max(longest, step.end - since);
  }

  /** What was asked for, where a station has enough of the steps. */
  ofValues(gathered: GatheredTotal[] = []): Arrays {
    const { statistic, share } = this.request;
    const arrays = this.surfaces.map(({ values }) => values);
    const isSummed = statistic === "mean" || statistic === "total";
    const bySurface = Map.groupBy(isSummed ? gathered : [], ({ surface }) => surface);
    const hasCycle = statistic === "mean" && (this.unit === "year" || this.unit === "season");
    return this.#bins.map((bin, surface) => {
      const tally = this.#tally(arrays, bin, statistic);
      const own = bin.members.flatMap((s) => bySurface.get(s) ?? []);
      if (own.length > 0) this.#addGathered(bin, tally, own);
      return tally.totals.map((total, site) => {
        const count = tally.counts[site];
        if (count === 0) return NaN;
        if (count / bin.full < share) {
          this.incomplete++;
          return NaN;
        }
        if (hasCycle && count < bin.full && this.#longestGap(bin, site) >= TELLING_GAP) {
          this.lopsided.push({ site, surface });
        }
        return statistic === "mean" ? total / count : total;
      });
    });
  }

  /** Plain means, for what goes with the values. */
  means(arrays: Arrays): Arrays {
    return this.#bins.map((bin) => {
      const { totals, counts } = this.#tally(arrays, bin, "mean");
      return totals.map((total, site) => counts[site] > 0 ? total / counts[site] : NaN);
    });
  }
}
