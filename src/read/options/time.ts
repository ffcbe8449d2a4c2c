/** The options that say how dates are read, chosen and aggregated. */
import { type Option, type OptionTable, under } from "../../base/options.ts";
import { type Aggregate, AGGREGATES } from "../../data/aggregate.ts";
import { DATE_READINGS, type DateReading } from "../../data/date_spellings.ts";

/** The values of `--statistic`. */
export const STATISTIC_NAMES = {
  mean: "mean",
  sum: "total",
  min: "minimum",
  max: "maximum",
} as const;
/** The values of `--stamps`. */
export const STAMPS = ["start", "end"] as const;

/** How dates are read, chosen and aggregated. */
export interface TimeOptions {
  /** How to read 01/02/2020, where the other dates do not say. */
  dateOrder?: DateReading;
  /** Puts times from UTC, or from their own zones, into a local time: `+10` or `-03:30`. */
  utcOffset?: string | number;
  /** Which end of its hour a time marks. Default: the end for a total, and otherwise the start. */
  stamps?: typeof STAMPS[number];
  /** The first and last year, month or day to use: `1991:2020`. */
  period?: string | number;
  /** Fits means, totals or extremes of the dates. */
  aggregate?: Aggregate;
  /** Totals, and not means. */
  sum?: boolean;
  statistic?: keyof typeof STATISTIC_NAMES;
  /** The percentage of its steps that each period needs. Default: 100 for a total, and otherwise 80. */
  coverage?: number;
  /** A day is the 24 hours to this time, and is dated by it: `09:00`. */
  dayEnds?: string | number;
  /** The years that a normal needs. */
  minYears?: number;
  /** Allows for the years that a normal lacks, by its neighbours. Default: only with `auto`. */
  adjustYears?: boolean;
}

/** For every task that reads dates. */
export const DATE_ORDER: Option = {
  kind: "text",
  value: "<order>",
  choices: DATE_READINGS,
  help: "how to read a date such as 01/02/2020; doy for 2020111 as a day of the year",
};

/** For every task that reads times of day. */
export const UTC_OFFSET: Option = {
  kind: "text",
  value: "<hours>",
  accepts: "string|number",
  help: "the times are UTC: put them in the local time that is so far ahead, as in +10",
};

/** For every task that fits a table. */
export const TIME: OptionTable<TimeOptions> = under("Dates, and their aggregation:", {
  dateOrder: DATE_ORDER,
  utcOffset: UTC_OFFSET,
  stamps: {
    kind: "text",
    value: "<end>",
    choices: STAMPS,
    help: "which end of its hour a time marks (default: the end, for a total)",
  },
  period: {
    kind: "text",
    value: "<first:last>",
    accepts: "string|number",
    help: "only these years, months or days: 1991:2020",
  },
  aggregate: {
    kind: "text",
    value: "<kind>",
    choices: AGGREGATES,
    help: "take means over the dates first",
  },
  sum: { kind: "switch", help: "with --aggregate, totals and not means" },
  statistic: {
    kind: "text",
    value: "<name>",
    choices: Object.keys(STATISTIC_NAMES),
    help: "with --aggregate, what to take (default: mean)",
  },
  coverage: {
    kind: "number",
    value: "<percent>",
    help: "how many of its hours, days or months a period needs (default: 80, or 100 with --sum)",
  },
  dayEnds: {
    kind: "text",
    value: "<time>",
    accepts: "string|number",
    help: "a day is the 24 hours to this time, and is dated by it: 09:00",
  },
  minYears: {
    kind: "count",
    value: "<n>",
    help: "the years that a normal needs (default: 1; with --auto, a third of the period)",
  },
  adjustYears: {
    kind: "switch",
    help: "allow for the years that a normal lacks, by its neighbours (default: with --auto)",
    helpIfOff: "with --auto, take each normal as the plain mean of its years",
  },
});
