/** Delimited text with no row of names, whose columns `--columns` names. */
import { InputError } from "../../base/errors.ts";
import { type List, refuse, splitItems } from "../../base/lists.ts";
import { foldName, sameName } from "../../base/names.ts";
import { warning } from "../../base/notice.ts";
import { isMissing } from "../../base/numbers.ts";
import { counted, printable, quote } from "../../base/text.ts";
import { filledWidth, looksDated } from "../tables/csv_header.ts";
import { CsvReader, type TableOptions, type TextReader } from "../tables/csv_reader.ts";
import { chooseDelimiter, type CsvRecord, looksNumeric, RowScanner } from "../tables/csv_rows.ts";

const ROWS_CHECKED = 40;
const DELIMITER_NAMES = new Map([["tab", "\t"], ["\\t", "\t"], ["space", " "]]);
/** Letters that stand in a column of numbers for a trace, or for no value. */
const CODE = /^(t|tr|trace|m)$/i;
const YEARS = /^(1[89]|2[01])\d\d$/;

function isData(cell = ""): boolean {
  return looksNumeric(cell) || looksDated(cell);
}

function firstRows(head: string, file: string, { delimiter }: TableOptions): CsvRecord[] {
  const declared = /^"?sep=(.)"?[,;\t]*(?=\n)/i.exec(head);
  const text = head.slice(declared?.[0].length);
  const given = DELIMITER_NAMES.get(delimiter ?? "") ?? delimiter ?? declared?.[1];
  const scanner = new RowScanner(file, given ?? chooseDelimiter(text));
  scanner.feed(text);
  const rows: CsvRecord[] = [];
  while (rows.length < ROWS_CHECKED && scanner.next(false)) {
    const row = scanner.row();
    if (row.cells.some(Boolean) && !/^#(?!\d|N\/A)/.test(row.cells[0])) rows.push(row);
  }
  return rows;
}

/** Whether a row has words where those below have numbers. Years may be names too. */
function hasNames({ cells }: CsvRecord, below: CsvRecord[], names: string[]): boolean {
  const isWord = (cell: string): boolean =>
    /^\p{L}/u.test(cell) && !isData(cell) && !isMissing(cell) && !CODE.test(cell);
  const words = cells.filter((cell, j) =>
    isWord(cell) && 2 * below.filter((row) => isData(row.cells[j])).length > below.length
  );
  const isRepeat = cells.some((cell, j) => isWord(cell) && sameName(cell, names[j] ?? ""));
  return !cells.some(isData) || isRepeat || words.length > 1;
}

/** Words, with no number but a year. */
function isTitle({ cells }: CsvRecord): boolean {
  return cells.every((cell) => !isData(cell) || YEARS.test(cell)) && !cells.every(isData);
}

/** The same reader, but that some rows at the head of the file are taken for empty. */
function skipping(titles: CsvRecord[], reader: CsvReader): TextReader {
  if (titles.length === 0) return reader;
  let waiting = titles;
  const found = quote(titles[0].cells.filter(Boolean).join(" "));
  const said = `${printable(reader.file)}, line ${titles[0].line}: Skipped ${found} as a title.`;
  return {
    push(text: string): void {
      const lines = waiting.length > 0 ? text.split("\n") : [text];
      for (const { line } of waiting) lines[line - 1] = "";
      waiting = [];
      reader.push(lines.join("\n"));
    },
    finish: () => reader.finish().with({ notices: [warning("table", said)] }),
  };
}

/** A reader that gives these names to the file that starts with `head`, if they suit it. */
export function readerWithColumns(
  columns: List,
  head: string,
  file: string,
  options: TableOptions,
): TextReader {
  const names = splitItems(columns);
  const typed = names.join();
  if (names.length === 0) refuse("columns", typed, "give a name for each column, in order");
  const twice = names.find((name, j) => names.map(foldName).indexOf(foldName(name)) < j);
  if (twice) refuse("columns", typed, `it has ${quote(twice)} twice; give each its own name`);

  const rows = firstRows(head, file, options);
  const fits = ({ cells }: CsvRecord): boolean =>
    cells.length >= names.length && filledWidth(cells) <= names.length;
  const data = rows.filter(({ cells }) => cells.some(isData));
  const misfits = data.filter((row) => !fits(row));
  if (2 * misfits.length > data.length) {
    const { cells, line } = misfits[misfits.length >> 1];
    throw new InputError(
      `Cannot use --columns: it gives ${counted(names.length, "name")}, and the row ` +
        `${quote(cells.join(" "))} has ${counted(cells.length, "cell")}; name every column, ` +
        "or give --delimiter if the cells were parted wrongly",
      { file, line },
    );
  }
  // A title is narrower than the table.
  const first = rows.find((row) => fits(row) && 2 * filledWidth(row.cells) > names.length);
  if (first && hasNames(first, rows.slice(rows.indexOf(first) + 1), names)) {
    throw new InputError(
      `Cannot use --columns: the row ${quote(first.cells.join(" "))} looks like the columns' ` +
        "own names; drop --columns, or remove that row",
      { file, line: first.line },
    );
  }
  const titles = rows.filter((row) => row.line < (first?.line ?? 0) && isTitle(row));
  return skipping(titles, new CsvReader(file, options, names));
}
