/** Parses Fortran format specifications, and works out the edits that a list of items meets. */
import { type FilePlace, InputError } from "../../base/errors.ts";
import { quote } from "../../base/text.ts";

/** A data edit descriptor, with the modes that are in force where it is met. */
export interface EditDescriptor {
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

/** What a transfer does next: a field, a move along the line, some text, or a new line. */
export type TransferStep =
  | EditDescriptor
  | { kind: "move"; by: number }
  | { kind: "tab"; column: number }
  | { kind: "text"; text: string }
  | { kind: "line" };

type Modes = Pick<EditDescriptor, "scale" | "plus" | "blankIsZero">;
type Edit = TransferStep | { kind: "stop" } | { kind: "mode"; modes: Modes };

/** A parsed format, which {@link stepsFor} applies to a count of items. */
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

/** Blank, `*` or `(*)`: the items are separated, and have no fixed columns. */
export function isFreeFormat(text: string): boolean {
  return /^\s*(\*|\(\s*\*\s*\))?\s*$/.test(text);
}

/** Whether an edit transfers an item. */
export function isField(edit: Edit): edit is EditDescriptor {
  return "width" in edit;
}

/** Parses a format such as `(a6,2f9.3/12f8.2)`. Whatever follows its last bracket is a remark. */
export function parseFormat(text: string, place?: FilePlace): Format {
  return new Parser(text.trim(), place).parse();
}

const lastSteps = new WeakMap<Format, { count: number; steps: TransferStep[] }>();

/** The edits met in transferring `count` items, with reversion and modes worked out. */
export function stepsFor(format: Format, count: number): TransferStep[] {
  const known = lastSteps.get(format);
  if (known?.count === count) return known.steps;
  const { edits, reversion } = format;
  const steps: TransferStep[] = [];
  const modes: Modes = {};
  let left = count;
  for (let at = 0; at < edits.length || left > 0; at++) {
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

  constructor(readonly text: string, readonly place?: FilePlace) {}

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
      if (this.#take(/,/y)) continue;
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
    if (single) {
      edits.push({ ...single, repeat: single.repeat * repeat });
      return;
    }
    for (let i = 0; i < repeat; i++) {
      for (const edit of part) edits.push(edit);
    }
  }

  #edit(): Edit {
    if (this.#take(/:/y)) return { kind: "stop" };
    return this.#literal() ?? this.#position() ?? this.#mode() ?? this.#field();
  }

  /** Text in quotes, or counted as in 5Hhello. */
  #literal(): Edit | undefined {
    const quoted = this.#take(/'((?:[^']|'')*)'|"((?:[^"]|"")*)"/y);
    if (quoted) {
      const [, single, double] = quoted;
      return { kind: "text", text: single?.replaceAll("''", "'") ?? double.replaceAll('""', '"') };
    }
    const counted = this.#take(/(\d+)h/iy);
    if (!counted) return undefined;
    const start = this.#at;
    this.#at += Number(counted[1]);
    return { kind: "text", text: this.text.slice(start, this.#at) };
  }

  /** X, T, TL or TR. */
  #position(): Edit | undefined {
    const skip = this.#take(/(\d*)\s*x/iy);
    if (skip) return { kind: "move", by: this.#repeat(skip[1]) };
    const tab = this.#take(/t\s*([lr]?)\s*(\d+)/iy);
    if (!tab) return undefined;
    const [, direction, digits] = tab;
    const count = this.#repeat(digits);
    if (!direction) return { kind: "tab", column: count - 1 };
    return { kind: "move", by: direction.toUpperCase() === "L" ? -count : count };
  }

  /** A scale factor, or one of {@link MODES}. */
  #mode(): Edit | undefined {
    const scale = this.#take(/([-+]?\d{1,2})\s*p/iy);
    if (scale) return { kind: "mode", modes: { scale: Number(scale[1]) } };
    const named = this.#take(/s[ps]?|b[nz]/iy);
    return named && { kind: "mode", modes: MODES[named[0].toUpperCase()] };
  }

  #field(): EditDescriptor {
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
    const kind = letter.toUpperCase() as EditDescriptor["kind"];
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
      exponentDigits: Number(exponent) > 0 ? Number(exponent) : undefined,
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
