/** What each column of values is, from its name, its file and `--units`. */
import { basename } from "node:path";
import { sameName } from "../../base/names.ts";
import { compact } from "../../base/objects.ts";
import { type Measure, settleMeasure } from "../../data/measure.ts";
import {
  factsOfColumns,
  monthColumns,
  type SurfaceFacts,
  type ValueColumn,
} from "../../data/surface_facts.ts";
import type { TimeUnit } from "../../data/time_axis.ts";
import type { ReadRequest } from "../request.ts";
import { type Evaluated, TableColumns } from "./columns.ts";

/** What is said of a column. `names` are all that `--units` may call it. */
function knownOf({ known }: Evaluated, names: string[], { units }: ReadRequest): Measure {
  const given = units.findLast(({ name }) => names.some((own) => sameName(own, name))) ??
    units.findLast(({ name }) => name === "");
  return compact({ ...known, unit: given?.unit ?? known?.unit });
}

/** The one column that a value is made from, or else its whole name. */
export function inputOf({ name, expression: { columns } }: Evaluated): string {
  return columns.length === 1 ? columns[0] : name;
}

/** What a table's name can tell of its values. */
export function titleOf({ table, title }: TableColumns): string {
  return title ?? basename(table.file);
}

/** The facts of a wide table's surfaces. */
export function factsOfValues(columns: TableColumns, values: Evaluated[]): SurfaceFacts[] {
  const months = monthColumns(values.map(inputOf));
  const described = values.map((value, v): ValueColumn => {
    const { name, years } = value;
    const known = knownOf(value, [name, months?.[v].stem ?? name], columns.request);
    return { name, input: inputOf(value), known, years };
  });
  return factsOfColumns(described, titleOf(columns));
}

/** The measure of a long table's column, which its surfaces know by `name`. */
export function measureOfValue(
  columns: TableColumns,
  value: Evaluated,
  name: string,
  step?: TimeUnit,
): Measure {
  const known = { ...knownOf(value, [name, value.name], columns.request), name };
  return settleMeasure(known, { title: titleOf(columns), step });
}
