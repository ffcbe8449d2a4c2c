/** The changes that a user makes to a job by hand, and telling whether two jobs differ in them. */
import type { Stations } from "../../src/data/stations.ts";
import type { Job } from "../../src/model/spec.ts";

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

/** The stations with some flags set or lifted. Surfaces that do not change are shared. */
export function withMarks(stations: Stations, marks: StationMark[], isFlagged: boolean): Stations {
  const surfaces = [...stations.surfaces];
  for (const mark of marks) {
    for (const s of mark.surfaces ?? surfaces.keys()) {
      if (surfaces[s] === stations.surfaces[s]) {
        const flags = surfaces[s].flags?.slice() ?? new Uint8Array(stations.ids.length);
        surfaces[s] = { ...surfaces[s], flags };
      }
      surfaces[s].flags![mark.station] = Number(isFlagged);
    }
  }
  return { ...stations, surfaces };
}

/** Marks as a script gives them: a label, or the row of one that is not unique, then names. */
export function spellMarks(
  { ids, surfaces }: Stations,
  marks: StationMark[],
): (string | number)[][] {
  return marks.map((mark) => {
    const id = ids[mark.station];
    const station = ids.indexOf(id) === ids.lastIndexOf(id) ? id : mark.station;
    return [station, ...mark.surfaces?.map((s) => surfaces[s].name) ?? []];
  });
}
