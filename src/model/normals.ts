/** Stations' normals over a period, adjusted for the years that each has. */
import { rangeOf } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import { mean } from "../base/summaries.ts";
import { printable } from "../base/text.ts";
import { joinedRecords } from "../data/identity.ts";
import { measuresOf } from "../data/surface_facts.ts";
import { calendarOf, yearOf } from "../data/time_axis.ts";
import { transformValue } from "../spline/mod.ts";
import type { Job, Spec } from "./spec.ts";

/** A normal needs values from this many years. */
export const LEAST_YEARS = 5;
const ROUNDS = 20;

/** The surfaces' seasons, and the stations' normals in each. */
export interface Normals {
  names: string[];
  /** For each surface, an index into the seasons. */
  seasonOf: number[];
  /** For each season, on the transformed scale; NaN at a site with too few years. */
  values: Float64Array[];
  /** The sites that share a normal, as `joinedRecords` gives them. The first of each holds it. */
  records?: number[][];
}

/** Whether anomalies are ratios, as for rain, and not differences. */
export function isRatio({ transformation }: Spec): boolean {
  return transformation === "sqrt";
}

/** A surface's values on the transformed scale; NaN where flagged. */
export function transformedValues({ spec, stations }: Job, s: number): Float64Array {
  const { values, flags } = stations.surfaces[s];
  return values.map((value, i) => flags?.[i] ? NaN : transformValue(spec.transformation, value));
}

/**
 * Fits value = station + date, or station × date, by alternating between the two. The dates' part
 * averages to nothing, so a station with only warm years does not get a warm normal.
 */
function adjustedMeans(dates: Float64Array[], isUsed: boolean[], asRatio: boolean): Float64Array {
  const neutral = asRatio ? 1 : 0;
  let ofStations = new Float64Array(isUsed.length);
  let ofDates = new Float64Array(dates.length).fill(neutral);
  const effects = (
    count: number,
    others: Float64Array,
    byStation: boolean,
  ): Float64Array<ArrayBuffer> => {
    const sums = new Float64Array(count);
    const shares = new Float64Array(count);
    dates.forEach((values, d) => {
      for (let i = 0; i < values.length; i++) {
        if (!isUsed[i] || Number.isNaN(values[i])) continue;
        const own = byStation ? i : d;
        const other = others[byStation ? d : i];
        sums[own] += asRatio ? values[i] : values[i] - other;
        shares[own] += asRatio ? other : 1;
      }
    });
    // Where it never rained, the ratio says nothing.
    return sums.map((sum, k) => shares[k] > 0 ? sum / shares[k] : byStation ? 0 : NaN);
  };
  for (let round = 0; round < ROUNDS; round++) {
    ofStations = effects(isUsed.length, ofDates, true);
    const found = effects(dates.length, ofStations, false);
    const level = mean(found);
    ofDates = found.map((effect) =>
      Number.isNaN(effect) ? neutral : asRatio ? effect / level : effect - level
    );
  }
  return ofStations.map((normal, i) => isUsed[i] ? normal : NaN);
}

function seasonName({ spec, stations }: Job, s: number, measures: number): string {
  const { measure, step } = stations.surfaces[s];
  const parts = [
    measures > 1 && measure.name,
    spec.time!.unit !== "year" && `month ${calendarOf(step!.start).month}`,
  ];
  return `the normals${parts.some(Boolean) ? ` of ${parts.filter(Boolean).join(", ")}` : ""}`;
}

/** Moves one date's values from each record's other sites to its first. */
function joinValues(values: Float64Array, records: number[][]): Float64Array {
  for (const [first, ...others] of records) {
    for (const site of others) {
      if (!Number.isNaN(values[site])) values[first] = values[site];
      values[site] = NaN;
    }
  }
  return values;
}

/** A season is a calendar month, or the whole year in a series of years. */
export function normalsOf(job: Job): Normals {
  const { spec, stations } = job;
  const { ids } = stations;
  const { from, to } = spec.stages!.anomalies!;
  if (!spec.time) {
    throw new InputError("Cannot fit anomalies: the surfaces are not dates; give --time");
  }
  const calendar = stations.surfaces.map(({ step }) => ({ year: yearOf(step!) }));
  const measures = measuresOf(stations.surfaces).length;
  const seasons = Map.groupBy(calendar.keys(), (s) => seasonName(job, s, measures));
  const records = joinedRecords(stations);
  const seasonOf: number[] = [];
  const values = [...seasons].map(([name, surfaces], season) => {
    for (const s of surfaces) seasonOf[s] = season;
    const inPeriod = surfaces.filter((s) => calendar[s].year >= from && calendar[s].year <= to);
    const dates = inPeriod.map((s) =>
      joinValues(transformedValues(job, s), records).map((value) =>
        isRatio(spec) ? value * value : value
      )
    );
    const isUsed = ids.map((_, i) => {
      const years = inPeriod.filter((_, d) => !Number.isNaN(dates[d][i])).map((s) =>
        calendar[s].year
      );
      return new Set(years).size >= LEAST_YEARS;
    });
    if (!isUsed.includes(true)) {
      const [first, last] = rangeOf(calendar.map(({ year }) => year));
      throw new InputError(
        `Cannot find ${
          printable(name)
        }: no station has ${LEAST_YEARS} years from ${from} to ${to}. ` +
          `The data run from ${first} to ${last}; choose a period within them`,
      );
    }
    const normals = adjustedMeans(dates, isUsed, isRatio(spec));
    return isRatio(spec) ? normals.map(Math.sqrt) : normals;
  });
  return { names: [...seasons.keys()], seasonOf, values, records };
}
