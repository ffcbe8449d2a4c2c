/** Formatted input: finding a record's fields, and the number in each. */
import { isMissing, parseNumber } from "../../base/numbers.ts";
import { printable } from "../../base/text.ts";
import { type EditDescriptor, type Format, stepsFor } from "./format.ts";

/** The columns that a ruler shows before the faulty field, and in all. */
const SHOWN_BEFORE = 50;
const MOST_SHOWN = 90;

/** Where one item lies in its record. */
export interface Slot {
  field: EditDescriptor;
  /** An index into the lines that were given. */
  line: number;
  /** Columns from 0, the end excluded. They may lie beyond the end of the line. */
  start: number;
  end: number;
  text: string;
}

/** What a format alone does not settle about where its fields end. */
export interface SlotOptions {
  /** The width of an A field that gives none. */
  labelLength?: number;
  /** Commas are decimal marks. Otherwise, as in Fortran, a comma ends a number's field early. */
  decimalComma?: boolean;
}

/** The fields that one Fortran READ of `count` items meets, and the line after its last. */
export function locateFields(
  format: Format,
  lines: readonly string[],
  first: number,
  count: number,
  { labelLength = 20, decimalComma = false }: SlotOptions = {},
): { slots: Slot[]; next: number } {
  const slots: Slot[] = [];
  let line = first;
  let at = 0;
  for (const step of stepsFor(format, count)) {
    if (step.kind === "move") at = Math.max(0, at + step.by);
    else if (step.kind === "tab") at = step.column;
    else if (step.kind === "text") at += step.text.length;
    else if (step.kind === "line") {
      line++;
      at = 0;
    } else {
      const source = lines[line] ?? "";
      const width = step.width || labelLength;
      for (let i = 0; i < step.repeat; i++) {
        let text = source.slice(at, at + width);
        const comma = step.kind === "A" || decimalComma ? -1 : text.indexOf(",");
        if (comma >= 0) text = text.slice(0, comma);
        slots.push({ field: step, line, start: at, end: at + (comma < 0 ? width : comma), text });
        at += comma < 0 ? width : comma + 1;
      }
    }
  }
  return { slots, next: line + 1 };
}

/** The number in a field: NaN if it is blank or NA, and undefined if it holds anything else. */
export function readField(text: string, field: EditDescriptor): number | undefined {
  const packed = field.blankIsZero ? text.trimStart().replaceAll(" ", "0") : text.trim();
  if (!field.scale && packed.includes(".")) {
    const value = parseNumber(packed);
    if (value !== undefined) return value;
  }
  if (isMissing(text.trim())) return NaN;
  const found = /^([-+]?)(\d*)(\.\d*)?(?:[edq]([-+]?\d+)|([-+]\d+))?$/i.exec(
    packed.replaceAll(" ", "").replace(/[−–]/, "-").replace(",", "."),
  );
  if (!found) return undefined;
  const [, sign, whole, fraction, marked, bare] = found;
  // Fortran reads "80 -109" as 80E-109; it is always two numbers in one field.
  if (bare && (!fraction || /\s/.test(packed))) return undefined;
  const isInteger = field.kind === "I";
  const implied = fraction || isInteger ? 0 : field.decimals;
  // A scale factor counts only for a real number with no exponent of its own.
  const unstated = isInteger ? 0 : -(field.scale ?? 0);
  const power = Number(marked ?? bare ?? unstated) - implied;
  return parseNumber(`${sign}${whole}${fraction ?? ""}e${power}`);
}

/** Whether a field plainly holds part of a number, or parts of two. */
export function cutsNumber(source: string, slot: Slot, after: Slot | undefined): boolean {
  const { text, start, end, field } = slot;
  if (field.kind === "A") return false;
  if (/\S +\S/.test(text) && !field.blankIsZero) return true;
  const touches = (at: number): boolean => /^[-+\d.][\d.]$/.test(source.slice(at - 1, at + 1));
  // Packed records skip a column between full fields, but never a sign.
  if (start > 0 && source[start - 1] === "-" && touches(start)) return true;
  if (!touches(end)) return false;

  // Neighbours that fill their fields touch too.
  const tail = /^[\d.]+/.exec(source.slice(end, end + 40))![0];
  if (text.includes(".") && tail.includes(".")) return false;
  const adjacent = after?.line === slot.line && after.start === end;
  if (adjacent) return after.field.kind !== "A" && tail.length < after.end - after.start;
  return tail.length < end - start && (text.includes(".") || tail.includes("."));
}

function extentMark({ start, end }: Slot, at: number): string {
  if (at === start) return "[";
  return at === end - 1 ? "]" : "-";
}

/** A line under a column ruler, with the extent of each field marked beneath it. */
export function showUnderRuler(source: string, slots: Slot[], focus: Slot): string {
  const from = Math.max(0, Math.floor((focus.start - SHOWN_BEFORE) / 10) * 10);
  const to = Math.min(from + MOST_SHOWN, Math.max(source.length, focus.end));
  let ruler = "";
  for (let column = from + 10; ruler.length < to - from; column += 10) {
    ruler += `....+${String(column).padStart(5, ".")}`;
  }
  const marks = Array<string>(to - from).fill(" ");
  for (const slot of slots.filter(({ line }) => line === focus.line)) {
    for (let at = Math.max(slot.start, from); at < Math.min(slot.end, to); at++) {
      marks[at - from] = slot === focus ? "^" : extentMark(slot, at);
    }
  }
  const shown = source.slice(from, to).replace(/[^ -~]/g, (other) => other === "\t" ? " " : "?");
  return [ruler, shown, marks.join("").trimEnd()].map((row) => `    ${printable(row)}`).join("\n");
}
