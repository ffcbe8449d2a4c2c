/**
 * Sends only the cells that changed. Ink's own updates resend whole lines, which with side-by-side
 * panels is most of the screen on every key: too much for a slow connection.
 */
import { columnsOf, STYLE_CODE } from "../../src/report/charts/style.ts";

/** A character and the codes that style it. The second half of a wide one has no character. */
interface Cell {
  text: string;
  style: string;
}

/** The codes that turn each attribute on or off: intensity, inverse, foreground, background. */
const ATTRIBUTES = [/^(1|2|22)$/, /^(7|27)$/, /^(3\d|9\d)/, /^(4\d|10\d)/];
const OFF = /^(22|27|39|49)$/;
/** Resending this many unchanged cells costs less than moving past them. */
const SHORT_GAP = 3;

function cellsOf(line: string): Cell[] {
  const cells: Cell[] = [];
  const state = ATTRIBUTES.map(() => "");
  line.split(STYLE_CODE).forEach((part, index) => {
    if (index % 2) {
      const code = part.slice(2, -1);
      const slot = ATTRIBUTES.findIndex((pattern) => pattern.test(code));
      if (slot < 0) state.fill("");
      else state[slot] = OFF.test(code) ? "" : `;${code}`;
      return;
    }
    const style = state.join("");
    for (const text of part) {
      const width = columnsOf(text);
      if (width === 0 && cells.length) cells.findLast((cell) => cell.text)!.text += text;
      else cells.push({ text, style });
      if (width > 1) cells.push({ text: "", style });
    }
  });
  return cells;
}

const BLANK: Cell = { text: " ", style: "" };

/** What turns one frame into another. */
export function changesBetween(before: string[], after: string[]): string {
  let out = "";
  let style = "";
  const send = (cell: Cell): void => {
    if (cell.style !== style) out += `\x1b[0${cell.style}m`;
    style = cell.style;
    out += cell.text;
  };
  after.forEach((line, row) => {
    if (line === before[row]) return;
    const old = cellsOf(before[row] ?? "");
    const cells = cellsOf(line);
    while (cells.length < old.length) cells.push(BLANK);
    /** The column that the terminal's cursor is at. */
    let next = -Infinity;
    cells.forEach((cell, column) => {
      const was = old[column] ?? BLANK;
      if (!cell.text || (cell.text === was.text && cell.style === was.style)) return;
      if (column - next > SHORT_GAP) {
        next = column;
        out += `\x1b[${row + 1};${column + 1}H`;
      }
      while (next <= column || cells[next]?.text === "") {
        send(cells[next]);
        next++;
      }
    });
  });
  return out + (style && "\x1b[0m");
}
