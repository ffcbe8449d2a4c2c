/** Reads a command file against a table of directives. */
import { InputError } from "../../base/errors.ts";
import { quote } from "../../base/text.ts";
import { isFreeFormat, leadingNumbers, parseFormat } from "../../formats/fortran/mod.ts";
import { resolveInput } from "../../io/paths.ts";
import {
  type Answer,
  type Answers,
  type DirectiveEntry,
  type Field,
  fieldsOf,
  isNumeric,
  isOptional,
} from "./directive.ts";

/** A command file's lines, and how far they have been read. */
export class Lines {
  /** Numbers that the last directive left on its line. */
  leftover: number[] = [];

  constructor(readonly all: string[], readonly file: string, public next = 0) {}

  /** The index of the next line that is not blank, or the number of lines. */
  nextFilled(from = this.next): number {
    while (this.all[from]?.trim() === "") from++;
    return from;
  }

  copy(): Lines {
    return new Lines(this.all, this.file, this.next);
  }
}

/** False past the end of the file, where there is no line. */
export function startsWithNumber(line: string | undefined): boolean {
  return line !== undefined && leadingNumbers(line).numbers.length > 0;
}

/** "give 0 (none), 1 (log) or 2 (square root)" */
function describeChoices(choices: Record<number, string>): string {
  const items = Object.entries(choices).map(([code, meaning]) => `${code} (${meaning})`);
  return `give ${items.slice(0, -1).join(", ")} or ${items.at(-1)}`;
}

function countOf({ directive, at }: Field, answers: Answers): [number, number] {
  return directive.count?.(answers, at) ?? [1, 1];
}

/** What typed text would answer. */
export function parseAnswer(field: Field, text: string, answers: Answers): Answer {
  if (!isNumeric(field.directive)) return { text: text.trim(), numbers: [] };
  const numbers = leadingNumbers(text).numbers.slice(0, countOf(field, answers)[1]);
  return {
    text: numbers.length && !field.directive.labelled ? numbers.join(" ") : text.trim(),
    numbers,
  };
}

/** What is wrong with an answer, as "give ..." or a whole sentence; undefined if nothing is. */
export function faultIn(field: Field, answer: Answer, answers: Answers): string | undefined {
  const { directive, at } = field;
  const { type, choices } = directive;
  const { text, numbers } = answer;
  if (text === "" && (isOptional(field, answers) || directive.omitted)) return undefined;
  if (isNumeric(directive)) {
    const [least] = countOf(field, answers);
    if (choices && !(numbers[0] in choices)) return describeChoices(choices);
    if (numbers.length < least) return least > 1 ? `give ${least} numbers` : "give a number";
    if (type === "whole" && !numbers.every(Number.isInteger)) return "give a whole number";
  } else if (text === "") {
    return "give a file name";
  }
  try {
    if (type === "format" && !isFreeFormat(text)) parseFormat(text);
    if (type === "input") resolveInput(text, answers.folder);
    return directive.check?.(answer, answers, at);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

function takeNumbers(field: Field, lines: Lines, answers: Answers): Answer {
  const { sharesLine, gathers } = field.directive;
  const [least, most] = countOf(field, answers);
  const numbers = sharesLine ? lines.leftover : [];
  let line = numbers.length ? lines.next : undefined;
  // As in Fortran, a list runs on over lines until it is complete.
  while (numbers.length < (gathers ? most : least)) {
    const index = lines.nextFilled();
    const found = leadingNumbers(lines.all[index] ?? "");
    if (found.numbers.length === 0 && line !== undefined) break;
    line ??= index + 1;
    lines.next = index + 1;
    // "1,5" or "3O" must not pass for a number and a remark.
    const wantsMore = numbers.length + found.numbers.length < most;
    const isMangled = wantsMore && /^[-+]?\.?\d/.test(found.next ?? "");
    if (found.numbers.length === 0 || isMangled) {
      return { text: lines.all[index].trim(), numbers: [], line };
    }
    numbers.push(...found.numbers);
    if (found.next !== undefined && !gathers) break;
  }
  lines.leftover = numbers.splice(most);
  return { text: numbers.join(" "), numbers, line };
}

/** Undefined if the file has ended before a line that is needed. */
function take(field: Field, lines: Lines, answers: Answers): Answer | undefined {
  const { directive, at } = field;
  const optional = isOptional(field, answers);
  const blank = { text: "", numbers: [] };
  const filled = lines.all[lines.nextFilled()];
  if (!(directive.sharesLine && lines.leftover.length)) {
    if (directive.omitted?.(filled, answers, at)) return blank;
    if (optional && !lines.all[lines.next]?.trim()) {
      lines.next++;
      return { ...blank, line: lines.next };
    }
    if (filled === undefined) return undefined;
  }
  if (isNumeric(directive) && !directive.labelled) return takeNumbers(field, lines, answers);
  // A stray blank line before a name that must be given cannot be the answer.
  lines.next = lines.nextFilled() + 1;
  return { ...parseAnswer(field, filled, answers), line: lines.next };
}

/** A comma between digits, among numbers that blanks part, shifts every answer after it. */
function decimalCommaIn({ all, file }: Lines, answers: Answers): InputError | undefined {
  for (const { numbers, line } of answers.byId.values()) {
    if (numbers.length === 0 || line === undefined) continue;
    const words = all[line - 1].replace(/[!#\p{L}].*/u, "").trim().split(/\s+/);
    const found = words.find((word) => /^[-+]?\d+,\d+$/.test(word));
    if (!found || (words.length === 1 && numbers.length > 1)) continue;
    const reason = `Cannot use ${quote(found)}: a comma parts two numbers; write a decimal point`;
    return new InputError(reason, { file, line });
  }
}

/**
 * Fills `answers`, and passes each fault to `onProblem`, which may throw it. Returns false if a
 * fault left the meaning of the remaining lines unknown.
 */
export function readDirectives(
  entries: DirectiveEntry[],
  lines: Lines,
  answers: Answers,
  onProblem: (problem: InputError, field: Field) => void,
): boolean {
  const { file } = lines;
  for (const field of fieldsOf(entries, answers)) {
    const answer = take(field, lines, answers);
    const name = quote(field.label, 80);
    if (!answer) {
      const reason =
        `Cannot read ${name}: the file ends before it. Add the remaining lines; --help lists them`;
      onProblem(new InputError(reason, { file, line: lines.all.length || undefined }), field);
      return false;
    }
    answers.byId.set(field.id, answer);
    const fault = faultIn(field, answer, answers);
    if (fault === undefined) continue;
    const comma = decimalCommaIn(lines, answers);
    if (comma) {
      onProblem(comma, field);
      return false;
    }
    const reason = fault.startsWith("give ")
      ? `Cannot use ${quote(answer.text)} for ${name}: ${fault}`
      : fault;
    onProblem(new InputError(reason, { file, line: answer.line }), field);
    if (field.directive.steers || (isNumeric(field.directive) && answer.numbers.length === 0)) {
      return false;
    }
  }
  return true;
}
