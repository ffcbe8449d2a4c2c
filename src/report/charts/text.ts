/** Measuring, cutting and joining styled lines. */
import { columnsOf, STYLE_CODE, unstyled } from "./style.ts";

export { formatNumber } from "../../base/numbers.ts";

/** In characters. */
export interface Size {
  width: number;
  height: number;
}

/** The columns that a line takes. */
export function widthOf(line: string): number {
  let width = 0;
  for (const character of unstyled(line)) width += columnsOf(character);
  return width;
}

/** Cuts a line that is too wide, ending it with an ellipsis. Styles stay balanced. */
export function clip(line: string, width: number): string {
  if (widthOf(line) <= width) return line;
  let room = width - 1;
  return line.split(STYLE_CODE).map((part, index) => {
    if (index % 2) return part;
    let kept = "";
    for (const character of part) {
      if (room < 0) break;
      const columns = columnsOf(character);
      kept += columns > room ? "…".padEnd(room + 1) : character;
      room -= columns;
    }
    return kept;
  }).join("");
}

/** None for a negative count. */
export function spaces(count: number): string {
  return " ".repeat(Math.max(0, count));
}

/** Exactly `width` columns, aligned left. */
export function left(line: string, width: number): string {
  const room = width - widthOf(line);
  return room < 0 ? clip(line, width) : line + spaces(room);
}

/** Exactly `width` columns, aligned right. */
export function right(line: string, width: number): string {
  return spaces(width - widthOf(line)) + clip(line, width);
}

/** Exactly `width` columns, in the middle. */
export function centre(line: string, width: number): string {
  return left(spaces((width - widthOf(line)) >> 1) + line, width);
}

/** One line with `start` at its left and `end` at its right. `start` gives way. */
export function spread(start: string, end: string, width: number): string {
  const room = width - widthOf(end);
  return room < 2 ? left(start, width) : left(clip(start, room - 1), room) + end;
}

/** Exactly `size`: lines are cut or padded, and dropped or added. */
export function block(lines: string[], { width, height }: Size): string[] {
  return Array.from({ length: Math.max(0, height) }, (_, row) => left(lines[row] ?? "", width));
}

/** Blocks side by side. Each is as wide as its first line. */
export function beside(...blocks: string[][]): string[] {
  const widths = blocks.map((lines) => widthOf(lines[0] ?? ""));
  return Array.from(
    { length: Math.max(0, ...blocks.map((lines) => lines.length)) },
    (_, row) => blocks.map((lines, b) => lines[row] ?? spaces(widths[b])).join(""),
  );
}

/** Breaks unstyled text between words, and inside those longer than a line. */
export function wrap(text: string, width: number): string[] {
  return text.split("\n").flatMap((paragraph) => {
    const lines = [""];
    for (const word of paragraph.match(/\s*\S+/g) ?? []) {
      const isFull = lines.at(-1) !== "" && widthOf(lines.at(-1) + word) > width;
      if (isFull) lines.push("");
      let used = widthOf(lines.at(-1)!);
      for (const character of isFull ? word.trimStart() : word) {
        used += columnsOf(character);
        if (used > width) {
          lines.push("");
          used = columnsOf(character);
        }
        lines[lines.length - 1] += character;
      }
    }
    return lines;
  });
}

/** Breaks a styled line wherever it is full. Each piece has all the codes, so its styles balance. */
export function fold(line: string, width: number): string[] {
  if (widthOf(line) <= width) return [line];
  const pieces = [""];
  let codes = "";
  let used = 0;
  line.split(STYLE_CODE).forEach((part, index) => {
    if (index % 2) {
      codes += part;
      pieces.forEach((_, k) => pieces[k] += part);
      return;
    }
    for (const character of part) {
      used += columnsOf(character);
      if (used > width) {
        pieces.push(codes);
        used = columnsOf(character);
      }
      pieces[pieces.length - 1] += character;
    }
  });
  return pieces;
}

/** "1 station", "2,500 stations". */
export function count(number: number, noun: string, plural = `${noun}s`): string {
  return `${String(number).replace(/\B(?=(\d{3})+$)/g, ",")} ${number === 1 ? noun : plural}`;
}
