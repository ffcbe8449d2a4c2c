/**
 * Directives as data. A program's table drives its reader, its prompts, its help, the echo in its
 * log, the wizard and the reference page.
 */

/** `at` has the position within each enclosing repeat, from 0. */
export type Rule<T> = (answers: Answers, at: number[]) => T;

/** A question that a program asks, and how its answer is read and checked. */
export interface Directive {
  /** With `at`, identifies the answer. */
  key: string;
  name: string;
  help: string;
  /** A "grid" is an input, and a "grid output" an output, that may stand for several files. */
  type: "whole" | "real" | "text" | "format" | "input" | "output" | "grid" | "grid output";
  /** A blank line answers it. */
  optional?: boolean | Rule<boolean>;
  /** How many numbers it takes: the least and the most. Default: one. */
  count?: Rule<[number, number]>;
  /** The allowed values of its first number. */
  choices?: Record<number, string>;
  default?: string;
  /** When it applies, in words and as a test. */
  when?: [says: string, test: Rule<boolean>];
  /** What is wrong with the answer, if anything. It may also throw an InputError. */
  check?: (answer: Answer, answers: Answers, at: number[]) => string | undefined;
  /** Which lines follow depends on it, so a fault here ends the reading. */
  steers?: boolean;
  /** Its numbers may follow the previous directive's on the same line. */
  sharesLine?: boolean;
  /** The text after its number is a label, not a remark. */
  labelled?: boolean;
  /** It takes further lines for as long as they hold numbers. */
  gathers?: boolean;
  /** Whether the file has left this line out, given the next one that is not blank. */
  omitted?: (next: string | undefined, answers: Answers, at: number[]) => boolean;
  /** The usual endings of this file's name, by which dialects are told apart. */
  extensions?: string[];
}

/** Entries that are asked once for each variable, surface or point. */
export interface Repeat {
  /** "variable" */
  each: string;
  /** The positions to go through; or "until 0", for a list that a zero or the file's end closes. */
  over: Rule<number[]> | "until 0";
  when?: Directive["when"];
  entries: DirectiveEntry[];
}

/** An item of a program's table. Only a directive has a `key`. */
export type DirectiveEntry = Directive | Repeat;

/** One line of a command file. */
export interface Field {
  id: string;
  directive: Directive;
  at: number[];
  /** "Limits (variable 2)" */
  label: string;
}

/** What a field was given. `line` counts from 1, and is absent if it came from no file. */
export interface Answer {
  /** As it would be written back, without remarks after numbers. */
  text: string;
  numbers: number[];
  line?: number;
}

function fieldId(key: string, at: number[]): string {
  return [key, ...at].join(".");
}

/** The answers so far, by a directive's key and its place in each enclosing repeat. */
export class Answers {
  readonly byId = new Map<string, Answer>();

  /** File names resolve against `folder`. */
  constructor(readonly folder?: string, public dialect?: string) {}

  get(key: string, ...at: number[]): Answer | undefined {
    return this.byId.get(fieldId(key, at));
  }

  /** "" when blank or not asked. */
  text(key: string, ...at: number[]): string {
    return this.get(key, ...at)?.text ?? "";
  }

  numbers(key: string, ...at: number[]): number[] {
    return this.get(key, ...at)?.numbers ?? [];
  }

  /** The first number, or 0. */
  number(key: string, ...at: number[]): number {
    return this.numbers(key, ...at)[0] ?? 0;
  }

  copy(): Answers {
    const copy = new Answers(this.folder, this.dialect);
    for (const [id, answer] of this.byId) copy.byId.set(id, answer);
    return copy;
  }
}

/** 0, 1, … count − 1; empty for a negative count. */
export function upTo(count: number): number[] {
  return Array.from({ length: Math.max(0, count) }, (_, i) => i);
}

/** The fields that apply, in order. It is lazy: each depends on the answers to those before. */
export function* fieldsOf(
  entries: DirectiveEntry[],
  answers: Answers,
  at: number[] = [],
  places: string[] = [],
): Generator<Field> {
  for (const entry of entries) {
    if (entry.when && !entry.when[1](answers, at)) continue;
    if ("key" in entry) {
      const label = places.length ? `${entry.name} (${places.join(", ")})` : entry.name;
      yield { id: fieldId(entry.key, at), directive: entry, at, label };
      continue;
    }
    const inner = (i: number): Generator<Field> =>
      fieldsOf(entry.entries, answers, [...at, i], [...places, `${entry.each} ${i + 1}`]);
    if (entry.over !== "until 0") {
      for (const i of entry.over(answers, at)) yield* inner(i);
      continue;
    }
    const { key } = entry.entries[0] as Directive;
    for (let i = 0;; i++) {
      yield* inner(i);
      if (answers.number(key, ...at, i) === 0) break;
    }
  }
}

/** Whether it is answered with numbers, after which a remark may follow. */
export function isNumeric({ type }: Directive): boolean {
  return type === "whole" || type === "real";
}

/** Whether a blank line answers it, given the answers before it. */
export function isOptional({ directive: { optional }, at }: Field, answers: Answers): boolean {
  return typeof optional === "function" ? optional(answers, at) : optional ?? false;
}

/** A check that a number lies within bounds. */
export function between(low: number, high = Infinity): NonNullable<Directive["check"]> {
  const remedy = high < Infinity ? `give a number from ${low} to ${high}` : `give ${low} or more`;
  const isWithin = (value: number): boolean => value >= low && value <= high;
  return ({ numbers }) => numbers.every(isWithin) ? undefined : remedy;
}

/** The command file that holds these answers, up to the first that is lacking. */
export function writeCommands(entries: DirectiveEntry[], answers: Answers): string {
  let text = "";
  for (const { id, directive } of fieldsOf(entries, answers)) {
    const answer = answers.byId.get(id);
    if (!answer) break;
    if (answer.text || !directive.omitted) text += `${answer.text}\n`;
  }
  return text;
}
