/** Station records in the fixed columns of a Fortran format. */
import { InputError } from "../../base/errors.ts";
import { quote, splitLines } from "../../base/text.ts";
import type { DecodedText } from "../../io/decode.ts";
import { type Format, isField, stepsFor } from "./format.ts";
import { cutsNumber, locateFields, readField, showUnderRuler, type Slot } from "./read.ts";
import { isHeading, isRemark, type Records, type StationLayout } from "./station_records.ts";

/** Stands in the columns that a character takes after its first. */
const FILLER = "\uffff";
const WIDE = /[\u1100-\u115f\u2e80-\ud7a3\uf900-\ufaff\uff00-\uff60]/;

/** The ways in which a character beyond ASCII may have been counted when the file was laid out. */
const COLUMNS_TAKEN: Record<string, (character: string) => number> = {
  utf8: (character) => new TextEncoder().encode(character).length,
  gbk: () => 2,
  characters: () => 1,
  screen: (character) => WIDE.test(character) ? 2 : 1,
};

export function readFixed({ text, encoding }: DecodedText, format: Format, records: Records): void {
  checkFormat(format, records);
  const reader = new FixedReader(format, records, text);
  reader.read(reader.align(encoding));
}

function checkFormat(format: Format, { file, layout }: Records): void {
  const labels = layout.labelLength > 0 ? 1 : 0;
  const fields = stepsFor(format, labels + layout.count).filter(isField);
  const fault = fields.some((field, i) => field.kind === "A" && (i >= labels || field.repeat > 1))
    ? labels
      ? "an A field meets a number; only the label can have one"
      : "it has an A field for a label, but the label length is 0; give the length"
    : labels && fields[0].kind !== "A" && fields[0].kind !== "I"
    ? "it has no A field for the label; add one, or give a label length of 0"
    : fields.some((field) => field.kind !== "A" && field.width === 0)
    ? "a field for input needs a width"
    : undefined;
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

  constructor(readonly format: Format, readonly records: Records, readonly text: string) {
    this.#layout = records.layout;
    this.#labels = this.#layout.labelLength > 0 ? 1 : 0;
    const sample = text.slice(0, 50_000);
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
    const native = encoding === "utf-8" ? "utf8" : encoding === "gbk" ? "gbk" : "characters";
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
      if (
        last.line === lines.length - 1 && !this.text.endsWith("\n") && lastBefore &&
        last.text.length < lastBefore.text.trimEnd().length
      ) {
        records.warn("end", last.line, () => "The last record is short; the file may be cut off.");
      }
      previous = slots;
    }
    const slot = this.#implied.find((slot, i) => slot && this.#pointed[i]);
    if (!slot) return;
    records.warn(
      "implied",
      slot.line,
      () =>
        `${quote(slot.text.trim())} has no decimal point, unlike others in its column, so the ` +
        `format makes it ${
          readField(slot.text, slot.field)
        }. If that is wrong, use a field such as f${slot.field.width}.0.`,
    );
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
      } else if (
        (isRemark(line) || (!started && isHeading(line, this.#layout))) &&
        slots.slice(this.#labels, this.#labels + 2).some(({ text, field }) =>
          !Number.isFinite(readField(text, field))
        )
      ) {
        if (!quiet) this.records.skipHeading(first, line.replaceAll(FILLER, ""));
        first++;
      } else {
        yield { first, slots, next };
        started = true;
        first = next;
      }
    }
  }

  #misfits(lines: string[]): number {
    let count = 0;
    for (const { slots } of this.#walk(lines, true)) {
      slots.forEach((slot, i) => {
        if (i < this.#labels) return;
        const unread = readField(slot.text, slot.field) === undefined;
        if (unread || cutsNumber(lines[slot.line] ?? "", slot, slots[i + 1])) count += 10;
        else if (/\S $/.test(slot.text)) count++;
      });
    }
    return count;
  }

  #readRecord(lines: string[], first: number, slots: Slot[]): void {
    const { records } = this;
    const format = quote(this.format.text);
    if (slots.at(-1)!.line >= lines.length) {
      return records.fail(
        first,
        `Cannot read the last record: the file ends within it; the format ${format} needs ${
          slots.at(-1)!.line - first + 1
        } lines for each`,
      );
    }
    const values: number[] = [];
    let isCut = false;
    for (let i = this.#labels; i < slots.length; i++) {
      const slot = slots[i];
      const source = lines[slot.line];
      const index = values.length;
      const value = readField(slot.text, slot.field);
      const fault =
        slot.text.includes("\t") && source.trimEnd().length > slot.start + slot.text.indexOf("\t")
          ? "found a tab, which has no fixed width; leave the format blank to read separated values"
          : records.faultIn(value, index, slot.text.replaceAll(FILLER, ""));
      if (fault) {
        const advice = fault.includes(";")
          ? ""
          : /[,;].*[,;]/.test(source) && !this.#options.decimalComma
          ? "; leave the format blank to read values separated by commas or semicolons"
          : `; correct the line or the format ${format}`;
        return records.fail(
          slot.line,
          `Cannot read columns ${slot.start + 1} to ${
            Math.max(slot.end, slot.start + 1)
          }: ${fault}${advice}\n${showUnderRuler(source, slots, slot)}`,
        );
      }
      if (!isCut && cutsNumber(source, slot, slots[i + 1])) {
        isCut = true;
        records.warn(
          "cut",
          slot.line,
          () =>
            `The format ${format} cuts through a number: columns ${
              slot.start + 1
            } to ${slot.end} ` +
            `were read as ${value}. Check its widths.\n${showUnderRuler(source, slots, slot)}`,
        );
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
