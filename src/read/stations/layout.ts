/** A table's points and surfaces: wide, by groups, or on a time axis. */
import { InputError } from "../../base/errors.ts";
import { refuse } from "../../base/lists.ts";
import type { Notice } from "../../base/notice.ts";
import { compact } from "../../base/objects.ts";
import type { AggregateRequest, GatheredTotal } from "../../data/aggregate.ts";
import { partNamed } from "../../data/date_columns.ts";
import { monthOf } from "../../data/date_spellings.ts";
import { readDates } from "../../data/dates.ts";
import { surfaceName } from "../../data/surface_facts.ts";
import { dateName, normalStep, type TimeAxis } from "../../data/time_axis.ts";
import { datingOf, timeColumns } from "../table/table.ts";
import { checkGroupDates, groupBy } from "./by.ts";
import type { Evaluated, TableColumns } from "./columns.ts";
import { factsOfValues, measureOfValue } from "./measures.ts";
import { seriesOf } from "./series.ts";
import { type Grouping, LongShape, MOST_VALUES, pointsOfRows } from "./shape.ts";
import type { SurfaceCells } from "./surfaces.ts";

/** How a table's cells make surfaces. */
export interface Layout {
  /** Each point's first row. */
  rows: number[];
  sources: SurfaceCells[];
  /** The columns that say which surface a row belongs to. A wide table has none. */
  by?: string[];
  time?: TimeAxis;
  /** Rain that belongs to no one day. */
  gathered?: GatheredTotal[];
  notices: Notice[];
}

/** What is known before a table is laid out. */
export interface Roles {
  /** The names or expressions of the variables that all surfaces share. */
  variables: string[];
  values: Evaluated[];
  label?: number;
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

/** The month of each group, if the groups are the months of one column that is named so. */
function monthsOfGroups({ names }: Grouping, by: string[]): number[] | undefined {
  if (by.length > 1 || partNamed(by[0]) !== "month") return undefined;
  const months = names.map(monthOf);
  return months.includes(undefined) ? undefined : months as number[];
}

async function groupLayout(columns: TableColumns, roles: Roles, by: string[]): Promise<Layout> {
  const grouping = groupBy(columns.table, by);
  const shape = await shapeOf(columns, roles, grouping);
  const months = monthsOfGroups(grouping, by);
  const sources = roles.values.flatMap((value) => {
    const measure = measureOfValue(columns, value, value.name, months && "month");
    return shape.rowsOf(value.values).map((rows, g) => {
      const name = surfaceName(grouping.names[g], measure, roles.values.length);
      const step = months && normalStep(months[g]);
      return { facts: compact({ name, measure, step }), value, rows };
    });
  });
  const notices = [...checkGroupDates(grouping, by), ...shape.notices()];
  return { rows: shape.points.firstRows, sources, by, notices };
}

async function timeLayout(columns: TableColumns, roles: Roles, by: string[]): Promise<Layout> {
  const { table, request } = columns;
  const dated = readDates(table, by, datingOf(table, request));
  const shape = await shapeOf(columns, roles, {
    option: "time",
    columns: by.map((name) => table.column(name)),
    names: dated.dates.map((date) => dateName(date, dated.step)),
    ofRow: dated.ofRow,
  });
  const { notices, ...series } = seriesOf(columns, roles.values, dated, shape);
  return { rows: shape.points.firstRows, by, ...series, notices: [...notices, ...shape.notices()] };
}

/** For a table that has no dates. */
export function refuseAggregate({ kind }: AggregateRequest): never {
  return refuse("aggregate", kind, "name the column of dates with --time");
}

/** Lays a table out as `--time` or `--by` says; with neither, a row is a station. */
export async function layOut(columns: TableColumns, roles: Roles): Promise<Layout> {
  const by = columns.expand("by");
  const time = timeColumns(columns.table, columns.request);
  if (by.length > 0 && time.length > 0) {
    throw new InputError("Cannot use --time with --by: give --time for dates, or --by for groups");
  }
  const { aggregate } = columns.request;
  if (aggregate && time.length === 0) refuseAggregate(aggregate);
  if (time.length > 0) return await timeLayout(columns, roles, time);
  if (by.length > 0) return await groupLayout(columns, roles, by);
  const rows = new Int32Array(columns.table.length).map((_, row) => row);
  const facts = factsOfValues(columns, roles.values);
  const sources = roles.values.map((value, v) => ({ facts: facts[v], value, rows }));
  return { rows: [...rows], sources, notices: [] };
}
