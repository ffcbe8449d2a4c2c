/** Small changes to a file's columns, for the archives that data alone cannot describe. */
import { ColumnBuilder } from "../../data/coded.ts";
import { type Marks, POINTS } from "../../data/decimal_marks.ts";
import type { Table, TableColumn } from "../../data/table.ts";

/** A column with a cell for each row. */
export function columnOf(
  rows: number,
  cellOf: (row: number) => string,
  marks: Marks = POINTS,
): TableColumn {
  const cells = new ColumnBuilder();
  for (let row = 0; row < rows; row++) cells.add(cellOf(row));
  return { ...cells.finish(), marks };
}

/** The table with these columns, each in the place of its namesake or at the end. */
export function withColumns(table: Table, added: Record<string, TableColumn>): Table {
  const header = [...table.header];
  const columns = [...table.columns];
  for (const [name, column] of Object.entries(added)) {
    const at = table.find(name) ?? header.length;
    header[at] = name;
    columns[at] = column;
  }
  return table.with({ header, columns });
}

/** Reads one column's cells by row. They are empty if there is no such column. */
export function cellsIn(table: Table, name: string): (row: number) => string {
  const at = table.find(name);
  return (row) => at === undefined ? "" : table.cell(row, at);
}
