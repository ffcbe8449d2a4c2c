/** The steps by which one file's columns get the usual names and units, and lose what is flagged. */
import { basename } from "node:path";
import { foldName } from "../../base/names.ts";
import { CellCodes } from "../../data/cell_codes.ts";
import { mapTexts, newCodes, usedTexts } from "../../data/coded.ts";
import { numberIn } from "../../data/decimal_marks.ts";
import { combineColumns, constantColumn, respell } from "../../data/derived_columns.ts";
import type { Known, Table, TableColumn } from "../../data/table.ts";
import type { Archive, ArchiveElement, ArchiveRequest } from "./archive.ts";
import { type Gathered, gatheredColumns } from "./gathered.ts";
import { dateColumn, datesWithin, digitsOf } from "./stamps.ts";

/** A table in the usual form, and what it took. */
export interface Converted {
  table: Table;
  /** How many values failed a check. */
  failed: number;
  /** The measures that were left as they were, as they seem to have been converted already. */
  unscaled: string[];
  /** Whether each row has one measure of several. */
  isSparse: boolean;
}

/** More than any conversion needs, and few enough to drop what rounding adds. */
const FIGURES = 7;
const ID_WIDTHS = [6, 5];

/** A check whose column has been found: its codes, and which of them fail. */
interface FoundCheck {
  codes: ArrayLike<number>;
  fails: boolean[];
  /** The column that counts the days over which rain gathered. */
  days?: number;
}

/** The column that a check names for a measure, or -1. */
export function findColumn(table: Table, name: string | RegExp, own: string): number {
  if (typeof name === "string") return table.find(name.replace("{}", own)) ?? -1;
  return table.header.findIndex((each) => name.test(each));
}

/** One file's table, while it is being changed. */
export class Conversion {
  readonly header: string[];
  readonly columns: TableColumn[];
  readonly known:
    & Required<Pick<Known, "values" | "units" | "aliases" | "scaled" | "spent">>
    & Known = { values: [], units: {}, aliases: {}, scaled: [], spent: [] };
  readonly unscaled: string[] = [];
  /** By the row of its last day. */
  readonly gathered = new Map<number, Gathered>();
  failed = 0;
  #isInPeriod: boolean[] | undefined;
  #isFractional: boolean | undefined;

  constructor(readonly table: Table, readonly archive: Archive, readonly request: ArchiveRequest) {
    this.header = [...table.header];
    this.columns = [...table.columns];
  }

  /** Puts a column in the place of the one that has the archive's own name, or at the end. */
  put(name: string, column: TableColumn, own?: string): void {
    const at = (own === undefined ? undefined : this.table.find(own)) ?? this.header.length;
    this.header[at] = name;
    this.columns[at] = column;
    if (own !== undefined && foldName(own) !== name) this.known.aliases[own] = name;
  }

  column(own: string): TableColumn {
    return this.table.columns[this.table.column(own)];
  }

  namePlaces(head: string): void {
    const { table, archive: { names = {}, id, missingElevation = [] } } = this;
    const noElevation = new CellCodes(missingElevation.map(String));
    for (const [own, name] of Object.entries(names)) {
      if (table.find(own) === undefined) {
        if (table.find(name) === undefined || this.header.includes(name)) {
          this.known.aliases[own] = name;
        }
        continue;
      }
      const column = this.column(own);
      const clean = (cell: string): string =>
        noElevation.isMissing(cell, numberIn(cell, column.marks)) ? "" : cell;
      this.put(name, name === "elevation" ? respell(column, clean) : column, own);
    }
    if (Array.isArray(id)) {
      const join = (parts: string[]): string =>
        parts.map((part, i) => digitsOf(part).padStart(ID_WIDTHS[i], "0")).join("");
      this.put("station", combineColumns(table, id, join));
      this.known.spent.push(...id);
    } else if (id?.test(head) && !this.header.includes("station")) {
      this.put("station", constantColumn(table.length, id.exec(head)![1]));
    }
    const inName = this.archive.idInName?.exec(basename(table.file));
    if (inName) this.put("station", constantColumn(table.length, inName.slice(1).join("")));
    if (this.header.includes("station")) this.known.label = "station";
  }

  nameDate(): void {
    const { date } = this.archive;
    if (!date) return;
    this.known.time = ["date"];
    const column = dateColumn(this.table, this.archive);
    const parts = [...date, ...this.archive.clock?.column ? [this.archive.clock.column] : []];
    const own = date.length === 1 ? parts.shift() : undefined;
    this.put("date", column, own);
    this.known.spent.push(...parts);
  }

  /** Counts a value that a flag left out, unless the period would have done so. */
  #countFailure(row: number): void {
    const dates = this.columns[this.header.indexOf("date")];
    this.#isInPeriod ??= dates && datesWithin(dates, this.request.period);
    if (this.#isInPeriod?.[dates.codes[row]] ?? true) this.failed++;
  }

  /** Each check of a measure that the file has. */
  #checksOf(own: string): FoundCheck[] {
    const { table } = this;
    return (this.archive.checks ?? []).flatMap((check) => {
      const at = findColumn(table, check.column, own);
      if (at < 0) return [];
      const { codes, texts } = table.columns[at];
      this.known.spent.push(table.header[at]);
      const fails = mapTexts(texts, (cell) => check.fails.test(cell));
      return [{ codes, fails, days: check.days ? findColumn(table, check.days, own) : undefined }];
    });
  }

  /** One column of inches shows that another's whole numbers are not tenths either. */
  #hasFractions(): boolean {
    const { table, archive: { isWhole, long, measures = {} } } = this;
    const names = long ? [long.value] : Object.keys(measures);
    return this.#isFractional ??= isWhole === true && names.some((name) => {
      const column = table.columns[table.find(name) ?? -1];
      return column && usedTexts(column).some((cell) => (numberIn(cell, column.marks) ?? 0) % 1);
    });
  }

  /** A column's spellings in the measure's unit. Text that is no number is left to be refused. */
  #convert(measure: ArchiveElement, source: TableColumn): TableColumn {
    const { archive, request } = this;
    const declared = [...archive.missing ?? [], ...measure.missing ?? [], ...request.missing];
    const codes = new CellCodes(declared.map(String));
    const convert = measure.convert && !this.#hasFractions() ? measure.convert : undefined;
    return respell(source, (cell) => {
      const value = numberIn(cell, source.marks);
      if (codes.isMissing(cell, value)) return "";
      if (value === undefined) return cell;
      return convert ? Number(convert(value).toPrecision(FIGURES)) : value;
    });
  }

  #declare(own: string, measure: ArchiveElement): string {
    const { known } = this;
    const name = measure.name ?? own.toLowerCase();
    const isDone = measure.convert && this.#hasFractions();
    known.values.push(name);
    if (isDone) this.unscaled.push(own);
    else if (measure.unit) known.units[name] = measure.unit;
    if (measure.convert && !isDone) known.scaled.push(name);
    return name;
  }

  /** Adds a measure, from the rows that pass its checks and, in a long file, are its own. */
  addMeasure(
    own: string,
    measure: ArchiveElement,
    source: TableColumn,
    isOwn?: (row: number) => boolean,
  ): void {
    const name = this.#declare(own, measure);
    const converted = this.#convert(measure, source);
    const texts = [...mapTexts(converted.texts, (text) => text), ""];
    const empty = texts.length - 1;
    const codes = newCodes(source.codes.length, texts.length).fill(empty);
    const checks = this.#checksOf(own);
    const mayGather = name === "prcp" && this.request.gathers;
    for (let row = 0; row < codes.length; row++) {
      if (isOwn && !isOwn(row)) continue;
      const code = source.codes[row];
      const fails = (check: FoundCheck): boolean => check.fails[check.codes[row]];
      if (!checks.some(fails)) codes[row] = code;
      else if (texts[code] === "") continue;
      else if (mayGather && checks.filter(fails).every(({ days }) => days !== undefined)) {
        const days = checks.find(fails)!.days!;
        this.gathered.set(row, { amount: texts[code], days: this.table.cell(row, days) });
      } else this.#countFailure(row);
    }
    this.put(name, { ...converted, codes, texts }, own);
  }

  /** By row, the values of a rare element that pass its checks. It is not added as a measure. */
  trusted(own: string, source: TableColumn, isOwn?: (row: number) => boolean): Map<number, string> {
    const { texts } = this.#convert(this.archive.measures?.[own] ?? {}, source);
    const checks = this.#checksOf(own);
    const isCounted = own === this.archive.gathered?.amount &&
      !this.known.values.includes(own.toLowerCase());
    const values = new Map<number, string>();
    for (let row = 0; row < source.codes.length; row++) {
      if (isOwn && !isOwn(row)) continue;
      const text = texts.at(source.codes[row])!;
      if (text === "") continue;
      if (!checks.some((check) => check.fails[check.codes[row]])) values.set(row, text);
      else if (isCounted) this.#countFailure(row);
    }
    return values;
  }

  /** The value column of a long file, with each row's own measure. */
  refillValues(name: string, added: TableColumn[]): void {
    const texts = added.flatMap((column) => mapTexts(column.texts, (text) => text));
    const codes = newCodes(this.table.length, texts.length).fill(texts.length - 1);
    let before = 0;
    for (const column of added) {
      column.codes.forEach((code, row) => {
        if (texts[before + code] !== "") codes[row] = before + code;
      });
      before += column.texts.length;
    }
    this.columns[this.table.column(name)] = { ...added[0], codes, texts };
    this.known.scaled.push(name);
  }

  finish(dropped: string[] = []): Converted {
    for (const [name, column] of gatheredColumns(this.gathered, this.table.length)) {
      this.put(name, column);
      this.known.spent.push(name);
    }
    const kept = [...this.header.keys()].filter((j) => !dropped.includes(this.header[j]));
    const table = this.table.with({
      header: kept.map((j) => this.header[j]),
      columns: kept.map((j) => this.columns[j]),
      known: this.known,
    });
    const isSparse = dropped.length > 0 || this.archive.isSparse === true;
    return { table, failed: this.failed, unscaled: this.unscaled, isSparse };
  }
}
