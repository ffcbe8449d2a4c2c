/** Reads delimited text into a table, a block at a time. */
import { InputError } from "../../base/errors.ts";
import { quote } from "../../base/text.ts";
import type { Table } from "../../data/table.ts";
import type { DecodeOptions } from "../../io/decode.ts";
import { type Above, checkOneStation, splitAbove, withAbove } from "./csv_above.ts";
import { Body } from "./csv_body.ts";
import { findHeader, hasNames, HEAD_ROWS, type HeaderHints, namesIn } from "./csv_header.ts";
import { chooseDelimiter, type CsvRecord, DELIMITERS, RowScanner } from "./csv_rows.ts";

/** How a table is read, where the file does not say. */
export interface TableOptions extends DecodeOptions, HeaderHints {
  /** One character, "tab" or "space". Default: worked out from the file. */
  delimiter?: string;
  /** The decimal mark; the other mark then separates thousands. Default: worked out. */
  decimal?: "point" | "comma";
}

/** Takes a file's text as blocks of whole lines, each line with its "\n". */
export interface TextReader {
  push(text: string): void;
  finish(): Table;
}

/** The mark that `--delimiter` names. */
export function delimiterNamed(name: string | undefined): string | undefined {
  if (name === "tab" || name === "\\t") return "\t";
  if (name === "space") return " ";
  if (name === undefined || /^[^"\n\r\w]$/.test(name)) return name;
  throw new InputError(`Cannot use the delimiter ${quote(name)}; give one mark, or tab, or space`);
}

/** A CSV or similar file. `header` is for a format that has no row of names. */
export class CsvReader implements TextReader {
  #scanner: RowScanner | undefined;
  /** The first rows, until there are enough to tell which has the names. */
  #head: CsvRecord[] = [];
  #headerLine = 1;
  #body: Body | undefined;
  #above: Above | undefined;

  constructor(readonly file: string, readonly options: TableOptions, readonly header?: string[]) {}

  push(text: string): void {
    if (!this.#scanner) {
      const declared = /^"?sep=(.)"?[,;\t]*(?=\n)/i.exec(text);
      if (declared) text = text.slice(declared[0].length);
      this.#above = this.header ? undefined : splitAbove(text);
      text = this.#above?.rest ?? text;
      const given = delimiterNamed(this.options.delimiter) ?? declared?.[1];
      this.#scanner = new RowScanner(this.file, given ?? this.#delimiterOf(text));
    }
    this.#scanner.feed(text);
    this.#scan(false);
  }

  finish(): Table {
    if (!this.#scanner) this.push("");
    this.#scan(true);
    const body = this.#body ?? this.#startBody();
    const notices = body.finish();
    if (body.builder.length === 0) {
      throw new InputError("Cannot read a table: found no rows of numbers below the column names", {
        file: this.file,
        line: this.#headerLine,
      });
    }
    const table = body.builder.finish(body.delimiter, this.options.decimal).with({ notices });
    return this.#above ? withAbove(table, this.#above, this.options) : table;
  }

  /** A long preamble could outvote a few rows, so names that are known have the first say. */
  #delimiterOf(text: string): string {
    const { required } = this.options;
    const lines = required ? text.split("\n", HEAD_ROWS) : [];
    return DELIMITERS.find((mark) => lines.some((line) => hasNames(line.split(mark), required!))) ??
      chooseDelimiter(text);
  }

  #scan(isLast: boolean): void {
    const scanner = this.#scanner!;
    while (!this.#body && scanner.next(isLast)) {
      const row = scanner.row();
      if (row.cells.some(Boolean) && this.#head.push(row) === HEAD_ROWS) this.#startBody();
    }
    const body = this.#body;
    while (body && scanner.next(isLast)) body.scan(scanner);
  }

  #startBody(): Body {
    const { file, header } = this;
    const head = this.#head;
    const { delimiter } = this.#scanner!;
    if (head.length === 0) throw new InputError("Cannot read a table: the file is empty", { file });
    const at = header ? -1 : findHeader(head, file, this.options);
    this.#body = new Body(file, header ?? namesIn(head[at], delimiter), delimiter);
    if (this.#above) checkOneStation(this.#above, this.#body.header, file);
    this.#headerLine = head[Math.max(at, 0)].line;
    for (const row of head.slice(at + 1)) this.#body.add(row);
    this.#head = [];
    return this.#body;
  }
}
