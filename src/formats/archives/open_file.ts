/** One file of any kind as a table: an archive's, a workbook, or delimited text. */
import type { Notice } from "../../base/notice.ts";
import type { Table } from "../../data/table.ts";
import { checkTableSize } from "../../data/table_builder.ts";
import { CHUNK_BYTES } from "../../io/chunks.ts";
import { BlockDecoder } from "../../io/decode_blocks.ts";
import { CsvReader, type TableOptions } from "../tables/csv_reader.ts";
import type { Unpacked } from "../tables/unpack.ts";
import type { Archive } from "./archive.ts";

/** How a file is read, where it does not say. */
export interface FileOptions extends TableOptions {
  /** A workbook's sheet, by name or by number from 1. Default: the first that has numbers. */
  sheet?: string | number;
}

/** A file of which only the start has been read. */
export interface OpenFile {
  archive?: Archive;
  head: string;
  /** Reads the rest, with the archive's own names and numbers. */
  read(): Promise<Table>;
}

/** The first block may have shorter lines than the rest. */
const LEEWAY = 1.5;

/** No archive starts with these names, which most other tables have. */
const USUAL_NAMES = /^(?=.*\blon\b)(?=.*\blat\b)(?!.*[{])/;

/** The archives. Deno analyses every module that an import names before it starts, and not these. */
export function loadArchives(): Promise<typeof import("./mod.ts")> {
  return import(import.meta.resolve("./mod.ts"));
}

async function* blocksOf(source: Unpacked, options: FileOptions): AsyncGenerator<string> {
  const decoder = new BlockDecoder(source.file, options);
  let size = 0;
  for await (const chunk of source.chunks) {
    size += chunk.length;
    checkTableSize(source.file, 0, 0, size);
    yield* decoder.push(chunk);
  }
  yield decoder.finish();
}

/** Reads enough of a file to tell its kind. */
export async function openTableFile(source: Unpacked, options: FileOptions): Promise<OpenFile> {
  const { file, size = 0 } = source;
  if (source.isWorkbook) {
    const [bytes] = await Array.fromAsync(source.chunks);
    const { readSheet } = await import("../tables/workbook.ts");
    const { text, notices } = await readSheet(bytes, file, options.sheet);
    return opened(file, text, [], { ...options, delimiter: "," }, notices);
  }
  const blocks = blocksOf(source, options);
  const head: string = (await blocks.next()).value;
  if (size > CHUNK_BYTES) {
    checkTableSize(file, head.split("\n").length * size / CHUNK_BYTES / LEEWAY, 1);
  }
  return opened(file, head, blocks, options);
}

async function opened(
  file: string,
  head: string,
  rest: AsyncIterable<string> | string[],
  options: TableOptions,
  notices: Notice[] = [],
): Promise<OpenFile> {
  const archive = USUAL_NAMES.test(head) ? undefined : (await loadArchives()).recognise(head);
  const read = async (): Promise<Table> => {
    const reader = archive
      ? (await loadArchives()).readerFor(file, archive, options)
      : new CsvReader(file, options);
    reader.push(head);
    for await (const text of rest) reader.push(text);
    return reader.finish().with({ notices });
  };
  return { archive, head, read };
}
