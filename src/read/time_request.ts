/** The options that say how dates are read, chosen and aggregated, parsed and checked once. */
import { InputError } from "../base/errors.ts";
import { refuse } from "../base/lists.ts";
import { flagOf } from "../base/options.ts";
import { type AggregateRequest, AGGREGATES, parsePeriod } from "../data/aggregate.ts";
import { parseClock, parseOffset } from "../data/clock.ts";
import type { DateReading } from "../data/date_spellings.ts";
import type { Statistic } from "../data/measure.ts";
import { MINUTES_A_DAY } from "../data/time_axis.ts";
import { STAMPS, STATISTIC_NAMES, type TimeOptions } from "./options/time.ts";

/** What turns a table's dates into a series. */
export interface TimeRequest {
  dateOrder?: DateReading;
  /** In minutes ahead of UTC. */
  utcOffset?: number;
  stamps?: TimeOptions["stamps"];
  /** `to` is the first moment after it. */
  period?: { from: number; to: number; typed: string };
  aggregate?: AggregateRequest;
}

/** A total needs all of its steps, and anything else this share of them. */
const USUAL_SHARE = 0.8;
const OF_AGGREGATES = ["sum", "statistic", "coverage", "dayEnds"] as const;
const OF_NORMALS = ["minYears", "adjustYears"] as const;

function isGiven(value: unknown): boolean {
  return value !== undefined && value !== false;
}

function parseStatistic({ sum, statistic }: TimeOptions): Statistic {
  if (statistic === undefined) return sum ? "total" : "mean";
  if (!Object.hasOwn(STATISTIC_NAMES, statistic)) {
    refuse("statistic", statistic, `give ${Object.keys(STATISTIC_NAMES).join(", ")}`);
  }
  if (sum && statistic !== "sum") {
    refuse("statistic", statistic, "--sum asks for totals; give one or the other");
  }
  return STATISTIC_NAMES[statistic];
}

function parseDayLead(dayEnds?: string | number): number {
  if (dayEnds === undefined) return 0;
  const clock = parseClock(String(dayEnds));
  if (!clock || clock.zone !== undefined) {
    refuse(
      "day-ends",
      String(dayEnds),
      "give a time of day, as in 09:00; --utc-offset gives the zone",
    );
  }
  return (MINUTES_A_DAY - clock.minutes) % MINUTES_A_DAY;
}

function parseAggregate(options: TimeOptions): AggregateRequest | undefined {
  const { aggregate: kind, coverage, minYears } = options;
  const ofNormals = OF_NORMALS.find((name) => isGiven(options[name]));
  if (ofNormals && kind !== "normals") {
    throw new InputError(`Cannot use ${flagOf(ofNormals)} without --aggregate normals`);
  }
  if (kind === undefined) {
    const stray = OF_AGGREGATES.find((name) => isGiven(options[name]));
    if (!stray) return undefined;
    throw new InputError(
      `Cannot use ${flagOf(stray)} alone; give --aggregate ${AGGREGATES.join(", ")}`,
    );
  }
  if (!AGGREGATES.includes(kind)) refuse("aggregate", kind, `give ${AGGREGATES.join(", ")}`);
  if (coverage !== undefined && !(coverage >= 0 && coverage <= 100)) {
    refuse("coverage", String(coverage), "give a percentage, such as 90");
  }
  if (minYears !== undefined && !(Number.isInteger(minYears) && minYears > 0)) {
    refuse("min-years", String(minYears), "give a whole number, 1 or more");
  }
  const statistic = parseStatistic(options);
  // A share may be given as a fraction too.
  const given = coverage !== undefined && coverage > 1 ? coverage / 100 : coverage;
  return {
    kind,
    statistic,
    share: given ?? (statistic === "total" ? 1 : USUAL_SHARE),
    dayLead: parseDayLead(options.dayEnds),
    minYears,
    adjustsYears: options.adjustYears,
  };
}

/** `--utc-offset`, in minutes. */
export function parseUtcOffset(given: TimeOptions["utcOffset"]): number | undefined {
  if (given === undefined) return undefined;
  return parseOffset(String(given)) ??
    refuse("utc-offset", String(given), "give the hours ahead of UTC, as in +10, -3 or +05:30");
}

function periodOf(given: TimeOptions["period"]): TimeRequest["period"] {
  if (given === undefined) return undefined;
  const [from, to] = parsePeriod(given);
  return { from, to, typed: String(given) };
}

/** Refuses what is wrong whatever the table holds. */
export function parseTimeRequest(options: TimeOptions): TimeRequest {
  const { dateOrder, stamps } = options;
  if (stamps !== undefined && !STAMPS.includes(stamps)) {
    refuse("stamps", stamps, "give start or end");
  }
  return {
    dateOrder,
    stamps,
    utcOffset: parseUtcOffset(options.utcOffset),
    period: periodOf(options.period),
    aggregate: parseAggregate(options),
  };
}
