/** From a NetCDF file's slots to a table's rows. */
import { newCodes, rowsWhere } from "../../../data/coded.ts";
import { POINTS } from "../../../data/decimal_marks.ts";
import type { Statistic } from "../../../data/measure.ts";
import { Table, type TableColumn } from "../../../data/table.ts";
import { checkTableSize } from "../../../data/table_builder.ts";
import { EMPTY } from "./columns.ts";
import type { SeriesDates } from "./dates.ts";
import type { SlotFrame } from "./frame.ts";
import type { SlotColumn } from "./places.ts";

/** The table's columns in order. The date comes after the places. */
export interface SeriesColumns {
  places: SlotColumn[];
  observed: (SlotColumn & { statistic?: Statistic })[];
  extras: SlotColumn[];
}

/** Within a day, a slot's totals and its other values may have different dates. */
interface DateGroup {
  columns: SlotColumn[];
  /** By the times' indices. */
  names: string[];
}

interface SlotRows {
  /** Each row's first slot. */
  slots: Int32Array;
  dates: TableColumn;
  /** For each group, the slot that gives each row its values, or -1. */
  sources: Int32Array[];
}

function hasCell({ cells, placeOf }: SlotColumn, slot: number): boolean {
  return (cells.codes[placeOf(slot)] ?? EMPTY) !== EMPTY;
}

function cellsAt({ cells, placeOf }: SlotColumn, slots: Int32Array): TableColumn {
  const codes = newCodes(slots.length, cells.texts.length);
  for (let row = 0; row < slots.length; row++) {
    if (slots[row] >= 0) codes[row] = cells.codes[placeOf(slots[row])] ?? EMPTY;
  }
  return { ...cells, codes };
}

function groupsOf({ observed }: SeriesColumns, dates: SeriesDates): DateGroup[] {
  const groups: DateGroup[] = [];
  for (const [statistic, columns] of Map.groupBy(observed, ({ statistic }) => statistic)) {
    const names = dates.namesFor(statistic);
    const same = groups.find((group) => group.names.every((name, t) => name === names[t]));
    if (same) same.columns.push(...columns);
    else groups.push({ columns, names });
  }
  return groups;
}

function dateColumn(ofRow: Int32Array, texts: string[]): TableColumn {
  const codes = newCodes(ofRow.length, texts.length);
  codes.set(ofRow);
  return { codes, texts, marks: POINTS };
}

/** One row for each station and date, from groups that each have their own `filled` slots. */
function mergedRows(
  groups: DateGroup[],
  filled: Int32Array[],
  frame: SlotFrame,
  { timeOf }: SeriesDates,
): SlotRows {
  const texts = [...new Set(groups.flatMap(({ names }) => names))].sort();
  const codeOf = new Map(texts.map((text, code) => [text, code]));
  const stationOf = frame.stationFinder();
  const keys = groups.map(({ names }, g) =>
    Float64Array.from(
      filled[g],
      (slot) => stationOf(slot) * texts.length + codeOf.get(names[timeOf(slot)])!,
    )
  );
  const orders = keys.map((own) => Int32Array.from(own.keys()).sort((a, b) => own[a] - own[b]));
  const most = filled.reduce((sum, { length }) => sum + length, 0);
  const slots = new Int32Array(most);
  const ofRow = new Int32Array(most);
  const sources = groups.map(() => new Int32Array(most).fill(-1));
  const taken = groups.map(() => 0);
  const nextKey = (g: number): number => keys[g][orders[g][taken[g]]] ?? Infinity;
  let rows = 0;
  for (;; rows++) {
    const next = groups.map((_, g) => nextKey(g));
    const key = Math.min(...next);
    if (key === Infinity) break;
    ofRow[rows] = key % texts.length;
    next.forEach((own, g) => {
      if (own === key) slots[rows] = sources[g][rows] = filled[g][orders[g][taken[g]++]];
    });
  }
  return {
    slots: slots.subarray(0, rows),
    dates: dateColumn(ofRow.subarray(0, rows), texts),
    sources: sources.map((own) => own.subarray(0, rows)),
  };
}

function tableOf(file: string, named: [string, TableColumn][], rows: number): Table {
  checkTableSize(file, rows, named.length);
  return new Table({
    file,
    header: named.map(([name]) => name),
    columns: named.map(([, column]) => column),
    lines: new Int32Array(rows).map((_, row) => row + 1),
  });
}

/** The slots that hold a value, as rows. `strays` counts those that have no time or no station. */
export function tableOfSlots(
  columns: SeriesColumns,
  frame: SlotFrame,
  file: string,
  dates?: SeriesDates,
): { table: Table; strays: number } {
  const { places, observed, extras } = columns;
  const at = (some: SlotColumn[], slots: Int32Array): [string, TableColumn][] =>
    some.map((column) => [column.name, cellsAt(column, slots)]);
  if (!dates) {
    const slots = rowsWhere(frame.size, () => true);
    const named = at([...places, ...observed, ...extras], slots);
    return { table: tableOf(file, named, slots.length), strays: 0 };
  }

  const stationOf = frame.stationFinder();
  const groups = groupsOf(columns, dates);
  let strays = 0;
  const filled = groups.map((group) =>
    rowsWhere(frame.size, (slot) => {
      if (!group.columns.some((column) => hasCell(column, slot))) return false;
      const isPlaced = stationOf(slot) >= 0 && dates.timeOf(slot) >= 0;
      if (!isPlaced) strays++;
      return isPlaced;
    })
  );
  const rows: SlotRows = groups.length > 1 ? mergedRows(groups, filled, frame, dates) : {
    slots: filled[0],
    dates: dateColumn(filled[0].map(dates.timeOf), groups[0].names),
    sources: filled,
  };
  const values = observed.flatMap((column) => {
    const g = groups.findIndex((group) => group.columns.includes(column));
    return at([column], rows.sources[g]);
  });
  const date: [string, TableColumn] = ["date", rows.dates];
  const named = [...at(places, rows.slots), date, ...values, ...at(extras, rows.slots)];
  return { table: tableOf(file, named, rows.slots.length), strays };
}
