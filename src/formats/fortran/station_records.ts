/** What the formatted and the free reader of station files share. */
import { InputError } from "../../base/errors.ts";
import { isMissing, parseNumber } from "../../base/numbers.ts";
import { printable, quote } from "../../base/text.ts";
import type { DecodeOptions } from "../../io/decode.ts";
import type { Format } from "./format.ts";

/** What each record of a data file holds. */
export interface StationLayout extends DecodeOptions {
  /** 0 if the records have no label. A longer label is kept whole. */
  labelLength: number;
  /** How many numbers follow the label. */
  count: number;
  /** How many of those, from the first, are coordinates and so cannot be blank. Default: all. */
  required?: number;
  /** Omitted or blank, the records are in free format. */
  format?: Format | string;
  /** Gather faulty records in `problems` and carry on, instead of throwing the first. */
  collect?: boolean;
}

/** What was read from a data file. */
export interface StationRecords {
  /** Without labels in the file, each record's number. */
  labels: string[];
  /** One for each number of a record. NaN is blank or NA. */
  columns: Float64Array[];
  /** The line on which each record starts. */
  lines: number[];
  /** How many values were blank or NA. */
  blanks: number;
  /** Printable sentences that name the file; some run over several lines. */
  warnings: string[];
  problems: InputError[];
}

const MAX_PROBLEMS = 200;
const MAX_VALUES = 2e8;

/** Gathers records, faults and warnings. Its line numbers count from 0. */
export class RecordCollector {
  #labels: string[] = [];
  #lines: number[] = [];
  #values = new Float64Array(1024);
  #problems: InputError[] = [];
  #warnings = new Map<string, { line: number; text: string; count: number }>();

  constructor(readonly file: string, readonly layout: StationLayout) {}

  get size(): number {
    return this.#labels.length + this.#problems.length;
  }

  get isFull(): boolean {
    return this.#problems.length >= MAX_PROBLEMS;
  }

  /** Why number `index` of a record cannot be taken, if it cannot. */
  faultIn(value: number | undefined, index: number, text: string): string | undefined {
    if (value === undefined) return `found ${quote(text.trim())}, which is not a number`;
    if (!Number.isNaN(value) || index >= (this.layout.required ?? Infinity)) return undefined;
    const found = text.trim() ? quote(text.trim()) : "a blank";
    return `found ${found}, but a coordinate cannot be missing`;
  }

  add(line: number, label: string | undefined, values: number[]): void {
    const at = this.#labels.length * values.length;
    if (at + values.length > this.#values.length) {
      if (at > MAX_VALUES) throw new InputError("Cannot hold so many values; split the file", this);
      const larger = new Float64Array(2 * (at + values.length));
      larger.set(this.#values);
      this.#values = larger;
    }
    this.#values.set(values, at);
    this.#labels.push(label ?? String(this.size + 1));
    this.#lines.push(line + 1);
  }

  fail(line: number | undefined, reason: string): void {
    const problem = new InputError(reason, {
      file: this.file,
      line: line === undefined ? line : line + 1,
    });
    if (!this.layout.collect) throw problem;
    this.#problems.push(problem);
  }

  /** Only the first warning of a kind is spelled out. */
  warn(kind: string, line: number, describe: () => string): void {
    const earlier = this.#warnings.get(kind);
    if (earlier) earlier.count++;
    else this.#warnings.set(kind, { line, text: describe(), count: 1 });
  }

  skipHeading(line: number, text: string): void {
    this.warn("heading", line, () => `Skipped ${quote(text.trim())} as a heading or remark.`);
  }

  finish(): StationRecords {
    if (this.size === 0) {
      this.fail(undefined, "Cannot find any records; check the file and its format");
    }
    const { count } = this.layout;
    const rows = this.#labels.length;
    let blanks = 0;
    const columns = Array.from({ length: count }, (_, j) => {
      const column = new Float64Array(rows);
      for (let i = 0; i < rows; i++) {
        if (Number.isNaN(column[i] = this.#values[i * count + j])) blanks++;
      }
      return column;
    });
    const warnings = [...this.#warnings.values()].map(({ line, text, count }) =>
      `${printable(this.file)}, line ${line + 1}${
        count > 1 ? ` and ${count - 1} more` : ""
      }: ${text}`
    );
    return {
      labels: this.#labels,
      columns,
      lines: this.#lines,
      blanks,
      warnings,
      problems: this.#problems,
    };
  }
}

/** Whether a line is a comment, and not a label or a spreadsheet's error that starts like one. */
export function isRemark(line: string): boolean {
  return /^\s*(#|!|\/\/)(?!\d|N\/A)/.test(line);
}

/** Whether a line above the data is a title or column names, and not a record with a slip in it. */
export function isHeading(line: string, { labelLength, count }: StationLayout): boolean {
  const items = line.split(/[\s,;"]+/).filter(Boolean);
  const numeric = items.map((item) => parseNumber(item) !== undefined);
  const words = items.filter((item, i) =>
    !numeric[i] && !/^[-+.]?\d/.test(item) && !isMissing(item)
  );
  if (/^[-=_*+|\s]+$/.test(line)) return true;
  if (words.length === 0) return false;
  if (items.length >= count && numeric.slice(-count).every(Boolean)) return false;
  if (2 * words.length > items.length && items.length > 1) return true;
  if (items.some((item, i) => numeric[i] && item.includes("."))) return false;
  return items.length < count || !numeric[labelLength > 0 ? 1 : 0];
}
