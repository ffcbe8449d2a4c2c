/** Station records in the fixed columns of a Fortran format. */
import { InputError } from "../../base/errors.ts";
import { quote, splitLines } from "../../base/text.ts";
import type { DecodedText } from "../../io/decode.ts";
import { type Format, isField, stepsFor } from "./format.ts";
import { cutsNumber, locateFields, readField, showUnderRuler, type Slot } from "./read.ts";
import {
  isHeading,
  isRemark,
  type RecordCollector,
  type StationLayout,
} from "./station_records.ts";

/** Stands in the columns that a character takes after its first. */
const FILLER = "\uffff";
/** The characters that are searched for decimal commas. */
const SAMPLE_LENGTH = 50_000;
/** In lining columns up, a broken number counts as this many that merely end in a blank. */
const BROKEN_WEIGHT = 10;
const WIDE = /[\u1100-\u115f\u2e80-\ud7a3\uf900-\ufaff\uff00-\uff60]/;

/** The ways in which a character beyond ASCII may have been counted when the file was laid out. */
const COLUMNS_TAKEN: Record<string, (character: string) => number> = {
  utf8: (character) => new TextEncoder().encode(character).length,
  gbk: () => 2,
  characters: () => 1,
  screen: (character) => WIDE.test(character) ? 2 : 1,
};
/** The way that counts an encoding's own bytes, where a character may take several. */
const NATIVE_COUNTS: Record<string, string> = { "utf-8": "utf8", gbk: "gbk" };

/** Adds the text's records to `records`, which also takes its faults and warnings. */
export function readFixed(
  { text, encoding }: DecodedText,
  format: Format,
  records: RecordCollector,
): void {
  checkFormat(format, records);
  const reader = new FixedReader(format, records, text);
  reader.read(reader.align(encoding));
}

function faultInFormat(format: Format, layout: StationLayout): string | undefined {
  const labels = layout.labelLength > 0 ? 1 : 0;
  const fields = stepsFor(format, labels + layout.count).filter(isField);
  const stray = fields.findIndex((field, i) =>
    field.kind === "A" && (i >= labels || field.repeat > 1)
  );
  // A format that runs out starts again, at its label.
  if (
    labels && stray > labels && fields[0].kind === "A" && fields[stray].width === fields[0].width
  ) {
    return `it has fields for ${
      stray - labels
    } numbers after the label, but the variables, surfaces ` +
      `and variances need ${layout.count}; correct their counts, or the format`;
  }
  if (stray >= 0) {
    return labels
      ? "an A field meets a number; only the label can have one"
      : "it has an A field for a label, but the label length is 0; give the length";
  }
  if (labels && fields[0].kind !== "A" && fields[0].kind !== "I") {
    return "it has no A field for the label; add one, or give a label length of 0";
  }
  if (fields.some((field) => field.kind !== "A" && field.width === 0)) {
    return "a field for input needs a width";
  }
  return undefined;
}

/** Whether a field holds a tab that has more text after it. */
function holdsTab({ text, start }: Slot, source: string): boolean {
  const tab = text.indexOf("\t");
  return tab >= 0 && source.trimEnd().length > start + tab;
}

function describeImpliedPoint({ text, field }: Slot): string {
  return `${quote(text.trim())} has no decimal point, unlike others in its column, so the ` +
    `format makes it ${readField(text, field)}. ` +
    `If that is wrong, use a field such as f${field.width}.0.`;
}

function checkFormat(format: Format, { file, layout }: RecordCollector): void {
  const fault = faultInFormat(format, layout);
  if (fault) {
    throw new InputError(`Cannot read with the format ${quote(format.text)}: ${fault}`, { file });
  }
}

class FixedReader {
  #layout: StationLayout;
  #labels: number;
  #options: { labelLength: number; decimalComma: boolean };
  /** For each number of a record: whether a point has been seen, and the first field without. */
  #pointed: boolean[] = [];
  #implied: (Slot | undefined)[] = [];

  constructor(readonly format: Format, readonly records: RecordCollector, readonly text: string) {
    this.#layout = records.layout;
    this.#labels = this.#layout.labelLength > 0 ? 1 : 0;
    const sample = text.slice(0, SAMPLE_LENGTH);
    const count = (pattern: RegExp): number => sample.match(pattern)?.length ?? 0;
    const decimalComma = count(/ [-−]?\d+,\d+(?![\d,.])/g) > count(/\d\.\d|,\d+,/g);
    this.#options = { labelLength: this.#layout.labelLength, decimalComma };
  }

  /**
   * The lines, with a string index for each column. Fortran counts bytes, but a file may have been
   * laid out by characters or converted since, so the count that suits the numbers best is taken.
   */
  align(encoding: string): string[] {
    if (!/\P{ASCII}/u.test(this.text)) return splitLines(this.text);
    const native = NATIVE_COUNTS[encoding] ?? "characters";
    let best = { lines: [] as string[], faults: Infinity };
    for (const way of new Set([native, ...Object.keys(COLUMNS_TAKEN)])) {
      const lines = splitLines(this.text.replace(/\P{ASCII}/gu, (character) => {
        if (/\s/.test(character)) return " ";
        return character === "−" ? "-" : character.padEnd(COLUMNS_TAKEN[way](character), FILLER);
      }));
      const faults = this.#misfits(lines);
      if (faults < best.faults) best = { lines, faults };
      if (faults === 0) break;
    }
    return best.lines;
  }

  read(lines: string[]): void {
    const { records } = this;
    let previous: Slot[] = [];
    for (const { first, slots, next } of this.#walk(lines)) {
      if (records.isFull) return;
      this.#readRecord(lines, first, slots);
      const last = slots.at(-1)!;
      if (last.line + 1 < next && lines[last.line + 1]?.trim()) {
        records.warn(
          "skip",
          last.line + 1,
          () => "Skipped because of a / at the end of the format.",
        );
      }
      const lastBefore = previous.at(-1);
      const isUnended = last.line === lines.length - 1 && !this.text.endsWith("\n");
      if (isUnended && lastBefore && last.text.length < lastBefore.text.trimEnd().length) {
        records.warn("end", last.line, () => "The last record is short; the file may be cut off.");
      }
      previous = slots;
    }
    const slot = this.#implied.find((slot, i) => slot && this.#pointed[i]);
    if (slot) records.warn("implied", slot.line, () => describeImpliedPoint(slot));
  }

  /** Each record's fields, passing over blank lines, remarks and headings. */
  *#walk(
    lines: string[],
    quiet = false,
  ): Generator<{ first: number; slots: Slot[]; next: number }> {
    let started = false;
    const count = this.#labels + this.#layout.count;
    for (let first = 0; first < lines.length;) {
      const { slots, next } = locateFields(this.format, lines, first, count, this.#options);
      const line = lines[slots[0].line] ?? "";
      if (/^[\s,;]*$/.test(line)) {
        first++;
      } else if (this.#isProse(line, slots, started)) {
        if (!quiet) this.records.skipHeading(first, line.replaceAll(FILLER, ""));
        first++;
      } else {
        yield { first, slots, next };
        started = true;
        first = next;
      }
    }
  }

  /** Whether a line looks like a remark or an opening heading, and does not start with numbers. */
  #isProse(line: string, slots: Slot[], started: boolean): boolean {
    const looksIt = isRemark(line) || (!started && isHeading(line, this.#layout));
    if (!looksIt) return false;
    const leading = slots.slice(this.#labels, this.#labels + 2);
    return leading.some(({ text, field }) => !Number.isFinite(readField(text, field)));
  }

  /** What to do about a fault in a line, unless the fault already says. */
  #adviceOn(fault: string, source: string): string {
    if (fault.includes(";")) return "";
    if (/[,;].*[,;]/.test(source) && !this.#options.decimalComma) {
      return "; leave the format blank to read values separated by commas or semicolons";
    }
    return `; correct the line or the format ${quote(this.format.text)}`;
  }

  #misfits(lines: string[]): number {
    let count = 0;
    for (const { slots } of this.#walk(lines, true)) {
      slots.forEach((slot, i) => {
        if (i < this.#labels) return;
        const unread = readField(slot.text, slot.field) === undefined;
        const isBroken = unread || cutsNumber(lines[slot.line] ?? "", slot, slots[i + 1]);
        if (isBroken) count += BROKEN_WEIGHT;
        else if (/\S $/.test(slot.text)) count++;
      });
    }
    return count;
  }

  #readRecord(lines: string[], first: number, slots: Slot[]): void {
    const { records } = this;
    const format = quote(this.format.text);
    if (slots.at(-1)!.line >= lines.length) {
      const needed = slots.at(-1)!.line - first + 1;
      return records.fail(
        first,
        "Cannot read the last record: the file ends within it; " +
          `the format ${format} needs ${needed} lines for each`,
      );
    }
    const values: number[] = [];
    let isCut = false;
    for (let i = this.#labels; i < slots.length; i++) {
      const slot = slots[i];
      const source = lines[slot.line];
      const index = values.length;
      const value = readField(slot.text, slot.field);
      const fault = holdsTab(slot, source)
        ? "found a tab, which has no fixed width; leave the format blank to read separated values"
        : records.faultIn(value, index, slot.text.replaceAll(FILLER, ""));
      if (fault) {
        const columns = `${slot.start + 1} to ${Math.max(slot.end, slot.start + 1)}`;
        const reason = `Cannot read columns ${columns}: ${fault}${this.#adviceOn(fault, source)}`;
        return records.fail(slot.line, `${reason}\n${showUnderRuler(source, slots, slot)}`);
      }
      if (!isCut && cutsNumber(source, slot, slots[i + 1])) {
        isCut = true;
        records.warn("cut", slot.line, () => {
          const columns = `${slot.start + 1} to ${slot.end}`;
          return `The format ${format} cuts through a number: columns ${columns} ` +
            `were read as ${value}. Check its widths.\n${showUnderRuler(source, slots, slot)}`;
        });
      }
      if (slot.text.includes(".") || slot.text.includes(",")) this.#pointed[index] = true;
      else if (value && slot.field.decimals > 0 && slot.field.kind !== "I") {
        this.#implied[index] ??= slot;
      }
      values.push(value!);
    }
    const label = this.#labels ? slots[0].text.replaceAll(FILLER, "").trim() : undefined;
    records.add(first, label, values);
  }
}
