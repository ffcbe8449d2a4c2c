/**
 * Which sites are one station. Sites that share a label are, unless they report at the same time.
 * Nothing here depends on the order of the rows.
 */
import { rangeOf } from "../base/arrays.ts";
import type { Column } from "../spline/mod.ts";
import { looseId } from "./station_list.ts";

/** What is needed of some sites. */
export interface LabelledSites {
  ids: string[];
  columns: Column[];
  surfaces: { values: Float64Array }[];
}

/** Sites whose stations have been settled. */
export interface LinkedSites extends LabelledSites {
  stationOf: Int32Array;
}

/** A move is small if it changes no variable by more than this share of its range. */
export const SMALL_MOVE = 0.05;

/** Each site as a station of its own. */
export function separateStations(count: number): Int32Array {
  return Int32Array.from({ length: count }, (_, site) => site);
}

/** The surfaces on which a site has a value. */
function recordOf({ surfaces }: LabelledSites, site: number): number[] {
  return [...surfaces.keys()].filter((s) => !Number.isNaN(surfaces[s].values[site]));
}

/** Compares sites by the variables that all surfaces share. */
class Placer {
  readonly #columns: Float64Array[];
  readonly #spans: number[];

  constructor(readonly sites: LabelledSites) {
    this.#columns = sites.columns.filter((column): column is Float64Array =>
      !Array.isArray(column)
    );
    this.#spans = this.#columns.map(rangeOf).map(([low, high]) => high - low);
  }

  /** The largest change in a variable, as a share of its range. */
  distance(a: number, b: number): number {
    const shares = this.#columns.map((values, v) =>
      Math.abs(values[a] - values[b]) / this.#spans[v]
    );
    return Math.max(0, ...shares.filter(Number.isFinite));
  }

  /** Whether a site has every variable, as it must to be fitted. */
  isComplete(site: number): boolean {
    return this.#columns.every((values) => Number.isFinite(values[site]));
  }

  /** The longest record first. */
  inOrder(members: number[]): { site: number; record: number[] }[] {
    const byPlace = (a: number, b: number): number =>
      this.#columns.map((values) => values[a] - values[b]).find(Boolean) ?? 0;
    return members.map((site) => ({ site, record: recordOf(this.sites, site) }))
      .sort((a, b) => b.record.length - a.record.length || byPlace(a.site, b.site));
  }
}

function groupsOfSeveral<Key>(count: number, keyOf: (site: number) => Key): number[][] {
  const groups = Map.groupBy(Array(count).keys(), keyOf);
  return [...groups.values()].filter((members) => members.length > 1);
}

/** The sites of each label that has several. */
export function sharedLabels(ids: string[]): number[][] {
  return groupsOfSeveral(ids.length, (site) => looseId(ids[site]));
}

/** For each site, its station's main site: the one with the longest record. */
export function linkSites(sites: LabelledSites): Int32Array {
  const stationOf = separateStations(sites.ids.length);
  const shared = sharedLabels(sites.ids);
  if (shared.length === 0) return stationOf;
  const placer = new Placer(sites);
  for (const members of shared) {
    const reported = new Map<number, Set<number>>();
    for (const { site, record } of placer.inOrder(members)) {
      const free = [...reported.keys()].filter((main) =>
        !record.some((s) => reported.get(main)!.has(s))
      );
      const [main = site] = free.sort((a, b) =>
        placer.distance(a, site) - placer.distance(b, site)
      );
      stationOf[site] = main;
      if (main === site) reported.set(main, new Set());
      for (const s of record) reported.get(main)!.add(s);
    }
  }
  return stationOf;
}

/** The sites of each station that has several. */
export function movedStations({ stationOf }: Pick<LinkedSites, "stationOf">): number[][] {
  if (stationOf.every((station, site) => station === site)) return [];
  return groupsOfSeveral(stationOf.length, (site) => stationOf[site]);
}

/** Some sites, by station. */
export function byStation(
  { stationOf }: Pick<LinkedSites, "stationOf">,
  sites: Iterable<number>,
): number[][] {
  return [...Map.groupBy(sites, (site) => stationOf[site]).values()];
}

/** Every site of a site's station. */
export function sitesOfStation(
  { stationOf }: Pick<LinkedSites, "stationOf">,
  site: number,
): number[] {
  return [...stationOf.keys()].filter((other) => stationOf[other] === stationOf[site]);
}

/**
 * The sites whose values make one unbroken record, because only small moves lie between them. The
 * first of each has the most values. After a large move, the climate is another place's.
 */
export function joinedRecords(sites: LinkedSites): number[][] {
  const moved = movedStations(sites);
  if (moved.length === 0) return [];
  const placer = new Placer(sites);
  return moved.flatMap((members) => {
    const records: number[][] = [];
    for (const { site } of placer.inOrder(members.filter((each) => placer.isComplete(each)))) {
      const near = records.find(([main]) => placer.distance(main, site) <= SMALL_MOVE);
      if (near) near.push(site);
      else records.push([site]);
    }
    return records.filter((record) => record.length > 1);
  });
}

/** Adds the totals of some sites together at one of them, and leaves the others 0. */
export function gatherAt(keeper: number, sites: number[], totals: Float64Array | Int32Array): void {
  for (const site of sites) {
    if (site === keeper) continue;
    totals[keeper] += totals[site];
    totals[site] = 0;
  }
}
