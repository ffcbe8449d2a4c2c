/** Tells a table's column names from the titles above them, and its data from notes. */
import { InputError } from "../../base/errors.ts";
import { isMissing } from "../../base/numbers.ts";
import { printable, quote } from "../../base/text.ts";
import { looksNumeric, type Row } from "./csv_rows.ts";

const SUMMARY = /^((grand )?totals?|sum|mean|average|summe|合计):?$/i;

export interface Body {
  header: string[];
  /** Each as long as the header. */
  rows: Row[];
  warnings: string[];
}

/** `expected` is any text that mentions the wanted columns; it settles which row names them. */
export function separateHeader(all: Row[], file: string, delimiter: string, expected = ""): Body {
  if (all.length === 0) throw new InputError("Cannot read a table: the file is empty", { file });
  const at = findHeader(all, file, expected.toLowerCase());
  const header = all[at].cells.slice(0, filledWidth(all[at].cells));
  header[0] = header[0].replace(/^#\s*(?=\S)/, "");
  if (delimiter === " " && header[0] === "#") header.shift();

  const isProse = ({ cells }: Row): boolean => !cells.some(looksNumeric);
  const lastData = all.findLastIndex((row) => !isProse(row));
  const rows: Row[] = [];
  const skipped: Row[] = [];
  for (let i = at + 1; i < all.length; i++) {
    const row = all[i];
    const { cells } = row;
    const isUnits = rows.length === 0 && isProse(row) &&
      (isMissing(cells[0]) || !cells.slice(1).every(isMissing));
    const isFootnote = i > lastData && 2 * filledWidth(cells) <= header.length;
    const isRemark = /^#(?!\d|N\/A)/.test(cells[0]) &&
      (isProse(row) || cells.length !== header.length);
    const isSummary = i > at + 2 && i >= lastData - 3 && SUMMARY.test(cells.find(Boolean)!);
    if (
      isUnits || isFootnote || isSummary || isRemark || header.every((name, j) => name === cells[j])
    ) {
      skipped.push(row);
    } else {
      rows.push(fitWidth(row, header.length, file, delimiter));
    }
  }
  if (rows.length === 0) {
    throw new InputError("Cannot read a table: found no rows of numbers below the column names", {
      file,
      line: all[at].line,
    });
  }
  const more = skipped.length > 1 ? ` and ${skipped.length - 1} more` : "";
  const warnings = skipped.slice(0, 1).map(({ line, cells }) =>
    `${printable(file)}, line ${line}${more}: Skipped ${
      quote(cells.filter(Boolean).join(" "))
    } as a heading or note.`
  );
  return { header, rows, warnings };
}

function findHeader(all: Row[], file: string, expected: string): number {
  const sample = all.slice(0, 400);
  const lower = sample.slice(sample.length >> 1);
  const numericColumns = [...lower[lower.length >> 1].cells.keys()]
    .filter((j) =>
      2 * lower.filter(({ cells }) => looksNumeric(cells[j] ?? "")).length >= lower.length
    );
  const isData = ({ cells }: Row): boolean =>
    2 * numericColumns.filter((j) => looksNumeric(cells[j] ?? "")).length > numericColumns.length &&
    numericColumns.every((j) => !/^\p{L}/u.test(cells[j] ?? "") || isMissing(cells[j]));
  const firstData = sample.findIndex(isData);
  if (firstData === 0) {
    throw new InputError(
      "Cannot find the column names: the first row holds numbers; add a row of names above it",
      { file, line: all[0].line },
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
    const score = (fits ? 1e6 : 0) + 1e3 * (hits - decimals) + names.size;
    if (score >= best.score) best = { at, score };
  });
  return best.at;
}

/** A row with a cell too few or too many has slipped, and nothing says where. */
function fitWidth(row: Row, width: number, file: string, delimiter: string): Row {
  const { cells, line } = row;
  if (cells.length === width) return row;
  if (cells.length > width && filledWidth(cells) <= width) {
    return { line, cells: cells.slice(0, width) };
  }
  const advice = cells.length < width
    ? `check that the row is whole, and ${
      delimiter === " " ? "write NA" : "keep an empty cell"
    } for a missing value`
    : delimiter === ","
    ? "name every column, and put quotes round any label or number that holds a comma"
    : `name every column, and put quotes round any label that holds a ${
      delimiter === " " ? "blank" : "separator"
    }`;
  throw new InputError(
    `Cannot read the row that starts ${
      quote(cells.slice(0, 3).join(delimiter), 40)
    }: found ${cells.length} cells under ${width} column names; ${advice}`,
    { file, line },
  );
}

function filledWidth(cells: string[]): number {
  return cells.findLastIndex(Boolean) + 1;
}
