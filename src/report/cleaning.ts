/** What cleaning set aside. */
import { countSetAside } from "../assess/cleaning/excess.ts";
import { counted } from "../base/text.ts";
import type { Stations, SurfaceData } from "../data/stations.ts";
import type { CleanEntry, Entry, SetAside } from "../model/history/entries.ts";
import type { Job } from "../model/spec.ts";
import { type Block, paragraph } from "./report.ts";

const MOST_LISTED = 5;
const UNDOING = "No file was changed. `fit --json` lists them all, and --no-clean keeps them.";

/** All that was set aside, worst first. */
export interface CleaningReport extends Omit<CleanEntry, "did"> {
  /** How many values, those of whole stations too. */
  setAside: number;
}

function entryIn(entries: Entry[] = []): CleanEntry | undefined {
  return entries.find((entry) => entry.did === "cleaned");
}

/** Undefined for a job that was not cleaned. */
export function cleaningOf(entries?: Entry[]): CleaningReport | undefined {
  const entry = entryIn(entries);
  if (!entry) return undefined;
  const { did: _, ...found } = entry;
  return { setAside: countSetAside(entry), ...found };
}

/** What cleaning did, as a sentence. */
export function describeCleaning(entry: CleanEntry): string {
  const { judged, stations, values, beforeAggregating } = entry;
  const lead = beforeAggregating ? "Before aggregating, cleaning" : "Cleaning";
  const total = countSetAside(entry);
  if (total === 0 && entry.hadTooFew) {
    return `${lead} had too few stations to set beside one another.`;
  }
  if (total === 0) return `${lead} found no gross error in ${counted(judged, "value")}.`;
  const share = `${lead} set aside ${total.toLocaleString("en-GB")} of ${counted(judged, "value")}`;
  if (stations.length === 0) return `${share}.`;
  const singles = values.length > 0 ? ` and ${counted(values.length, "single value")}` : "";
  return `${share}: ${counted(stations.length, "station")}${singles}.`;
}

/** An entry without whatever has been put back since. */
function standing(entry: CleanEntry, { ids, surfaces }: Stations): CleanEntry {
  const sitesOf = Map.groupBy(ids.keys(), (site) => ids[site]);
  const byName = new Map(surfaces.map((surface) => [surface.name, surface]));
  const isOut = (label: string, among: (SurfaceData | undefined)[]): boolean =>
    among.some((own) => !own || sitesOf.get(label)?.some((site) => own.flags?.[site]));
  return {
    ...entry,
    stations: entry.stations.filter(({ label }) => isOut(label, surfaces)),
    values: entry.values.filter(({ label, surface }) =>
      entry.beforeAggregating || isOut(label, [byName.get(surface)])
    ),
  };
}

/** The worst of cleaning's findings, by name; nothing for a job that was not cleaned. */
export function cleaningBlocks(stations: Stations, entries: Entry[], most = MOST_LISTED): Block[] {
  const list = (title: string, found: SetAside[]): Block => {
    const items = found.map(({ label, text }, k) => {
      // Only those that are shown need to lead anywhere.
      const station = k < most ? stations.ids.indexOf(label) : -1;
      return { label, text, station: station < 0 ? undefined : station };
    });
    return { kind: "list", title, items, mostItems: most };
  };
  const entry = entryIn(entries);
  if (!entry) return [];
  const left = entries.some(({ did }) => did === "restored") ? standing(entry, stations) : entry;
  const back = countSetAside(entry) - countSetAside(left);
  const sentences = [
    describeCleaning(entry),
    back > 0 && `${back} of them ${back === 1 ? "has" : "have"} been put back since.`,
    countSetAside(left) > 0 && UNDOING,
  ];
  return [
    paragraph(sentences.filter(Boolean).join(" ")),
    list("Stations set aside", left.stations),
    list("Values set aside", left.values),
    list("Doubtful records, which were not corrected", entry.records),
  ];
}

/** Why cleaning set aside a station, or one of its values; undefined if it did not. */
export function findingAt(
  { spec, stations }: Job,
  site: number,
  surface?: number,
): string | undefined {
  const entry = entryIn(spec.history?.entries);
  const isOwn = ({ label }: SetAside): boolean => label === stations.ids[site];
  const name = stations.surfaces[surface ?? -1]?.name;
  const found = entry?.values.find((value) => isOwn(value) && value.surface === name) ??
    entry?.stations.find(isOwn);
  return found?.text;
}
