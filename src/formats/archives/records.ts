/** Reads the files of an archive that are not delimited text. */
import { InputError } from "../../base/errors.ts";
import { quote, splitLines } from "../../base/text.ts";
import { type Table, tableOfRows } from "../../data/table.ts";
import { TableBuilder } from "../../data/table_builder.ts";
import type { TextReader } from "../tables/csv_reader.ts";
import type { Archive, RecordFormat } from "./archive.ts";

const VALUE_WIDTH = 5;
const NO_VALUE = "-9999";
const WHOLE_NUMBER = /^ *-?\d+$/;

/** Text that was copied from a web page has blanks that do not break. */
export function plainBlanks(text: string): string {
  return text.replaceAll("\u00a0", " ");
}

/** A record on each line. */
export class RecordReader implements TextReader {
  readonly #records: RecordFormat;
  #builder: TableBuilder | undefined;
  #line = 0;

  constructor(readonly file: string, readonly archive: Archive) {
    this.#records = archive.records!;
  }

  push(text: string): void {
    const { pattern, start, run } = this.#records;
    for (const line of splitLines(plainBlanks(text))) {
      this.#line++;
      if (line.trim() === "" || start?.test(line) === false) continue;
      const found = pattern.exec(line) ?? this.#refuse(line);
      const cells = Object.values(found.groups!).map((cell) => cell?.trim() ?? "");
      const more = run ? [run.column, this.archive.long!.value, ...run.flags] : [];
      this.#builder ??= new TableBuilder(this.file, [...Object.keys(found.groups!), ...more]);
      if (run) this.#addRun(cells, line, found[0].length);
      else this.#builder.add(cells, this.#line);
    }
  }

  finish(): Table {
    if (this.#builder) return this.#builder.finish(undefined, "point");
    throw new InputError(`Cannot find any records of ${this.archive.name}; check the file`, {
      file: this.file,
    });
  }

  /** A row for each value. Days that no month has are missing too, so those are not kept. */
  #addRun(shared: string[], line: string, first: number): void {
    const { count, flags } = this.#records.run!;
    const builder = this.#builder!;
    const width = VALUE_WIDTH + flags.length;
    if (line.trimEnd().length > first + count * width) this.#refuse(line);
    for (let i = 0; i < count; i++) {
      const at = first + i * width;
      const value = line.slice(at, at + VALUE_WIDTH);
      if (value === NO_VALUE) continue;
      if (value.length < VALUE_WIDTH || !WHOLE_NUMBER.test(value)) this.#refuse(line);
      const marks = flags.map((_, k) => line.charAt(at + VALUE_WIDTH + k).trim());
      builder.add([...shared, String(i + 1), value.trim(), ...marks], this.#line);
    }
  }

  #refuse(line: string): never {
    throw new InputError(
      `Cannot read ${quote(line.trim(), 40)} as a record of ${this.archive.name}: it is cut ` +
        "short or has slipped; correct the line, or download the file again",
      { file: this.file, line: this.#line },
    );
  }
}

/** A small file that is parsed as a whole. */
export class WholeReader implements TextReader {
  #text = "";

  constructor(readonly file: string, readonly archive: Archive) {}

  push(text: string): void {
    this.#text += plainBlanks(text);
  }

  finish(): Table {
    const { file, archive } = this;
    try {
      return tableOfRows(archive.parse!(this.#text), file);
    } catch {
      throw new InputError(
        `Cannot read it as ${archive.name}'s list of stations: it is damaged; download it again`,
        { file },
      );
    }
  }
}
