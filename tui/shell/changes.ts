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
      else cells.push({ text, style }, ...width > 1 ? [{ text: "", style }] : []);
    }
  });
  return cells;
}

/** What turns one frame into another. */
export function changesBetween(before: string[], after: string[]): string {
  const blank = { text: " ", style: "" };
  let out = "";
  let style = "";
  after.forEach((line, row) => {
    if (line === before[row]) return;
    const old = cellsOf(before[row] ?? "");
    const cells = cellsOf(line);
    while (cells.length < old.length) cells.push(blank);
    let next = -Infinity;
    cells.forEach((cell, col) => {
      const was = old[col] ?? blank;
      if (!cell.text || (cell.text === was.text && cell.style === was.style)) return;
      if (col - next > SHORT_GAP) out += `\x1b[${row + 1};${(next = col) + 1}H`;
      for (; next <= col || cells[next]?.text === ""; next++) {
        if (cells[next].style !== style) out += `\x1b[0${style = cells[next].style}m`;
        out += cells[next].text;
      }
    });
  });
  return out + (style && "\x1b[0m");
}

/** The stream, with each frame written to it replaced by its changes. */
export function sendingChanges(stream: NodeJS.WriteStream): NodeJS.WriteStream {
  let shown: string[] | undefined;
  let size = "";
  const write = (text: string, ...rest: [() => void] | []): boolean => {
    const frame = text.split("\n");
    const now = `${stream.columns} ${stream.rows}`;
    if (frame.length < 2) {
      // A switch of screens, as on suspending, leaves nothing to build on.
      if (text.includes("[?1049")) shown = undefined;
      return stream.write(text, ...rest);
    }
    const isFresh = !shown || size !== now;
    const changes = changesBetween(isFresh ? [] : shown!, frame.slice(0, stream.rows));
    shown = frame;
    size = now;
    return stream.write((isFresh ? "\x1b[?25l\x1b[2J" : "") + changes, ...rest);
  };
  return new Proxy(stream, {
    get(target, key): unknown {
      const value = key === "write" ? write : Reflect.get(target, key);
      return typeof value === "function" ? value.bind(target) : value;
    },
  });
}
