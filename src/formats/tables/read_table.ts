/** Tables as spreadsheets and scripts save them. */
import type { List } from "../../base/lists.ts";
import type { Table } from "../../data/table.ts";
import { readChunks } from "../../io/chunks.ts";
import { BlockDecoder } from "../../io/decode_blocks.ts";
import { resolveInput } from "../../io/paths.ts";
import { readerWithColumns } from "../points/named_columns.ts";
import { CsvReader, type TableOptions, type TextReader } from "./csv_reader.ts";

export type { TableOptions };

/** The path of a table's file. "-" is standard input. */
export function tablePath(name: string): string {
  return name === "-" ? "/dev/stdin" : resolveInput(name);
}

/** Reads one CSV or similar file as it stands. For every other kind, see `readTables`. */
export function readTable(path: string, options: TableOptions & { columns?: List } = {}): Table {
  const file = tablePath(path);
  const decoder = new BlockDecoder(file, options);
  let reader: TextReader | undefined;
  const push = (text: string): void => {
    reader ??= options.columns === undefined
      ? new CsvReader(file, options)
      : readerWithColumns(options.columns, text, file, options);
    reader.push(text);
  };
  for (const chunk of readChunks(file)) decoder.push(chunk).forEach(push);
  push(decoder.finish());
  return reader!.finish().with({ notices: decoder.notices });
}

/** As {@link readTable}, on text with "\n" line ends that `file` names in messages. */
export function parseTable(text: string, file: string, options: TableOptions = {}): Table {
  const reader = new CsvReader(file, options);
  reader.push(`${text}\n`);
  return reader.finish();
}
