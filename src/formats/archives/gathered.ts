/** Rain that gathered over several days. It is no one day's, but counts in a total of them all. */
import type { TableColumn } from "../../data/table.ts";
import { columnOf } from "./columns.ts";

/** The column of amounts, each in the row of its last day. */
export const GATHERED = "prcp_gathered";
/** The column that counts their days. It is empty where the archive does not say. */
export const GATHERED_DAYS = "prcp_days";

/** One reading of a gauge. */
export interface Gathered {
  amount: string;
  days: string;
}

/** A table that is being converted, and has its columns `station`, `date` and `prcp`. */
interface Converting {
  header: string[];
  columns: TableColumn[];
  gathered: Map<number, Gathered>;
}

/** Records amounts, each with the count of days that has its station and date. Both are by row. */
export function pairGathered(
  { header, columns, gathered }: Converting,
  amounts: Map<number, string>,
  counts: Map<number, string>,
): void {
  if (amounts.size === 0) return;
  const [stations, dates, rain] = ["station", "date", "prcp"].map((name) =>
    columns[header.indexOf(name)]
  );
  const keyOf = (row: number): number =>
    stations.codes[row] * dates.texts.length + dates.codes[row];
  const days = new Map([...counts].map(([row, count]) => [keyOf(row), count]));
  for (const [row, amount] of amounts) {
    gathered.set(row, { amount, days: days.get(keyOf(row)) ?? "" });
  }
  // The amount includes its last day, so a value for that day would count twice.
  const lastDays = new Set([...amounts.keys()].map(keyOf));
  const empty = rain.texts.length - 1;
  for (let row = 0; row < rain.codes.length; row++) {
    if (lastDays.has(keyOf(row))) rain.codes[row] = empty;
  }
}

/** The two columns with their names, or none if nothing gathered. */
export function gatheredColumns(
  gathered: Map<number, Gathered>,
  rows: number,
): [string, TableColumn][] {
  if (gathered.size === 0) return [];
  const daysOf = (row: number): string =>
    /^0*([1-9]\d*)/.exec(gathered.get(row)?.days ?? "")?.[1] ?? "";
  return [
    [GATHERED, columnOf(rows, (row) => gathered.get(row)?.amount ?? "")],
    [GATHERED_DAYS, columnOf(rows, daysOf)],
  ];
}
