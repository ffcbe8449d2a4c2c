/** What was read, as rows to write: plain numbers, decimal degrees and ISO dates. */
import type { Notice } from "../../base/notice.ts";
import { isMissing } from "../../base/numbers.ts";
import { usedTexts } from "../../data/coded.ts";
import { axisColumn, meaningOf } from "../../data/column_names.ts";
import { readDates } from "../../data/dates.ts";
import { numberIn } from "../../data/decimal_marks.ts";
import { quoteName } from "../../data/expression.ts";
import { linkSites } from "../../data/identity.ts";
import type { SurfaceData } from "../../data/stations.ts";
import { measuresOf, type SurfaceFacts } from "../../data/surface_facts.ts";
import { type Table, unguard } from "../../data/table.ts";
import { dateName, stepName } from "../../data/time_axis.ts";
import type { ColumnFacts } from "../../formats/tables/metadata.ts";
import type { ReadRequest } from "../request.ts";
import { mentionsOf } from "../table/mentions.ts";
import { datingOf, timeColumns } from "../table/table.ts";
import { type Aggregated, aggregateSeries } from "./aggregated.ts";
import { checkCells } from "./cell_checks.ts";
import { type Evaluated, TableColumns } from "./columns.ts";
import { type Layout, layOut, refuseAggregate, type Roles } from "./layout.ts";
import { factsOfValues } from "./measures.ts";
import { surfaceDataOf } from "./surfaces.ts";
import { checkScales, labelColumn, labelsAt } from "./values.ts";

type Cell = string | number;

/** A table that is made a row at a time, as it is written. */
export interface Tidy {
  header: string[];
  rows(): Iterable<Cell[]>;
  notices: Notice[];
  /** What its columns of values are, which the rows themselves cannot say. */
  columns: ColumnFacts;
}

/** Drops what rounding adds to a total or a converted angle. */
const FIGURES = 12;

function rounded(value: number): number {
  return Number(value.toPrecision(FIGURES));
}

/** Whether a column holds numbers, and not flags of T or times of day that could pass for them. */
function holdsNumbers({ table, request }: TableColumns, j: number): boolean {
  if (!table.isNumeric(j)) return false;
  const name = table.header[j];
  if (meaningOf(name) || mentionsOf(request).isSpline(name)) return true;
  const cells = usedTexts(table.columns[j]).filter((cell) => !isMissing(cell));
  const isNumber = (cell: string): boolean => numberIn(cell, table.columns[j].marks) !== undefined;
  return cells.length === 0 || (cells.some(isNumber) && !cells.some((cell) => cell.includes(":")));
}

/** For each column, what to write for a row. Ids and codes such as 007 stay as they are. */
function cellsOf(source: TableColumns, columns: number[], label?: number): (row: number) => Cell[] {
  const { table } = source;
  const writers = columns.map((j): (row: number) => Cell => {
    if (j === label || !holdsNumbers(source, j)) return (row) => unguard(table.cell(row, j));
    const { codes, texts, marks } = table.columns[j];
    const isPlace = meaningOf(table.header[j]) !== undefined;
    const byCode = Array.from(table.numbersByCode(j), (value, code): Cell => {
      const cell = texts.at(code)!;
      const isCode = !isPlace && /^0\d+$|^\d{13,}$/.test(cell) && numberIn(cell, marks) === value;
      return isCode ? cell : rounded(value);
    });
    return (row) => byCode[codes[row]];
  });
  return (row) => writers.map((write) => write(row));
}

/** Every column but the dates, the flags that were applied, and those that are `used`. */
function otherColumns(table: Table, used: string[]): number[] {
  const gone = new Set([...used, ...table.known.spent ?? []].map((name) => table.find(name)));
  return [...table.header.keys()].filter((j) => !gone.has(j));
}

/** Only what a reader could not tell from the columns' names. */
function columnFactsOf(surfaces: SurfaceFacts[], isAggregated = false): ColumnFacts {
  const telling = surfaces.filter(({ measure }) => isAggregated || measure.unit !== undefined);
  return Object.fromEntries(
    telling.map(({ name, measure, step }) => [name, { measure, years: step?.normal?.years }]),
  );
}

/** A row for each of the table's own. */
function byRow(columns: TableColumns, values: Evaluated[], label?: number): Tidy {
  const { table, request } = columns;
  const time = timeColumns(table, request);
  const dated = time.length > 0 ? readDates(table, time, datingOf(table, request)) : undefined;
  const dates = dated?.dates.map((date) => dateName(date, dated.step));
  const others = otherColumns(table, [...time, ...values.map(({ name }) => name)]);
  // A position that cannot be read would stop a fit too.
  const axes = [axisColumn(table.header, "x"), axisColumn(table.header, "y")];
  if (!axes.includes(-1)) axes.forEach((j) => columns.numbers(j));
  const cells = cellsOf(columns, others, label);
  const names = [...dates ? ["date"] : [], ...values.map(({ name }) => name)];
  const end = request.period?.to ?? Infinity;
  function* rows(): Generator<Cell[]> {
    for (let row = 0; row < table.length; row++) {
      // An hour that ends the period has been kept, in case it is a total.
      if (dated && dated.dates[dated.ofRow[row]] >= end) continue;
      const date = dates ? [dates[dated!.ofRow[row]]] : [];
      yield [...cells(row), ...date, ...values.map((each) => rounded(each.values[row]))];
    }
  }
  return {
    header: [...others.map((j) => table.header[j]), ...names],
    rows,
    notices: dated?.notices ?? [],
    columns: columnFactsOf(values.length > 0 ? factsOfValues(columns, values) : []),
  };
}

/** Whether a column says the same in all the rows of each station. */
function isPerStation(table: Table, column: number, { rows, sources }: Layout): boolean {
  const { codes } = table.columns[column];
  return sources.every((source) =>
    source.rows.every((row, point) => row < 0 || codes[row] === codes[rows[point]])
  );
}

/** For each date in order, the surface of each measure; -1 where there is none. */
function surfacesByDate(surfaces: SurfaceFacts[]): number[][] {
  const measures = measuresOf(surfaces);
  const dates = [...Map.groupBy(surfaces.keys(), (s) => surfaces[s].step!.date)];
  return dates.sort(([a], [b]) => a - b).map(([, own]) =>
    measures.map((measure) => own.find((s) => surfaces[s].measure === measure) ?? -1)
  );
}

async function aggregated(
  columns: TableColumns,
  layout: Layout,
  { variables, label }: Roles,
  surfaces: SurfaceData[],
): Promise<Aggregated | undefined> {
  if (!columns.request.aggregate) return undefined;
  const evaluated = await columns.evaluateAll(variables, { rows: layout.rows });
  const ids = labelsAt(columns.table, layout.rows, label);
  const sites = { ids, columns: evaluated.map(({ values }) => values), surfaces };
  return aggregateSeries({ ...sites, stationOf: linkSites(sites) }, layout, columns.request);
}

/** The columns that are named for a place, with elevation last. */
function placeColumns({ header }: Table): string[] {
  const isHeight = (name: string): number => Number(meaningOf(name)!.axis === "elevation");
  return header.filter(meaningOf).sort((a, b) => isHeight(a) - isHeight(b)).map(quoteName);
}

/** A row for each station and date that has a value; for normals, a row for each station. */
async function bySeries(columns: TableColumns, values: Evaluated[], label?: number): Promise<Tidy> {
  const { table } = columns;
  const named = [...columns.expand("spline"), ...columns.expand("covariates")];
  const places = named.length > 0 ? named : placeColumns(table);
  const roles = { variables: places, values, label };
  const layout = await layOut(columns, roles);
  const { sources } = layout;
  const daily = sources.map(surfaceDataOf);
  const merged = await aggregated(columns, layout, roles, daily);
  const surfaces = merged ? merged.surfaces : daily;
  const time = merged ? merged.time : layout.time;

  const inputs = values.flatMap(({ expression }) => expression.columns);
  const others = otherColumns(table, [
    ...layout.by!,
    ...inputs,
    ...table.known.values ?? [],
    "date",
  ])
    .filter((j) =>
      !merged || j === label || meaningOf(table.header[j]) || isPerStation(table, j, layout)
    );
  const cells = cellsOf(columns, others, label);
  const lines = time ? surfacesByDate(surfaces) : [[...surfaces.keys()]];
  const dates = time && lines.map((own) => stepName(surfaces[Math.max(...own)].step!, time));
  function* rows(): Generator<Cell[]> {
    for (const [point, first] of layout.rows.entries()) {
      for (const [d, own] of lines.entries()) {
        const numbers = own.map((s) => surfaces[s]?.values[point] ?? NaN);
        const filled = numbers.findIndex((value) => !Number.isNaN(value));
        if (filled < 0) continue;
        const row = merged ? first : sources[own[filled]].rows[point];
        yield [...cells(row), ...dates ? [dates[d]] : [], ...numbers.map(rounded)];
      }
    }
  }
  const written = time
    ? measuresOf(surfaces).map((measure) => ({ name: measure.name!, measure }))
    : surfaces;
  const names = written.map(({ name }) => name);
  return {
    header: [...others.map((j) => table.header[j]), ...time ? ["date"] : [], ...names],
    rows,
    notices: [...layout.notices, ...merged ? merged.notices : []],
    columns: columnFactsOf(written, merged !== undefined),
  };
}

/** With no `--values`, an archive's measures; or, to be aggregated, every other column of numbers. */
function defaultValues(table: Table, request: ReadRequest, label?: number): string[] {
  if (table.known.values || !request.aggregate) return table.known.values ?? [];
  return otherColumns(table, timeColumns(table, request)).filter((j) =>
    j !== label && !meaningOf(table.header[j]) && !table.columns[j].placeOf && table.isNumeric(j)
  ).map((j) => table.header[j]);
}

/** The table as a fit with these options would see it. */
export async function tidyTable(table: Table, request: ReadRequest): Promise<Tidy> {
  const columns = new TableColumns(table, request);
  const label = labelColumn(table, request);
  const named = columns.expand("values");
  const items = named.length > 0 ? named : defaultValues(table, request, label);
  const values = await columns.evaluateAll(items, { isData: true });
  const isSeries = values.length > 0 && timeColumns(table, request).length > 0;
  if (!isSeries && request.aggregate) refuseAggregate(request.aggregate);
  const tidy = isSeries ? await bySeries(columns, values, label) : byRow(columns, values, label);
  const checks = checkCells(columns, label).filter(({ code }) =>
    named.length > 0 || code !== "directions"
  );
  return { ...tidy, notices: [...tidy.notices, ...checkScales(table, values), ...checks] };
}
