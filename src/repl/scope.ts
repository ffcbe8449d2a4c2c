/** The names that the REPL and scripts have in scope. */
import { printingAs } from "../api/rows.ts";
import { wrap } from "../base/layout.ts";
import { nearestName } from "../base/names.ts";
import { printable } from "../base/text.ts";
import * as library from "../mod.ts";
import { type Topic, topics } from "./help.ts";

const globals = globalThis as Record<string, unknown>;

const NAME_WIDTH = 14;
const SUMMARY_WIDTH = 62;

/** A topic's name and its first clause, on one line. */
function summaryOf({ name, about }: Topic): string {
  const [clause] = about.split(/[.;:] |, (?:as|and|or|over|ready) /);
  return name.padEnd(NAME_WIDTH) + clause.replace(/\.$/, "").slice(0, SUMMARY_WIDTH);
}

function helpOn(subject: unknown): string {
  const all = topics();
  const typed = typeof subject === "function" ? subject.name : subject;
  const names = all.map(({ name }) => name);
  const meant = typeof typed === "string" ? nearestName(typed, names) : undefined;
  const topic = all.find(({ name }) => name === meant);
  if (topic) {
    const example = topic.example.replace(/^/gm, "  ");
    return `${topic.signature}\n\n${wrap(topic.about)}\n\nExample:\n${example}`;
  }
  return [
    ...all.map(summaryOf),
    "",
    "help(fit) gives a signature and an example. math is mathjs; _ is the last result.",
    ".save FILE writes the lines that worked as a script. Ctrl-C stops; Ctrl-D leaves.",
  ].join("\n");
}

/** A result as text: compact, and with no control codes from a user's labels. */
export function describe(value: unknown): string {
  if (typeof value === "string") return value.split("\n").map(printable).join("\n");
  const { isMatrix, isUnit, isComplex, isBigNumber } = Object(value);
  if (isMatrix || isUnit || isComplex || isBigNumber) return String(value);
  return Deno.inspect(value, {
    depth: 3,
    iterableLimit: 12,
    strAbbreviateSize: 200,
    colors: false,
  });
}

/** One line, with no stack trace. */
export function describeError(error: unknown): string {
  let text: string;
  if (error instanceof library.InputError) text = error.message;
  else if (error instanceof Error) text = `${error.name}: ${error.message}`;
  else text = `Thrown: ${describe(error)}`;
  return printable(text.replace(/\s*\n\s*/g, " "));
}

/** `print` shows a value, and `_` becomes it. */
export function installScope(print: (value: unknown) => void): void {
  const help = (subject?: unknown): object => printingAs({}, () => helpOn(subject));
  const show = async (value: unknown): Promise<void> => {
    const result = await value;
    if (result === undefined) return;
    globals._ = result;
    print(result);
  };
  Object.assign(globals, library, { help, show, _: undefined });
}

/** mathjs takes half a second to load, so only code that names it pays. */
export async function provideMath(code: string): Promise<void> {
  if (/\bmath\b/.test(code)) globals.math ??= await import("mathjs");
}
