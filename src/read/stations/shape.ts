/** Which row of a table holds each point's value on each surface. */
import { InputError } from "../../base/errors.ts";
import { plainName } from "../../base/names.ts";
import { note, type Notice } from "../../base/notice.ts";
import { parseNumber } from "../../base/numbers.ts";
import { printable, quote, shellWord } from "../../base/text.ts";
import { partNamed } from "../../data/date_columns.ts";
import { parseDate } from "../../data/date_spellings.ts";
import { groupRows, mergeGroups, type RowGroups } from "../../data/row_groups.ts";
import { looseId } from "../../data/station_list.ts";
import type { Table } from "../../data/table.ts";
import type { TableColumns } from "./columns.ts";

/** Which of a long table's dates, or other groups, each row belongs to. */
export interface Grouping {
  option: "time" | "by";
  columns: number[];
  /** In the order of the surfaces. */
  names: string[];
  ofRow: Int32Array;
}

/** Eight bytes each, and as much again while they are fitted. */
export const MOST_VALUES = 2e8;

/** The points of a long table. A station that moves becomes a new point. */
export async function pointsOfRows(
  columns: TableColumns,
  variables: string[],
  label?: number,
): Promise<RowGroups> {
  const { table } = columns;
  const inputs = variables.flatMap((text) => columns.inputsOf(text));
  const spelt = groupRows(table, label === undefined ? inputs : [label, ...inputs]);
  const { firstRows } = spelt;
  const labels = label === undefined ? undefined : table.text(label, firstRows);
  const values = await columns.evaluateAll(variables, { rows: firstRows });
  const keys = firstRows.map((_, i) =>
    `${values.map((each) => each.values[i]).join()} ${looseId(labels?.[i] ?? "")}`
  );
  const points = mergeGroups(spelt, keys);
  const count = points.firstRows.length;
  if (labels && count > 2 * new Set(labels).size && count > table.length / 2) {
    throw new InputError(
      "Cannot match the rows of each station: its variables change from row to row; give those " +
        "that should with --surface-covariates or --surface-spline",
      { file: table.file },
    );
  }
  return points;
}

function areOtherTimes(a: string, b: string): boolean {
  const [first, second] = [a, b].map((cell) => parseDate(cell)?.clock);
  return first !== undefined && second !== undefined && first.minutes !== second.minutes &&
    first.zone === second.zone;
}

/** Lays a long table's rows out by group and point. */
export class LongShape {
  /** 1 for each row that was dropped. */
  #repeats: Uint8Array | undefined;

  constructor(
    readonly table: Table,
    readonly points: RowGroups,
    readonly grouping: Grouping,
    readonly label?: number,
  ) {}

  /** For each group, the row that has each point's value; -1 where there is none. */
  rowsOf(values: Float64Array): Int32Array[] {
    const { names, ofRow: groupOf } = this.grouping;
    const { firstRows: { length: count }, ofRow: pointOf } = this.points;
    const groups = names.map(() => new Int32Array(count).fill(-1));
    for (let row = 0; row < values.length; row++) {
      const rows = groups[groupOf[row]];
      const other = rows[pointOf[row]];
      // Files of different variables have rows for the same days, and each fills the other's gaps.
      if (other < 0 || Number.isNaN(values[other])) rows[pointOf[row]] = row;
      else if (!Number.isNaN(values[row])) this.#dropRepeat(row, other);
    }
    return groups;
  }

  /** What was dropped from the values that have been laid out. */
  notices(): Notice[] {
    if (!this.#repeats) return [];
    const { file, line } = this.table.place(this.#repeats.indexOf(1));
    const size = this.#repeats.reduce((sum, each) => sum + each, 0);
    const what = size === 1 ? "1 row that is an exact duplicate" : `${size} exact duplicate rows`;
    const text = `Dropped ${what}: ${file}, line ${line}${size > 1 ? ", and others" : ""}.`;
    return [note("duplicate-rows", printable(text))];
  }

  #dropRepeat(row: number, other: number): void {
    const { table, label, grouping: { columns, names, ofRow, option } } = this;
    const isSame = (j: number): boolean => {
      const { codes } = table.columns[j];
      if (codes[row] === codes[other]) return true;
      const [own, theirs] = [table.cell(row, j), table.cell(other, j)];
      // An archive's row for one measure leaves the others empty.
      const isUnsaid = table.known.values !== undefined && (own === "" || theirs === "");
      // One date may be spelt in two ways, but two times of a day are two readings.
      if (columns.includes(j)) return option === "by" || !areOtherTimes(own, theirs);
      return own === theirs || isUnsaid || (parseNumber(own) ?? NaN) === parseNumber(theirs);
    };
    if (table.header.every((_, j) => isSame(j))) {
      this.#repeats ??= new Uint8Array(table.length);
      this.#repeats[row] = 1;
      return;
    }

    const [here, there] = [table.place(row), table.place(other)];
    const station = label === undefined ? "one place" : quote(table.cell(row, label));
    const file = there.file === here.file ? "" : `${printable(there.file!)}, `;
    throw new InputError(
      `Cannot use two rows for ${station} and ${quote(names[ofRow[row]])}: ${file}line ` +
        `${there.line} is the other; ${this.#remedyFor(row, other)}`,
      here,
    );
  }

  #remedyFor(row: number, other: number): string {
    const { table, label, grouping: { columns, option } } = this;
    const cellsOf = (j: number): [string, string] => [table.cell(row, j), table.cell(other, j)];
    const hours = table.header.find((name, j) =>
      (partNamed(name) === "hour" || /^(time|zeit)$/.test(plainName(name))) &&
      !columns.includes(j) && new Set(cellsOf(j)).size > 1
    );
    if (option === "time" && hours) {
      const names = [...columns.map((j) => table.header[j]), hours].join();
      return `they are different hours, so give --time ${
        shellWord(printable(names))
      }, and for days --aggregate daily`;
    }
    if (option === "time" && columns.some((j) => areOtherTimes(...cellsOf(j)))) {
      return "they are two readings, where the others have one for each step; keep one with --where";
    }
    const apart = option === "by" ? "more columns in --by" : "keep one kind of row with --where";
    const telling = option === "by" || label === undefined ? "tell them apart with " : "";
    return `remove one, or ${telling}${label === undefined ? "--label or " : ""}${apart}`;
  }
}
