import { printable } from "../../base/text.ts";

/** No leading zero, and few enough whole digits to survive as a number. */
const PLAIN_NUMBER = /^-?((0|[1-9]\d{0,14})(\.\d*)?|\.\d+)([eE][-+]?\d+)?$/;
const ISO_DATE = /^\d{4}-\d\d(-\d\d)?$/;

/**
 * One CSV line, with its line end. NaN is an empty cell. Text that a reader might take for a
 * number, such as 007, is quoted, and text that a spreadsheet would run gets an apostrophe.
 */
export function csvLine(cells: readonly (string | number)[]): string {
  return `${cells.map(csvCell).join(",")}\n`;
}

function csvCell(cell: string | number): string {
  if (typeof cell === "number") return Number.isFinite(cell) ? String(cell) : "";
  if (PLAIN_NUMBER.test(cell) || ISO_DATE.test(cell)) return cell;
  const isFormula = /^\s*[-=+@]/.test(cell) && !/^-[\d.]+$/.test(cell);
  const text = (isFormula ? "'" : "") + cell.split("\n").map(printable).join("\n");
  return /[",;\n]|^[\s\d'#]|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
