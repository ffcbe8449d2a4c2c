/** One station's record of one measure, beside what its neighbours lead one to expect. */
import type { Step, TimeUnit } from "../../data/time_axis.ts";
import type { Job } from "../../model/spec.ts";
import { transformValue } from "../../spline/mod.ts";
import { NeighbourCheck } from "../neighbours/check.ts";

/** Each array has an entry for each surface, in order of time, and NaN where nothing was judged. */
export interface StationSeries {
  /** The site that has each value; -1 where none has. */
  sites: Int32Array;
  /** In original units. */
  values: Float64Array;
  /** On the transformed scale: the values, what is expected, and the standard error of the miss. */
  data: Float64Array;
  expected: Float64Array;
  errors: Float64Array;
}

/** What all the records of one measure share. */
export interface Timeline {
  /** The job's surfaces, in order of time. */
  surfaces: number[];
  steps: Step[];
  unit: TimeUnit;
  /** 1 where a surface comes straight after the one before. */
  follows: Uint8Array;
}

/** Something that is wrong from one place in a series to another, both included. */
export interface Spell {
  first: number;
  last: number;
}

/** A run is not followed across a longer gap. */
const LONGEST_GAP = 3;

/** One for each measure; none without a time axis. */
export function timelinesOf({ spec, stations: { surfaces } }: Job): Timeline[] {
  if (!spec.time) return [];
  const groups = Map.groupBy(surfaces.keys(), (s) => surfaces[s].measure);
  return [...groups.values()].map((own) => {
    const ordered = own.toSorted((a, b) => surfaces[a].step!.start - surfaces[b].step!.start);
    const steps = ordered.map((s) => surfaces[s].step!);
    const follows = Uint8Array.from(steps, ({ start }, t) => +(start === steps[t - 1]?.end));
    return { surfaces: ordered, steps, unit: spec.time!.unit, follows };
  });
}

/** The record of the station that has these sites. */
export function seriesOf(
  check: NeighbourCheck,
  { surfaces }: Timeline,
  own: number[],
): StationSeries {
  const { spec, stations } = check.job;
  const { length } = surfaces;
  const sites = new Int32Array(length).fill(-1);
  const [values, data, expected, errors] = [0, 1, 2, 3].map(() =>
    new Float64Array(length).fill(NaN)
  );
  for (const site of own) {
    for (let t = 0; t < length; t++) {
      const s = surfaces[t];
      const miss = check.misses[s][site];
      if (Number.isNaN(miss)) continue;
      sites[t] = site;
      values[t] = stations.surfaces[s].values[site];
      data[t] = transformValue(spec.transformation, values[t]);
      expected[t] = data[t] - miss;
      errors[t] = check.errorOf(site, s);
    }
  }
  return { sites, values, data, expected, errors };
}

/** The runs of one value. A date with no value neither ends a run nor counts in it. */
export function runsOf({ values }: StationSeries, least: number): (Spell & { count: number })[] {
  const runs: (Spell & { count: number })[] = [];
  let first = -1;
  let last = -1;
  let count = 0;
  for (let t = 0; t <= values.length; t++) {
    if (t < values.length && Number.isNaN(values[t])) continue;
    if (values[t] !== values[first] || t - last > LONGEST_GAP + 1) {
      if (count >= least) runs.push({ first, last, count });
      first = t;
      count = 0;
    }
    last = t;
    count++;
  }
  return runs;
}
