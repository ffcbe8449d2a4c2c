/** Formatted output of whole records. */
import { InputError } from "../../base/errors.ts";
import { quote } from "../../base/text.ts";
import { quickRound } from "./digits.ts";
import { type EditDescriptor, type Format, isField, stepsFor } from "./format.ts";
import { formatNumber } from "./write_number.ts";

const encoder = new TextEncoder();
const [NEWLINE, BLANK, MINUS, POINT, ZERO] = encoder.encode("\n -.0");

/** How {@link formatRecord} departs from Fortran. */
export interface WriteOptions {
  /** Put a blank between numbers that would touch, as a grid's readers need. */
  separate?: boolean;
  /** Called for each item that is written wider than its field. */
  onWiden?: (item: string | number) => void;
}

/** Pads a label on the right to `width` bytes of UTF-8, which is how Fortran counts columns. */
export function padLabel(label: string, width: number): string {
  return label + " ".repeat(Math.max(0, width - byteLength(label)));
}

/** The warning to give once `count` values have been written wider than their fields. */
export function describeWidening(count: number, format: Format): string {
  const values = count === 1 ? "1 value was" : `${count} values were`;
  return `${values} too wide for the format ${quote(format.text)}, and written wider ` +
    "so that nothing is lost. Use wider fields to keep the columns in line.";
}

/** The lines of one Fortran WRITE, joined by "\n", with no final line end. */
export function formatRecord(
  format: Format,
  items: ArrayLike<string | number>,
  { separate, onWiden }: WriteOptions = {},
): string {
  const lines: string[] = [];
  let line = "";
  let at = 0;
  let shift = 0;
  let next = 0;
  const put = (text: string): void => {
    if (at >= line.length) line += " ".repeat(at - line.length) + text;
    else line = line.slice(0, at) + text + line.slice(at + text.length);
    at += text.length;
  };
  for (const step of stepsFor(format, items.length)) {
    if (step.kind === "move") at = Math.max(0, at + step.by);
    else if (step.kind === "tab") at = step.column + shift;
    else if (step.kind === "text") put(step.text);
    else if (step.kind === "line") {
      lines.push(line);
      line = "";
      at = 0;
      shift = 0;
    } else {
      for (let i = 0; i < step.repeat; i++) {
        const item = items[next];
        next++;
        let text = formatItem(item, step, format, next);
        if (separate && text[0] !== " " && /[^\s,;]/.test(line[at - 1] ?? "")) text = ` ${text}`;
        if (step.width > 0 && byteLength(text) > step.width) onWiden?.(item);
        if (step.width > 0) shift += text.length - step.width;
        put(text);
      }
    }
  }
  return [...lines, line].join("\n");
}

/** Whether an edit only ever adds numbers, blanks or line ends to the end of what is written. */
function isPlain(edit: Format["edits"][number]): boolean {
  if (isField(edit)) return edit.kind !== "A";
  if (edit.kind === "move") return edit.by > 0;
  return edit.kind !== "text" && edit.kind !== "tab";
}

/** Writes rows of numbers straight to bytes, never letting two touch. For grids. */
export class RowFormatter {
  /** How many values so far were written wider than their fields. */
  widened = 0;
  #bytes = new Uint8Array(1 << 12);
  #length = 0;
  #plain: boolean;

  constructor(readonly format: Format) {
    this.#plain = format.edits.every(isPlain);
  }

  /** One WRITE with its final line end. The bytes are only good until the next call. */
  row(values: ArrayLike<number>): Uint8Array {
    if (!this.#plain) {
      const options = { separate: true, onWiden: () => this.widened++ };
      return encoder.encode(`${formatRecord(this.format, values, options)}\n`);
    }
    this.#length = 0;
    let next = 0;
    let blanks = 0;
    for (const step of stepsFor(this.format, values.length)) {
      if (step.kind === "move") {
        blanks += step.by;
        continue;
      }
      if (isField(step)) {
        if (blanks > 0) this.#append(" ".repeat(blanks));
        this.#run(values, next, step);
        next += step.repeat;
      } else {
        this.#append("\n");
      }
      blanks = 0;
    }
    this.#append("\n");
    return this.#bytes.subarray(0, this.#length);
  }

  #run(values: ArrayLike<number>, first: number, field: EditDescriptor): void {
    const { width, decimals } = field;
    const quick = field.kind === "F" && !field.scale && !field.plus && decimals + 3 <= width;
    // The largest whole number whose digits leave room for the point and a blank.
    const limit = quick ? Math.min(10 ** (width - 2), 2 ** 31) : 0;
    const negativeLimit = decimals + 4 <= width ? Math.min(10 ** (width - 3), limit) : 0;
    for (let i = first; i < first + field.repeat; i++) {
      const value = values[i];
      const negative = value < 0 || Object.is(value, -0);
      const rounded = quickRound(Math.abs(value), decimals);
      if (rounded < 0 || rounded >= (negative ? negativeLimit : limit)) {
        this.#slowly(value, field);
        continue;
      }
      const start = this.#reserve(width);
      const bytes = this.#bytes;
      // From the right, in 32-bit integers, which `| 0` keeps them as.
      let at = start + width;
      let rest = rounded | 0;
      for (let place = 0; place <= decimals || rest > 0; place++) {
        if (place === decimals) bytes[--at] = POINT;
        const tens = rest / 10 | 0;
        bytes[--at] = ZERO + rest - 10 * tens;
        rest = tens;
      }
      if (negative) bytes[--at] = MINUS;
      while (at > start) bytes[--at] = BLANK;
    }
  }

  #slowly(value: number, field: EditDescriptor): void {
    let text = formatNumber(value, field);
    const before = this.#length > 0 ? this.#bytes[this.#length - 1] : NEWLINE;
    if (text[0] !== " " && before !== BLANK && before !== NEWLINE) text = ` ${text}`;
    if (field.width > 0 && text.length > field.width) this.widened++;
    this.#append(text);
  }

  #append(ascii: string): void {
    const start = this.#reserve(ascii.length);
    for (let i = 0; i < ascii.length; i++) this.#bytes[start + i] = ascii.charCodeAt(i);
  }

  #reserve(count: number): number {
    const start = this.#length;
    this.#length += count;
    if (this.#length > this.#bytes.length) {
      const larger = new Uint8Array(2 * this.#length);
      larger.set(this.#bytes);
      this.#bytes = larger;
    }
    return start;
  }
}

function formatItem(
  item: string | number,
  field: EditDescriptor,
  format: Format,
  position: number,
): string {
  if (typeof item === "number" && field.kind !== "A") return formatNumber(item, field);
  if (typeof item === "string" && (field.kind === "A" || field.kind === "G")) {
    if (field.width === 0) return item;
    const spare = field.width - byteLength(item);
    return spare >= 0 ? " ".repeat(spare) + item : padLabel(item.trimEnd(), field.width);
  }
  const need = typeof item === "string"
    ? "a label, which needs an A field"
    : "a number, but meets an A field";
  throw new InputError(
    `Cannot write with the format ${quote(format.text)}: item ${position} is ${need}`,
  );
}

function byteLength(text: string): number {
  return /[^ -~]/.test(text) ? encoder.encode(text).length : text.length;
}
