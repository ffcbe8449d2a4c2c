/** Fortran's list-directed input. */
import { parseNumber } from "../../base/numbers.ts";

const MAX_REPEAT = 100_000;
const ITEM = /\s*(?:(\d+)\*)?(?:"((?:[^"]|"")*)"|'((?:[^']|'')*)'(?![^\s,;])|([^\s,;]*))\s*[,;]?/y;

/**
 * A line's items, separated by blanks, commas or semicolons. Quotes are removed, `r*v` is written
 * out, an empty item is "", and a slash after a number or a blank ends the list.
 */
export function splitList(line: string): string[] {
  line = line.trim();
  if (!/[,;*"'/]/.test(line)) return line ? line.split(/\s+/) : [];
  const items: string[] = [];
  for (let at = 0; at < line.length; at = ITEM.lastIndex) {
    ITEM.lastIndex = at;
    const [, repeat, double, single, bare] = ITEM.exec(line)!;
    if (bare?.startsWith("/")) break;
    const isLast = bare?.endsWith("/") && parseNumber(bare.slice(0, -1)) !== undefined;
    const item = double?.replaceAll('""', '"') ?? single?.replaceAll("''", "'") ??
      (isLast ? bare.slice(0, -1) : bare);
    const count = Number(repeat ?? 1);
    const isBadRepeat = repeat && (count < 1 || items.length + count > MAX_REPEAT);
    if (isBadRepeat) {
      items.push(`${repeat}*${item}`);
    } else {
      for (let i = 0; i < count; i++) items.push(item);
    }
    if (isLast) break;
  }
  return items;
}

/** The numbers that start a line, and the item that ended them, such as a remark's first word. */
export function leadingNumbers(line: string): { numbers: number[]; next?: string } {
  const numbers: number[] = [];
  for (const item of splitList(line.replace(/(?<=[\d.])[!#].*/, ""))) {
    const value = parseNumber(item);
    if (value === undefined) return { numbers, next: item };
    numbers.push(value);
  }
  return { numbers };
}
