/** The changes that a user makes to a job by hand, and telling whether two jobs differ in them. */
import { compact } from "../../src/base/objects.ts";
import { sitesOfStation } from "../../src/data/identity.ts";
import type { Stations } from "../../src/data/stations.ts";
import type { Author, Entry, FlagEntry, MarkedValues } from "../../src/model/history/entries.ts";
import { withFlagEntry } from "../../src/model/history/record.ts";
import { type Job, smoothingFor } from "../../src/model/spec.ts";
import { FLAG, made, Recipe, RHOS } from "./script.ts";

/** A station, and some of its surfaces. */
export interface StationMark {
  station: number;
  /** Omitted, all of them. */
  surfaces?: number[];
}

function sameMarks(a?: Uint8Array, b?: Uint8Array): boolean {
  if (a === b) return true;
  if (!a || !b) return !(a ?? b)!.includes(1);
  for (let i = 0; i < a.length; i++) {
    if (!a[i] !== !b[i]) return false;
  }
  return true;
}

function sameFlags({ stations: a }: Job, { stations: b }: Job): boolean {
  if (a.surfaces === b.surfaces) return true;
  return a.surfaces.every(({ flags }, s) => sameMarks(flags, b.surfaces[s]?.flags));
}

function sameKnots({ stations: { knots: a } }: Job, { stations: { knots: b } }: Job): boolean {
  return a === b || String(a?.toSorted()) === String(b?.toSorted());
}

const COMPARISONS = { flags: sameFlags, knots: sameKnots };

/** What can be changed by hand, and saved as a file of its own. */
export type Edit = keyof typeof COMPARISONS;

/** Every {@link Edit}. */
export const EDITS = Object.keys(COMPARISONS) as Edit[];

/** Each frame asks, and a long series has millions of flags. */
const known = new WeakMap<Stations, WeakMap<Stations, Edit[]>>();

/** The edits in which two jobs differ. */
export function editsBetween(a: Job, b: Job): Edit[] {
  if (!known.has(a.stations)) known.set(a.stations, new WeakMap());
  const own = known.get(a.stations)!;
  if (!own.has(b.stations)) own.set(b.stations, EDITS.filter((edit) => !COMPARISONS[edit](a, b)));
  return own.get(b.stations)!;
}

/** The job with some flags set or lifted, at every site of each station. Surfaces that do not change are shared. */
export function withMarks(job: Job, marks: StationMark[], isFlagged: boolean, by: Author): Job {
  const { spec, stations } = job;
  const surfaces = [...stations.surfaces];
  const recorded: MarkedValues[] = [];
  for (const mark of marks) {
    const sites = sitesOfStation(stations, mark.station);
    for (const s of mark.surfaces ?? surfaces.keys()) {
      if (surfaces[s] === stations.surfaces[s]) {
        const flags = surfaces[s].flags?.slice() ?? new Uint8Array(stations.ids.length);
        surfaces[s] = { ...surfaces[s], flags };
      }
      for (const site of sites) surfaces[s].flags![site] = Number(isFlagged);
    }
    const names = mark.surfaces?.map((s) => surfaces[s].name);
    recorded.push(
      ...sites.map((site) => compact({ site, label: stations.ids[site], surfaces: names })),
    );
  }
  const entry: FlagEntry = { did: isFlagged ? "flagged" : "restored", by, marks: recorded };
  return withFlagEntry({ spec, stations: { ...stations, surfaces } }, entry);
}

/** Marks as a script gives them: a label, or the row of one that is not unique, then names. */
function spellMarks({ ids }: Stations, marks: MarkedValues[]): (string | number)[][] {
  return marks.map(({ site, label, surfaces = [] }) => {
    const station = ids.indexOf(label) === ids.lastIndexOf(label) ? label : site;
    return [station, ...surfaces];
  });
}

/** The statement of a script that does to a job what an entry did. `job` is the result. */
export function editRecipe(before: Recipe, entry: Entry, { spec, stations }: Job): Recipe {
  if ("marks" in entry) {
    const flag = Number(entry.did === "flagged");
    return made.job`${FLAG}(${before}, ${flag}, ${spellMarks(stations, entry.marks)})`;
  }
  if (entry.did === "edited" && entry.aspects.includes("knots")) {
    return made.job`{ ...${before}, knots: ${stations.knots} }`;
  }
  const rhos = stations.surfaces.flatMap(({ name }, s) => {
    const smoothing = smoothingFor(spec, s);
    return smoothing.method === "rho" ? [[name, smoothing.rho]] : [];
  });
  return made.job`${RHOS}(${before}, ${rhos})`;
}
