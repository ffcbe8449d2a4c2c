/** Finds the measure and the date of each surface of a job that a program has edited. */
import { rangeOf } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import { compact } from "../base/objects.ts";
import { quote } from "../base/text.ts";
import { parseDate } from "../data/date_spellings.ts";
import type { Measure } from "../data/measure.ts";
import type { SurfaceData } from "../data/stations.ts";
import {
  commonUnit,
  factsOf,
  factsOfNames,
  measuresOf,
  type SurfaceFacts,
  withMeasures,
} from "../data/surface_facts.ts";
import { addMinutes, axisOver, stepAt, stepBefore, type TimeAxis } from "../data/time_axis.ts";
import { codeOfUnit, unitOfCode } from "../data/units.ts";

/** What a program has given. */
interface Edited {
  title: string;
  /** The guide's code. */
  unit?: number;
  surfaces: { name: string; values: Float64Array }[];
}

/** Each surface's facts, and the earlier surface that it is, or -1. */
export interface MatchedFacts {
  facts: SurfaceFacts[];
  sources: number[];
  time?: TimeAxis;
}

/** By its name; or, renamed, by its values; or, if nothing else tells them apart, by its place. */
function sourcesOf({ surfaces }: Edited, earlier: SurfaceData[]): number[] {
  const byName = new Map(earlier.map(({ name }, s) => [name, s]));
  const byValues = new Map(earlier.map(({ values }, s) => [values, s]));
  const found = surfaces.map(({ name, values }) => byName.get(name) ?? byValues.get(values) ?? -1);
  const staysInPlace = surfaces.length === earlier.length &&
    found.every((source, s) => source < 0 || source === s);
  return staysInPlace ? [...found.keys()] : found;
}

/** What a name such as `2020-01-30` or `tmax_2020-01-30` says. */
function factsSpelt(
  name: string,
  earlier: SurfaceFacts[],
  measures: Measure[],
  time: TimeAxis,
): SurfaceFacts | undefined {
  const [, prefix, text] =
    /^(?:(.+)_)?(\d{4}(?:-\d\d){0,2}(?:T\d\d:\d\d|-D\d|-[A-Z]{3})?)$/.exec(name) ?? [];
  const dated = text === undefined ? undefined : parseDate(text);
  const measure = measures.length === 1 && prefix === undefined
    ? measures[0]
    : measures.find((each) => each.name === prefix);
  if (!dated || !("date" in dated) || !measure) return undefined;
  if ((dated.clock ? "hour" : dated.step) !== time.naming) return undefined;
  const date = addMinutes(dated.date, dated.clock?.minutes ?? 0);
  const { end, date: stamp } = earlier.find((each) => each.measure === measure)!.step!;
  const step = end === stamp
    ? stepBefore(date, time.minutes!)
    : stepAt(date, time.unit, time.minutes);
  return { name, measure, step };
}

function checkDistinctDates(facts: SurfaceFacts[]): void {
  const alike = Map.groupBy(facts, ({ measure, step }) => `${measure.name} ${step!.start}`);
  const [first, second] = [...alike.values()].find((each) => each.length > 1) ?? [];
  if (!first) return;
  throw new InputError(
    `Cannot use the job: its surfaces ${quote(first.name)} and ${quote(second.name)} have the ` +
      "same date; keep one, or name each for a date of its own",
  );
}

/** Undefined if some surface has no date. */
function seriesFacts(
  job: Edited,
  time: TimeAxis,
  earlier: SurfaceData[],
  sources: number[],
): Omit<MatchedFacts, "sources"> | undefined {
  const measures = measuresOf(earlier);
  const found = job.surfaces.map(({ name }, s) => {
    const source = earlier[sources[s]];
    const spelt = source?.name === name ? undefined : factsSpelt(name, earlier, measures, time);
    return spelt ?? (source && { ...factsOf(source), name });
  });
  if (found.some((each) => !each)) return undefined;
  checkDistinctDates(found);
  const startsOf = (facts: SurfaceFacts[]): number[] => facts.map(({ step }) => step!.start);
  const isSameSpan = String(rangeOf(startsOf(found))) === String(rangeOf(startsOf(earlier)));
  return {
    facts: found,
    time: isSameSpan ? time : axisOver(startsOf(found), time.unit, time.naming, time.minutes),
  };
}

/** `earlier` are the surfaces before the edit, on the axis `time` if they were a series. */
export function matchFacts(
  job: Edited,
  time?: TimeAxis,
  earlier: SurfaceData[] = [],
): MatchedFacts {
  const sources = sourcesOf(job, earlier);
  const before = commonUnit(earlier);
  const keepsUnit = earlier.length > 0 && job.unit === (before && codeOfUnit(before));
  const unit = keepsUnit ? before : unitOfCode(job.unit);
  const series = time && seriesFacts(job, time, earlier, sources);
  const names = job.surfaces.map(({ name }) => name);
  const areKnown = !time && names.every((name, s) => earlier[sources[s]]?.name === name);
  const kept = series?.facts ?? (areKnown ? sources.map((s) => factsOf(earlier[s])) : undefined);
  if (!kept) return { facts: factsOfNames(names, job.title, unit), sources };
  const facts = keepsUnit ? kept : withMeasures(kept, (measure) => compact({ ...measure, unit }));
  return { facts, sources, time: series?.time };
}
