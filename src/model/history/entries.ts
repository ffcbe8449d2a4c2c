/**
 * What was done to make a model, in order. The command that makes it again, the report's account of
 * it and the UI's script all come from this one list.
 */
import type { Quantity } from "../../data/measure.ts";

/** Options of `fit`, by their names in camel case. */
export type RecordedOptions = Record<string, unknown>;

/** A file that was read. Its checksum is taken when the job is fitted; a pipe has none. */
export interface InputFile {
  file: string;
  sha256?: string;
  /** For a large file, a checksum of some of its pieces. */
  sample?: string;
}

/** Where the data came from. With no source, they were made by a program. */
export interface ReadEntry {
  did: "read";
  version?: string;
  /** `fit`'s options; and its tables, unless a program gave the rows. */
  options?: RecordedOptions;
  tables?: string[];
  /** Or else a command file, and the program that runs it. */
  commandFile?: { program: string; path: string };
  /** Or else the whole of `fit`'s command but for `-o`, as format 2 kept it. */
  command?: string;
  inputs: InputFile[];
}

/** What the automatic choice tried, and why it settled as it did. */
export interface Choice {
  quantity: Quantity;
  /** Each contender's leave-one-out RMSE, which is comparable within its step. */
  trials: { step: string; name: string; rmse: number; chosen: boolean }[];
  /** A sentence for each decision. */
  reasons: string[];
  /** What screening found, in words. */
  screening?: string;
}

/** The automatic model was chosen. */
export interface ChoseEntry {
  did: "chose";
  choice: Choice;
  /** All the options that give it without `--auto`. Format 2 kept them as one line of flags. */
  options: RecordedOptions | string;
}

/** Who or what made a change. */
export type Author =
  | "option"
  | "file"
  | "clean"
  | "hand"
  | "script"
  | "screen"
  | "compare"
  | "unknown";

/** A site, and the names of some of its surfaces; omitted, all that it has a value on. */
export interface MarkedValues {
  site: number;
  label: string;
  surfaces?: string[];
}

/** Values were left out, or put back. */
export interface FlagEntry {
  did: "flagged" | "restored";
  by: Author;
  /** The flag file, if they came from one. */
  file?: string;
  marks: MarkedValues[];
}

/** A station or a value that cleaning set aside. */
export interface SetAside {
  label: string;
  /** The kind of mistake that would explain it, if one is believable. */
  cause?: string;
  /** What was found, as a sentence. */
  text: string;
}

/** A station that was set aside, with how many values it had, and their median excess. */
export interface SetAsideStation extends SetAside {
  values: number;
  offset?: number;
}

/** One value that was set aside, and what its neighbours led one to expect. */
export interface SetAsideValue extends SetAside {
  surface: string;
  value: number;
  expected?: number;
}

/** A fault that runs over some of a station's dates. It is reported, and its values are kept. */
export interface DoubtfulRecord {
  label: string;
  kind: "repeats" | "false-zeros" | "day-late" | "day-early" | "step";
  /** The names of its first and last surface. */
  from: string;
  to: string;
  text: string;
}

/** Gross errors were sought. A {@link FlagEntry} follows for any that are still in the job. */
export interface CleanEntry {
  did: "cleaned";
  /** How many values there were. */
  judged: number;
  /** Worst first, as are the values. */
  stations: SetAsideStation[];
  values: SetAsideValue[];
  records: DoubtfulRecord[];
  /** Set where the stations were too few to judge one another, and only wild values were sought. */
  hadTooFew?: boolean;
  /** Set where the values were those from which means or totals were then taken. */
  beforeAggregating?: boolean;
  /** The dates that it left with too few stations to fit. */
  skipped?: string[];
}

/** Settings or data were changed. */
export interface EditEntry {
  did: "edited";
  by: Author;
  /** Keys of the spec; or "knots", "surfaces" or "data". */
  aspects: string[];
}

/** One thing that was done. */
export type Entry = ReadEntry | CleanEntry | ChoseEntry | FlagEntry | EditEntry | {
  did: "refined";
};

/** The list, and what lets any later change be noticed. */
export interface History {
  /** The first is a {@link ReadEntry}. */
  entries: Entry[];
  /** A checksum of each aspect of the job, as the last entry left it. Format 2 kept none. */
  seen?: Record<string, number>;
}

/** The first entry, if there is a history. */
export function readEntryOf(history?: History): ReadEntry | undefined {
  return history?.entries[0] as ReadEntry | undefined;
}

/** Whether an entry goes beyond what the command that read the data asked for. */
export function isLater(entry: Entry): boolean {
  return "by" in entry && !["option", "file", "clean"].includes(entry.by);
}

/** Changes to these leave the form of a model as it was chosen. */
const NOT_FORM = ["title", "knots", "smoothing", "commonRho", "poolRho", "surfaces", "data"];

/** The automatic choice, for as long as the model keeps the form that it was given. */
export function standingChoice(history?: History): Choice | undefined {
  const last = history?.entries.findLast((entry) =>
    entry.did === "chose" ||
    (entry.did === "edited" && entry.aspects.some((aspect) => !NOT_FORM.includes(aspect)))
  );
  return last?.did === "chose" ? last.choice : undefined;
}
