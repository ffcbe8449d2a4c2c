/** Which row of a table holds each point's value on each surface. */
import { InputError } from "../../base/errors.ts";
import { parseNumber } from "../../base/numbers.ts";
import { quote } from "../../base/text.ts";
import type { Table } from "../../data/table.ts";

export interface Shape {
  /** Each point's first row. */
  rows: number[];
  /** A wide table has one group, with no name. `rows` has one a point, -1 where it has none. */
  groups: { name: string; rows: ArrayLike<number> }[];
}

const MAX_VALUES = 1e8;
const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/** A row for each station. */
export function wideShape(table: Table): Shape {
  const rows = [...table.rows.keys()];
  return { rows, groups: [{ name: "", rows }] };
}

/** A row for each station and date. A station that moves becomes a new point. */
export function longShape(
  table: Table,
  by: string[],
  labels: string[] | undefined,
  variables: Float64Array[],
): Shape {
  const stations = [
    ...Map.groupBy(table.rows.keys(), (row) => stationKey(row, labels, variables)).values(),
  ];
  const dates = dateOfRows(table, by);
  const names = [...Map.groupBy(dates, (parts) => parts.join("-")).values()].map(([parts]) =>
    parts
  );
  if (
    labels && stations.length > 2 * new Set(labels).size && stations.length > table.rows.length / 2
  ) {
    throw new InputError(
      "Cannot match the rows of each station: its variables change from row to row; give those that should with --surface-covariates or --surface-spline",
      table,
    );
  }
  if (stations.length * names.length > MAX_VALUES) {
    throw new InputError(
      `Cannot hold ${names.length} surfaces at ${stations.length} stations; check --by, or split the table`,
      table,
    );
  }

  const groups = new Map(
    inDateOrder(names).map((parts) => [parts.join("-"), new Int32Array(stations.length).fill(-1)]),
  );
  stations.forEach((rows, point) => {
    for (const row of rows) {
      const name = dates[row].join("-");
      const group = groups.get(name)!;
      if (group[point] >= 0) {
        throw new InputError(
          `Cannot use two rows for ${labels ? quote(labels[row]) : "one place"} and ${
            quote(name)
          }: line ${table.lines[group[point]]} is the other; ` +
            `remove one, or tell them apart with ${
              labels ? "" : "--label or "
            }more columns in --by`,
          { file: table.file, line: table.lines[row] },
        );
      }
      group[point] = row;
    }
  });
  return {
    rows: stations.map(([row]) => row),
    groups: [...groups].map(([name, rows]) => ({ name, rows })),
  };
}

function stationKey(row: number, labels: string[] | undefined, variables: Float64Array[]): string {
  return `${variables.map((values) => values[row]).join()} ${labels?.[row] ?? ""}`;
}

/** Each row's cells in the `by` columns. */
export function dateOfRows(table: Table, by: string[]): string[][] {
  const columns = by.map((name) => table.column(name));
  // "Jan" and "jan", or "1" and "01", are one surface, under the first spelling.
  const spellings = columns.map(() => new Map<string, string>());
  return table.rows.map((cells, row) =>
    columns.map((column, i) => {
      const cell = cells[column];
      if (cell === "" || cell === "NA") {
        throw new InputError(
          `Cannot tell which surface the row belongs to: column ${
            quote(table.header[column])
          } has no value; fill it in`,
          { file: table.file, line: table.lines[row] },
        );
      }
      const key = cell.toLowerCase().replace(/^0+(?=\d+$)/, "");
      if (!spellings[i].has(key)) spellings[i].set(key, cell);
      return spellings[i].get(key)!;
    })
  );
}

/** Numbers, month names and ISO dates are sorted; anything else keeps the order of the file. */
function inDateOrder(names: string[][]): string[][] {
  const rank = (part: string): number => {
    const month = /^\p{L}+$/u.test(part) ? MONTHS.indexOf(part.slice(0, 3).toLowerCase()) : -1;
    return month >= 0
      ? month
      : parseNumber(part) ?? (/^\d{4}-\d\d/.test(part) ? Date.parse(part) : NaN);
  };
  const ranked = names.map((parts) => ({ parts, ranks: parts.map(rank) }));
  if (ranked.some(({ ranks }) => ranks.some(Number.isNaN))) return names;
  return ranked
    .sort((a, b) => a.ranks.map((rank, i) => rank - b.ranks[i]).find(Boolean) ?? 0)
    .map(({ parts }) => parts);
}
