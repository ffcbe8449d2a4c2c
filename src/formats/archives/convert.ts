/** Gives an archive's table the usual names, units and dates, and applies its codes and flags. */
import { foldName } from "../../base/names.ts";
import { parseNumber } from "../../base/numbers.ts";
import { CellCodes } from "../../data/cell_codes.ts";
import { countCodes, mapTexts, newCodes, rowsWhere, usedTexts } from "../../data/coded.ts";
import { parseDate } from "../../data/date_spellings.ts";
import { numberIn } from "../../data/decimal_marks.ts";
import { combineColumns, constantColumn, respell } from "../../data/derived_columns.ts";
import type { Known, Table, TableColumn } from "../../data/table.ts";
import { dateName } from "../../data/time_axis.ts";
import type { Archive, ArchiveElement, Check } from "./archive.ts";

/** What the user has asked of an archive. */
export interface ArchiveRequest {
  /** Whether the options name a column. */
  mentions(name: string): boolean;
  /** The user's own codes, which may be in the archive's units. */
  missing: string[];
}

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
/** With none named, a long file gives only the first few measures. */
const USUAL_MEASURES = 6;
const ID_WIDTHS = [6, 5];

/** A whole number without the point or the groups that a spreadsheet or a data frame gave it. */
function digitsOf(cell: string): string {
  return cell.replace(/\.0{1,2}$/, "").replace(/^(\d+)[,.\s](\d{3})$/, "$1$2");
}

/** One file's table, while it is being changed. */
class Conversion {
  readonly header: string[];
  readonly columns: TableColumn[];
  readonly known:
    & Required<Pick<Known, "values" | "units" | "aliases" | "scaled" | "spent">>
    & Known = { values: [], units: {}, aliases: {}, scaled: [], spent: [] };
  readonly unscaled: string[] = [];
  failed = 0;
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
    if (this.header.includes("station")) this.known.label = "station";
  }

  nameDate(): void {
    const { date, step } = this.archive;
    if (!date) return;
    this.known.time = ["date"];
    if (date.length === 1) {
      const cut = (cell: string): string => {
        const found = parseDate(cell);
        return found && "date" in found ? dateName(found.date, step!) : cell;
      };
      const column = this.column(date[0]);
      return this.put("date", step ? respell(column, cut) : column, date[0]);
    }
    const join = (parts: string[]): string =>
      parts.map((part) => digitsOf(part).padStart(2, "0")).join("-");
    this.put("date", combineColumns(this.table, date, join));
    this.known.spent.push(...date);
  }

  /** For each check of a measure that the file has, its codes and which of them fail. */
  #checksOf(own: string): { codes: ArrayLike<number>; fails: boolean[] }[] {
    const { table } = this;
    const find = ({ column }: Check): number =>
      typeof column === "string"
        ? table.find(column.replace("{}", own)) ?? -1
        : table.header.findIndex((name) => column.test(name));
    return (this.archive.checks ?? []).filter((check) => find(check) >= 0).map((check) => {
      const { codes, texts } = table.columns[find(check)];
      this.known.spent.push(table.header[find(check)]);
      return { codes, fails: mapTexts(texts, (cell) => check.fails.test(cell)) };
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
  #convert(own: string, measure: ArchiveElement, source: TableColumn): TableColumn {
    const { archive, request, known } = this;
    const declared = [...archive.missing ?? [], ...measure.missing ?? [], ...request.missing];
    const codes = new CellCodes(declared.map(String));
    const isDone = measure.convert && this.#hasFractions();
    const convert = isDone ? undefined : measure.convert;
    const name = measure.name ?? own.toLowerCase();
    known.values.push(name);
    if (isDone) this.unscaled.push(own);
    else if (measure.unit) known.units[name] = measure.unit;
    if (convert) known.scaled.push(name);
    return respell(source, (cell) => {
      const value = numberIn(cell, source.marks);
      if (codes.isMissing(cell, value)) return "";
      if (value === undefined) return cell;
      return convert ? Number(convert(value).toPrecision(FIGURES)) : value;
    });
  }

  /** Adds a measure, from the rows that pass its checks and, in a long file, are its own. */
  addMeasure(
    own: string,
    measure: ArchiveElement,
    source: TableColumn,
    isOwn?: (row: number) => boolean,
  ): void {
    const converted = this.#convert(own, measure, source);
    const texts = [...mapTexts(converted.texts, (text) => text), ""];
    const empty = texts.length - 1;
    const codes = newCodes(source.codes.length, texts.length).fill(empty);
    const checks = this.#checksOf(own);
    for (let row = 0; row < codes.length; row++) {
      if (isOwn && !isOwn(row)) continue;
      const code = source.codes[row];
      if (!checks.some((check) => check.fails[check.codes[row]])) codes[row] = code;
      else if (texts[code] !== "") this.failed++;
    }
    this.put(this.known.values.at(-1)!, { ...converted, codes, texts }, own);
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
    const kept = [...this.header.keys()].filter((j) => !dropped.includes(this.header[j]));
    const table = this.table.with({
      header: kept.map((j) => this.header[j]),
      columns: kept.map((j) => this.columns[j]),
      known: this.known,
    });
    return { table, failed: this.failed, unscaled: this.unscaled, isSparse: dropped.length > 0 };
  }
}

/** Whether the options name any measure of an archive. */
export function namesMeasure({ measures = {} }: Archive, { mentions }: ArchiveRequest): boolean {
  return Object.entries(measures).some(([own, { name = own }]) => mentions(own) || mentions(name));
}

/** A column for each element that is wanted. The rows of the others go. */
function convertLong(whole: Table, archive: Archive, request: ArchiveRequest): Converted {
  const { long, measures = {}, date = [] } = archive;
  const elements = whole.columns[whole.column(long!.element)];
  const counts = countCodes(elements);
  const present = mapTexts(elements.texts, (text) => text).filter((_, code) => counts[code] > 0);
  const order = Object.keys(measures);
  const all = [...new Set([...order.filter((own) => present.includes(own)), ...present])];
  const isNamed = namesMeasure(archive, request) || all.some(request.mentions);
  const wanted = all.filter((own) =>
    request.mentions(long!.value) || request.mentions(own) ||
    (!isNamed && order.slice(0, USUAL_MEASURES).includes(own))
  );
  const isWanted = mapTexts(elements.texts, (text) => wanted.includes(text));
  const table = wanted.length === all.length
    ? whole
    : whole.take(rowsWhere(whole.length, (row) => isWanted[elements.codes[row]]));

  const conversion = new Conversion(table, archive, request);
  conversion.namePlaces("");
  conversion.nameDate();
  const { codes } = conversion.column(long!.element);
  for (const own of wanted) {
    const isOwn = mapTexts(elements.texts, (text) => text === own);
    const source = conversion.column(long!.value);
    conversion.addMeasure(own, measures[own] ?? {}, source, (row) => isOwn[codes[row]]);
  }
  // What differs from element to element has no place in a row that holds them all.
  const shared = [...Object.keys(archive.names ?? {}), ...date].map((own) => table.find(own));
  const perElement = table.header.filter((_, j) => !shared.includes(j));
  if (!perElement.some(request.mentions) || wanted.length === 0) {
    return conversion.finish(perElement);
  }
  conversion.refillValues(long!.value, conversion.columns.slice(-wanted.length));
  return conversion.finish();
}

/** `head` is how the file starts. */
export function convertTable(
  table: Table,
  archive: Archive,
  request: ArchiveRequest,
  head: string,
): Converted {
  if (archive.long) return convertLong(table, archive, request);
  const conversion = new Conversion(table, archive, request);
  conversion.namePlaces(head);
  conversion.nameDate();
  for (const [own, measure] of Object.entries(archive.measures ?? {})) {
    if (table.find(own) !== undefined) conversion.addMeasure(own, measure, conversion.column(own));
  }
  // The archive's codes hold in the columns that are not described too.
  const codes = new CellCodes(archive.missing?.map(String));
  conversion.columns.forEach((column, j) => {
    const isOther = column === table.columns[j] && !/^(station|date)$/.test(conversion.header[j]);
    if (!isOther || !archive.missing) return;
    const isCode = (cell: string): boolean =>
      /\d/.test(cell) && codes.isMissing(cell, parseNumber(cell));
    conversion.columns[j] = respell(column, (cell) => isCode(cell) ? "" : cell);
  });
  return conversion.finish();
}
