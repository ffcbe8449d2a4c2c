/** What points and commas mean in one file's numbers. */
import { decimalMarks, isAmbiguous, parseNumber } from "../base/numbers.ts";

/** Whether 1,580 or 1.580 may be taken as thousands, and whether as decimals. */
export interface Marks {
  thousands: boolean;
  point: boolean;
  comma: boolean;
  /** In a column from several files, the cells that their own file left in doubt. */
  doubts?: Set<string>;
}

/** For numbers that a program wrote. */
export const POINTS: Marks = { thousands: false, point: true, comma: false };

const GROUPED = {
  point: /^[-+−]?[1-9]\d{0,2}([,'’\s]\d{3})+(\.\d*)?$/,
  comma: /^[-+−]?[1-9]\d{0,2}([.'’\s]\d{3})+(,\d*)?$/,
};

/** Judged by some cells and by what parted them, unless the decimal mark is `given`. */
export function marksOf(cells: string[], delimiter?: string, given?: "point" | "comma"): Marks {
  const { point, comma } = decimalMarks(cells);
  const decimal = given ?? (point === comma ? undefined : point ? "point" : "comma");
  return {
    thousands: given !== undefined || (delimiter === "," && decimal === "point"),
    point: decimal === "point" || (!decimal && !comma && delimiter !== ";"),
    comma: decimal === "comma",
  };
}

/** A number's text with a decimal point and no separators; "" if it could be read two ways. */
export function standardise(cell: string, marks: Marks): string {
  if (marks.doubts?.has(cell)) return "";
  if (marks.point && !/[,'’\s]/.test(cell)) return cell;
  if (isAmbiguous(cell)) {
    if (marks[cell.includes(",") ? "comma" : "point"]) return cell.replace(",", ".");
    return marks.thousands ? cell.replace(/[.,]/, "") : "";
  }
  if (GROUPED.point.test(cell)) return cell.replace(/[,'’\s]/g, "");
  return (GROUPED.comma.test(cell) ? cell.replace(/[.'’\s]/g, "") : cell).replace(",", ".");
}

/** Undefined for a cell that is no number, or could be two. */
export function numberIn(cell: string, marks: Marks): number | undefined {
  return parseNumber(standardise(cell, marks));
}
