/** Whether a table's times of day make an axis of hours, or only say when each day was read. */
import { rangeOf, sumOf } from "../base/arrays.ts";
import { refuse } from "../base/lists.ts";
import { note, type Notice, warning } from "../base/notice.ts";
import { isMissing } from "../base/numbers.ts";
import { atClock, type Dated } from "./date_spellings.ts";
import { Table } from "./table.ts";
import {
  addMinutes,
  clockName,
  minuteOf,
  MINUTES_A_DAY,
  MINUTES_AN_HOUR,
  stepNoun,
} from "./time_axis.ts";

/** What settles the meaning of a time of day. */
export interface Timing {
  /** The minutes by which local time is ahead of UTC, in which times with no zone are then taken to be. */
  utcOffset?: number;
  /** The columns that tell stations apart. With none, a table is never taken for hours. */
  stations?: number[];
  /** A column of values. Rows in which it is empty may be another measure's, read at another hour. */
  value?: number;
  /** Set where the times are known to be on an axis of such steps. */
  minutes?: number;
  /** The axis's own zone, into which times that name theirs are put. The others are in it already. */
  axisOffset?: number;
}

/** Each spelling's date; with its time of day, if `minutes` says that they make an axis. */
export interface Moments {
  moments: number[];
  minutes?: number;
  notices: Notice[];
}

/** The times are hours if the stations have this many for each of their days. */
const TIMES_A_DAY = 1.5;
const MOST_SAMPLED = 200_000;
/** East of Greenwich a local midnight falls between these in UTC. With no zone, only the late ones are telling. */
const MIDNIGHTS = { earliest: 13 * 60, earliestWithNoZone: 22 * 60, latest: 23 * 60 + 30 };

/** "+05:30". */
export function zoneName(minutes: number): string {
  return `${minutes < 0 ? "-" : "+"}${clockName(Math.abs(minutes))}`;
}

/** Each spelling's moment, in the zone that is so many minutes ahead of UTC; by default, as written. */
function inZone(all: Dated[], offset?: number): number[] {
  return all.map(({ date, clock }) => {
    const shift = offset === undefined ? 0 : offset - (clock?.zone ?? 0);
    return addMinutes(date, (clock?.minutes ?? 0) + shift);
  });
}

/** For each station among the first rows, its moments in order. */
function sampleOf(table: Table, moments: number[], ofRow: Int32Array, timing: Timing): number[][] {
  const codes = timing.stations!.map((j) => table.columns[j].codes);
  const byStation = new Map<string, Set<number>>();
  let taken = 0;
  for (let row = 0; row < table.length && taken < MOST_SAMPLED; row++) {
    if (timing.value !== undefined && isMissing(table.cell(row, timing.value))) continue;
    const key = codes.map((own) => own[row]).join();
    if (!byStation.has(key)) byStation.set(key, new Set());
    byStation.get(key)!.add(moments[ofRow[row]]);
    taken++;
  }
  return [...byStation.values()].map((own) => [...own].sort((a, b) => a - b));
}

/** The commonest gap between a station's times, if it has several on most of its days. */
function usualGap(records: number[][]): number | undefined {
  const days = sumOf(records.map((own) => new Set(own.map(Math.floor)).size));
  if (sumOf(records.map(({ length }) => length)) < TIMES_A_DAY * days) return undefined;
  const gaps = records.flatMap((own) => own.slice(1).map((moment, k) => minuteOf(moment - own[k])));
  const groups = [...Map.groupBy(gaps.filter((gap) => gap < MINUTES_A_DAY), (gap) => gap)];
  return groups.sort(([a, first], [b, second]) => second.length - first.length || a - b)[0]?.[0];
}

function commonDivisor(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : commonDivisor(b, a % b);
}

/** Times such as 07, 14 and 21 lie on an axis of hours. Reports at 50 or 53 past are moved to the hour. */
function onSteps(moments: number[], gap: number): Moments {
  const exact = moments.reduce(
    (divisor, moment) => commonDivisor(divisor, minuteOf(moment - moments[0])),
    MINUTES_A_DAY,
  );
  if (exact >= Math.min(gap, MINUTES_AN_HOUR)) return { moments, minutes: exact, notices: [] };
  const minutes = commonDivisor(gap, MINUTES_A_DAY);
  const text = `The times are not evenly spaced, and each was moved to the nearest ${
    stepNoun({ unit: "hour", minutes })
  }.`;
  return {
    moments: moments.map((moment) =>
      addMinutes(0, minutes * Math.round(minuteOf(moment) / minutes))
    ),
    minutes,
    notices: [note("rounded-times", text, { option: "time" })],
  };
}

/** Days that were exported from a database often come out as the evening before, in UTC. */
function warnOfMidnights(all: Dated[]): Notice[] {
  const isMidnight = ({ clock }: Dated): boolean => {
    const earliest = clock?.zone === 0 ? MIDNIGHTS.earliest : MIDNIGHTS.earliestWithNoZone;
    return clock !== undefined && !clock.zone && clock.minutes >= earliest &&
      clock.minutes <= MIDNIGHTS.latest;
  };
  if (!all.every(isMidnight)) return [];
  const [earliest, latest] = rangeOf(all.map(({ clock }) => clock!.minutes));
  // Summer time moves midnight by an hour, and no more.
  if (latest - earliest > MINUTES_AN_HOUR) return [];
  const text =
    `Every date is stamped ${[...new Set([earliest, latest])].map(clockName).join(" or ")}, ` +
    "which may be a local midnight in UTC. The dates were taken as written, and are then a day " +
    `early: give --utc-offset ${zoneName(MINUTES_A_DAY - earliest)}, or 0 to keep them.`;
  return [warning("local-midnight", text, { option: "utcOffset" })];
}

/** `ofRow` has each row's index among the spellings. */
export function momentsOf(table: Table, all: Dated[], ofRow: Int32Array, timing: Timing): Moments {
  const { utcOffset } = timing;
  const days = all.map(({ date }) => date);
  if (all.every(({ clock }) => !clock) && !timing.minutes) {
    if (!utcOffset) return { moments: days, notices: [] };
    refuse("utc-offset", zoneName(utcOffset), "the dates have no time of day; leave it out");
  }
  if (utcOffset === undefined && timing.axisOffset !== undefined) {
    const zoned = all.map((each) =>
      atClock(each, { minutes: 0, zone: timing.axisOffset, ...each.clock })!
    );
    const moments = inZone(zoned, timing.axisOffset);
    return {
      moments: timing.minutes ? moments : moments.map(Math.floor),
      minutes: timing.minutes,
      notices: [],
    };
  }
  // Summer time would repeat one hour and skip another.
  const zones = new Set(all.flatMap(({ clock }) => clock?.zone ?? []));
  const standard = zones.size > 1 ? Math.min(...zones) : undefined;
  const moments = inZone(all, utcOffset ?? standard);
  if (timing.minutes) return { moments, minutes: timing.minutes, notices: [] };
  const mayBeHours = timing.stations && new Set(moments).size > new Set(days).size;
  const gap = mayBeHours ? usualGap(sampleOf(table, moments, ofRow, timing)) : undefined;
  if (gap === undefined) {
    return utcOffset === undefined
      ? { moments: days, notices: timing.stations ? warnOfMidnights(all) : [] }
      : { moments: moments.map(Math.floor), notices: [] };
  }
  const found = onSteps(moments, gap);
  if (utcOffset !== undefined || standard === undefined) return found;
  const text = `The times are in several zones, and were all put in UTC${zoneName(standard)}; ` +
    "--utc-offset names another.";
  return { ...found, notices: [note("zones", text, { option: "utcOffset" }), ...found.notices] };
}
