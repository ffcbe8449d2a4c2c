/** Splits delimited text into rows of cells, working out the delimiter. */
import { parse } from "npm:csv-parse@7.0.3/sync";
import { InputError } from "../../base/errors.ts";
import { parseNumber } from "../../base/numbers.ts";
import { splitLines } from "../../base/text.ts";

export interface Row {
  /** Where it starts, from 1. */
  line: number;
  /** Trimmed. */
  cells: string[];
}

/** A blank stands for any run of blanks and tabs. */
const DELIMITERS = [",", ";", "\t", "|"];
const SAMPLE_LINES = 300;

/** The rows that are not empty. Without a `delimiter`, the one that frees most numbers is taken. */
export function splitRows(
  text: string,
  file: string,
  delimiter?: string,
): { rows: Row[]; delimiter: string } {
  const declared = /^"?sep=(.)"?[,;\t]*(?=\n)/i.exec(text);
  if (declared) text = text.slice(declared[0].length);
  delimiter ??= declared?.[1] ?? chooseDelimiter(text);
  const rows = delimiter === " " || !text.includes('"')
    ? splitLines(text).map((line, i) => ({ line: i + 1, cells: splitLine(line, delimiter) }))
    : splitQuoted(text, file, delimiter);
  return { rows: rows.filter(({ cells }) => cells.some(Boolean)), delimiter };
}

/** Whether a cell is a number, with either decimal mark. */
export function looksNumeric(cell: string): boolean {
  return parseNumber(cell.replace(",", ".")) !== undefined;
}

function chooseDelimiter(text: string): string {
  const lines = text.split("\n", SAMPLE_LINES).map((line) =>
    line.slice(0, 2000).replace(/"([^"]*)"/g, (_, inside) => looksNumeric(inside) ? "0" : "x")
  );
  const score = (delimiter: string): number =>
    lines.flatMap((line) => splitLine(line, delimiter)).filter(looksNumeric).length;
  const scores = DELIMITERS.map(score);
  const best = Math.max(...scores);
  // Blanks also split labels such as "Akron 4 E", so they must win clearly.
  return score(" ") > 2 * best ? " " : DELIMITERS[scores.indexOf(best)];
}

function splitLine(line: string, delimiter: string): string[] {
  if (delimiter !== " ") return line.split(delimiter).map((cell) => cell.trim());
  return [...line.matchAll(/"((?:[^"]|"")*)"(?!\S)|\S+/g)]
    .map(([bare, quoted]) => quoted?.replaceAll('""', '"').trim() ?? bare);
}

function splitQuoted(text: string, file: string, delimiter: string): Row[] {
  const rows: Row[] = [];
  let line = 1;
  try {
    parse(text, {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      // Trimming would swallow a tab that marks an empty cell.
      ltrim: delimiter !== "\t",
      on_record: (cells: string[], { lines }) => {
        if (lines > line && cells.some((cell) => holdsRows(cell, delimiter))) throw new Error();
        rows.push({ line, cells: cells.map((cell) => unwrap(cell.trim())) });
        line = lines + 1;
        return null;
      },
    });
  } catch {
    throw new InputError(
      'Cannot read the row: a quotation mark (") is not closed; close or remove it',
      { file, line },
    );
  }
  return rows;
}

/** A stray quote that a later one happens to close would swallow the rows between them. */
function holdsRows(cell: string, delimiter: string): boolean {
  return cell.includes("\n") && cell.split(delimiter).filter(looksNumeric).length >= 2;
}

/** Undoes ="007", by which people keep leading zeros, and quotes with blanks after them. */
function unwrap(cell: string): string {
  return cell.endsWith('"') ? cell.replace(/^=?"([^"]*)"\s*$/, "$1").trim() : cell;
}
