/** Gives a column of ids to a table that has them in its column names, or in its file's name. */
import { basename } from "node:path";
import { InputError } from "../base/errors.ts";
import { listOf } from "../base/text.ts";
import { ColumnBuilder, mapTexts, newCodes } from "./coded.ts";
import { partNamed } from "./date_columns.ts";
import { parseDate } from "./date_spellings.ts";
import { POINTS } from "./decimal_marks.ts";
import { constantColumn } from "./derived_columns.ts";
import type { StationList } from "./station_list.ts";
import type { Table, TableColumn } from "./table.ts";
import { checkTableSize } from "./table_builder.ts";

const LABEL = "station";
const DATE_NAME = /^(date|time|datetime|datum|fecha|日期)$/i;
/** So many ids among the names are no accident, whatever the others are. */
const MANY = 12;
const YEAR = /^(19|20)\d\d$/;
const ENDINGS = /(\.(csv|tsv|txt|dat|dly|op|xlsx|gz|zip))+$/i;

/** R and pandas put a letter before a name that starts with a digit. */
function idInName(name: string, list: StationList): string {
  return !list.has(name) && /^X\d/.test(name) ? name.slice(1) : name;
}

/** Whether most of a table's column names, apart from its dates, are stations' ids. */
export function hasStationColumns({ header }: Table, list: StationList): boolean {
  const others = header.slice(1).filter((name) => !partNamed(name));
  const matched = others.filter((name) => list.has(idInName(name, list))).length;
  return matched > 0 && (2 * matched >= others.length || matched > MANY);
}

/**
 * A row for each cell of a table whose columns are stations. Those that `isKept` names, or else the
 * first, say which date a row is for.
 */
export function stackStationColumns(
  table: Table,
  list: StationList,
  { isKept, valueName }: { isKept(name: string): boolean; valueName: string },
): Table {
  const { header, length } = table;
  const all = [...header.keys()];
  const isListed = header.map((name) => list.has(idInName(name, list)));
  const kept = all.filter((j) =>
    !isListed[j] &&
    (j === 0 || DATE_NAME.test(header[j]) || partNamed(header[j]) || isKept(header[j]))
  );
  const stations = all.filter((j) => !kept.includes(j));
  checkTableSize(table.file, length * stations.length, kept.length + 2);

  const rows = new Int32Array(length * stations.length).map((_, i) => i % length);
  const dates = table.with({
    header: kept.map((j) => header[j] || "date"),
    columns: kept.map((j) => table.columns[j]),
  }).take(rows);
  const ids = newCodes(rows.length, stations.length);
  const values = new ColumnBuilder();
  stations.forEach((j, station) => {
    const { codes, texts } = table.columns[j];
    const renumbered = mapTexts(texts, (text) => values.texts.codeOf(text));
    for (let row = 0; row < length; row++) values.push(renumbered[codes[row]]);
    ids.fill(station, station * length, (station + 1) * length);
  });
  const added: TableColumn[] = [
    { codes: ids, texts: stations.map((j) => idInName(header[j], list)), marks: POINTS },
    { ...values.finish(), marks: table.columns[stations[0]].marks },
  ];
  const parts = dates.header.filter(partNamed);
  const dated = dates.header.filter((_, j) => parseDate(dates.cell(0, j)) !== undefined);
  const time = parts.length > 1 ? parts : dated.length > 0 ? dated.slice(0, 1) : undefined;
  return dates.with({
    header: [...dates.header, LABEL, valueName],
    columns: [...dates.columns, ...added],
    known: { label: LABEL, values: [valueName], time },
  });
}

function partsOf(file: string): string[] {
  const stem = basename(file).replace(ENDINGS, "");
  const words = stem.split(/[^\p{L}\p{N}]+/u);
  const tail = stem.replace(/^[^_]*_/, "");
  const start = stem.replace(/_[^_]*$/, "");
  return [...new Set([stem, tail, start, ...words, ...stem.match(/\d+/g) ?? []])];
}

/** The id in a file's name: the whole, or the one part that is listed. `others` are its fellows. */
export function idOfFile(file: string, others: string[], list?: StationList): string {
  const [stem, ...parts] = partsOf(file);
  if (!list || list.has(stem)) return stem;
  const listed = parts.filter((part) => list.has(part));
  // A year or a product's code is in the other files' names too.
  const isCommon = (part: string): boolean =>
    others.length > 1 && others.every((other) => partsOf(other).includes(part));
  const own = listed.filter((part) => !isCommon(part));
  const likely = own.length > 0 ? own : listed.filter((part) => !YEAR.test(part));
  // Of S12 and the 12 in it, the whole is meant.
  const found = likely.filter((part) =>
    !likely.some((whole) => whole !== part && whole.includes(part) && /\D/.test(whole))
  );
  if (found.length <= 1) return found[0] ?? stem;
  throw new InputError(
    `Cannot tell which station the file's name means: ${listOf(found, " and ")} are both listed; ` +
      "name the file for its id alone, or add a column of ids",
    { file },
  );
}

/** The table with one id for all its rows. */
export function withId(table: Table, id: string): Table {
  return table.with({
    header: [...table.header, LABEL],
    columns: [...table.columns, constantColumn(table.length, id)],
    known: { label: LABEL },
  });
}
