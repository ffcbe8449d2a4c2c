/** Days to months, months to years, and years to normals. */
import { refuse } from "../base/lists.ts";
import { MONTHS, parseDate } from "./date_spellings.ts";
import { gatherAt } from "./identity.ts";
import type { Measure } from "./measure.ts";
import type { SurfaceData } from "./stations.ts";
import { measuresOf, type SurfaceFacts, surfaceName, withMeasures } from "./surface_facts.ts";
import {
  axisOver,
  calendarOf,
  nextDate,
  normalStep,
  startOf,
  type Step,
  stepAt,
  stepName,
  stepsOn,
  type TimeAxis,
  type TimeUnit,
  type Years,
} from "./time_axis.ts";

/** The values of `--aggregate`. */
export const AGGREGATES = ["monthly", "yearly", "normals"] as const;
/** How a period's values become one. */
export type Aggregate = typeof AGGREGATES[number];

/** What is asked of an aggregation. */
export interface AggregateRequest {
  kind: Aggregate;
  statistic: "mean" | "total";
  /** The share of its days or months that a month or a year needs. */
  share: number;
}

/** An array for each surface, with an element for each site. */
type Arrays = Float64Array[];

/** Some surfaces that become one. */
interface Bin {
  measure: Measure;
  step: Step;
  members: number[];
  /** How many would fill its step. */
  full: number;
  /** For each joined record, the site that its value goes to. */
  keepers: number[];
}

/** The first day of a period, and the first after it. */
export function parsePeriod(typed: string | number): [from: number, to: number] {
  const text = String(typed).trim();
  const ends = text.split(/^\d{4}[-–]\d{4}$/.test(text) ? /[-–]/ : ":").map((end, i) => {
    if (end.trim() === "") return i === 0 ? [-Infinity] : [NaN, Infinity];
    const found = parseDate(end);
    return found && "date" in found ? [found.date, nextDate(found.date, found.step)] : [];
  });
  const [from] = ends[0];
  const [, to] = ends.at(-1)!;
  if (ends.length <= 2 && from < to) return [from, to];
  return refuse("period", text, "give the first and last year, month or day, as in 1991:2020");
}

/** The sum and count, at each site, of the values that some surfaces have. */
function gather(arrays: Arrays, members: number[]): [sums: Float64Array, counts: Int32Array] {
  const sums = new Float64Array(arrays[0].length);
  const counts = new Int32Array(sums.length);
  for (const s of members) {
    const values = arrays[s];
    for (let i = 0; i < sums.length; i++) {
      if (Number.isNaN(values[i])) continue;
      sums[i] += values[i];
      counts[i]++;
    }
  }
  return [sums, counts];
}

/** How the surfaces on a time axis become fewer. */
export class Aggregation {
  readonly unit: TimeUnit;
  /** Normals have no dates. */
  readonly time?: TimeAxis;
  /** Of the surfaces that result. */
  readonly facts: SurfaceFacts[];
  /** How many months or years of a station had values, but too few. */
  incomplete = 0;
  readonly #bins: Bin[];
  /** For normals, the bins that each is the mean of. */
  readonly #years?: number[][];

  /** `records` has the sites whose values are taken together, as `joinedRecords` gives them. */
  constructor(
    readonly request: AggregateRequest,
    readonly from: TimeAxis,
    surfaces: SurfaceData[],
    readonly records: number[][],
  ) {
    const { kind } = request;
    this.unit = kind === "yearly" ? "year" : "month";
    if (from.unit === "year" && kind !== "yearly") {
      refuse(
        "aggregate",
        kind,
        "the dates are years; give --time the months too, or name the months' columns in --values",
      );
    }
    const changed = withMeasures(surfaces, (measure) => this.#measureAfter(measure));
    const measures = measuresOf(changed);
    this.#bins = this.#binsOf(changed, measures);
    const named = (own: string, measure: Measure, step: Step): SurfaceFacts => {
      return { name: surfaceName(own, measure, measures.length), measure, step };
    };
    if (kind !== "normals") {
      this.time = axisOver([from.start, from.end - 1], this.unit);
      this.facts = this.#bins.map(({ measure, step }) =>
        named(stepName(step, this.time!), measure, step)
      );
      return;
    }
    const monthOf = (b: number): number => calendarOf(this.#bins[b].step.start).month;
    const keyOf = (b: number): number =>
      measures.indexOf(this.#bins[b].measure) * MONTHS.length + monthOf(b);
    const groups = [...Map.groupBy(this.#bins.keys(), keyOf)].sort(([a], [b]) => a - b);
    const years: Years = [calendarOf(from.start).year, calendarOf(from.end - 1).year];
    this.#years = groups.map(([, members]) => members);
    this.facts = this.#years.map(([b]) =>
      named(MONTHS[monthOf(b) - 1], this.#bins[b].measure, normalStep(monthOf(b), years))
    );
  }

  /** The mean of one month is that month, and stays a total if it was one. */
  #measureAfter(measure: Measure): Measure {
    const { statistic } = this.request;
    return statistic === "mean" && this.unit === this.from.unit
      ? measure
      : { ...measure, statistic };
  }

  #binsOf(surfaces: SurfaceData[], measures: Measure[]): Bin[] {
    const startOfBin = (s: number): number => startOf(surfaces[s].step!.start, this.unit);
    const keyOf = (s: number): string =>
      `${measures.indexOf(surfaces[s].measure)} ${startOfBin(s)}`;
    return [...Map.groupBy(surfaces.keys(), keyOf).values()].map((members) => {
      const step = stepAt(startOfBin(members[0]), this.unit);
      const countAt = (site: number): number =>
        members.filter((s) => !Number.isNaN(surfaces[s].values[site])).length;
      // A normal is the station's main site's; a month is where most of it was observed.
      const keepers = this.records.map((record) =>
        this.request.kind === "normals"
          ? record[0]
          : record.toSorted((a, b) => countAt(b) - countAt(a))[0]
      );
      const full = stepsOn({ ...this.from, start: step.start, end: step.end }).length;
      return { measure: surfaces[members[0]].measure, step, members, full, keepers };
    });
  }

  #reduce(arrays: Arrays, isTotal: boolean, share: number): Arrays {
    const reduced = this.#bins.map(({ members, full, keepers }) => {
      const [sums, counts] = gather(arrays, members);
      this.records.forEach((record, r) => {
        gatherAt(keepers[r], record, sums);
        gatherAt(keepers[r], record, counts);
      });
      return sums.map((total, i) => {
        if (counts[i] === 0) return NaN;
        if (counts[i] / full >= share) return isTotal ? total : total / counts[i];
        this.incomplete++;
        return NaN;
      });
    });
    return this.#years?.map((members) => {
      const [sums, counts] = gather(reduced, members);
      return sums.map((total, i) => total / counts[i]);
    }) ?? reduced;
  }

  /** The means or totals that were asked for, where a station has enough days or months. */
  ofValues(arrays: Arrays): Arrays {
    return this.#reduce(arrays, this.request.statistic === "total", this.request.share);
  }

  /** Plain means, for what goes with the values. */
  means(arrays: Arrays): Arrays {
    return this.#reduce(arrays, false, 0);
  }
}
