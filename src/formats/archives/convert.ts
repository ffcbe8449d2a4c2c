/** Gives an archive's table the usual names, units and dates, and applies its codes and flags. */
import { parseNumber } from "../../base/numbers.ts";
import { CellCodes } from "../../data/cell_codes.ts";
import { countCodes, mapTexts, rowsWhere } from "../../data/coded.ts";
import { respell } from "../../data/derived_columns.ts";
import type { Table } from "../../data/table.ts";
import type { Archive, ArchiveElement, ArchiveRequest, FileContext } from "./archive.ts";
import { Conversion, type Converted, findColumn } from "./conversion.ts";
import { pairGathered } from "./gathered.ts";

export type { ArchiveRequest };

/** With none named, a long file gives only the first few measures. */
const USUAL_MEASURES = 6;

/** Whether the options name any measure of an archive. */
export function namesMeasure({ measures = {} }: Archive, { mentions }: ArchiveRequest): boolean {
  return Object.entries(measures).some(([own, { name = own }]) => mentions(own) || mentions(name));
}

/** A column for each element that is wanted. The rows of the others go. */
function convertLong(whole: Table, archive: Archive, request: ArchiveRequest): Converted {
  const { long, measures = {}, date = [], gathered } = archive;
  const elements = whole.columns[whole.column(long!.element)];
  const counts = countCodes(elements);
  const present = mapTexts(elements.texts, (text) => text).filter((_, code) => counts[code] > 0);
  // A station may have no rain but what gathered.
  if (request.gathers && present.includes(gathered?.amount ?? "")) present.push("PRCP");
  const order = Object.keys(measures);
  const all = [...new Set([...order.filter((own) => present.includes(own)), ...present])];
  const isNamed = namesMeasure(archive, request) || all.some(request.mentions);
  const wanted = all.filter((own) =>
    request.mentions(long!.value) || request.mentions(own) ||
    (!isNamed && order.slice(0, USUAL_MEASURES).includes(own))
  );
  // What differs from element to element has no place in a row that holds them all.
  const shared = [...Object.keys(archive.names ?? {}), ...date].map((own) => whole.find(own));
  const perElement = whole.header.filter((_, j) => !shared.includes(j));
  const isByElement = perElement.some(request.mentions) && wanted.length > 0;
  const gathers = request.gathers && wanted.includes("PRCP") && !isByElement;
  const needed = gathered && gathers ? [...wanted, gathered.amount, gathered.days] : wanted;
  const isWanted = mapTexts(elements.texts, (text) => needed.includes(text));
  const table = all.every((own) => needed.includes(own))
    ? whole
    : whole.take(rowsWhere(whole.length, (row) => isWanted[elements.codes[row]]));

  const conversion = new Conversion(table, archive, request);
  conversion.namePlaces("");
  conversion.nameDate();
  const { codes } = conversion.column(long!.element);
  const source = conversion.column(long!.value);
  const rowsOf = (own: string): (row: number) => boolean => {
    const isOwn = mapTexts(elements.texts, (text) => text === own);
    return (row) => isOwn[codes[row]];
  };
  for (const own of wanted) conversion.addMeasure(own, measures[own] ?? {}, source, rowsOf(own));
  if (gathered && gathers && present.includes(gathered.amount)) {
    const amounts = conversion.trusted(gathered.amount, source, rowsOf(gathered.amount));
    const days = conversion.trusted(gathered.days, source, rowsOf(gathered.days));
    pairGathered(conversion, amounts, days);
  }
  if (!isByElement) return conversion.finish(perElement);
  conversion.refillValues(long!.value, conversion.columns.slice(-wanted.length));
  return conversion.finish();
}

/** The columns that are measures, by the archive's own names. */
function measuresIn(
  table: Table,
  { measures = {}, unnamed, hasOthers, checks = [] }: Archive,
  { mentions, valueName }: ArchiveRequest,
): [string, ArchiveElement][] {
  if (unnamed) {
    const name = table.find(valueName) === undefined ? valueName : unnamed;
    return [[unnamed, { ...measures[unnamed], name }]];
  }
  const described = Object.entries(measures).filter(([own]) => table.find(own) !== undefined);
  if (!hasOthers) return described;
  const isFlagged = (own: string): boolean =>
    checks.some(({ column }) => findColumn(table, column, own) >= 0);
  const others = table.header.filter((own) =>
    !(own in measures) && mentions(own) && isFlagged(own)
  );
  return [...described, ...others.map((own): [string, ArchiveElement] => [own, {}])];
}

/** A file that has a column for each measure. */
function convertWide(table: Table, archive: Archive, { request, head }: FileContext): Converted {
  const conversion = new Conversion(table, archive, request);
  conversion.namePlaces(head);
  conversion.nameDate();
  for (const [own, measure] of measuresIn(table, archive, request)) {
    conversion.addMeasure(own, measure, conversion.column(own));
  }
  if (archive.gathered && request.gathers && conversion.known.values.includes("prcp")) {
    const valuesOf = (own: string): Map<number, string> =>
      table.find(own) === undefined ? new Map() : conversion.trusted(own, conversion.column(own));
    pairGathered(conversion, valuesOf(archive.gathered.amount), valuesOf(archive.gathered.days));
  }
  conversion.known.spent.push(...table.header.filter((name) => archive.spent?.test(name)));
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

/** The header, with the archive's `spellings` in the place of the names that they match. */
function respelt(header: string[], { spellings = {}, flagName }: Archive): string[] {
  const bare = header.map((name) =>
    name.normalize("NFD").replace(/\p{M}/gu, "").replace(/\s+/g, " ")
  );
  const names = [...header];
  for (const [name, pattern] of Object.entries(spellings)) {
    const at = bare.findIndex((each) => pattern.test(each));
    if (at < 0) continue;
    names[at] = name;
    if (flagName?.test(bare[at + 1] ?? "")) names[at + 1] = `${name}_flag`;
  }
  return names;
}

/** One file's table in the usual form. */
export function convertTable(raw: Table, archive: Archive, context: FileContext): Converted {
  if (archive.long) return convertLong(raw, archive, context.request);
  const header = respelt(raw.header, archive);
  const renamed = raw.with({ header });
  const converted = convertWide(archive.prepare?.(renamed, context) ?? renamed, archive, context);
  // The file's own names still stand for their columns.
  const aliases = { ...converted.table.known.aliases };
  raw.header.forEach((own, j) => {
    if (own !== header[j]) aliases[own] = aliases[header[j]] ?? header[j];
  });
  return { ...converted, table: converted.table.with({ known: { aliases } }) };
}
