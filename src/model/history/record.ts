/**
 * Adding to a history. A change is found by comparing the job with what the history last saw, so
 * one that nobody recorded still cannot pass for the job that was read.
 */
import { crc32 } from "node:zlib";
import { canonical } from "../../base/objects.ts";
import { measuresOf } from "../../data/surface_facts.ts";
import { checksumsOf } from "../../io/checksums.ts";
import type { Job, Spec } from "../spec.ts";
import {
  type Author,
  type Entry,
  type FlagEntry,
  type History,
  type ReadEntry,
  readEntryOf,
} from "./entries.ts";
import { leftOutOf, markValues, putBack } from "./flags.ts";

/** These follow from the rest of a job, or are not a part of its model. */
const UNWATCHED: string[] = [
  "history",
  "automatic",
  "cleans",
  "ranges",
  "position",
  "elevation",
  "time",
  "numberedSurfaces",
] satisfies (keyof Spec)[];
/** Starts the key of a variable's own values. */
const COLUMN = "column ";

type Aspects = NonNullable<History["seen"]>;

function checksumOf(arrays: (Float64Array | undefined)[], start = 0): number {
  let checksum = start;
  for (const array of arrays) {
    if (!array?.length) continue;
    checksum = crc32(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), checksum);
  }
  return checksum;
}

function aspectsOf({ spec, stations }: Job): Aspects {
  const { ids, surfaces, columns, knots } = stations;
  const smoothing = spec.smoothing.map(canonical);
  const settings = {
    ...spec,
    smoothing: new Set(smoothing).size === 1 ? smoothing[0] : smoothing.join(),
    knots,
    surfaces: canonical(measuresOf(surfaces)) +
      JSON.stringify(surfaces.map(({ name, step }) => [name, step?.start])),
  };
  const seen: Aspects = {};
  for (const [key, value] of Object.entries(settings)) {
    if (value && !UNWATCHED.includes(key)) seen[key] = crc32(canonical(value));
  }
  const arrays = surfaces.flatMap(({ values, variances }) => [values, variances]);
  seen.data = checksumOf(arrays, crc32(JSON.stringify(ids)));
  spec.variables.forEach(({ expression }, v) => {
    seen[COLUMN + expression] = checksumOf([columns[v]].flat());
  });
  return seen;
}

/** A variable may be dropped with no harm, but one with new values is new data. */
function changedAspects(before: Aspects, now: Aspects): string[] {
  const keys = new Set([...Object.keys(before), ...Object.keys(now)]);
  const changed = [...keys].filter((key) => before[key] !== now[key]).flatMap((key) => {
    if (!key.startsWith(COLUMN)) return [key];
    return key in now ? ["data"] : [];
  });
  return [...new Set(changed)];
}

function withHistory<J extends Job>(job: J, history: History): J {
  return { ...job, spec: { ...job.spec, history } };
}

/** The job with an entry that accounts for all that has changed in it, but for its flags. */
export function withEntry<J extends Job>(job: J, ...entries: Entry[]): J {
  const earlier = job.spec.history?.entries ?? [{ did: "read", inputs: [] }];
  return withHistory(job, { entries: [...earlier, ...entries], seen: aspectsOf(job) });
}

/** The job with an entry that changes only flags. It looks at no other data, and so is quick. */
export function withFlagEntry<J extends Job>(job: J, entry: FlagEntry): J {
  const { history } = job.spec.history ? job.spec : withReading(job).spec;
  return withHistory(job, { ...history!, entries: [...history!.entries, entry] });
}

/** The same, for a change in the knots alone. */
export function withKnotsEntry(job: Job, by: Author): Job {
  const { history } = job.spec.history ? job.spec : withReading(job).spec;
  const entries: Entry[] = [...history!.entries, { did: "edited", by, aspects: ["knots"] }];
  const seen = { ...history!.seen, knots: crc32(canonical(job.stations.knots)) };
  return withHistory(job, { entries, seen });
}

/** The job as it has just been read, with any flags that were recorded on the way. */
export function withReading<J extends Job>(job: J, read: Partial<ReadEntry> = {}): J {
  const later = job.spec.history?.entries.slice(1) ?? [];
  const entries: Entry[] = [{ did: "read", inputs: [], ...read }, ...later];
  return withHistory(job, { entries, seen: aspectsOf(job) });
}

/** The job with entries for any flags that have been set or lifted since the last. */
export function recordFlags<J extends Job>(job: J, by: Author, file?: string): J {
  const { stations } = job;
  const entries = job.spec.history?.entries ?? [];
  const restored = putBack(stations, entries);
  const flagged = leftOutOf(stations, entries).find(({ entry }) => !entry)?.values;
  let recorded = job;
  if (restored.size > 0) {
    recorded = withFlagEntry(recorded, {
      did: "restored",
      by,
      marks: markValues(stations, restored),
    });
  }
  if (!flagged) return recorded;
  const marks = markValues(stations, flagged);
  return withFlagEntry(recorded, { did: "flagged", by, ...file && { file }, marks });
}

/** The job with entries for whatever has changed since the last. */
export function recordChanges<J extends Job>(job: J, by: Author): J {
  const { history } = job.spec;
  if (!history) return recordFlags(withReading(job), by);
  const seen = aspectsOf(job);
  const aspects = changedAspects(history.seen ?? seen, seen);
  const entries = [...history.entries];
  if (aspects.length > 0) entries.push({ did: "edited", by, aspects });
  return recordFlags(withHistory(job, { entries, seen }), by);
}

/** All that was done to a job. Whatever tells of a model's making starts here. */
export function entriesOf(job: Job): Entry[] {
  return recordChanges(asBaseline(job), "unknown").spec.history!.entries;
}

/** The job with the checksums of the files that it was read from, which are slow to take. */
export function withChecksums<J extends Job>(job: J): J {
  const { history } = job.spec;
  const read = readEntryOf(history);
  if (!read || read.inputs.some(({ sha256 }) => sha256)) return job;
  const inputs = checksumsOf(read.inputs.map(({ file }) => file));
  return withHistory(job, { ...history!, entries: history!.entries.with(0, { ...read, inputs }) });
}

/** A stored job of a format that kept no checksums or reasons, as the start of later changes. */
export function asBaseline<J extends Job>(job: J): J {
  const { history } = job.spec;
  if (history?.seen) return job;
  // Format 2 kept a command only for a model that was as that command made it.
  const by = readEntryOf(history)?.command ? "file" : "unknown";
  return recordChanges(job, by);
}
