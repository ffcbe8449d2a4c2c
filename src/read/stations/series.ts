/** A dated table's cells, as surfaces on a time axis. */
import { InputError } from "../../base/errors.ts";
import { refuse } from "../../base/lists.ts";
import { note, type Notice, warning } from "../../base/notice.ts";
import { counted, listOf, printable } from "../../base/text.ts";
import type { GatheredTotal } from "../../data/aggregate.ts";
import { rowsWhere } from "../../data/coded.ts";
import { parseDate } from "../../data/date_spellings.ts";
import type { RowDates } from "../../data/dates.ts";
import { looksBack, type Measure } from "../../data/measure.ts";
import { monthColumns, surfaceName } from "../../data/surface_facts.ts";
import {
  addMinutes,
  axisOver,
  calendarOf,
  dayOf,
  type Step,
  stepAt,
  stepBefore,
  stepName,
  stepNoun,
  type TimeAxis,
} from "../../data/time_axis.ts";
import { UNNAMED_VALUE } from "../options/given.ts";
import type { ReadRequest } from "../request.ts";
import { type Evaluated, TableColumns } from "./columns.ts";
import { inputOf, measureOfValue } from "./measures.ts";
import { LongShape } from "./shape.ts";
import type { SurfaceCells } from "./surfaces.ts";

/** The surfaces in order of measure and time. */
export interface DatedSurfaces {
  sources: SurfaceCells[];
  time: TimeAxis;
  gathered: GatheredTotal[];
  notices: Notice[];
}

/** A row may hold a year with a column for each month, or a month with one for each day. */
interface Spread {
  unit: "month" | "day";
  /** For each column: its measure's name, and its month or day from 1. */
  parts: { stem?: string; number: number }[];
}

const FEWEST_DAYS = 28;
const MOST_DAYS = 31;
/** What columns of days are called, when they do not say of what. */
const DAY_STEM = /^(d|day|dia|día|jour|j|tag|v|val|value|x)?$/i;

/** Each name's parts, if all are named as `1` to `31`, `d01` to `d31` or `tmax_1` to `tmax_31`. */
function dayColumns(names: string[]): Spread["parts"] | undefined {
  const parts = names.map((name) => {
    const [, stem = "", number] = /^(.*?)[ _.-]*(\d\d?)日?$/.exec(name) ?? [];
    return { stem: DAY_STEM.test(stem) ? undefined : stem, number: Number(number) };
  });
  const areDays = [...Map.groupBy(parts, ({ stem }) => stem)].every(([stem, own]) =>
    own.every(({ number }) => number >= 1 && number <= MOST_DAYS) &&
    new Set(own.map(({ number }) => number)).size === own.length &&
    (own.length >= FEWEST_DAYS || (stem === undefined && names.every((name) => /^\d+$/.test(name))))
  );
  return areDays ? parts : undefined;
}

function spreadOf(values: Evaluated[], { unit, step }: RowDates): Spread | undefined {
  const names = values.map(inputOf);
  const months = step === "year" ? monthColumns(names) : undefined;
  if (months) {
    return { unit: "month", parts: months.map(({ stem, month }) => ({ stem, number: month })) };
  }
  const days = unit === "month" ? dayColumns(names) : undefined;
  return days && { unit: "day", parts: days };
}

/** Undefined for a day that the month does not have. */
function dateInRow(date: number, { unit, parts }: Spread, v: number): number | undefined {
  const { year, month } = calendarOf(date);
  if (unit === "month") return dayOf(year, parts[v].number);
  const day = dayOf(year, month, parts[v].number);
  return calendarOf(day).month === month ? day : undefined;
}

function describeUnit({ unit, step }: RowDates, spread?: Spread): Notice[] {
  const text = spread?.unit === "day"
    ? "The numbered columns were taken for the days of each row's month."
    : unit !== step && `The dates are a ${unit} apart, and were taken for ${unit}s.`;
  return text ? [note("longer-steps", text, { option: "time" })] : [];
}

function isStampedAtEnd(
  { quantity, statistic }: Measure,
  { stamps, aggregate }: ReadRequest,
): boolean {
  if (stamps) return stamps === "end";
  return aggregate?.statistic === "total" || looksBack(statistic) || quantity === "rain";
}

function describeStamps(dated: RowDates, measures: Measure[], request: ReadRequest): Notice[] {
  const ending = measures.filter((measure) => isStampedAtEnd(measure, request));
  if (dated.unit !== "hour" || request.stamps || ending.length === 0) return [];
  const text = `Each time was taken for the end of its ${stepNoun(dated)} in ${
    listOf(ending.map(({ name }) => name!))
  }, as a total's or an extreme's is. --stamps start overrules that.`;
  return [note("stamps", printable(text), { option: "stamps" })];
}

/** A service's reader marks the times that are in UTC, so one without that mark is local already. */
function warnOfLocalTimes({ table, request }: TableColumns, column: number): Notice[] {
  const isLocal = table.known.time !== undefined &&
    parseDate(table.cell(0, column))?.clock?.zone === undefined;
  if (!isLocal || !request.utcOffset) return [];
  const text = "The archive's times are not marked as UTC, but --utc-offset has moved them as if " +
    "they were. If they are local already, leave it out.";
  return [warning("local-times", text, { option: "utcOffset" })];
}

function checkHasHours({ unit }: RowDates, { stamps, aggregate }: ReadRequest): void {
  if (unit === "hour" || !(stamps || aggregate?.dayLead)) return;
  throw new InputError(
    `Cannot use ${stamps ? "--stamps" : "--day-ends"}: it is for hours, and each station has one ` +
      `row a ${unit}. If the hours are in a column of their own, name it too, as in --time date,hour`,
  );
}

/** An archive puts what gathered over several days in two columns of its own, beside `prcp`. */
function gatheredOf(
  { table }: TableColumns,
  sources: SurfaceCells[],
  dated: RowDates,
  shape: LongShape,
): GatheredTotal[] {
  const byValue = Map.groupBy(sources.keys(), (s) => sources[s].value);
  return [...byValue].flatMap(([{ expression: { columns, factor } }, own]) => {
    const name = table.header[table.find(columns[0] ?? "") ?? -1];
    const [ofAmounts, ofDays] = [`${name}_gathered`, `${name}_days`].map((each) =>
      table.find(each)
    );
    if (ofAmounts === undefined || !factor || dated.unit !== "day") return [];
    const [amounts, days] = [ofAmounts, ofDays].map((j) => j === undefined ? [] : table.numbers(j));
    const surfaces = new Map(own.map((s) => [sources[s].facts.step!.start, s]));
    const keyOf = (row: number): string => `${shape.points.ofRow[row]} ${dated.ofRow[row]}`;
    const rowsWith = (values: ArrayLike<number>): Map<string, number> =>
      new Map(
        Array.from(rowsWhere(values.length, (row) => values[row] >= 0), (row) => [keyOf(row), row]),
      );
    // The amount and its days may be in rows of their own.
    const lengths = rowsWith(days);
    return [...rowsWith(amounts)].flatMap(([key, row]) => {
      const surface = surfaces.get(dated.dates[dated.ofRow[row]]);
      const found = {
        site: shape.points.ofRow[row],
        amount: factor * amounts[row],
        days: days[lengths.get(key) ?? -1] || NaN,
      };
      return surface === undefined ? [] : [{ surface, ...found }];
    });
  });
}

function hasValue({ value, rows }: Pick<SurfaceCells, "value" | "rows">): boolean {
  return rows.some((row) => row >= 0 && !Number.isNaN(value.values[row]));
}

/** A surface for each column of values and each date, within the request's period. */
export function seriesOf(
  columns: TableColumns,
  values: Evaluated[],
  dated: RowDates,
  shape: LongShape,
): DatedSurfaces {
  const { request } = columns;
  checkHasHours(dated, request);
  const spread = spreadOf(values, dated);
  const unit = spread?.unit ?? dated.unit;
  const names = values.map(({ name }, v) => spread ? spread.parts[v].stem ?? UNNAMED_VALUE : name);
  const distinct = [...new Set(names)];
  const measures = distinct.map((name) =>
    measureOfValue(columns, values[names.indexOf(name)], name, unit)
  );
  const stepOf = (date: number, measure: Measure): Step =>
    dated.minutes && isStampedAtEnd(measure, request)
      ? stepBefore(date, dated.minutes)
      : stepAt(date, unit, dated.minutes);
  const { from = -Infinity, to = Infinity } = request.period ?? {};
  const isWithin = ({ start, end }: Step): boolean => {
    const lead = request.aggregate?.dayLead ?? 0;
    return addMinutes(start, lead) < to && addMinutes(end, lead) > from;
  };
  let unreal = 0;
  const all = values.flatMap((value, v) =>
    shape.rowsOf(value.values).flatMap((rows, d) => {
      const date = spread ? dateInRow(dated.dates[d], spread, v) : dated.dates[d];
      const m = distinct.indexOf(names[v]);
      if (date !== undefined) return [{ value, rows, step: stepOf(date, measures[m]), m }];
      if (hasValue({ value, rows })) unreal++;
      return [];
    })
  ).filter(({ step }) => isWithin(step)).sort((a, b) => a.m - b.m || a.step.start - b.step.start);
  // A row of days has room for all 31, wherever the record starts and ends.
  const used = spread?.unit === "day" && all.some(hasValue) ? all.filter(hasValue) : all;
  if (used.length === 0) refuse("period", request.period!.typed, "no value lies within it");

  const axis = axisOver(
    used.map(({ step }) => step.start),
    unit,
    spread ? unit : dated.step,
    dated.minutes,
  );
  const time = {
    ...axis,
    ...dated.minutes && request.utcOffset !== undefined && { utcOffset: request.utcOffset },
  };
  const sources = used.map(({ value, rows, step, m }) => {
    const name = surfaceName(stepName(step, time), measures[m], measures.length);
    return { facts: { name, measure: measures[m], step }, value, rows };
  });
  const ofUnreal = `Left out the values of ${
    counted(unreal, "day")
  } that the calendar does not have, such as 30 February.`;
  const notices = [
    ...dated.notices,
    ...describeUnit(dated, spread),
    ...warnOfLocalTimes(columns, shape.grouping.columns[0]),
    ...describeStamps(dated, measures, request),
    ...unreal > 0 ? [note("unreal-days", ofUnreal, { option: "values" })] : [],
  ];
  const gathered = request.aggregate ? gatheredOf(columns, sources, dated, shape) : [];
  return { sources, time, gathered, notices };
}
