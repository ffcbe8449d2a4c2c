/** Parses Fortran format specifications, and works out the edits that a list of items meets. */
import { InputError, type Place } from "../../base/errors.ts";
import { quote } from "../../base/text.ts";

/** A data edit descriptor, with the modes that are in force where it is met. */
export interface Field {
  kind: "A" | "I" | "F" | "E" | "ES" | "D" | "G";
  repeat: number;
  /** 0 for as wide as the item needs. */
  width: number;
  /** For I, the least number of digits. */
  decimals: number;
  exponentDigits?: number;
  scale?: number;
  plus?: boolean;
  blankIsZero?: boolean;
}

export type Step =
  | Field
  | { kind: "move"; by: number }
  | { kind: "tab"; column: number }
  | { kind: "text"; text: string }
  | { kind: "line" };

type Modes = Pick<Field, "scale" | "plus" | "blankIsZero">;
type Edit = Step | { kind: "stop" } | { kind: "mode"; modes: Modes };

export interface Format {
  /** As the user typed it. */
  readonly text: string;
  /** With groups written out. */
  readonly edits: readonly Edit[];
  /** Where control returns while items remain. */
  readonly reversion: number;
  /** Whether it returns there without starting a line, as in `(*(f8.2))`. */
  readonly unlimited: boolean;
}

const MAX_EDITS = 1e6;
const MAX_FIELDS = 1e8;
const MAX_WIDTH = 1000;
const MAX_COLUMN = 1e6;
const MAX_DEPTH = 30;

const MODES: Record<string, Modes> = {
  SP: { plus: true },
  SS: { plus: false },
  S: { plus: false },
  BZ: { blankIsZero: true },
  BN: { blankIsZero: false },
};

export function isFreeFormat(text: string): boolean {
  return /^\s*(\*|\(\s*\*\s*\))?\s*$/.test(text);
}

export function isField(edit: Edit): edit is Field {
  return "width" in edit;
}

/** Parses a format such as `(a6,2f9.3/12f8.2)`. Whatever follows its last bracket is a remark. */
export function parseFormat(text: string, place?: Place): Format {
  return new Parser(text.trim(), place).parse();
}

const lastSteps = new WeakMap<Format, { count: number; steps: Step[] }>();

/** The edits met in transferring `count` items, with reversion and modes worked out. */
export function stepsFor(format: Format, count: number): Step[] {
  const known = lastSteps.get(format);
  if (known?.count === count) return known.steps;
  const { edits, reversion } = format;
  const steps: Step[] = [];
  const modes: Modes = {};
  for (let left = count, at = 0; at < edits.length || left > 0; at++) {
    if (at === edits.length) {
      if (!edits.slice(reversion).some(isField)) {
        throw new InputError(
          `Cannot use the format ${quote(format.text)} for ${count} items: it has too few fields`,
        );
      }
      if (!format.unlimited) steps.push({ kind: "line" });
      at = reversion;
    }
    const edit = edits[at];
    if (edit.kind === "mode") Object.assign(modes, edit.modes);
    else if (edit.kind !== "stop" && !isField(edit)) steps.push(edit);
    else if (left === 0) break;
    else if (edit.kind !== "stop") {
      steps.push({ ...edit, ...modes, repeat: Math.min(edit.repeat, left) });
      if (edit.repeat > left) break;
      left -= edit.repeat;
    }
    if (steps.length > count + MAX_EDITS) {
      throw new InputError(`Cannot use the format ${quote(format.text)}: it is far too large`);
    }
  }
  lastSteps.set(format, { count, steps });
  return steps;
}

class Parser {
  #at = 0;
  #reversion = 0;
  #unlimited = false;

  constructor(readonly text: string, readonly place?: Place) {}

  parse(): Format {
    this.#take(/['"]/y);
    if (!this.#take(/\(/y)) this.#fail("it must start with a bracket, as in (a6,3f9.3)");
    const edits = this.#group(0);
    if (this.#take(/,?\s*\d*[aifegd]\d[\d.]*\s*[,)]/iy)) this.#fail("a bracket closes too early");
    if (!edits.some(isField)) this.#fail("it has no field for a value, such as f8.2");
    return { text: this.text, edits, reversion: this.#reversion, unlimited: this.#unlimited };
  }

  #group(depth: number): Edit[] {
    if (depth > MAX_DEPTH) this.#fail("its brackets are nested too deeply");
    const edits: Edit[] = [];
    for (;;) {
      while (this.#take(/,/y));
      if (this.#take(/\)/y)) return edits;
      const opening = this.#take(/(\*|\d*)\s*\(/y);
      if (opening && depth === 0) {
        this.#reversion = edits.length;
        this.#unlimited = opening[1] === "*";
      }
      const slashes = opening ? undefined : this.#take(/(\d*)\s*\//y);
      const repeat = this.#repeat((opening ?? slashes)?.[1].replace("*", ""));
      const part = opening
        ? this.#group(depth + 1)
        : [slashes ? { kind: "line" } as const : this.#edit()];
      this.#append(edits, part, repeat);
    }
  }

  #append(edits: Edit[], part: Edit[], repeat: number): void {
    let fields = 0;
    let columns = 0;
    for (const edit of part) {
      if (isField(edit)) fields += edit.repeat;
      else if (edit.kind === "move") columns += Math.abs(edit.by);
      else if (edit.kind === "tab") columns = Math.max(columns, edit.column);
      else if (edit.kind === "text") columns += edit.text.length;
    }
    const single = part.length === 1 && isField(part[0]) ? part[0] : undefined;
    const length = edits.length + (single ? 1 : repeat * Math.max(1, part.length));
    if (fields * repeat > MAX_FIELDS || columns * repeat > MAX_COLUMN || length > MAX_EDITS) {
      this.#fail("its counts are far too large for any file; use smaller ones");
    }
    if (single) edits.push({ ...single, repeat: single.repeat * repeat });
    else for (let i = 0; i < repeat; i++) for (const edit of part) edits.push(edit);
  }

  #edit(): Edit {
    let found;
    if (this.#take(/:/y)) return { kind: "stop" };
    if ((found = this.#take(/'((?:[^']|'')*)'|"((?:[^"]|"")*)"/y))) {
      return {
        kind: "text",
        text: found[1]?.replaceAll("''", "'") ?? found[2].replaceAll('""', '"'),
      };
    }
    if ((found = this.#take(/(\d+)h/iy))) {
      return { kind: "text", text: this.text.slice(this.#at, this.#at += Number(found[1])) };
    }
    if ((found = this.#take(/(\d*)\s*x/iy))) return { kind: "move", by: this.#repeat(found[1]) };
    if ((found = this.#take(/t\s*([lr]?)\s*(\d+)/iy))) {
      const count = this.#repeat(found[2]);
      if (!found[1]) return { kind: "tab", column: count - 1 };
      return { kind: "move", by: found[1].toUpperCase() === "L" ? -count : count };
    }
    if ((found = this.#take(/([-+]?\d{1,2})\s*p/iy))) {
      return { kind: "mode", modes: { scale: Number(found[1]) } };
    }
    if ((found = this.#take(/s[ps]?|b[nz]/iy))) {
      return { kind: "mode", modes: MODES[found[0].toUpperCase()] };
    }
    return this.#field();
  }

  #field(): Field {
    const found = this.#take(
      /(\d*)\s*(es|[aifedg])\s*(\d*)(?:\s*\.\s*(\d+)(?:e(\d+)(?![\d.]))?)?/iy,
    );
    if (!found) {
      const rest = this.text.slice(this.#at);
      this.#fail(
        rest
          ? `found ${quote(rest, 12)} where a field such as f8.2 should be`
          : "a closing bracket is missing",
      );
    }
    const [whole, repeat, letter, width, decimals, exponent] = found;
    const kind = letter.toUpperCase() as Field["kind"];
    if (kind !== "A" && (!width || (kind !== "I" && !decimals))) {
      const example = kind === "I"
        ? "a width, as in i6"
        : `a width and decimals, as in ${letter}10.3`;
      this.#fail(`${quote(whole)} needs ${example}`);
    }
    if ([width, decimals, exponent].some((size) => Number(size) > MAX_WIDTH)) {
      this.#fail(`${quote(whole)} is too large; a field has at most ${MAX_WIDTH} columns`);
    }
    return {
      kind,
      repeat: this.#repeat(repeat),
      width: Number(width),
      decimals: Number(decimals ?? 1),
      exponentDigits: Number(exponent) || undefined,
    };
  }

  #repeat(digits: string | undefined): number {
    if (digits && Number(digits) === 0) this.#fail("a count cannot be 0");
    return digits ? Number(digits) : 1;
  }

  #take(pattern: RegExp): RegExpExecArray | undefined {
    while (/\s/.test(this.text[this.#at] ?? "")) this.#at++;
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.text);
    if (found) this.#at = pattern.lastIndex;
    return found ?? undefined;
  }

  #fail(reason: string): never {
    throw new InputError(`Cannot use the format ${quote(this.text)}: ${reason}`, this.place);
  }
}
