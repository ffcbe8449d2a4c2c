/** A table's points and surfaces: wide, by groups, or on a time axis. */
import { InputError } from "../../base/errors.ts";
import type { Notice } from "../../base/notice.ts";
import { parsePeriod } from "../../data/aggregate.ts";
import { monthOf } from "../../data/date_spellings.ts";
import { readDates } from "../../data/dates.ts";
import {
  calendarOf,
  dateName,
  dayOf,
  nextDate,
  surfaceNames,
  type TimeAxis,
} from "../../data/time_axis.ts";
import { checkGroupDates, groupBy } from "./by.ts";
import type { Evaluated, TableColumns } from "./columns.ts";
import { timeColumns } from "../table/table.ts";
import { UNNAMED_VALUE } from "../options.ts";
import { type Grouping, LongShape, MOST_VALUES, pointsOfRows } from "./shape.ts";

/** Where one surface's data are. */
export interface SurfaceCells {
  name: string;
  value: Evaluated;
  /** One for each point; -1 where it has none. */
  rows: Int32Array;
}

/** How a table's cells make surfaces. */
export interface Layout {
  /** Each point's first row. */
  rows: number[];
  sources: SurfaceCells[];
  /** The columns that say which surface a row belongs to. A wide table has none. */
  by?: string[];
  time?: TimeAxis;
  notices: Notice[];
}

/** What is known before a table is laid out. */
export interface Roles {
  /** The names or expressions of the variables that all surfaces share. */
  variables: string[];
  values: Evaluated[];
  label?: number;
}

const MONTHS_A_YEAR = 12;

/** The variable and month of each column, if all are named as `jan`, `tmax_jan` or `t1` to `t12`. */
function monthColumns(values: Evaluated[]): { stem: string; month: number }[] | undefined {
  const found = values.map(({ expression: { columns } }) => {
    const [, stem = "", last = ""] = /^(.*?)[ _.-]*(\d+月?|\p{L}+\.?)$/u.exec(columns[0]) ?? [];
    const month = columns.length === 1 ? monthOf(last) : undefined;
    return { stem: stem || UNNAMED_VALUE, month: month ?? 0, isNumber: /^\d+$/.test(last) };
  });
  const isMonthly = [...Map.groupBy(found, ({ stem }) => stem).values()].every((own) =>
    own.every(({ month, isNumber }) => month && (!isNumber || own.length === MONTHS_A_YEAR)) &&
    new Set(own.map(({ month }) => month)).size === own.length
  );
  return isMonthly ? found : undefined;
}

async function shapeOf(columns: TableColumns, roles: Roles, groups: Grouping): Promise<LongShape> {
  const points = await pointsOfRows(columns, roles.variables, roles.label);
  const surfaces = groups.names.length * roles.values.length;
  if (points.firstRows.length * surfaces > MOST_VALUES) {
    throw new InputError(
      `Cannot hold ${surfaces} surfaces at ${points.firstRows.length} stations: the limit is ` +
        `${MOST_VALUES / 1e6} million values; check --${groups.option}, or take fewer with --where`,
      { file: columns.table.file },
    );
  }
  return new LongShape(columns.table, points, groups, roles.label);
}

async function groupLayout(columns: TableColumns, roles: Roles, by: string[]): Promise<Layout> {
  const grouping = groupBy(columns.table, by);
  const shape = await shapeOf(columns, roles, grouping);
  const sources = roles.values.flatMap((value) =>
    shape.rowsOf(value.values).map((rows, g) => {
      const name = (roles.values.length > 1 ? `${value.name}_` : "") + grouping.names[g];
      return { name, value, rows };
    })
  );
  const notices = [...checkGroupDates(grouping, by), ...shape.notices()];
  return { rows: shape.points.firstRows, sources, by, notices };
}

async function timeLayout(columns: TableColumns, roles: Roles, by: string[]): Promise<Layout> {
  const { table, options } = columns;
  const { step, dates, ofRow, notices } = readDates(table, by, options.dateOrder);
  const shape = await shapeOf(columns, roles, {
    option: "time",
    columns: by.map((name) => table.column(name)),
    names: dates.map((date) => dateName(date, step)),
    ofRow,
  });
  const months = step === "year" ? monthColumns(roles.values) : undefined;
  const names = roles.values.map(({ name }, v) => months?.[v].stem ?? name);
  const variables = [...new Set(names)];
  const [from, to] = options.period === undefined
    ? [-Infinity, Infinity]
    : parsePeriod(options.period);
  const found = roles.values.flatMap((value, v) =>
    shape.rowsOf(value.values).map((rows, d) => {
      const date = months ? dayOf(calendarOf(dates[d]).year, months[v].month) : dates[d];
      return { value, rows, date, variable: variables.indexOf(names[v]) };
    })
  ).filter(({ date }) => !months || (date < to && nextDate(date, "month") > from))
    .sort((a, b) => a.variable - b.variable || a.date - b.date);

  const all = [...new Set(found.map(({ date }) => date))].sort((a, b) => a - b);
  const indices = new Map(all.map((date, index) => [date, index]));
  const time: TimeAxis = {
    step: months ? "month" : step,
    variables: variables.map((name, v) => ({
      name,
      unit: months ? undefined : roles.values[v].unit,
    })),
    dates: all,
    surfaces: found.map(({ variable, date }) => ({ variable, date: indices.get(date)! })),
  };
  const sources = surfaceNames(time).map((name, s) => ({ ...found[s], name }));
  notices.push(...shape.notices());
  return { rows: shape.points.firstRows, sources, by, time, notices };
}

/** Lays a table out as `--time` or `--by` says; with neither, a row is a station. */
export async function layOut(columns: TableColumns, roles: Roles): Promise<Layout> {
  const by = columns.expand(columns.options.by, "by");
  const time = timeColumns(columns.table, columns.options);
  if (by.length > 0 && time.length > 0) {
    throw new InputError("Cannot use --time with --by: give --time for dates, or --by for groups");
  }
  if (time.length > 0) return await timeLayout(columns, roles, time);
  if (by.length > 0) return await groupLayout(columns, roles, by);
  const rows = new Int32Array(columns.table.length).map((_, row) => row);
  const sources = roles.values.map((value) => ({ name: value.name, value, rows }));
  return { rows: [...rows], sources, notices: [] };
}
