/** A table's values and labels. */
import { InputError } from "../../base/errors.ts";
import { type Notice, warning } from "../../base/notice.ts";
import { listOf, printable } from "../../base/text.ts";
import { labelColumns } from "../../data/column_names.ts";
import { rowLabel } from "../../data/stations.ts";
import type { Table } from "../../data/table.ts";
import type { ReadRequest } from "../request.ts";
import type { Evaluated, TableColumns } from "./columns.ts";

/** `--label` takes this for the rows' numbers. */
const ROW_NUMBERS = "#";

/** The column of labels: as named, or the archive's, or by its name. */
export function labelColumn(table: Table, { label }: ReadRequest): number | undefined {
  if (label === ROW_NUMBERS) return table.find(label);
  const name = label ?? table.known.label;
  return name === undefined ? labelColumns(table.header)[0] : table.column(name);
}

/** The labels of the sites that start on these rows. One that has none gets its number. */
export function labelsAt(table: Table, rows: number[], label?: number): string[] {
  const labels = label === undefined ? [] : table.text(label, rows);
  return rows.map((_, site) => labels[site] || rowLabel(site));
}

/** What `--values` names; or, with none, all that the table is known to hold if that is one thing. */
export function readValues(columns: TableColumns): Promise<Evaluated[]> {
  const named = columns.expand("values");
  const { values: known = [] } = columns.table.known;
  if (named.length > 0 || known.length === 1) {
    return columns.evaluateAll(named.length > 0 ? named : known, { isData: true });
  }
  const example = known.length > 0 ? `${known[0]}; it has ${listOf(known)}` : "jan:dec";
  throw new InputError(`Cannot fit without values; name their columns, as in --values ${example}`);
}

/** A warning where an expression scales what has been scaled on reading. */
export function checkScales(table: Table, values: Evaluated[]): Notice[] {
  return values.filter(({ expression: { columns, factor = 1 } }) =>
    factor < 1 && table.known.scaled?.includes(table.header[table.find(columns[0]) ?? -1])
  ).map(({ name, expression }) => {
    const text = `${expression.columns[0]} is converted from the archive's units on reading, so ` +
      `${name} scales it twice. Give it as it is.`;
    return warning("scaled-twice", printable(text), { option: "values" });
  });
}
