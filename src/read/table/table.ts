/** From files, as an archive gives them, to one table that is ready to fit. */
import { InputError } from "../../base/errors.ts";
import { refuse } from "../../base/lists.ts";
import { quote } from "../../base/text.ts";
import { type Packing, unpackAngle } from "../../data/angles.ts";
import { CellCodes } from "../../data/cell_codes.ts";
import { rowsWhere } from "../../data/coded.ts";
import { axisColumn, labelColumns } from "../../data/column_names.ts";
import { type Dating, readDates } from "../../data/dates.ts";
import { numberIn } from "../../data/decimal_marks.ts";
import { respell } from "../../data/derived_columns.ts";
import { outlineOf } from "../../data/expression.ts";
import { rowsPassing } from "../../data/row_tests.ts";
import { StationList } from "../../data/station_list.ts";
import type { Table } from "../../data/table.ts";
import { TableStack } from "../../data/table_stack.ts";
import { addMinutes, dateName, nextDate } from "../../data/time_axis.ts";
import { type FileOptions, loadArchives, openTableFile } from "../../formats/archives/open_file.ts";
import { tableFilesIn } from "../../formats/points/sources.ts";
import { tablePath } from "../../formats/tables/read_table.ts";
import { type ColumnList, PLAIN_REQUEST, type ReadRequest } from "../request.ts";
import { FileSet, hasPositions } from "./files.ts";
import { mentionsOf } from "./mentions.ts";

/** A file's name, the names of several, or a table that is at hand. */
export type TableInput = string | readonly string[] | Table;

/** The columns that give a row's date: those named, or an archive's. None with `--by`. */
export function timeColumns(table: Table, { time, by }: ReadRequest): string[] {
  const isName = time.typed.length === 1 && table.find(time.typed[0]) !== undefined;
  const named = isName ? time.typed : time.items;
  return named.length > 0 || by.items.length > 0 ? named : table.known.time ?? [];
}

async function readList(request: ReadRequest): Promise<Table | undefined> {
  if (request.stations.length === 0) return undefined;
  const { spline, covariates, label, reading: { encoding, decimal } } = request;
  const reading = { encoding, decimal };
  const files = new FileSet(mentionsOf({ ...PLAIN_REQUEST, spline, covariates, label, reading }));
  await files.read(request.stations);
  const plain = files.finish();
  if (plain && (files.lists.count === 0 || hasPositions(plain))) files.lists.add(plain);
  return files.lists.finish().with({ inputs: [...files.inputs] });
}

async function readFiles(source: TableInput, request: ReadRequest): Promise<Table> {
  const given = await readList(request);
  const list = given && new StationList(given, request.label);
  if (typeof source === "object" && "header" in source) {
    return list ? list.join(source).with({ inputs: [...source.inputs, ...given.inputs] }) : source;
  }
  const files = new FileSet(mentionsOf(request), list);
  await files.read([source].flat());
  const observed = files.finish();
  const inputs = [...files.inputs, ...given?.inputs ?? []];
  const found = files.lists.count > 0 ? files.lists.finish() : undefined;
  if (!observed) return found!.with({ inputs });
  if (observed.length === 0) {
    const wanted = quote(request.values.items.join());
    throw new InputError(`Cannot find any values of ${wanted}; check --values`, {
      file: observed.file,
    });
  }
  const stations = list ?? (found && new StationList(found, request.label));
  return (stations?.join(observed) ?? observed).with({ inputs });
}

/** The columns of the position: by their names, or else the first two that the spline needs. */
function positionColumns(table: Table, request: ReadRequest): number[] {
  const named = [axisColumn(table.header, "x"), axisColumn(table.header, "y")];
  const inputs = request.spline.items.flatMap((item) => outlineOf(item, table.names).columns);
  const used = [...new Set(inputs.map((name) => table.column(name)))].slice(0, 2);
  if (used.length === 2 && !used.some((j) => named.includes(j))) return used;
  if (!named.includes(-1)) return named;
  if (used.length > 0) return used;
  return refuse(
    "coordinates",
    request.coordinates!,
    "no columns are named lon and lat; name them in --spline",
  );
}

function unpackPositions(table: Table, packing: Packing, request: ReadRequest): Table {
  const columns = [...table.columns];
  for (const j of positionColumns(table, request)) {
    const faulty = new Set<number>();
    columns[j] = respell(columns[j], (cell, code) => {
      const value = numberIn(cell, table.columns[j].marks);
      if (value === undefined || table.cellCodes.isMissing(cell, value)) return cell;
      const degrees = unpackAngle(value, packing);
      if (degrees === undefined) faulty.add(code);
      return degrees ?? cell;
    });
    const row = faulty.size > 0 ? columns[j].codes.findIndex((code) => faulty.has(code)) : -1;
    if (row < 0) continue;
    throw new InputError(
      `Cannot read ${quote(table.cell(row, j))} in column ${
        quote(table.header[j])
      } as ${packing}: ` +
        "a degree has 60 minutes, and a minute 60 seconds; correct it, or drop --coordinates",
      table.place(row, j),
    );
  }
  return table.with({ columns });
}

/** How a request has a table's dates read. */
export function datingOf(table: Table, request: ReadRequest): Dating {
  const columnsOf = ({ items }: ColumnList): number[] =>
    items.filter((item) => !item.includes(":"))
      .flatMap((item) => outlineOf(item, table.names).columns)
      .flatMap((name) => table.find(name) ?? []);
  const name = request.label ?? table.known.label;
  const label = name === undefined ? labelColumns(table.header)[0] : table.find(name);
  const named = [axisColumn(table.header, "x"), axisColumn(table.header, "y")].filter((j) =>
    j >= 0
  );
  const stations = label === undefined ? [...named, ...columnsOf(request.spline)] : [label];
  const [value] = columnsOf(request.values);
  return { order: request.dateOrder, utcOffset: request.utcOffset, stations, value };
}

/** Only the rows of the request's period, if it has one. Hours keep any that a total may need. */
export function withinPeriod(table: Table, request: ReadRequest): Table {
  if (!request.period) return table;
  const { from, to, typed } = request.period;
  const names = timeColumns(table, request);
  if (names.length === 0) refuse("period", typed, "name the column of dates with --time");
  const { dates, ofRow, step } = readDates(table, names, datingOf(table, request));
  const earliest = addMinutes(from, -(request.aggregate?.dayLead ?? 0));
  const isInside = dates.map((date) =>
    step === "hour" ? date >= earliest && date <= to : date < to && nextDate(date, step) > from
  );
  if (!isInside.includes(true)) {
    const [first, last] = [dates[0], dates.at(-1)!].map((date) => dateName(date, step));
    refuse("period", typed, `the dates run from ${first} to ${last}`);
  }
  return table.take(rowsWhere(table.length, (row) => isInside[ofRow[row]]));
}

/**
 * Reads files of any kind into one table: archives are converted, stations joined, codes declared,
 * coordinates unpacked and rows chosen, but for the period. See the table's `known`, `notices` and
 * `inputs`.
 */
export async function readAllDates(source: TableInput, request: ReadRequest): Promise<Table> {
  const cellCodes = new CellCodes(request.missing, request.trace);
  let table = (await readFiles(source, request)).with({ cellCodes, known: { isPrepared: true } });
  if (request.coordinates) table = unpackPositions(table, request.coordinates, request);
  for (const condition of request.where) {
    table = table.take(await rowsPassing(table, condition, request.dateOrder));
    if (table.length === 0) {
      refuse("where", condition, "no row passes it; text must match in letter case");
    }
  }
  return table;
}

/** The same, within the period. */
export async function readTables(source: TableInput, request: ReadRequest): Promise<Table> {
  return withinPeriod(await readAllDates(source, request), request);
}

/** A table of sites, in any kind of file. An archive's list of stations gets the usual names. */
export async function readSites(name: string, options: FileOptions): Promise<Table> {
  const path = tablePath(name);
  const stack = new TableStack();
  const inputs = new Set([path]);
  for await (const source of tableFilesIn(path)) {
    const { archive, head, read } = await openTableFile(source, options);
    const table = await read();
    inputs.add(source.path);
    for (const input of table.inputs) if (input !== table.file) inputs.add(input);
    if (!archive?.records && !archive?.parse) stack.add(table);
    else {
      const { ArchiveConverter } = await loadArchives();
      stack.add(new ArchiveConverter(mentionsOf(PLAIN_REQUEST)).convert(table, archive, head));
    }
  }
  if (stack.count > 0) return stack.finish().with({ inputs: [...inputs] });
  throw new InputError("Cannot find any table in it; check the name", { file: path });
}
