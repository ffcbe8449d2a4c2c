/** What only a whole record shows. It is reported, and nothing is changed. */
import { pick, spreadOver, sumOf } from "../../base/arrays.ts";
import { shortNumber } from "../../base/numbers.ts";
import { type Monitor, report } from "../../base/progress.ts";
import { finite, median } from "../../base/summaries.ts";
import { byStation } from "../../data/identity.ts";
import type { Stations } from "../../data/stations.ts";
import type { DoubtfulRecord } from "../../model/history/entries.ts";
import { backTransformValue, transformValue } from "../../spline/mod.ts";
import type { GrossErrors } from "../cleaning/gross_errors.ts";
import { sampleValues } from "../cleaning/wild.ts";
import { NeighbourCheck } from "../neighbours/check.ts";
import { findLags } from "./lags.ts";
import { findFalseZeros, findRepeats } from "./runs.ts";
import { seriesOf, type Spell, type StationSeries, type Timeline, timelinesOf } from "./series.ts";
import { findSteps, type Misses } from "./steps.ts";

/** A fault that runs over some dates of one station. */
export interface RecordFinding {
  /** The site that it starts at. */
  point: number;
  kind: DoubtfulRecord["kind"];
  /** Those of its dates on which the station has a value, in order. */
  surfaces: number[];
  text: string;
  /** Its summed squared misses, in standard errors, by which findings are ranked. */
  weight: number;
}

/** A spell with its kind, and its words given those for its dates. */
interface Fault extends Spell {
  kind: RecordFinding["kind"];
  say(from: string, to: string, count: number): string;
  /** For a step, its size. */
  change?: number;
}

/** A step shows in a station's nearest neighbours too, the other way and smaller, within so many dates. */
const ECHO = { neighbours: 6, dates: 30 };
const SAMPLED = 200;

function during(from: string, to: string): string {
  return from === to ? `in ${from}` : `from ${from} to ${to}`;
}

/** Judges the records of one measure. */
class RecordReview {
  /** For rain, what the neighbours give when it is all but sure. */
  readonly #wetLevel?: number;

  constructor(readonly check: NeighbourCheck, readonly timeline: Timeline) {
    const { spec, stations } = check.job;
    const surfaces = timeline.surfaces.map((s) => stations.surfaces[s]);
    const isRain = check.isShowery || spec.transformation === "sqrt" ||
      surfaces[0].measure.quantity === "rain";
    if (!isRain) return;
    const wet = sampleValues(surfaces).filter((value) => value > 0);
    this.#wetLevel = transformValue(spec.transformation, median(wet));
  }

  #original(value: number): number {
    return backTransformValue(this.check.job.spec.transformation, value, 0);
  }

  #repeats(series: StationSeries): Fault[] {
    return findRepeats(series, this.#wetLevel !== undefined).map((spell) => ({
      ...spell,
      kind: "repeats",
      say: (from, to, count) =>
        `${Number(series.values[spell.first].toPrecision(6))} is repeated ${count} times, ` +
        `${during(from, to)}, while its neighbours change.`,
    }));
  }

  #falseZeros(series: StationSeries): Fault[] {
    if (this.#wetLevel === undefined) return [];
    return findFalseZeros(series, this.timeline, this.#wetLevel).map((spell) => {
      const expected = finite(series.expected.subarray(spell.first, spell.last + 1));
      const total = shortNumber(sumOf(expected.map((each) => this.#original(each))));
      const say: Fault["say"] = (from, to) =>
        `it has only zeros ${during(from, to)}, where its neighbours suggest ${total} in all: ` +
        "they may stand for missing values.";
      return { ...spell, kind: "false-zeros", say };
    });
  }

  #lags(series: StationSeries): Fault[] {
    if (this.timeline.unit !== "day") return [];
    return findLags(series, this.timeline).map(({ lag, ...spell }) => ({
      ...spell,
      kind: lag > 0 ? "day-late" : "day-early",
      say: (from, to) =>
        `it is a day ${lag > 0 ? "late" : "early"} ${during(from, to)}: each value fits its ` +
        `neighbours' of the day ${lag > 0 ? "before" : "after"}.`,
    }));
  }

  /** Gross errors, the record's other faults and dry days say nothing of its level. */
  #levelOf(series: StationSeries, others: Spell[]): Misses {
    const { check, timeline } = this;
    const { sites, data, expected, errors } = series;
    const least = check.isShowery ? this.#wetLevel! : -Infinity;
    const places: number[] = [];
    for (let t = 0; t < sites.length; t++) {
      if (!(expected[t] > least) || check.isValueRemoved(sites[t], timeline.surfaces[t])) continue;
      if (others.every(({ first, last }) => t < first || t > last)) places.push(t);
    }
    const misses = new Float64Array(places.length).map((_, k) =>
      data[places[k]] - expected[places[k]]
    );
    return { places, misses, error: median(pick(errors, spreadOver(places, SAMPLED))) };
  }

  #steps(series: StationSeries, others: Spell[]): Fault[] {
    const { sites, expected } = series;
    const level = this.#levelOf(series, others);
    return findSteps(level, this.timeline).map((step) => {
      const usual = median(pick(expected, level.places));
      const size = this.#original(usual + step.change) - this.#original(usual);
      const k = level.places.indexOf(step.first);
      const near = level.places.slice(Math.max(0, k - ECHO.dates), k + ECHO.dates);
      const hasMoved = near.some((t) => sites[t] !== sites[step.first]);
      const cause = hasMoved
        ? "it moved then, so check its new position and elevation"
        : "it may have moved, or had a new instrument";
      const say: Fault["say"] = (from) =>
        `it steps ${size > 0 ? "up" : "down"} by ${shortNumber(Math.abs(size))} against its ` +
        `neighbours at ${from}: ${cause}.`;
      return { ...step, kind: "step", say };
    });
  }

  #findingOf(series: StationSeries, { first, last, kind, say }: Fault): RecordFinding {
    const { sites, data, expected, errors } = series;
    const { surfaces } = this.timeline;
    const places = [...sites.keys()].slice(first, last + 1).filter((t) => sites[t] >= 0);
    const [from, to] = [places[0], places.at(-1)!].map((t) => surfaces[t]);
    const nameOf = (s: number): string => this.check.job.stations.surfaces[s].name;
    return {
      point: sites[places[0]],
      kind,
      surfaces: places.map((t) => surfaces[t]),
      text: say(nameOf(from), nameOf(to), places.length),
      weight: sumOf(finite(places.map((t) => ((data[t] - expected[t]) / errors[t]) ** 2))),
    };
  }

  /** Whether one station's step is only the mark that a neighbour's larger one leaves on it. */
  #isEcho(fault: Fault, site: number, all: { fault: Fault; site: number }[]): boolean {
    const nearest = this.check.kriging.listedFor(site).subarray(0, ECHO.neighbours);
    return all.some(({ fault: other, site: at }) =>
      other.change! / fault.change! < -1 && Math.abs(other.first - fault.first) <= ECHO.dates &&
      nearest.includes(at)
    );
  }

  findings(among: number[], monitor?: Monitor): RecordFinding[] {
    const { check, timeline } = this;
    const all = byStation(check.job.stations, among).flatMap((sites) => {
      report(monitor, "Reading the records", 1);
      const series = seriesOf(check, timeline, sites);
      const spells = [...this.#repeats(series), ...this.#falseZeros(series), ...this.#lags(series)];
      return [...spells, ...this.#steps(series, spells)].map((fault) => {
        const finding = this.#findingOf(series, fault);
        return { fault, site: finding.point, finding };
      });
    });
    const steps = all.filter(({ fault }) => fault.kind === "step");
    return all.filter(({ fault, site }) =>
      fault.kind !== "step" || !this.#isEcho(fault, site, steps)
    )
      .map(({ finding }) => finding);
  }
}

/** Worst first. A station that is wrong as a whole is passed over. */
export function findInRecords(
  { check, stations }: GrossErrors,
  monitor?: Monitor,
): RecordFinding[] {
  if (!check) return [];
  const gone = new Set(stations.flatMap(({ sites }) => sites));
  const sites = check.kriging.sites.filter((site) => !gone.has(site));
  return timelinesOf(check.job)
    .flatMap((timeline) => new RecordReview(check, timeline).findings(sites, monitor))
    .sort((a, b) => b.weight - a.weight);
}

/** With names in place of indices. */
export function asDoubtfulRecord(
  { ids, surfaces }: Stations,
  found: RecordFinding,
): DoubtfulRecord {
  const [from, to] = [found.surfaces[0], found.surfaces.at(-1)!].map((s) => surfaces[s].name);
  return { label: ids[found.point], kind: found.kind, from, to, text: found.text };
}
