/** From files, as an archive gives them, to one table that is ready to fit. */
import { InputError } from "../../base/errors.ts";
import { refuse, splitItems } from "../../base/lists.ts";
import { quote } from "../../base/text.ts";
import { parsePeriod } from "../../data/aggregate.ts";
import { type Packing, unpackAngle } from "../../data/angles.ts";
import { CellCodes } from "../../data/cell_codes.ts";
import { rowsWhere } from "../../data/coded.ts";
import { axisColumn } from "../../data/column_names.ts";
import { readDates } from "../../data/dates.ts";
import { numberIn } from "../../data/decimal_marks.ts";
import { respell } from "../../data/derived_columns.ts";
import { outlineOf } from "../../data/expression.ts";
import { rowsPassing } from "../../data/row_tests.ts";
import { StationList } from "../../data/station_list.ts";
import type { Table } from "../../data/table.ts";
import { TableStack } from "../../data/table_stack.ts";
import { dateName, nextDate } from "../../data/time_axis.ts";
import { type FileOptions, loadArchives, openTableFile } from "../../formats/archives/open_file.ts";
import { tablePath } from "../../formats/tables/read_table.ts";
import { filesIn } from "../../formats/tables/unpack.ts";
import { FileSet, hasPositions } from "./files.ts";
import { mentionsOf } from "./mentions.ts";
import type { TableFitOptions } from "../options.ts";

/** A file's name, the names of several, or a table that is at hand. */
export type TableInput = string | readonly string[] | Table;

/** The columns that give a row's date: those named, or an archive's. None with `--by`. */
export function timeColumns(table: Table, { time, by }: TableFitOptions): string[] {
  const isName = typeof time === "string" && table.find(time) !== undefined;
  const named = isName ? [time] : splitItems(time);
  return named.length > 0 || splitItems(by).length > 0 ? named : table.known.time ?? [];
}

async function readList(options: TableFitOptions): Promise<Table | undefined> {
  const names = [options.stations ?? []].flat();
  if (names.length === 0) return undefined;
  const { spline, covariates, label, encoding, decimal } = options;
  const files = new FileSet(mentionsOf({ spline, covariates, label, encoding, decimal }));
  await files.read(names);
  const plain = files.finish();
  if (plain && (files.lists.count === 0 || hasPositions(plain))) files.lists.add(plain);
  return files.lists.finish().with({ inputs: [...files.inputs] });
}

async function readFiles(source: TableInput, options: TableFitOptions): Promise<Table> {
  const given = await readList(options);
  const list = given && new StationList(given, options.label);
  if (typeof source === "object" && "header" in source) {
    return list ? list.join(source).with({ inputs: [...source.inputs, ...given.inputs] }) : source;
  }
  const files = new FileSet(mentionsOf(options), list);
  await files.read([source].flat());
  const observed = files.finish();
  const inputs = [...files.inputs, ...given?.inputs ?? []];
  const found = files.lists.count > 0 ? files.lists.finish() : undefined;
  if (!observed) return found!.with({ inputs });
  if (observed.length === 0) {
    const wanted = quote(splitItems(options.values).join());
    throw new InputError(`Cannot find any values of ${wanted}; check --values`, {
      file: observed.file,
    });
  }
  const stations = list ?? (found && new StationList(found, options.label));
  return (stations?.join(observed) ?? observed).with({ inputs });
}

/** The columns of the position: by their names, or else the first two that the spline needs. */
function positionColumns(table: Table, options: TableFitOptions): number[] {
  const named = [axisColumn(table.header, "x"), axisColumn(table.header, "y")];
  const inputs = splitItems(options.spline).flatMap((item) => outlineOf(item, table.names).columns);
  const used = [...new Set(inputs.map((name) => table.column(name)))].slice(0, 2);
  if (used.length === 2 && !used.some((j) => named.includes(j))) return used;
  if (!named.includes(-1)) return named;
  if (used.length > 0) return used;
  return refuse(
    "coordinates",
    options.coordinates!,
    "no columns are named lon and lat; name them in --spline",
  );
}

function unpackPositions(table: Table, packing: Packing, options: TableFitOptions): Table {
  const columns = [...table.columns];
  for (const j of positionColumns(table, options)) {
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

function withinPeriod(table: Table, period: string, options: TableFitOptions): Table {
  const [from, to] = parsePeriod(period);
  const names = timeColumns(table, options);
  if (names.length === 0) refuse("period", period, "name the column of dates with --time");
  const { dates, ofRow, step } = readDates(table, names, options.dateOrder);
  const isInside = dates.map((date) => date < to && nextDate(date, step) > from);
  if (!isInside.includes(true)) {
    const [first, last] = [dates[0], dates.at(-1)!].map((date) => dateName(date, step));
    refuse("period", period, `the dates run from ${first} to ${last}`);
  }
  return table.take(rowsWhere(table.length, (row) => isInside[ofRow[row]]));
}

/**
 * Reads files of any kind into one table: archives are converted, stations joined, codes declared,
 * coordinates unpacked and rows chosen. It needs no option, and what it has been through once is
 * not done again. See the table's `known`, `notices` and `inputs`.
 */
export async function readTables(
  source: TableInput,
  options: TableFitOptions & { expected?: string[] } = {},
): Promise<Table> {
  const isPrepared = typeof source === "object" && "header" in source && source.known.isPrepared;
  const cellCodes = new CellCodes(splitItems(options.missing), splitItems(options.trace));
  if (isPrepared) return source.with({ cellCodes });
  let table = (await readFiles(source, options)).with({ cellCodes, known: { isPrepared: true } });
  const { coordinates, where, period } = options;
  if (coordinates) table = unpackPositions(table, coordinates, options);
  for (const condition of [where ?? []].flat()) {
    table = table.take(await rowsPassing(table, condition, options.dateOrder));
    if (table.length === 0) {
      refuse("where", condition, "no row passes it; text must match in letter case");
    }
  }
  return period === undefined ? table : withinPeriod(table, String(period), options);
}

/** A table of sites, in any kind of file. An archive's list of stations gets the usual names. */
export async function readSites(name: string, options: FileOptions): Promise<Table> {
  const path = tablePath(name);
  const stack = new TableStack();
  for await (const source of filesIn(path)) {
    const { archive, head, read } = await openTableFile(source, options);
    const table = await read();
    if (!archive?.records && !archive?.parse) stack.add(table);
    else {
      const { ArchiveConverter } = await loadArchives();
      stack.add(new ArchiveConverter(mentionsOf({})).convert(table, archive, head));
    }
  }
  if (stack.count > 0) return stack.finish().with({ inputs: [path] });
  throw new InputError("Cannot find any table in it; check the name", { file: path });
}
