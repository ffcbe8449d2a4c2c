/** Which values are flagged, and which entry of the history flagged each. */
import { byStation } from "../../data/identity.ts";
import type { Stations } from "../../data/stations.ts";
import type { Entry, FlagEntry, MarkedValues } from "./entries.ts";

/** For each site that has any, some of its surfaces. */
export type ValueSet = Map<number, number[]>;

/** Values that are left out, and the entry that says why. One that has gone unrecorded has none. */
export interface LeftOut {
  entry?: FlagEntry;
  values: ValueSet;
}

function include(set: ValueSet, site: number, surface: number): void {
  if (!set.has(site)) set.set(site, []);
  set.get(site)!.push(surface);
}

function surfacesWithValues({ surfaces }: Stations, site: number): number[] {
  return [...surfaces.keys()].filter((s) => !Number.isNaN(surfaces[s].values[site]));
}

/** A flag on a missing value leaves nothing out. */
export function flaggedValues({ surfaces }: Stations): ValueSet {
  const found: ValueSet = new Map();
  surfaces.forEach(({ flags, values }, s) => {
    for (let site = 0; flags && site < flags.length; site++) {
      if (flags[site] && !Number.isNaN(values[site])) include(found, site, s);
    }
  });
  return found;
}

/** How many values there are, and at how many stations. */
export function countValues(
  { stationOf }: Stations,
  set: ValueSet,
): { values: number; stations: number } {
  const values = [...set.values()].reduce((sum, surfaces) => sum + surfaces.length, 0);
  return { values, stations: byStation({ stationOf }, set.keys()).length };
}

/** As an entry keeps them: by name, so that they outlast a change in the surfaces' order. */
export function markValues(stations: Stations, set: ValueSet): MarkedValues[] {
  return [...set].sort(([a], [b]) => a - b).map(([site, surfaces]) => {
    const mark = { site, label: stations.ids[site] };
    if (surfaces.length === surfacesWithValues(stations, site).length) return mark;
    return { ...mark, surfaces: surfaces.map((s) => stations.surfaces[s].name) };
  });
}

/** For each site, the entry that has left each of its values flagged. */
function replay(stations: Stations, entries: Entry[]): Map<number, Map<number, FlagEntry>> {
  const { ids } = stations;
  const indices = new Map(stations.surfaces.map(({ name }, s) => [name, s]));
  const found = new Map<number, Map<number, FlagEntry>>();
  for (const entry of entries) {
    if (!("marks" in entry)) continue;
    for (const mark of entry.marks) {
      // A script may have taken rows out since.
      const site = ids[mark.site] === mark.label ? mark.site : ids.indexOf(mark.label);
      if (site < 0) continue;
      if (!found.has(site)) found.set(site, new Map());
      const own = found.get(site)!;
      const named = mark.surfaces?.flatMap((name) => indices.get(name) ?? []);
      for (const s of named ?? surfacesWithValues(stations, site)) {
        if (entry.did === "restored") own.delete(s);
        else if (!own.has(s)) own.set(s, entry);
      }
    }
  }
  return found;
}

/** The values that are flagged now, by their reasons. */
export function leftOutOf(stations: Stations, entries: Entry[]): LeftOut[] {
  const recorded = replay(stations, entries);
  const found = new Map<FlagEntry | undefined, ValueSet>();
  for (const [site, surfaces] of flaggedValues(stations)) {
    for (const s of surfaces) {
      const entry = recorded.get(site)?.get(s);
      if (!found.has(entry)) found.set(entry, new Map());
      include(found.get(entry)!, site, s);
    }
  }
  return [...found].map(([entry, values]) => ({ entry, values }));
}

/** The values that the entries leave flagged, but which are not. */
export function putBack(stations: Stations, entries: Entry[]): ValueSet {
  const found: ValueSet = new Map();
  for (const [site, own] of replay(stations, entries)) {
    for (const s of own.keys()) {
      const { flags, values } = stations.surfaces[s];
      if (!flags?.[site] && !Number.isNaN(values[site])) include(found, site, s);
    }
  }
  return found;
}
