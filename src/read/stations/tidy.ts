/** What was read, as rows to write: plain numbers, decimal degrees and ISO dates. */
import { pick } from "../../base/arrays.ts";
import type { Notice } from "../../base/notice.ts";
import { isMissing } from "../../base/numbers.ts";
import { usedTexts } from "../../data/coded.ts";
import { axisColumn, meaningOf } from "../../data/column_names.ts";
import { readDates } from "../../data/dates.ts";
import { numberIn } from "../../data/decimal_marks.ts";
import { quoteName } from "../../data/expression.ts";
import type { SurfaceData } from "../../data/stations.ts";
import { type Table, unguard } from "../../data/table.ts";
import { dateName, type TimeAxis } from "../../data/time_axis.ts";
import { checkCells } from "./cell_checks.ts";
import { type Evaluated, TableColumns } from "./columns.ts";
import { type Layout, layOut } from "./layout.ts";
import { mentionsOf } from "../table/mentions.ts";
import { timeColumns } from "../table/table.ts";
import { aggregateSeries, checkAggregate, checkScales, labelColumn } from "./series.ts";
import type { TableFitOptions } from "../options.ts";

type Cell = string | number;

/** A table that is made a row at a time, as it is written. */
export interface Tidy {
  header: string[];
  rows(): Iterable<Cell[]>;
  notices: Notice[];
}

/** Drops what rounding adds to a total or a converted angle. */
const FIGURES = 12;

function rounded(value: number): number {
  return Number(value.toPrecision(FIGURES));
}

/** Whether a column holds numbers, and not flags of T or times of day that could pass for them. */
function holdsNumbers({ table, options }: TableColumns, j: number): boolean {
  if (!table.isNumeric(j)) return false;
  const name = table.header[j];
  if (meaningOf(name) || mentionsOf(options).isSpline(name)) return true;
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

/** A row for each of the table's own. */
function byRow(columns: TableColumns, values: Evaluated[], label?: number): Tidy {
  const { table, options } = columns;
  const time = timeColumns(table, options);
  const dated = time.length > 0 ? readDates(table, time, options.dateOrder) : undefined;
  const dates = dated?.dates.map((date) => dateName(date, dated.step));
  const others = otherColumns(table, [...time, ...values.map(({ name }) => name)]);
  // A position that cannot be read would stop a fit too.
  const axes = [axisColumn(table.header, "x"), axisColumn(table.header, "y")];
  if (!axes.includes(-1)) axes.forEach((j) => columns.numbers(j));
  const cells = cellsOf(columns, others, label);
  const names = [...dates ? ["date"] : [], ...values.map(({ name }) => name)];
  function* rows(): Generator<Cell[]> {
    for (let row = 0; row < table.length; row++) {
      const date = dates ? [dates[dated!.ofRow[row]]] : [];
      yield [...cells(row), ...date, ...values.map((each) => rounded(each.values[row]))];
    }
  }
  return {
    header: [...others.map((j) => table.header[j]), ...names],
    rows,
    notices: dated?.notices ?? [],
  };
}

/** Whether a column says the same in all the rows of each station. */
function isPerStation(table: Table, column: number, { rows, sources }: Layout): boolean {
  const { codes } = table.columns[column];
  return sources.every((source) =>
    source.rows.every((row, point) => row < 0 || codes[row] === codes[rows[point]])
  );
}

/** For each date, the surface of each variable; -1 where there is none. */
function surfacesByDate({ dates, variables, surfaces }: TimeAxis): number[][] {
  const found = dates.map(() => variables.map(() => -1));
  surfaces.forEach(({ variable, date }, s) => found[date][variable] = s);
  return found;
}

/** A row for each station and date that has a value; for normals, a row for each station. */
async function bySeries(columns: TableColumns, values: Evaluated[], label?: number): Promise<Tidy> {
  const { table, options } = columns;
  const named = columns.expand([options.spline ?? [], options.covariates ?? []].flat(), "spline");
  const places = named.length > 0 ? named : table.header.filter(meaningOf).map(quoteName);
  const layout = await layOut(columns, { variables: places, values, label });
  const { sources } = layout;
  checkAggregate(options, layout.time);
  const daily = sources.map(({ name, value, rows }): SurfaceData => ({
    name,
    values: pick(value.values, rows),
  }));
  const merged = options.aggregate && aggregateSeries(daily, layout.time!, options);
  const surfaces = merged ? merged.surfaces : daily;
  const time = merged ? merged.aggregation.time : layout.time;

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
  const lines = time ? surfacesByDate(time) : [[...surfaces.keys()]];
  const dates = time?.dates.map((date) => dateName(date, time.step));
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
  const names = (time?.variables ?? surfaces).map(({ name }) => name);
  return {
    header: [...others.map((j) => table.header[j]), ...time ? ["date"] : [], ...names],
    rows,
    notices: [...layout.notices, ...merged ? merged.notices : []],
  };
}

/** With no `--values`, an archive's measures; or, to be aggregated, every other column of numbers. */
function defaultValues(table: Table, options: TableFitOptions, label?: number): string[] {
  if (table.known.values || !options.aggregate) return table.known.values ?? [];
  return otherColumns(table, timeColumns(table, options)).filter((j) =>
    j !== label && !meaningOf(table.header[j]) && !table.columns[j].placeOf && table.isNumeric(j)
  ).map((j) => table.header[j]);
}

/** The table as a fit with these options would see it. */
export async function tidyTable(table: Table, options: TableFitOptions): Promise<Tidy> {
  const columns = new TableColumns(table, options);
  const label = labelColumn(table, options);
  const named = columns.expand(options.values, "values");
  const items = named.length > 0 ? named : defaultValues(table, options, label);
  const values = await columns.evaluateAll(items, { isData: true });
  const isSeries = values.length > 0 && timeColumns(table, options).length > 0;
  if (!isSeries) checkAggregate(options);
  const tidy = isSeries ? await bySeries(columns, values, label) : byRow(columns, values, label);
  const checks = checkCells(columns, label).filter(({ code }) =>
    named.length > 0 || code !== "directions"
  );
  return { ...tidy, notices: [...tidy.notices, ...checkScales(table, values), ...checks] };
}
