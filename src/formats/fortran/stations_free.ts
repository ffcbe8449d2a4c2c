/** Station records in free format: Fortran's list input, and what spreadsheets save. */
import { decimalMarks, isAmbiguous, isMissing, parseNumber } from "../../base/numbers.ts";
import { quote, splitLines } from "../../base/text.ts";
import { splitList } from "./list.ts";
import { isHeading, isRemark, type RecordCollector } from "./station_records.ts";

interface Row {
  line: number;
  items: string[];
}

const DECIMAL_COMMA = /^[-+]?\d+,\d+$/;

type Splitter = (line: string) => string[];

/** Reads records in free format into `records`. */
export function readFree(text: string, records: RecordCollector): void {
  const { layout } = records;
  const labels = layout.labelLength > 0 ? 1 : 0;
  const need = labels + layout.count;
  const lines = splitLines(text);
  const kept: number[] = [];
  lines.forEach((source, line) => {
    if (/^[\s,;]*$/.test(source)) return;
    const isAbove = kept.length === 0 && isHeading(source, layout);
    if (isAbove || isRemark(source)) records.skipHeading(line, source);
    else kept.push(line);
  });
  if (kept.length === 0) return;

  const stride = Math.ceil(kept.length / 200);
  const sample = kept.filter((_, i) => i % stride === 0).map((line) => lines[line]);
  const split = chooseSplitter(sample, labels, need);
  const all = kept.map((line) => ({ line, items: split(lines[line]) }));
  const rows = withoutStrayCommas(all, lines, split, records);
  const marks = decimalMarks(sample.flatMap((line) => split(line).slice(labels)));
  // A stray comma says nothing of the other lines.
  if (rows.length < all.length) marks.comma = false;
  const isOneLineEach = 2 * rows.filter(({ items }) => items.length >= need).length > rows.length;
  const whole = isOneLineEach ? rows : joinRows(rows, need);
  const usual = commonest(whole.map(({ items }) => lengthWithoutRemark(items, need)));

  for (const row of whole) {
    if (records.isFull) return;
    const items = labels && split === splitList
      ? joinLabel(row.items, Math.max(usual, need))
      : row.items;
    const length = lengthWithoutRemark(items, need);
    // After a record that is short of a value, the next one's first line has been taken for it.
    if (length < need || (!isOneLineEach && length !== usual)) {
      const wanted = `${labels ? "a label and " : ""}${layout.count} numbers`;
      records.fail(
        row.line,
        `Cannot read ${wanted} from the record that starts ${
          quote(lines[row.line].trim(), 40)
        }: found ${length} items; write NA for a missing value, or give a Fortran format`,
      );
      if (isOneLineEach) continue;
      return;
    }
    if (length !== usual) {
      records.warn(
        "uneven",
        row.line,
        () =>
          `Found ${length} items where most records have ${usual}. The first ${need} were read; check that none has slipped.`,
      );
    } else if (length > need) {
      records.warn(
        "surplus",
        row.line,
        () => `Only the first ${need} of ${length} items were read.`,
      );
    }
    readRow({ line: row.line, items }, labels, marks, records);
  }
}

/**
 * Blames each of the few lines that have a decimal comma among decimal points. Left alone, it would
 * shift its record, or put the points of every other line in doubt.
 */
function withoutStrayCommas(
  rows: Row[],
  lines: string[],
  split: Splitter,
  records: RecordCollector,
): Row[] {
  const labels = records.layout.labelLength > 0 ? 1 : 0;
  const commaIn = ({ line, items }: Row): string | undefined =>
    lines[line].includes(",")
      ? (split === splitList ? lines[line].trim().split(/\s+/) : items.slice(labels))
        .find((item) => DECIMAL_COMMA.test(item))
      : undefined;
  const suspects = new Set(rows.filter(commaIn));
  if (suspects.size === 0 || 2 * suspects.size >= rows.length) return rows;
  const clean = rows.filter((row) => !suspects.has(row));
  const cells = clean.flatMap(({ items }) => items.slice(labels));
  if (!decimalMarks(cells).point) return rows;
  const lengths = new Set(clean.map(({ items }) => items.length));
  const hasDoubts = cells.some(isAmbiguous);
  const isHarmless = (row: Row): boolean =>
    split === splitList ? lengths.has(row.items.length) : !hasDoubts;
  return rows.filter((row) => {
    if (!suspects.has(row)) return true;
    const found = `${quote(commaIn(row)!)} has a comma, and the other lines have decimal points`;
    if (!isHarmless(row)) records.fail(row.line, `Cannot read the record: ${found}; write a point`);
    else if (split !== splitList) records.warn("comma", row.line, () => `${found}.`);
    return isHarmless(row);
  });
}

function readRow(
  { line, items }: Row,
  labels: number,
  marks: { point: boolean; comma: boolean },
  records: RecordCollector,
): void {
  const values: number[] = [];
  for (let index = 0; index < records.layout.count; index++) {
    const item = items[labels + index];
    const value = parseNumber(item) ??
      (isMissing(item) ? NaN : parseNumber(item.replace(",", ".")));
    const isInDoubt = item.includes(",") ? marks.point || !marks.comma : marks.comma;
    const fault = isInDoubt && isAmbiguous(item)
      ? `in ${quote(item)} the mark could be for decimals or for thousands`
      : records.faultIn(value, index, item);
    if (fault) {
      return records.fail(
        line,
        `Cannot read item ${labels + index + 1}: ${fault}; correct the line`,
      );
    }
    values.push(value!);
  }
  records.add(line, labels ? items[0] : undefined, values);
}

/** Delimiters come first, because only they can show an empty cell or a label with blanks in it. */
function chooseSplitter(sample: string[], labels: number, need: number): Splitter {
  const isValue = (item: string): boolean =>
    isMissing(item) || parseNumber(item.replace(",", ".")) !== undefined;
  const suits = (split: Splitter): boolean =>
    2 *
        sample.map(split).filter((items) =>
          items.length >= need && items.slice(labels, need).every(isValue)
        ).length > sample.length;

  if (suits(splitAt(";")) && sample[0].includes(";")) return splitAt(";");
  // Tabs that only line columns up leave uneven rows, or columns with nothing in them.
  const tabbed = sample.map(splitAt("\t"));
  const isGrid = tabbed[0].length > 1 &&
    tabbed.every((items) => items.length === tabbed[0].length) &&
    tabbed[0].slice(0, need).every((_, j) => tabbed.some((items) => items[j] !== ""));
  if (isGrid && suits(splitAt("\t"))) return splitAt("\t");
  const atBlanks = (line: string): string[] => line.trim().split(/\s+/);
  const hasCommas = sample.some((line) => /\d,\d/.test(line));
  if (hasCommas && need > 1 && suits(atBlanks) && !sample.some((line) => /\d,\s/.test(line))) {
    return atBlanks;
  }
  return sample[0].includes(",") && suits(splitAt(",")) ? splitAt(",") : splitList;
}

function splitAt(delimiter: string): Splitter {
  const cell = new RegExp(
    `(?:^|${delimiter}) *(?:"((?:[^"]|"")*)" *(?=${delimiter}|$)|([^${delimiter}]*))`,
    "g",
  );
  return (line) => {
    if (!line.includes('"')) {
      return line.split(delimiter).map((item) => item.trim().replace(/^'(.*)'$/, "$1"));
    }
    return [...` ${line}`.matchAll(cell)].map(([, quoted, bare]) =>
      (quoted?.replaceAll('""', '"') ?? bare).trim()
    );
  };
}

/** Records that run over several lines. Each starts on a new one. */
function joinRows(rows: Row[], need: number): Row[] {
  const joined: Row[] = [];
  for (const { line, items } of rows) {
    const open = joined.at(-1);
    if (open && open.items.length < need) open.items = open.items.concat(items);
    else joined.push({ line, items });
  }
  return joined;
}

/** Mends a label with blanks in it, where the numbers after it leave no doubt. */
function joinLabel(items: string[], usual: number): string[] {
  const words = items.length - usual + 1;
  if (
    words < 2 || !/^[\p{L}(]|^\d+\p{L}+$/u.test(items[words - 1]) || isMissing(items[words - 1])
  ) return items;
  return [items.slice(0, words).join(" "), ...items.slice(words)];
}

function lengthWithoutRemark(items: string[], need: number): number {
  const isWord = (item: string): boolean =>
    parseNumber(item.replace(",", ".")) === undefined && !isMissing(item);
  let length = Math.min(need, items.length);
  while (length < items.length && !isWord(items[length])) length++;
  while (length > need && items[length - 1] === "") length--;
  return length;
}

function commonest(numbers: number[]): number {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  return [...counts].reduce((best, entry) => entry[1] > best[1] ? entry : best)[0];
}
