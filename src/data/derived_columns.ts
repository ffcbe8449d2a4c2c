/** Columns that are made from others. The work is done once for each spelling, and not for each row. */
import { mapTexts, newCodes } from "./coded.ts";
import { POINTS } from "./decimal_marks.ts";
import { groupRows } from "./row_groups.ts";
import type { Table, TableColumn } from "./table.ts";

/** The same in every row. */
export function constantColumn(rows: number, text: string): TableColumn {
  return { codes: newCodes(rows, 1), texts: [text], marks: POINTS };
}

/** A column with each spelling changed to other text, or to a number. */
export function respell(
  column: TableColumn,
  change: (cell: string, code: number) => string | number,
): TableColumn {
  const changed = mapTexts(column.texts, change);
  if (!changed.some((each) => typeof each === "number")) {
    return { ...column, texts: changed as string[] };
  }
  // What was not read under the old marks must not be under the new.
  const doubts = new Set(changed.filter((each) => typeof each === "string"));
  return { ...column, texts: changed.map(String), marks: { ...POINTS, doubts } };
}

/** One column from the cells of several. */
export function combineColumns(
  table: Table,
  names: string[],
  join: (cells: string[]) => string,
): TableColumn {
  const columns = names.map((name) => table.column(name));
  const { ofRow, firstRows } = groupRows(table, columns);
  const codes = newCodes(table.length, firstRows.length);
  codes.set(ofRow);
  const texts = table.length === 0
    ? []
    : firstRows.map((row) => join(columns.map((column) => table.cell(row, column))));
  return { codes, texts, marks: POINTS };
}
