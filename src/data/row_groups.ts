/** Sorts a table's rows by what some of their cells hold, without making a key for each row. */
import { InputError } from "../base/errors.ts";
import { quote } from "../base/text.ts";
import type { Table } from "./table.ts";

/** Groups, numbered in the order in which they first appear. */
export interface RowGroups {
  ofRow: Int32Array;
  firstRows: number[];
}

const MOST_GROUPS = 2e6;

/** Splits groups by one more column's codes, in place. */
function split({ ofRow }: RowGroups, codes: ArrayLike<number>, size: number): RowGroups {
  const firstRows: number[] = [];
  const groups = new Map<number, number>();
  // Most groups have one code throughout, as a station has one longitude.
  const lastCode: number[] = [];
  const lastGroup: number[] = [];
  for (let row = 0; row < ofRow.length && firstRows.length <= MOST_GROUPS; row++) {
    const old = ofRow[row];
    const code = codes[row];
    if (lastCode[old] !== code) {
      const key = old * size + code;
      let group = groups.get(key);
      if (group === undefined) {
        group = firstRows.push(row) - 1;
        groups.set(key, group);
      }
      lastCode[old] = code;
      lastGroup[old] = group;
    }
    ofRow[row] = lastGroup[old];
  }
  return { ofRow, firstRows };
}

/** Rows are together if they are spelt alike in all these columns. */
export function groupRows(table: Table, columns: number[]): RowGroups {
  let groups: RowGroups = { ofRow: new Int32Array(table.length), firstRows: [0] };
  const done = new Set<unknown>();
  for (const column of columns) {
    const { codes, texts } = table.columns[column];
    // The columns from a list of stations share their codes.
    if (!done.has(codes)) groups = split(groups, codes, texts.length);
    done.add(codes);
    if (groups.firstRows.length > MOST_GROUPS) {
      throw new InputError(
        `Cannot take over ${MOST_GROUPS / 1e6} million stations or dates; check that column ${
          quote(table.header[column])
        } is meant to tell them apart`,
        { file: table.file },
      );
    }
  }
  return groups;
}

/** Joins the groups that have the same key, in place. */
export function mergeGroups({ ofRow, firstRows }: RowGroups, keys: string[]): RowGroups {
  const merged = new Map<string, number>();
  const kept: number[] = [];
  const renumbered = keys.map((key, group) => {
    if (!merged.has(key)) merged.set(key, kept.push(firstRows[group]) - 1);
    return merged.get(key)!;
  });
  if (kept.length < keys.length) {
    for (let row = 0; row < ofRow.length; row++) ofRow[row] = renumbered[ofRow[row]];
  }
  return { ofRow, firstRows: kept };
}
