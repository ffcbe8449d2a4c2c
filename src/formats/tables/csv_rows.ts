/** Splits delimited text into rows of cells, working out the delimiter. */
import { parse } from "npm:csv-parse@7.0.3/sync";
import { InputError } from "../../base/errors.ts";
import { parseNumber } from "../../base/numbers.ts";
import { parseAngle } from "../../data/angles.ts";

/** One record of a delimited file. */
export interface CsvRecord {
  /** Where it starts, from 1. */
  line: number;
  /** Trimmed. */
  cells: string[];
}

/** Beside these, a blank stands for any run of blanks and tabs. */
export const DELIMITERS = [",", ";", "\t", "|"];
const SAMPLE_LINES = 300;
/** A quoted cell may run over this many lines. */
const MOST_LINES = 200;
const QUOTE = 0x22;
const BLANK = 0x20;
const LAST_ASCII = 0x7e;

/** Whether a cell is a number, with either decimal mark, or an angle. */
export function looksNumeric(cell: string): boolean {
  return parseNumber(cell.replace(",", ".")) !== undefined ||
    (/[°º]|^[-+]\d+:|\.\d+ ?[NSEW]$/.test(cell) && parseAngle(cell) !== undefined);
}

/** The delimiter that frees most numbers. */
export function chooseDelimiter(text: string): string {
  const lines = text.split("\n", SAMPLE_LINES).map((line) =>
    line.slice(0, 2000).replace(
      /(?<![\d′'])"([^"]*)"/g,
      (_, inside) => looksNumeric(inside) ? "0" : "x",
    )
  );
  const score = (delimiter: string): number =>
    lines.flatMap((line) => splitLine(line, delimiter)).filter(looksNumeric).length;
  const present = [...DELIMITERS, " "].filter((mark) => lines.some((line) => line.includes(mark)));
  if (present.length === 1 && present[0] === ",") return ",";
  const scores = DELIMITERS.map(score);
  const best = Math.max(...scores);
  // In "2020-01-30;2,5" either mark frees one number, but only one is in the row of names too.
  const spread = (mark: string): number => lines.filter((line) => line.includes(mark)).length;
  const tied = DELIMITERS.filter((_, i) => scores[i] === best);
  if (best > 0) tied.sort((a, b) => spread(b) - spread(a));
  // Blanks also split labels such as "Akron 4 E", so they must win clearly.
  return score(" ") > 2 * best ? " " : tied[0];
}

function splitLine(line: string, delimiter: string): string[] {
  if (delimiter !== " ") return line.split(delimiter).map((cell) => cell.trim());
  if (!line.includes('"')) return line.match(/\S+/g) ?? [];
  return [...line.matchAll(/"((?:[^"]|"")*)"(?!\S)|\S+/g)]
    .map(([bare, quoted]) => quoted?.replaceAll('""', '"').trim() ?? bare);
}

/** Undefined while a quotation mark is open. */
function splitQuoted(record: string, delimiter: string): string[] | undefined {
  try {
    const [cells] = parse(record, {
      delimiter,
      record_delimiter: "\n",
      relax_quotes: true,
      // Trimming would swallow a tab that marks an empty cell.
      ltrim: delimiter !== "\t",
    });
    return cells.map((cell) => unwrap(cell.trim()));
  } catch {
    return undefined;
  }
}

/** A stray quote that a later one happens to close would swallow the rows between them. */
function holdsRows(cell: string, delimiter: string): boolean {
  return cell.includes("\n") && cell.split(delimiter).filter(looksNumeric).length >= 2;
}

/** Undoes ="007", by which people keep leading zeros, and quotes with blanks after them. */
function unwrap(cell: string): string {
  return cell.endsWith('"') ? cell.replace(/^=?"([^"]*)"\s*$/, "$1").trim() : cell;
}

function isSpace(text: string, at: number): boolean {
  const unit = text.charCodeAt(at);
  return unit === BLANK || ((unit < BLANK || unit > LAST_ASCII) && /\s/.test(text[at]));
}

/** Steps through text that comes a block at a time. A plain line's cells are found, but not copied. */
export class RowScanner {
  text = "";
  /** The line on which the current row starts. */
  line = 0;
  /** Where each cell of a plain line starts and ends in `text`. */
  readonly bounds: number[] = [];
  /** How many cells a plain line has; 0 for any other row. */
  width = 0;
  #cells: string[] = [];
  #at = 0;
  #nextLine = 1;

  constructor(readonly file: string, readonly delimiter: string) {}

  /** Whole lines, each with its end. */
  feed(text: string): void {
    this.text = this.text.slice(this.#at) + text;
    this.#at = 0;
  }

  /** Moves to the next row, if the text so far has all of it. */
  next(isLast: boolean): boolean {
    const end = this.text.indexOf("\n", this.#at);
    if (end < 0) return false;
    this.line = this.#nextLine;
    this.width = this.delimiter === " " ? 0 : this.#findCells(end);
    if (this.width === 0) return this.#splitRecord(end, isLast);
    this.#at = end + 1;
    this.#nextLine++;
    return true;
  }

  /** The current row, copied out. */
  row(): CsvRecord {
    const { text, bounds, width, line } = this;
    if (width === 0) return { line, cells: this.#cells };
    const cells = [];
    for (let j = 0; j < width; j++) cells.push(text.slice(bounds[2 * j], bounds[2 * j + 1]));
    return { line, cells };
  }

  /** Gives 0 for a line in which a quotation mark does more than wrap a cell. */
  #findCells(end: number): number {
    const { text, bounds } = this;
    const delimiter = this.delimiter.charCodeAt(0);
    let count = 0;
    for (let at = this.#at; at <= end; at++) {
      let first = at;
      let last: number;
      if (text.charCodeAt(at) === QUOTE) {
        last = text.indexOf('"', ++first);
        at = last + 1;
        if (last < 0 || at > end || (at < end && text.charCodeAt(at) !== delimiter)) return 0;
      } else {
        for (; at < end; at++) {
          const unit = text.charCodeAt(at);
          if (unit === delimiter) break;
          if (unit === QUOTE) return 0;
        }
        last = at;
      }
      while (first < last && isSpace(text, first)) first++;
      while (last > first && isSpace(text, last - 1)) last--;
      bounds[count++] = first;
      bounds[count++] = last;
    }
    return count / 2;
  }

  #splitRecord(end: number, isLast: boolean): boolean {
    const { text, delimiter, file, line } = this;
    const split = delimiter === " " ? splitLine : splitQuoted;
    for (let lines = 1; lines <= MOST_LINES; lines++) {
      const cells = split(text.slice(this.#at, end), delimiter);
      if (cells?.some((cell) => holdsRows(cell, delimiter))) break;
      if (cells) {
        this.#cells = cells;
        this.#at = end + 1;
        this.#nextLine += lines;
        return true;
      }
      end = text.indexOf("\n", end + 1);
      if (end < 0 && !isLast) return false;
      if (end < 0) break;
    }
    throw new InputError(
      'Cannot read the row: a quotation mark (") is not closed; close or remove it',
      { file, line },
    );
  }
}
