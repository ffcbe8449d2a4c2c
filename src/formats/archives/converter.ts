/** What was done to the files of each archive, so that one note can say it for them all. */
import { note, type Notice, warning } from "../../base/notice.ts";
import { listOf, printable } from "../../base/text.ts";
import type { Table } from "../../data/table.ts";
import type { Archive, ArchiveRequest } from "./archive.ts";
import type { Converted } from "./conversion.ts";
import { convertTable } from "./convert.ts";
import { GATHERED } from "./gathered.ts";
import { dropSuperseded, joinHalves, mergeMeasures } from "./same_day.ts";

interface Count {
  files: string[];
  failed: number;
  /** As in "tmax (degC)". */
  measures: Set<string>;
  remarks: Set<string>;
  /** How many rows were left out, for each reason. */
  leftOut: Map<string, number>;
  isBare?: boolean;
}

function describe(name: string, count: Count): string {
  const { files, failed, measures, remarks, leftOut, isBare } = count;
  const what = files.length === 1 ? files[0] : `${files.length} files`;
  const how = isBare ? "" : ", with its codes, scales and quality flags";
  const list = measures.size > 0 ? `: ${listOf([...measures])}` : "";
  const sentences = [`Read ${printable(what)} as ${name}${how}${list}.`];
  const left = failed === 1 ? "1 value was" : `${failed} values were`;
  if (failed > 0) sentences.push(`${left} left out by those flags.`);
  for (const [why, rows] of leftOut) {
    if (rows > 0) sentences.push(`Left out ${rows} ${rows === 1 ? "row" : "rows"} ${why}.`);
  }
  return [...sentences, ...remarks].join(" ");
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
    const leaveOut = (rows: number, why: string): void => {
      const { leftOut } = this.#countOf(archive);
      leftOut.set(why, (leftOut.get(why) ?? 0) + rows);
    };
    const converted = convertTable(raw, archive, { head, request: this.request, leaveOut });
    if (!archive.isList) this.#count(archive, converted);
    return converted.table;
  }

  /** The table of all the files, with a row for each station and date, and the notes. */
  finish(stacked: Table): Table {
    const notices = [...this.#warnings.values()];
    for (const [name, count] of this.#counts) notices.push(note("archive", describe(name, count)));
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
    table = joinHalves(table, this.request.period);
    const isByElement = table.find("element") !== undefined;
    const mayBeApart = this.#isSparse || (this.#products.size > 1 && !isByElement);
    const hasSeveral = values.length > 1 || table.header.includes(GATHERED);
    if (hasSeveral && mayBeApart) table = mergeMeasures(table);
    return table.with({ notices });
  }

  #countOf({ name, isBare }: Archive): Count {
    const count = this.#counts.get(name) ??
      { files: [], failed: 0, measures: new Set(), remarks: new Set(), leftOut: new Map(), isBare };
    this.#counts.set(name, count);
    return count;
  }

  #count(archive: Archive, { table, failed, unscaled, isSparse }: Converted): void {
    const { name, rank, caution, remark } = archive;
    const count = this.#countOf(archive);
    if (remark) count.remarks.add(remark);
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
