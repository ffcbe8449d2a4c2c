/** Chooses how an archive's text is read. */
import { CsvReader, type TableOptions, type TextReader } from "../tables/csv_reader.ts";
import type { Archive } from "./archive.ts";
import { RecordReader, WholeReader } from "./records.ts";

/** The reader that gives the archive's own names and numbers. */
export function readerFor(file: string, archive: Archive, options: TableOptions): TextReader {
  if (archive.reader) return archive.reader(file, options);
  if (archive.records) return new RecordReader(file, archive);
  if (archive.parse) return new WholeReader(file, archive);
  const reader = new CsvReader(file, { ...options, required: archive.columns }, archive.header);
  const { ignored } = archive;
  if (!ignored) return reader;
  return { push: (text) => reader.push(text.replace(ignored, "")), finish: () => reader.finish() };
}
