/** Brings together an archive's rows for one station and date. */
import { note } from "../../base/notice.ts";
import { parseNumber } from "../../base/numbers.ts";
import { mapTexts, rowsWhere } from "../../data/coded.ts";
import { groupRows } from "../../data/row_groups.ts";
import type { Table } from "../../data/table.ts";
import type { ArchiveRequest } from "./archive.ts";
import { datesWithin } from "./stamps.ts";

/** The column that names the half of a day, in a row whose tmax or tmin covers only that. */
export const HALF = "half_day";

/** For each row, the first that has its station and date. */
function firstOfDay(table: Table): Int32Array {
  const stations = groupRows(table, [table.column("station")]);
  const dates = table.columns[table.column("date")];
  // Each station's rows are chained together, so that one small array can tell its dates apart.
  const links = stations.ofRow;
  const heads = new Int32Array(stations.firstRows.length).fill(-1);
  for (let row = table.length - 1; row >= 0; row--) {
    const station = links[row];
    links[row] = heads[station];
    heads[station] = row;
  }
  const owners = new Int32Array(dates.texts.length).fill(-1);
  const firsts = new Int32Array(dates.texts.length);
  heads.forEach((head, station) => {
    for (let row = head; row >= 0;) {
      const date = dates.codes[row];
      const next = links[row];
      if (owners[date] !== station) firsts[date] = row;
      owners[date] = station;
      links[row] = firsts[date];
      row = next;
    }
  });
  return links;
}

/** Rows with different measures become one. A row that would replace a value stays apart. */
export function mergeMeasures(table: Table): Table {
  const first = firstOfDay(table);
  const columns = table.columns.map((column) => ({ ...column, codes: column.codes.slice() }));
  const all = columns.map(({ codes, texts }) => ({
    codes,
    isEmpty: mapTexts(texts, (text) => text === ""),
  }));
  const values = table.known.values!.map((name) => all[table.column(name)]);
  const kept = rowsWhere(table.length, (row) => {
    const target = first[row];
    if (target === row) return true;
    if (values.some(({ codes, isEmpty }) => !isEmpty[codes[row]] && !isEmpty[codes[target]])) {
      return true;
    }
    for (const { codes, isEmpty } of all) if (isEmpty[codes[target]]) codes[target] = codes[row];
    return false;
  });
  return kept.length === table.length ? table : table.with({ columns }).take(kept);
}

/** Where files overlap, only the rows that are highest in the columns that `rank` matches. */
export function dropSuperseded(table: Table, rank: RegExp): Table {
  const first = firstOfDay(table);
  const levels = table.columns.filter((_, j) => rank.test(table.header[j])).map((
    { codes, texts },
  ) => ({ codes, byCode: mapTexts(texts, (text) => parseNumber(text) ?? 0) }));
  const levelOf = (row: number): number =>
    levels.reduce((sum, { codes, byCode }) => sum + byCode[codes[row]], 0);
  const best = new Float32Array(table.length);
  first.forEach((target, row) => best[target] = Math.max(best[target], levelOf(row)));
  const kept = rowsWhere(table.length, (row) => levelOf(row) >= best[first[row]]);
  return kept.length === table.length ? table : table.take(kept);
}

/**
 * A day's extreme is the more extreme of its halves', and unknown if one is missing. This waits for
 * all the files, as a year's last day has a half in the next year's.
 */
export function joinHalves(table: Table, period: ArchiveRequest["period"]): Table {
  const half = table.header.indexOf(HALF);
  if (half < 0) return table;
  const first = firstOfDay(table);
  const dates = table.columns[table.column("date")];
  const isInPeriod = datesWithin(dates, period);
  const halves = rowsWhere(table.length, (row) => table.cell(row, half) !== "");
  const isKept = new Uint8Array(table.length).fill(1);
  for (const row of halves) isKept[row] = 0;
  let lone = 0;
  for (const [name, sign] of [["tmax", 1], ["tmin", -1]] as const) {
    const values = table.numbers(table.column(name), { isData: true });
    const filled = halves.filter((row) => !Number.isNaN(values[row]));
    for (const rows of Map.groupBy(filled, (row) => first[row]).values()) {
      rows.sort((a, b) => sign * (values[b] - values[a]));
      if (new Set(rows.map((row) => table.cell(row, half))).size > 1) isKept[rows[0]] = 1;
      else if (isInPeriod?.[dates.codes[rows[0]]] ?? true) lone++;
    }
  }
  const what = lone === 1 ? "1 maximum or minimum" : `${lone} maxima and minima`;
  const text = `Left out ${what} of 12 hours, for want of the day's other 12.`;
  const notices = lone > 0 ? [note("archive", text)] : [];
  return table.take(rowsWhere(table.length, (row) => isKept[row] === 1)).with({ notices });
}
