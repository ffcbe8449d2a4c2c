/** Reads every file that is named, and all that those hold, into one table. */
import { basename } from "node:path";
import { InputError } from "../../base/errors.ts";
import { foldName, sameName } from "../../base/names.ts";
import { note, type Notice, warning } from "../../base/notice.ts";
import { counted, listOf, printable, quote } from "../../base/text.ts";
import { usedTexts } from "../../data/coded.ts";
import { axisColumn, meaningOf } from "../../data/column_names.ts";
import {
  hasStationColumns,
  idOfFile,
  stackStationColumns,
  withId,
} from "../../data/station_ids.ts";
import { idColumnsOf, type StationList } from "../../data/station_list.ts";
import { Table } from "../../data/table.ts";
import { TableStack } from "../../data/table_stack.ts";
import type { ArchiveConverter } from "../../formats/archives/converter.ts";
import { loadArchives, type OpenFile, openTableFile } from "../../formats/archives/open_file.ts";
import { NoStationsError } from "../../formats/points/no_stations.ts";
import { tableFilesIn } from "../../formats/points/sources.ts";
import { readMetadata } from "../../formats/tables/metadata.ts";
import { tablePath } from "../../formats/tables/read_table.ts";
import type { Unpacked } from "../../formats/tables/unpack.ts";
import type { Mentions } from "./mentions.ts";

/** In a folder, zip or tar, the files that may be tables, and those that only explain them. */
const TABLE_NAME = /(\.(csv|tsv|txt|dat|dly|inv|op|tab|json|xlsx)|^[^.]*)(\.gz)?$/i;
const OTHER_FORMAT = /\.(geojson[ls]?|shp|nc4?|cdf|parquet|feather|arrow|gpkg|sqlite|rds)(\.gz)?$/i;
const PROSE_NAME = /read_?me|licen[cs]e|copying|citation|changelog|\.map\.csv|-metadata\.json$/i;
/** The codes of the notices that every NetCDF file of a set is likely to give. */
const FOR_EACH_FILE = ["station-series", "mast-height", "local-midnight", "long-steps", "numbered"];

/** Whether a file in a folder, zip or tar is worth opening. */
function mayBeTable(file: string): boolean {
  const name = basename(file);
  return (TABLE_NAME.test(name) || OTHER_FORMAT.test(name)) && !PROSE_NAME.test(name);
}

/** Whether a table has columns named for both axes. */
export function hasPositions({ header }: Table): boolean {
  return axisColumn(header, "x") >= 0 && axisColumn(header, "y") >= 0;
}

/** A folder may hold a NetCDF file for each station, and one note of each kind says enough. */
function withFewerNotes(table: Table): Table {
  const alike = Map.groupBy(table.notices, ({ code }) => code);
  const notices = table.notices.flatMap((notice) => {
    const [first, ...others] = alike.get(notice.code)!;
    if (!FOR_EACH_FILE.includes(notice.code) || others.length === 0) return [notice];
    const text = `${notice.text} So too for ${counted(others.length, "other file")}.`;
    return notice === first ? [{ ...notice, text }] : [];
  });
  return new Table({ ...table, notices });
}

/** Gathers observations, and any lists of stations that come with them. */
export class FileSet {
  readonly inputs = new Set<string>();
  readonly lists = new TableStack();
  readonly #observed = new TableStack();
  #converter: ArchiveConverter | undefined;
  readonly #skipped: string[] = [];
  /** The files that are no archive's, with their column names. */
  readonly #plain = new Map<string, string[]>();
  /** Each column's unit, and the first file that gave it. */
  readonly #units = new Map<string, { unit: string; file: string; isArchive: boolean }>();
  #paths: string[] = [];
  #label: string | undefined;
  /** An archive's file that has none of the measures that are wanted. */
  #spare: Table | undefined;

  constructor(readonly mentions: Mentions, readonly list?: StationList) {}

  async read(names: readonly string[]): Promise<void> {
    this.#paths = [...new Set(names.map(tablePath))];
    for (const path of this.#paths) await this.#readPath(path);
  }

  /** Undefined if there were only lists of stations. */
  finish(): Table | undefined {
    if (this.#observed.count === 0 && this.#spare) this.#observed.add(this.#spare);
    if (this.#observed.count === 0) return undefined;
    const stacked = withFewerNotes(this.#observed.finish());
    const table = this.#converter?.finish(stacked) ?? stacked;
    const notices = this.#describeGaps(table);
    if (this.#skipped.length > 0) {
      notices.push(note("skipped-files", `Passed over ${listOf(this.#skipped)}.`));
    }
    return table.with({ notices });
  }

  async #readPath(path: string): Promise<void> {
    const { list } = this;
    const options = { ...this.mentions.reading, isStation: list && ((id: string) => list.has(id)) };
    // The other files that come with an archive's own are its documentation.
    const others: (Table | InputError)[] = [];
    let isArchive = false;
    let isEmpty = true;
    for await (const source of tableFilesIn(path)) {
      this.inputs.add(source.path);
      if (source.isMember && !mayBeTable(source.file)) continue;
      isEmpty = false;
      let opened: OpenFile | undefined;
      try {
        opened = await openTableFile(source, options);
        isArchive ||= opened.archive !== undefined;
        if (opened.archive) await this.#addArchive(opened, source);
        else if (!source.isMember) {
          this.#add(this.#described(await this.#read(opened), path), false);
        } else if (!isArchive) others.push(await this.#read(opened));
      } catch (error) {
        if (!(error instanceof InputError) || !source.isMember || opened?.archive) throw error;
        others.push(error);
      }
    }
    if (isEmpty) {
      throw new InputError("Cannot find any table in it; check the name", { file: path });
    }
    if (!isArchive) this.#addMembers(others);
  }

  /** A shapefile brings the files beside it. */
  async #read(opened: OpenFile): Promise<Table> {
    const table = await opened.read();
    for (const input of table.inputs) if (input !== table.file) this.inputs.add(input);
    return table;
  }

  /** The table with what any metadata beside it say. */
  #described(table: Table, path: string): Table {
    const metadata = readMetadata(path);
    if (!metadata) return table;
    this.inputs.add(metadata.path);
    return table.with({ known: { measures: metadata.columns }, notices: metadata.notices });
  }

  async #addArchive({ archive, head, read }: OpenFile, source: Unpacked): Promise<void> {
    const { ArchiveConverter, namesMeasure } = await loadArchives();
    this.#converter ??= new ArchiveConverter(this.mentions);
    const table = this.#converter.convert(await read(), archive!, head);
    if (archive!.isList) return this.lists.add(table);
    const { mentions } = this.mentions;
    const isWanted = !namesMeasure(archive!, this.mentions) ||
      table.names.some((name) =>
        mentions(name) && table.known.values!.includes(table.header[table.find(name) ?? -1])
      );
    if (isWanted && table.length > 0) this.#add(table, source.isMember, true);
    else this.#spare ??= table;
  }

  /** Of the tables in one folder, zip or tar, those with positions and no values list stations. */
  #addMembers(members: (Table | InputError)[]): void {
    const hasTables = members.some((member) => !(member instanceof InputError));
    const tables = members.flatMap((member) => {
      if (!(member instanceof InputError)) return [member];
      // A boundary or a DEM may lie beside the tables.
      if (!(member instanceof NoStationsError && hasTables)) throw member;
      this.#skipped.push(member.file!);
      return [];
    });
    const hasValues = (table: Table): boolean => table.header.some(this.mentions.isObserved);
    const isTold = tables.some(hasValues);
    const needsList = tables.some((table) => !hasPositions(table) && (!isTold || hasValues(table)));
    for (const table of tables) {
      if (hasValues(table) || (!isTold && !(needsList && hasPositions(table)))) {
        this.#add(table, tables.length > 1, false, tables.map(({ file }) => file));
      } else if (needsList && hasPositions(table)) this.lists.add(table);
      else this.#skipped.push(table.file);
    }
  }

  #add(read: Table, isMember: boolean, isArchive = false, fellows = this.#paths): void {
    const table = this.#withIds(read, isArchive || isMember || this.#paths.length > 1, fellows);
    const [id] = idColumnsOf(table, this.list);
    this.#label ??= table.header[id];
    // Files from different hands may call their ids by different names.
    const isRenamed = id !== undefined && table.find(this.#label) === undefined;
    const renamed = !isRenamed ? table : table.with({
      header: table.header.with(id, this.#label),
      known: {
        label: this.#label,
        aliases: { ...table.known.aliases, [table.header[id]]: this.#label },
      },
    });
    if (!isArchive) this.#plain.set(table.file, renamed.names);
    this.#checkUnits(table, isArchive);
    this.#observed.add(renamed);
  }

  /** Kelvins from one file would be fitted with another's degrees. */
  #checkUnits({ file, known: { units = {} } }: Table, isArchive: boolean): void {
    for (const [name, unit] of Object.entries(units)) {
      const first = this.#units.get(foldName(name)) ?? { unit, file, isArchive };
      this.#units.set(foldName(name), first);
      const mayBeUsed = this.mentions.mentions(name) ||
        this.mentions.reading.expected?.length === 0 ||
        Object.keys(units).length === 1;
      if (first.unit === unit || !mayBeUsed || (isArchive && first.isArchive)) continue;
      throw new InputError(
        `Cannot join it to ${printable(first.file)}: ${quote(name)} is in ${quote(unit)} here, ` +
          `and in ${quote(first.unit)} there; convert one of them`,
        { file },
      );
    }
  }

  #withIds(table: Table, isOneOfMany: boolean, fellows: string[]): Table {
    const { list, mentions } = this;
    const isLabelled = mentions.label !== undefined && table.find(mentions.label) !== undefined;
    if (isLabelled || idColumnsOf(table, list).length > 0) return table;
    if (list && hasStationColumns(table, list)) {
      const names = { isKept: mentions.isKey, valueName: mentions.valueName };
      return stackStationColumns(table, list, names);
    }
    const isOneStation = table.header.every((name, j) =>
      !(meaningOf(name) || mentions.isSpline(name)) || usedTexts(table.columns[j]).length <= 1
    );
    if (!isOneStation || !(list || isOneOfMany)) return table;
    return withId(table, idOfFile(table.file, fellows, list));
  }

  /** A column that one file spells otherwise would leave its rows out in silence. */
  #describeGaps(table: Table): Notice[] {
    if (this.#observed.count < 2) return [];
    return table.header.filter(this.mentions.mentions).flatMap((name) => {
      const has = (names: string[]): boolean => names.some((own) => sameName(own, name));
      const lacking = [...this.#plain].filter(([, names]) => !has(names)).map(([file]) => file);
      if (lacking.length === 0) return [];
      const text = `There is no column ${quote(name)} in ${
        listOf(lacking)
      }, so it is missing there.`;
      return [warning("absent-column", printable(text))];
    });
  }
}
