/** The dates of a NetCDF file's observations, from its times and their bounds. */
import { InputError } from "../../../base/errors.ts";
import { note, type Notice, warning } from "../../../base/notice.ts";
import { printable, quote } from "../../../base/text.ts";
import { parseDate } from "../../../data/date_spellings.ts";
import { looksBack, type Statistic } from "../../../data/measure.ts";
import { stepOf } from "../../netcdf/read/steps.ts";
import { cfDates, type Clock, clockOf, DAY_SECONDS } from "../../netcdf/read/time.ts";
import { type NetCdfArray, relative, textOf, type Variables } from "../../netcdf/read/variable.ts";
import { coordinatesIn } from "./columns.ts";
import type { SlotFrame } from "./frame.ts";

/** Each distinct time of a file, and what it is called. */
export interface SeriesDates {
  /** From a slot to its time's index; -1 if it has no time. */
  timeOf(slot: number): number;
  /** The times' names. Within a day, they depend on what a value is of its period. */
  namesFor(statistic?: Statistic): string[];
  notices: Notice[];
}

/** A time as it is stored, then its bounds if it has any. */
type StoredTime = number[];

/** A time as dates, such as 2020-01-30T12:00:00. `date` is as the bounds have it. */
interface Moment {
  stamp: string;
  date: string;
  span?: { start: string; end: string };
}

const LETTERS = { year: 4, month: 7, day: 10, minute: 16 };
/** A zone after the time of day in the units. */
const ZONE = /(?<=:\d\d?(\.\d+)?)\s*(utc|gmt)?\s*[-+]\d\d?(:?\d\d)?\s*$/i;
/** Steps of more days than this are not days. */
const LONGEST_DAY = 1.25;
/** Local midnights from here on in UTC's day belong to the next date. */
const AFTERNOON = "13:00";
/** A Map holds little more. */
const MOST_TIMES = 1e7;

function boundsOf(variables: Variables, time: NetCdfArray, file: string): NetCdfArray | undefined {
  const bounds = relative(variables, time, textOf(time, "climatology")) ??
    relative(variables, time, textOf(time, "bounds"));
  if (!bounds || (bounds.type && bounds.shape.join() === [...time.shape, 2].join())) return bounds;
  throw new InputError(
    `Cannot use the bounds ${quote(bounds.name)}: they need the dimensions of ` +
      `${quote(time.name)}, and then one of length 2; correct them, or remove them`,
    { file },
  );
}

/** A ragged array repeats its times for each station, and each is worked out only once. */
function distinctTimes(
  time: NetCdfArray,
  bounds: NetCdfArray | undefined,
  file: string,
): { stored: StoredTime[]; indices: Int32Array } {
  const ends = bounds && coordinatesIn(bounds, file);
  const stored: StoredTime[] = [];
  const seen = new Map<number | string, number>();
  const indices = Int32Array.from(coordinatesIn(time, file), (value, i) => {
    // xarray writes the lowest 64-bit integer for no time.
    if (!(value > -(2 ** 63))) return -1;
    const own = ends ? [value, ends[2 * i], ends[2 * i + 1]] : [value];
    const key = ends ? own.join() : value;
    if (!seen.has(key)) seen.set(key, stored.push(own) - 1);
    if (seen.size <= MOST_TIMES) return seen.get(key)!;
    throw new InputError("Cannot hold so many different times; take fewer years", { file });
  });
  return { stored, indices };
}

/** Whether no station has two times of one name. */
function areApart(names: string[], frame: SlotFrame, timeOf: SeriesDates["timeOf"]): boolean {
  if (new Set(names).size === names.length) return true;
  const stationOf = frame.stationFinder();
  const seen: Map<string, number>[] = [];
  for (let slot = 0; slot < frame.size; slot++) {
    const time = timeOf(slot);
    if (time < 0) continue;
    const own = seen[stationOf(slot)] ??= new Map();
    if ((own.get(names[time]) ?? time) !== time) return false;
    own.set(names[time], time);
  }
  return true;
}

function daysIn({ span }: Moment, clock: Clock): number {
  return span ? (clock.secondsAt(span.end) - clock.secondsAt(span.start)) / DAY_SECONDS : 0;
}

/** Whether its bounds give several days, but no month or year. */
function isStretch(moment: Moment, clock: Clock): boolean {
  return moment.date.length > LETTERS.day && daysIn(moment, clock) > LONGEST_DAY;
}

/** Days, months or years. A record's first and last may be part of one, so most decide. */
function periodNames(moments: Moment[], clock: Clock): string[] {
  const isUsual = (letters: number): boolean =>
    2 * moments.filter(({ date }) => date.length === letters).length >= moments.length;
  const letters = [LETTERS.year, LETTERS.month].find(isUsual) ?? LETTERS.day;
  return moments.map((moment) =>
    (isStretch(moment, clock) ? moment.span!.start : moment.date).slice(0, letters)
  );
}

function describeDays(moments: Moment[], names: string[], clock: Clock, file: string): Notice[] {
  const stretch = moments.find((moment, t) =>
    isStretch(moment, clock) && names[t].length === LETTERS.day
  );
  if (stretch) {
    const text = `${printable(file)}: Its values cover several days each, such as ` +
      `${Math.round(daysIn(stretch, clock))}, and are dated by the first.`;
    return [note("long-steps", text)];
  }
  const hours = new Set(moments.map(({ stamp }) => stamp.slice(LETTERS.day + 1, LETTERS.minute)));
  const isLate = (hour: string): boolean => hour >= AFTERNOON && /[03]0$/.test(hour);
  // Summer time gives a local midnight two hours of UTC.
  const mayBeMidnight = hours.size > 0 && hours.size <= 2 && [...hours].every(isLate);
  if (!mayBeMidnight || moments.some(({ span }) => span)) return [];
  const text = `${printable(file)}: Its times are all ${[...hours].join(" or ")}, and each value ` +
    "is dated by that day. If that is a local midnight, the dates are a day early: " +
    "shift the times, or give them bounds.";
  return [warning("local-midnight", text)];
}

/** The nearest minute, since a fraction of a day is seldom stored exactly. */
function minuteName(date: string, clock: Clock): string {
  const seconds = 60 * Math.round(clock.secondsAt(date) / 60);
  return `${clock.dateAt(seconds).slice(0, LETTERS.minute)}Z`;
}

/** Days, months or years if no station has two times in one, and otherwise minutes of UTC. */
export function readSeriesDates(
  variables: Variables,
  time: NetCdfArray,
  frame: SlotFrame,
  file: string,
): SeriesDates {
  const units = textOf(time, "units");
  const calendar = textOf(time, "calendar");
  const refuse = (found: string): never => {
    throw new InputError(`Cannot use the times in ${quote(time.name)}: ${found}`, { file });
  };
  const clock = clockOf(calendar) ??
    refuse(`CF has no calendar ${quote(calendar)}; give one such as standard or noleap`);
  const bounds = boundsOf(variables, time, file);
  const { stored, indices } = distinctTimes(time, bounds, file);
  const placeOf = frame.finderOf(time);
  const timeOf = (slot: number): number => indices[placeOf(slot)] ?? -1;

  const momentsIn = (zoned: (units: string) => string): Moment[] => {
    const datesOf = (k: number, own: string): string[] =>
      cfDates(stored.map((each) => each[k]), zoned(own), calendar) ??
        refuse(`its units are ${quote(own)}; give ones such as "days since 2020-01-01"`);
    const ends = bounds && [1, 2].map((k) => datesOf(k, textOf(bounds, "units") || units));
    return datesOf(0, units).map((stamp, t) => {
      if (!/^[12]\d{3}-/.test(stamp)) {
        refuse(`${stored[t][0]} ${printable(units)} is no likely date; check its _FillValue`);
      }
      const step = ends && stepOf(stamp, [ends[0][t], ends[1][t]], clock);
      return { stamp, date: step?.date ?? stamp, span: step?.span };
    });
  };
  const checked = (names: string[]): string[] => {
    const unreal = names.find((name) => !parseDate(name.slice(0, LETTERS.day)));
    if (unreal === undefined) return names;
    return refuse(
      `its calendar has ${unreal}, which is no real date; take months first, as with cdo monmean`,
    );
  };

  // A day is the file's own, in whatever zone its units name.
  const local = momentsIn((own) => own.replace(ZONE, ""));
  // Running means, and totals since one start, are told apart only by their stamps.
  const choices = [
    periodNames(local, clock),
    local.map(({ stamp }) => stamp.slice(0, LETTERS.day)),
  ];
  const days = choices.find((names) => areApart(names, frame, timeOf));
  if (days) {
    checked(days);
    const notices = describeDays(days === choices[0] ? local : [], days, clock, file);
    return { timeOf, namesFor: () => days, notices };
  }
  const moments = ZONE.test(units) ? momentsIn((own) => own) : local;
  const namesFor = (statistic?: Statistic): string[] =>
    checked(moments.map(({ stamp, date, span }) => {
      if (looksBack(statistic)) return minuteName(span?.end ?? stamp, clock);
      return minuteName(statistic && date.length > LETTERS.day ? date : stamp, clock);
    }));
  return { timeOf, namesFor, notices: [] };
}
