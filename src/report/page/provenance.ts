/** What made a model or a page, and how to make it again. */
import { parse } from "node:path";
import type { Entry, InputFile, ReadEntry } from "../../model/history/entries.ts";
import type { Job } from "../../model/spec.ts";
import { remakingOf, ROWS_FILE } from "../../read/job/command.ts";
import { describeEntry } from "../history.ts";
import { type Block, paragraph } from "../report.ts";

/** A command, and what it read. */
export interface Provenance {
  command?: string;
  version?: string;
  inputs: InputFile[];
}

const MOST_LISTED = 40;

function commandBlocks(command?: string): Block[] {
  return command ? [{ kind: "outcome", text: command }] : [];
}

function inputBlock(inputs: InputFile[]): Block {
  const items = inputs.map(({ file, sha256 = "" }) => ({ label: file, text: sha256 }));
  return { kind: "list", title: "SHA-256 of its inputs", items, mostItems: MOST_LISTED };
}

function madeBy(what: string, version?: string): string {
  return `${what} was made by climspline${version ? ` ${version}` : ""}`;
}

/** `what` is the sentence's subject. */
export function provenanceBlocks(what: string, { command, version, inputs }: Provenance): Block[] {
  return [
    paragraph(`${madeBy(what, version)}${command ? ", with this command:" : "."}`),
    ...commandBlocks(command),
    inputBlock(inputs),
  ];
}

/** A model's history and its command. `file` is its name, if it has been saved. */
export function modelProvenance(job: Job, entries: Entry[], file?: string): Block[] {
  const { version, inputs, options, tables } = entries[0] as ReadEntry;
  const stem = parse(tables?.[0] ?? "").name.replace(/^-$|\..*/, "");
  const { command, obstacle } = remakingOf(job, file ?? `${stem || "fit"}.model`, entries);
  const rows = options && !tables ? `With its rows saved as ${ROWS_FILE}, this` : "This";
  const ending = command
    ? `${rows} command makes it again:`
    : `No command can make it again: ${obstacle}.`;
  const items = entries.map((entry) => ({ text: describeEntry(entry) }));
  return [
    { kind: "list", title: "The model's history", items, mostItems: MOST_LISTED },
    paragraph(`${madeBy("The model", version)}. ${ending}`),
    ...commandBlocks(command),
    inputBlock(inputs),
  ];
}
