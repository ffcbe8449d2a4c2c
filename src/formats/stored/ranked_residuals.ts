/** The ranked residuals in a log or a .res file, ours or ANUSPLIN's. */
import { parseNumber } from "../../base/numbers.ts";
import { splitLines } from "../../base/text.ts";

/** One station's line of a ranking. */
export interface RankedRow {
  /** From 1; negative for a knot. */
  index: number;
  label: string;
  residual: number;
  isOutlier: boolean;
}

/** All the rankings that one file holds. */
export interface Ranking {
  file: string;
  /** Over all surfaces first. */
  tables: { name: string; rows: RankedRow[] }[];
}

const HEADING = /^\s*RANKED ROOT MEAN SQUARE RESIDUALS(?: FOR SURFACE\s*(\d+))?\s*$/;
const ROW = /^\s*(-?\d+)\s+(.*?)\s*(?<=\s)(-?\d*\.\d*(?:E[-+]\d+)?)(\s+\*)?(\s|$)/;

function parseRow(line: string): RankedRow | undefined {
  const [, index, label, residual, star] = ROW.exec(line) ?? [];
  const value = parseNumber(residual ?? "");
  return value === undefined
    ? undefined
    : { index: Number(index), label, residual: value, isOutlier: Boolean(star) };
}

/** Undefined if the text holds none. */
export function parseRanking(text: string, file: string): Ranking | undefined {
  const lines = splitLines(text).filter((line) => !/^[-\s]*$/.test(line));
  const tables: Ranking["tables"] = [];
  let rows: RankedRow[] | undefined;
  for (const line of lines) {
    const heading = HEADING.exec(line);
    const row = rows && parseRow(line.replace(/^\s*\d+/, ""));
    if (heading) {
      const name = heading[1] ? `surface ${heading[1]}` : "all surfaces";
      rows = [];
      tables.push({ name, rows });
    } else if (row) {
      rows!.push(row);
    } else {
      rows = undefined;
    }
  }
  if (tables.length > 0) return { file, tables };
  const bare = lines.map(parseRow);
  const isRanked = /\.(res|rcv)$/i.test(file) && bare.length > 0 &&
    bare.every((row) => row !== undefined);
  return isRanked ? { file, tables: [{ name: "all surfaces", rows: bare }] } : undefined;
}
