/** `--by`: surfaces named as the table spells its groups. */
import { InputError } from "../../base/errors.ts";
import { type Notice, warning } from "../../base/notice.ts";
import { parseNumber } from "../../base/numbers.ts";
import { printable, quote } from "../../base/text.ts";
import { DATE_ORDERS, inOrder, MONTHS, parseDate } from "../../data/date_spellings.ts";
import { groupRows } from "../../data/row_groups.ts";
import type { Table } from "../../data/table.ts";
import type { Grouping } from "./shape.ts";

/** The groups that some columns make. */
export function groupBy(table: Table, by: string[]): Grouping {
  const columns = by.map((name) => table.column(name));
  const { ofRow, firstRows } = groupRows(table, columns);
  // "Jan" and "jan", or "1" and "01", are one surface, under the first spelling.
  const spellings = columns.map(() => new Map<string, string>());
  const spelt = firstRows.map((row) =>
    columns.map((column, i) => {
      const cell = table.cell(row, column);
      if (cell === "" || cell === "NA") {
        throw new InputError(
          `Cannot tell which surface the row belongs to: column ${
            quote(table.header[column])
          } has no value; fill it in`,
          table.place(row),
        );
      }
      const key = cell.toLowerCase().replace(/^0+(?=\d+$)/, "");
      if (!spellings[i].has(key)) spellings[i].set(key, cell);
      return spellings[i].get(key)!;
    })
  );
  const distinct = new Map(spelt.map((parts) => [parts.join("-"), parts]));
  const names = inDateOrder([...distinct.values()]).map((parts) => parts.join("-"));
  const indices = new Map(names.map((name, index) => [name, index]));
  const ofSpelling = spelt.map((parts) => indices.get(parts.join("-"))!);
  for (let row = 0; row < ofRow.length; row++) ofRow[row] = ofSpelling[ofRow[row]];
  return { option: "by", columns, names, ofRow };
}

/** Numbers, month names and ISO dates are sorted; anything else keeps the order of the file. */
function inDateOrder(names: string[][]): string[][] {
  const rank = (part: string): number => {
    const month = /^\p{L}+$/u.test(part) ? MONTHS.indexOf(part.slice(0, 3).toLowerCase()) : -1;
    return month >= 0
      ? month
      : parseNumber(part) ?? (/^\d{4}-\d\d/.test(part) ? Date.parse(part) : NaN);
  };
  const ranked = names.map((parts) => ({ parts, ranks: parts.map(rank) }));
  if (ranked.some(({ ranks }) => ranks.some(Number.isNaN))) return names;
  return ranked
    .sort((a, b) => a.ranks.map((rank, i) => rank - b.ranks[i]).find(Boolean) ?? 0)
    .map(({ parts }) => parts);
}

/** What is wrong with names that are all these dates, if anything. */
function faultAmong(names: string[], dates: number[]): string | undefined {
  const seen = new Map<number, string>();
  // Two times of one day are meant to be apart.
  const hours = new Set(names.map((name) => /\d\d:\d\d/.exec(name)?.[0]).filter(Boolean));
  for (const [i, date] of dates.entries()) {
    const other = seen.get(date);
    const isHourly = hours.size > 1 || (/^\d{10,}$/.test(names[i]) && /^\d{10,}$/.test(other!));
    if (other && !isHourly) {
      return `${quote(other)} and ${quote(names[i])} are one date, but were fitted apart`;
    }
    seen.set(date, names[i]);
  }
  const late = dates.findIndex((date, i) => date < dates[i - 1]);
  if (late < 0) return undefined;
  return `The dates are out of order: ${quote(names[late])} follows ${quote(names[late - 1])}`;
}

/** A warning where the groups are dates that `--time` would treat better. */
export function checkGroupDates({ names }: Grouping, by: string[]): Notice[] {
  const parsed = names.map(parseDate);
  const faults = DATE_ORDERS.flatMap((order) => {
    const dates = parsed.map((each) => each && "parts" in each ? inOrder(each, order) : each);
    return dates.every(Boolean) ? [faultAmong(names, dates.map((each) => each!.date))] : [];
  });
  if (faults.length === 0 || !faults.every(Boolean)) return [];
  const text = `${faults[0]}. Give --time ${printable(by.join())} in place of --by.`;
  return [warning("by-dates", text, { option: "time" })];
}
