/** Tells a table's column names from the titles above them. */
import { InputError } from "../../base/errors.ts";
import { isMissing } from "../../base/numbers.ts";
import { type CsvRecord, looksNumeric } from "./csv_rows.ts";

/** The names are sought among this many rows. */
export const HEAD_ROWS = 400;

/** What helps to tell the row of names from titles, units and data. */
export interface HeaderHints {
  /** Names or expressions that will be asked for. */
  expected?: string[];
  /** Names that an archive's row of them is known to have. */
  required?: string[];
  /** Whether some text is a station's id. */
  isStation?(cell: string): boolean;
}

/** Whether a cell starts as a date with marks or a month's name in it does. */
export function looksDated(cell: string): boolean {
  return /^\d+[-/.]\w+[-/.]\d|^\d{4}(年|[-/]\d\d?$)/.test(cell);
}

/** The column names in their row. */
export function namesIn({ cells }: CsvRecord, delimiter: string): string[] {
  const header = cells.slice(0, filledWidth(cells));
  header[0] = header[0].replace(/^#\s*(?=\S)/, "");
  if (delimiter === " " && header[0] === "#") header.shift();
  return header;
}

/** Whether a row that is mostly numbers has stations' ids, over dates or under no other names. */
function namesStations(sample: CsvRecord[], at: number, { isStation }: HeaderHints): boolean {
  const { cells } = sample[at];
  const word = cells.findIndex((cell, j) => !/\d/.test(cell) && (j === 0 || !isMissing(cell)));
  if (word < 0 || 2 * filledWidth(sample[at - 1]?.cells ?? []) >= cells.length) return false;
  const below = sample.slice(at + 1, at + 3);
  if (below.length > 0 && below.every((row) => looksDated(row.cells[word] ?? ""))) return true;
  return isStation !== undefined && 2 * new Set(cells.filter(isStation)).size >= cells.length;
}

/** Whether some cells have all these names, in any letter case. */
export function hasNames(cells: string[], names: string[]): boolean {
  const own = cells.map((cell) => cell.replace(/^#|"/g, "").trim().toLowerCase());
  return names.every((name) => own.includes(name.toLowerCase()));
}

/** Which of a table's first rows has the names. */
export function findHeader(sample: CsvRecord[], file: string, hints: HeaderHints): number {
  const known = sample.findIndex(({ cells }) => hints.required && hasNames(cells, hints.required));
  if (known >= 0) return known;
  const expected = hints.expected?.join(" ").toLowerCase() ?? "";
  const lower = sample.slice(sample.length >> 1);
  const numericColumns = [...lower[lower.length >> 1].cells.keys()]
    .filter((j) =>
      2 * lower.filter(({ cells }) => looksNumeric(cells[j] ?? "")).length >= lower.length
    );
  const isData = ({ cells }: CsvRecord): boolean =>
    2 * numericColumns.filter((j) => looksNumeric(cells[j] ?? "")).length > numericColumns.length &&
    numericColumns.every((j) => !/^\p{L}/u.test(cells[j] ?? "") || isMissing(cells[j]));
  const firstData = sample.findIndex(isData);
  if (firstData >= 0 && namesStations(sample, firstData, hints)) return firstData;
  if (firstData === 0) {
    throw new InputError(
      "Cannot find the column names: the first row holds numbers; add a row of names above it, or give --columns",
      { file, line: sample[0].line },
    );
  }

  const wanted = new Set(
    expected.split(/[^\p{L}\p{N}_]+/u).filter((word) => word && !looksNumeric(word)),
  );
  let best = { at: 0, score: -Infinity };
  sample.slice(0, firstData < 0 ? undefined : firstData).forEach(({ cells }, at) => {
    const names = new Set(cells.filter(Boolean).map((cell) => cell.toLowerCase()));
    const hits = [...names].filter((name) => wanted.has(name)).length;
    const fits = filledWidth(cells) <= lower[0].cells.length &&
      cells.length >= filledWidth(lower[0].cells);
    const decimals = cells.filter((cell) => /^-?\d*[.,]\d+$/.test(cell)).length;
    const isDated = looksDated(cells[0]) ? 1 : 0;
    const score = (fits ? 1e6 : 0) + 1e3 * (hits - decimals - isDated) + names.size;
    if (score >= best.score) best = { at, score };
  });
  return best.at;
}

/** How many cells there are up to the last that is not empty. */
export function filledWidth(cells: string[]): number {
  return cells.findLastIndex(Boolean) + 1;
}
