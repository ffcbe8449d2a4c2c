/** What was done to the files of each archive, so that one note can say it for them all. */
import { note, type Notice, warning } from "../../base/notice.ts";
import { listOf, printable } from "../../base/text.ts";
import type { Table } from "../../data/table.ts";
import type { Archive } from "./archive.ts";
import { type ArchiveRequest, type Converted, convertTable } from "./convert.ts";
import { dropSuperseded, mergeMeasures } from "./same_day.ts";

interface Count {
  files: string[];
  failed: number;
  /** As in "tmax (degC)". */
  measures: Set<string>;
}

/** Converts archives' tables, and keeps count. */
export class ArchiveConverter {
  readonly #counts = new Map<string, Count>();
  readonly #warnings = new Map<string, Notice>();
  #rank: RegExp | undefined;
  /** Each set of measures that some file has. */
  readonly #products = new Set<string>();
  #isSparse = false;

  constructor(readonly request: ArchiveRequest) {}

  convert(raw: Table, archive: Archive, head: string): Table {
    const converted = convertTable(raw, archive, this.request, head);
    if (!archive.isList) this.#count(archive, converted);
    return converted.table;
  }

  /** The table of all the files, with a row for each station and date, and the notes. */
  finish(stacked: Table): Table {
    const notices = [...this.#warnings.values()];
    for (const [name, { files, failed, measures }] of this.#counts) {
      const what = files.length === 1 ? files[0] : `${files.length} files`;
      const left = failed === 1 ? "1 value was" : `${failed} values were`;
      const text = `Read ${printable(what)} as ${name}, with its codes, scales and quality flags` +
        `${measures.size > 0 ? `: ${listOf([...measures])}` : ""}.` +
        (failed > 0 ? ` ${left} left out by those flags.` : "");
      notices.push(note("archive", text));
    }
    const { label, time, values = [] } = stacked.known;
    const hasFiles = stacked.files.length > 1;
    if (label !== "station" || time?.[0] !== "date") return stacked.with({ notices });

    const rank = hasFiles && this.#products.size === 1 ? this.#rank : undefined;
    let table = rank ? dropSuperseded(stacked, rank) : stacked;
    if (table !== stacked) {
      const text = `Where files overlap, the rows that have been checked further were kept, and ${
        stacked.length - table.length
      } others dropped.`;
      notices.push(note("overlap", text));
    }
    const isByElement = table.find("element") !== undefined;
    const mayBeApart = this.#isSparse || (this.#products.size > 1 && !isByElement);
    if (values.length > 1 && mayBeApart) table = mergeMeasures(table);
    return table.with({ notices });
  }

  #count({ name, rank, caution }: Archive, { table, failed, unscaled, isSparse }: Converted): void {
    const count = this.#counts.get(name) ?? { files: [], failed: 0, measures: new Set() };
    this.#counts.set(name, count);
    count.files.push(table.file);
    count.failed += failed;
    const { values = [], units = {} } = table.known;
    for (const value of values) {
      count.measures.add(units[value] ? `${value} (${units[value]})` : value);
    }
    this.#products.add(values.join());
    this.#rank ??= rank;
    this.#isSparse ||= isSparse;
    const fractions = unscaled.length > 0 &&
      `${name} gives ${
        listOf(unscaled)
      } in whole tenths, but this has fractions. It was taken to be converted already.`;
    for (const text of [caution, fractions]) {
      if (!text || this.#warnings.has(text)) continue;
      this.#warnings.set(text, warning("archive-units", `${printable(table.file)}: ${text}`));
    }
  }
}
