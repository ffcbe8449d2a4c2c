/** Days to months, months to years, and years to normals. */
import { refuse } from "../base/lists.ts";
import { MONTHS, parseDate } from "./date_spellings.ts";
import { calendarOf, nextDate, startOf, type TimeAxis, type TimeStep } from "./time_axis.ts";

/** The values of `--aggregate`. */
export const AGGREGATES = ["monthly", "yearly", "normals"] as const;
/** How a period's values become one. */
export type Aggregate = typeof AGGREGATES[number];

/** An array for each surface, with an element for each station. */
type Arrays = Float64Array[];

/** Some surfaces that become one, and how many would fill its span. */
interface Bin {
  variable: number;
  date: number;
  members: number[];
  full: number;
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

/** Monthly or yearly values are often dated by one day of each. */
export function trueStep({ step, dates }: TimeAxis): TimeStep {
  const days = new Set(dates.map((date) => calendarOf(date).day));
  const isMonthEnds = dates.every((date) => calendarOf(date + 1).day === 1);
  return step === "day" && dates.length > 2 && (days.size === 1 || isMonthEnds) ? "month" : step;
}

function binsOf(time: TimeAxis, step: TimeStep): Bin[] {
  const from = trueStep(time);
  const bins = new Map<string, Bin>();
  time.surfaces.forEach(({ variable, date: index }, s) => {
    const date = startOf(time.dates[index], step);
    const full = from === "day" ? nextDate(date, step) - date : from === step ? 1 : MONTHS.length;
    const key = `${variable} ${date}`;
    if (!bins.has(key)) bins.set(key, { variable, date, members: [], full });
    bins.get(key)!.members.push(s);
  });
  return [...bins.values()];
}

/** The sum and count, at each station, of the values that some surfaces have. */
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
  readonly step: TimeStep;
  /** Normals have no dates. */
  readonly time?: TimeAxis;
  /** For normals, each surface's variable and month, from 0. */
  readonly months?: { variable: number; month: number }[];
  /** How many months or years of a station had values, but too few. */
  incomplete = 0;
  readonly #bins: Bin[];
  /** For normals, the bins that each is the mean of. */
  readonly #years?: number[][];

  constructor(time: TimeAxis, kind: Aggregate) {
    this.step = kind === "yearly" ? "year" : "month";
    if (time.step === "year" && kind !== "yearly") {
      refuse(
        "aggregate",
        kind,
        "the dates are years; give --time the months too, or name the months' columns in --values",
      );
    }
    const bins = this.#bins = binsOf(time, this.step);
    if (kind === "normals") {
      const keyOf = (b: number): number =>
        bins[b].variable * MONTHS.length + calendarOf(bins[b].date).month - 1;
      const groups = [...Map.groupBy(bins.keys(), keyOf)].sort(([a], [b]) => a - b);
      this.#years = groups.map(([, members]) => members);
      this.months = groups.map(([key, [b]]) => ({
        variable: bins[b].variable,
        month: key % MONTHS.length,
      }));
      return;
    }
    const dates = [...new Set(bins.map(({ date }) => date))].sort((a, b) => a - b);
    const indices = new Map(dates.map((date, index) => [date, index]));
    const surfaces = bins.map(({ variable, date }) => ({ variable, date: indices.get(date)! }));
    this.time = { ...time, step: this.step, dates, surfaces };
  }

  /** Means or totals, where a station has at least `share` of the days or months. */
  reduce(arrays: Arrays, { sum = false, share = 0 } = {}): Arrays {
    const reduced = this.#bins.map(({ members, full }) => {
      const [sums, counts] = gather(arrays, members);
      return sums.map((total, i) => {
        if (counts[i] === 0) return NaN;
        if (counts[i] / full >= share) return sum ? total : total / counts[i];
        this.incomplete++;
        return NaN;
      });
    });
    return this.#years?.map((members) => {
      const [sums, counts] = gather(reduced, members);
      return sums.map((total, i) => total / counts[i]);
    }) ?? reduced;
  }
}
