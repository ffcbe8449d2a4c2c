/** Tables as spreadsheets and scripts save them. */
import { InputError } from "../../base/errors.ts";
import { quote } from "../../base/text.ts";
import { Table } from "../../data/table.ts";
import { type DecodeOptions, decodeText, readBytes } from "../../io/decode.ts";
import { resolveInput } from "../../io/paths.ts";
import { separateHeader } from "./csv_header.ts";
import { splitRows } from "./csv_rows.ts";

/** How a table is read, where the file does not say. */
export interface TableOptions extends DecodeOptions {
  /** One character, "tab" or "space". Default: worked out from the file. */
  delimiter?: string;
  /** The decimal mark; the other mark then separates thousands. Default: worked out. */
  decimal?: "point" | "comma";
  /** Names or expressions that will be asked for, to tell the header from titles and units. */
  expected?: string[];
}

/** Reads a CSV or similar file. "-" is standard input. */
export function readTable(path: string, options?: TableOptions): Table {
  const file = path === "-" ? "/dev/stdin" : resolveInput(path);
  return parseTable(decodeText(readBytes(file), file, options), file, options);
}

function delimiterNamed(name: string | undefined): string | undefined {
  if (name === "tab" || name === "\\t") return "\t";
  if (name === "space") return " ";
  if (name === undefined || /^[^"\n\r\w]$/.test(name)) return name;
  throw new InputError(`Cannot use the delimiter ${quote(name)}; give one mark, or tab, or space`);
}

/** As {@link readTable}, on text with "\n" line ends that `file` names in messages. */
export function parseTable(text: string, file: string, options: TableOptions = {}): Table {
  const { rows: all, delimiter } = splitRows(text, file, delimiterNamed(options.delimiter));
  const { header, rows, warnings } = separateHeader(
    all,
    file,
    delimiter,
    options.expected?.join(" "),
  );
  return new Table({
    file,
    header,
    rows: rows.map(({ cells }) => cells),
    lines: rows.map(({ line }) => line),
    warnings,
    delimiter,
    decimal: options.decimal,
  });
}
