/** Release 1 numbered the stations of a table whose ids it did not know, and keyed files by those numbers. */
import { wasLabelName } from "../../data/column_names.ts";
import { rowLabel, type Stations } from "../../data/stations.ts";
import type { Table } from "../../data/table.ts";
import type { ReadRequest } from "../request.ts";

/** What release 1 called each point, where it had numbers and they now have ids. */
export function formerLabels(
  table: Table,
  { columns, ids }: Stations,
  { label, stations, by }: ReadRequest,
): string[] | undefined {
  const renamed = Object.entries(table.known.aliases ?? {})
    .some(([own, name]) => name === table.known.label && !wasLabelName(own));
  const wasNumbered = renamed || !table.header.some(wasLabelName);
  const isSame = ids.every((id, point) => id === rowLabel(point));
  if (
    label !== undefined || stations.length > 0 || table.files.length > 1 || !wasNumbered || isSame
  ) {
    return undefined;
  }
  if (by.items.length === 0) return ids.map((_, point) => rowLabel(point));
  // In a long table, stations at one place were one point.
  const shared = columns.filter((column): column is Float64Array => !Array.isArray(column));
  const numbers = new Map<string, string>();
  return ids.map((_, point) => {
    const place = shared.map((column) => column[point]).join();
    if (!numbers.has(place)) numbers.set(place, rowLabel(numbers.size));
    return numbers.get(place)!;
  });
}
