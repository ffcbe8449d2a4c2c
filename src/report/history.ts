/** A model's history in words. */
import { sumOf } from "../base/arrays.ts";
import { counted, joined, listOf } from "../base/text.ts";
import type { Stations } from "../data/stations.ts";
import type { Author, Entry, FlagEntry, ReadEntry } from "../model/history/entries.ts";
import { countValues, flaggedValues, leftOutOf, type ValueSet } from "../model/history/flags.ts";
import type { Job } from "../model/spec.ts";
import { describeCleaning } from "./cleaning.ts";

const AUTHORS: Record<Author, string> = {
  option: "by --leave-out",
  file: "by a flag file",
  clean: "by cleaning",
  hand: "by hand",
  script: "by a script",
  screen: "by screening",
  compare: "by compare",
  unknown: "in a way that was not recorded",
};

const ASPECTS = new Map([
  ["commonRho", "smoothing"],
  ["poolRho", "smoothing"],
  ["unbiased", "back-transformation"],
  ["localErrors", "errors"],
  ["stages", "kind of model"],
]);

function describeAuthor({ by, file }: Pick<FlagEntry, "by" | "file">): string {
  return file ? `by the flag file ${file}` : AUTHORS[by];
}

function describeCount(stations: Stations, set: ValueSet): string {
  const counts = countValues(stations, set);
  return `${counted(counts.values, "value")} at ${counted(counts.stations, "station")}`;
}

/** How much of the data was left out of a fit, and why; empty if none was. */
export function describeLeftOut({ stations }: Job, entries: Entry[]): string {
  const all = flaggedValues(stations);
  if (all.size === 0) return "";
  const reasons = Map.groupBy(leftOutOf(stations, entries), ({ entry }) => describeAuthor(entry!));
  const parts = [...reasons].map(([reason, own]) => {
    const count = sumOf(own.map(({ values }) => countValues(stations, values).values));
    return reasons.size > 1 ? `${count.toLocaleString("en-GB")} ${reason}` : reason;
  });
  const verb = countValues(stations, all).values === 1 ? "was" : "were";
  const lead = `${describeCount(stations, all)} ${verb} left out of the fit, flagged as bad`;
  return `${lead}${reasons.size > 1 ? ":" : ""} ${joined(parts)}.`;
}

function describeRead({ tables, commandFile, options, inputs }: ReadEntry): string {
  const files = tables ??
    (commandFile ? [commandFile.path] : inputs.slice(0, 1).map(({ file }) => file));
  if (options && !tables) return "Read rows that a program gave.";
  return files.length > 0
    ? `Read ${listOf(files)}.`
    : "Took data from a source that was not recorded.";
}

function describeMarks({ marks }: FlagEntry): string {
  const named = marks.map(({ label, surfaces }) => {
    if (!surfaces) return label;
    return `${label} (${surfaces.length > 1 ? counted(surfaces.length, "value") : surfaces[0]})`;
  });
  return listOf([...new Set(named)]);
}

/** One entry, as a sentence. */
export function describeEntry(entry: Entry): string {
  switch (entry.did) {
    case "read":
      return describeRead(entry);
    case "cleaned":
      return describeCleaning(entry);
    case "chose":
      return "Chose the model automatically.";
    case "refined":
      return "Refined the knots.";
    case "flagged":
      return `Flagged ${describeAuthor(entry)}: ${describeMarks(entry)}.`;
    case "restored":
      return `Put back ${describeAuthor(entry)}: ${describeMarks(entry)}.`;
    case "edited": {
      const aspects = new Set(entry.aspects.map((aspect) => ASPECTS.get(aspect) ?? aspect));
      return `Changed the ${joined([...aspects])} ${describeAuthor(entry)}.`;
    }
  }
}
