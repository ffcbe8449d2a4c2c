/** Tells a table's rows of data from the units, remarks, summaries and footers among them. */
import { InputError } from "../../base/errors.ts";
import { type Notice, warning } from "../../base/notice.ts";
import { isMissing, parseNumber } from "../../base/numbers.ts";
import { printable, quote } from "../../base/text.ts";
import { mapTexts } from "../../data/coded.ts";
import { TableBuilder } from "../../data/table_builder.ts";
import { filledWidth, looksDated } from "./csv_header.ts";
import { type CsvRecord, looksNumeric, type RowScanner } from "./csv_rows.ts";

const SUMMARY = new RegExp(
  "^((grand |sub)?totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|count|" +
    "s(t(an)?d(ard)?)?\\.? ?dev(iation)?|std|summe|mittel(wert)?|moyenne|promedio|" +
    "合计|总计|平均值?|均值|最[大小高低]值?)\\.?[:：]?$",
  "i",
);
/** Words that are also the names of places. */
const DOUBTFUL = /^(min|max)$/i;
const FOOTER = /^[*©†]|^\p{L}[^:：\d]*[:：]|^(sources?|notes?|copyright|quelle)\b|^(数据来源|注)/iu;
const YEARS = /^(1[89]|2[01])\d\d([-–]\d+)?\.?$/;
/** Up to this many other rows may follow a summary. */
const AFTER_SUMMARY = 3;
/** A row of the wrong width is no footer if more rows than this come after it. */
const LONGEST_FOOT = 500;
const HASH = 0x23;

function isProse({ cells }: CsvRecord): boolean {
  return !cells.some((cell) => looksNumeric(cell) || looksDated(cell));
}

function isSummary({ cells }: CsvRecord): boolean {
  return SUMMARY.test(cells.find(Boolean)!);
}

/** Takes the rows below the column names. */
export class Body {
  readonly builder: TableBuilder;
  /** Rows of the wrong width, which only the foot of the table may have. */
  readonly #odd: CsvRecord[] = [];
  #firstSkipped: CsvRecord | undefined;
  #skipped = 0;

  constructor(readonly file: string, readonly header: string[], readonly delimiter: string) {
    this.builder = new TableBuilder(file, header);
  }

  /** The scanner's current row, which is not copied out if it is plainly data. */
  scan(scanner: RowScanner): void {
    const { builder, header } = this;
    const { text, bounds, width } = scanner;
    // Any cells beyond the names are empty if there is nothing there but their delimiters.
    const spare = width - header.length;
    const isWhole = spare === 0 ||
      (spare > 0 && bounds[2 * width - 1] - bounds[2 * header.length] < spare);
    const hasData = (width > 1 && bounds[3] > bounds[2]) || (width > 2 && bounds[5] > bounds[4]);
    const mayBeNames = bounds[1] - bounds[0] === header[0].length &&
      text.startsWith(header[0], bounds[0]);
    const isPlain = isWhole && hasData && !mayBeNames && text.charCodeAt(bounds[0]) !== HASH &&
      builder.length > 0 && this.#odd.length === 0;
    if (!isPlain) return this.add(scanner.row());
    const { columns } = builder;
    for (let j = 0; j < columns.length; j++) columns[j].add(text, bounds[2 * j], bounds[2 * j + 1]);
    builder.endRow(scanner.line);
  }

  add(row: CsvRecord): void {
    const { builder, header } = this;
    const { cells, line } = row;
    if (!cells.some(Boolean)) return;
    const isUnits = builder.length === 0 && isProse(row) &&
      (isMissing(cells[0]) || !cells.slice(1).every(isMissing));
    const isRemark = /^#(?!\d|N\/A)/.test(cells[0]) &&
      (isProse(row) || cells.length !== header.length);
    const isSubtotal = cells[1] === "" && cells[2] === "" && isSummary(row);
    if (isUnits || isRemark || isSubtotal || header.every((name, j) => name === cells[j])) {
      return this.#skip(row);
    }
    if (this.#odd.length > 0 && line > this.#odd[0].line + LONGEST_FOOT) this.#refuse(this.#odd[0]);
    if (this.#fits(row)) builder.add(cells.slice(0, header.length), line);
    else this.#odd.push(row);
  }

  /** Drops the foot of the table, and warns of all that was skipped. */
  finish(): Notice[] {
    const { builder } = this;
    const foot = [...this.#odd];
    for (let run = 0; builder.length > 0 && run <= AFTER_SUMMARY; run++) {
      const row = builder.pop();
      foot.push(row);
      if (isSummary(row) || this.#isFooter(row)) run = -1;
    }
    foot.sort((a, b) => a.line - b.line);
    const lastData = foot.findLastIndex((row) =>
      !isProse(row) && !this.#isFooter(row) && !isSummary(row)
    );
    const summaries = foot.filter(isSummary).length;
    foot.forEach((row, i) => {
      const isSummed = isSummary(row) && builder.length > 1 &&
        (summaries > 1 || !this.#isStation(row));
      if (isSummed || (i > lastData && this.#isFooter(row))) this.#skip(row);
      else if (this.#fits(row)) builder.add(row.cells.slice(0, this.header.length), row.line);
      else this.#refuse(row);
    });
    if (!this.#firstSkipped) return [];
    const { line, cells } = this.#firstSkipped;
    const more = this.#skipped > 1 ? ` and ${this.#skipped - 1} more` : "";
    const found = quote(cells.filter(Boolean).join(" "));
    const text = `${
      printable(this.file)
    }, line ${line}${more}: Skipped ${found} as a heading or note.`;
    return [warning("table", text)];
  }

  #fits({ cells }: CsvRecord): boolean {
    return cells.length >= this.header.length && filledWidth(cells) <= this.header.length;
  }

  /** Words, with no number but a year. A row that was cut short has others. */
  #isFooter(row: CsvRecord): boolean {
    const { cells } = row;
    const isShort = 2 * filledWidth(cells) <= this.header.length;
    if (isProse(row) && isShort) return true;
    const hasOnlyYears = cells.every((cell) => !looksNumeric(cell) || YEARS.test(cell));
    if (!hasOnlyYears) return false;
    return FOOTER.test(cells[0]) || (!this.#fits(row) && /^\p{L}+ .* /u.test(cells[0]));
  }

  /** Whether a row named Max or Min has a number that is not its column's extreme. */
  #isStation({ cells }: CsvRecord): boolean {
    const word = cells.find(Boolean)!;
    const sign = /x$/i.test(word) ? 1 : -1;
    const numberOf = (cell = ""): number => sign * (parseNumber(cell.replace(",", ".")) ?? NaN);
    return DOUBTFUL.test(word) &&
      this.builder.columns.some(({ texts }, j) =>
        mapTexts(texts, numberOf).some((value) => value > numberOf(cells[j]))
      );
  }

  #skip(row: CsvRecord): void {
    if (row.line < (this.#firstSkipped?.line ?? Infinity)) this.#firstSkipped = row;
    this.#skipped++;
  }

  /** A row with a cell too few or too many has slipped, and nothing says where. */
  #refuse({ cells, line }: CsvRecord): never {
    const { file, delimiter, header: { length: width } } = this;
    const gap = delimiter === " " ? "write NA" : "keep an empty cell";
    const holder = delimiter === ","
      ? "label or number that holds a comma"
      : `label that holds a ${delimiter === " " ? "blank" : "separator"}`;
    const advice = cells.length < width
      ? `check that the row is whole, and ${gap} for a missing value`
      : `name every column, and put quotes round any ${holder}`;
    throw new InputError(
      `Cannot read the row that starts ${
        quote(cells.slice(0, 3).join(delimiter), 40)
      }: found ${cells.length} cells under ${width} column names; ${advice}`,
      { file, line },
    );
  }
}
