/** Tables as spreadsheets and scripts save them. */
import type { Table } from "../../data/table.ts";
import { readChunks } from "../../io/chunks.ts";
import { BlockDecoder } from "../../io/decode_blocks.ts";
import { resolveInput } from "../../io/paths.ts";
import { CsvReader, type TableOptions } from "./csv_reader.ts";

export type { TableOptions };

/** The path of a table's file. "-" is standard input. */
export function tablePath(name: string): string {
  return name === "-" ? "/dev/stdin" : resolveInput(name);
}

/** Reads one CSV or similar file as it stands. For every other kind, see `readTables`. */
export function readTable(path: string, options: TableOptions = {}): Table {
  const file = tablePath(path);
  const decoder = new BlockDecoder(file, options);
  const reader = new CsvReader(file, options);
  for (const chunk of readChunks(file)) decoder.push(chunk).forEach((text) => reader.push(text));
  reader.push(decoder.finish());
  return reader.finish();
}

/** As {@link readTable}, on text with "\n" line ends that `file` names in messages. */
export function parseTable(text: string, file: string, options: TableOptions = {}): Table {
  const reader = new CsvReader(file, options);
  reader.push(`${text}\n`);
  return reader.finish();
}
