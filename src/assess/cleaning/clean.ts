/** Sets a job's gross errors aside, and gives the account of them for its history. */
import { compact } from "../../base/objects.ts";
import type { Monitor } from "../../base/progress.ts";
import { sitesOfStation } from "../../data/identity.ts";
import type { Stations, SurfaceData } from "../../data/stations.ts";
import type { CleanEntry, SetAsideStation, SetAsideValue } from "../../model/history/entries.ts";
import { recordFlags, withEntry } from "../../model/history/record.ts";
import type { Job } from "../../model/spec.ts";
import { describeExplanation, describeOffset, describeValue } from "../explanations.ts";
import type { ValueAt } from "../neighbours/check.ts";
import { asDoubtfulRecord, findInRecords } from "../records/findings.ts";
import { type BadValue, findGrossErrors, type GrossErrors } from "./gross_errors.ts";
import type { BadStation } from "./stations.ts";

/** A job without its gross errors. Its history does not have the entry yet. */
export interface Cleaned {
  job: Job;
  entry: CleanEntry;
}

function known(value: number): number | undefined {
  return Number.isNaN(value) ? undefined : value;
}

function countAt({ surfaces }: Stations, sites: Iterable<number>): number {
  let count = 0;
  for (const site of sites) {
    for (const { values, flags } of surfaces) {
      if (!Number.isNaN(values[site]) && !flags?.[site]) count++;
    }
  }
  return count;
}

function countAll({ surfaces }: Stations): number {
  let count = 0;
  for (const { values, flags } of surfaces) {
    for (let site = 0; site < values.length; site++) {
      if (!Number.isNaN(values[site]) && !flags?.[site]) count++;
    }
  }
  return count;
}

/** A bad station's finding, as a sentence. */
export function describeBadStation({ offset, explanation }: BadStation): string {
  const cause = explanation ? describeExplanation(explanation) : "no common slip explains it";
  const hasNoOffset = explanation &&
    ("position" in explanation || ["position", "copy"].includes(explanation.kind));
  return hasNoOffset ? `${cause}.` : `${describeOffset(offset)}; ${cause}.`;
}

/** For a station that has moved, and is wrong at only some of its places: when it was there. */
function describeStay(stations: Stations, { sites }: BadStation): string {
  if (sitesOfStation(stations, sites[0]).length === sites.length) return "";
  const own = stations.surfaces.filter(({ values }) =>
    sites.some((site) => !Number.isNaN(values[site]))
  );
  return own.length > 0 ? `from ${own[0].name} to ${own.at(-1)!.name}, ` : "";
}

function accountOfStation(stations: Stations, bad: BadStation): SetAsideStation {
  return compact({
    label: stations.ids[bad.sites[0]],
    values: countAt(stations, bad.sites),
    offset: known(bad.offset),
    cause: bad.explanation?.kind,
    text: describeStay(stations, bad) + describeBadStation(bad),
  });
}

function accountOfValue({ ids, surfaces }: Stations, bad: BadValue): SetAsideValue {
  const { name, values } = surfaces[bad.surface];
  const figures = { surface: name, value: values[bad.site], expected: known(bad.expected) };
  return compact({
    label: ids[bad.site],
    ...figures,
    cause: bad.slip,
    text: describeValue({ ...figures, slip: bad.slip }),
  });
}

function entryOf({ stations }: Job, found: GrossErrors, monitor?: Monitor): CleanEntry {
  return {
    did: "cleaned",
    judged: countAll(stations),
    ...!found.check && { hadTooFew: true },
    stations: found.stations.map((bad) => accountOfStation(stations, bad)),
    values: found.values.map((bad) => accountOfValue(stations, bad)),
    records: findInRecords(found, monitor).map((each) => asDoubtfulRecord(stations, each)),
  };
}

function withErrorsFlagged(
  stations: Stations,
  badSites: number[],
  values: ValueAt[] = [],
): Stations {
  const bySurface = Map.groupBy(values, ({ surface }) => surface);
  const surfaces = stations.surfaces.map((surface, s) => {
    const sites = [...badSites, ...bySurface.get(s)?.map(({ site }) => site) ?? []];
    if (sites.length === 0) return surface;
    const flags = surface.flags?.slice() ?? new Uint8Array(stations.ids.length);
    for (const site of sites) flags[site] = 1;
    return { ...surface, flags };
  });
  return { ...stations, surfaces };
}

/** Flags the gross errors. */
export function cleanJob(
  { spec: { cleans: _, ...spec }, stations }: Job,
  monitor?: Monitor,
): Cleaned {
  const job = { spec, stations };
  const found = findGrossErrors(job, monitor);
  return {
    job: {
      spec,
      stations: withErrorsFlagged(
        stations,
        found.stations.flatMap(({ sites }) => sites),
        found.values,
      ),
    },
    entry: entryOf(job, found, monitor),
  };
}

/** The same for dates that are to be aggregated, in whose means or totals the errors would hide. */
export interface CleanedSeries {
  /** With the bad values made missing. */
  surfaces: SurfaceData[];
  /** Those of the bad stations, which are still to be flagged. */
  sites: number[];
  entry: CleanEntry;
}

/** A bad station keeps its values, so that it can be put back. */
export function cleanBeforeAggregating(job: Job): CleanedSeries {
  const found = findGrossErrors(job);
  const bySurface = Map.groupBy(found.values, ({ surface }) => surface);
  const surfaces = job.stations.surfaces.map((surface, s) => {
    if (!bySurface.has(s)) return surface;
    const values = surface.values.slice();
    for (const { site } of bySurface.get(s)!) values[site] = NaN;
    return { ...surface, values };
  });
  const sites = found.stations.flatMap((bad) => bad.sites);
  return { surfaces, sites, entry: { ...entryOf(job, found), beforeAggregating: true } };
}

/** The aggregated job with that cleaning's stations flagged, and with its history. */
export function withSeriesCleaned(job: Job, { sites, entry }: CleanedSeries): Job {
  const stations = withErrorsFlagged(job.stations, sites);
  return recordFlags(withEntry({ spec: job.spec, stations }, entry), "clean");
}
