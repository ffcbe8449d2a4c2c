/**
 * Parts of the screen that answer the mouse. A part is marked by codes that take no room, as a
 * style's do, so it can be cut, padded and set beside others; the shell finds them in the frame.
 */
import { STYLE_CODE, widthOf } from "../draw.ts";

/** What a part does. `column` counts from its own left edge, and `width` is its own. */
export interface Zone {
  click?(column: number, width: number): unknown;
  /** A step is −1 for up. Without this, the wheel gives the arrow keys. */
  wheel?(step: number, column: number): unknown;
}

/** A zone, and where it ended up on its line. */
export interface Placed {
  zone: Zone;
  from: number;
  to: number;
}

const OPEN = "\x1b[777;";
const CLOSE = "\x1b[778m";

/** Those of the frame being drawn. So marked text must not be kept for another frame. */
let zones: Zone[] = [];

/** Marks some text. */
export function clickable(text: string, zone: Zone): string {
  zones.push(zone);
  return `${OPEN}${zones.length - 1}m${text}${CLOSE}`;
}

/** Starts a frame. */
export function forgetZones(): void {
  zones = [];
}

/** A line without its marks, and its zones, the innermost first. */
export function takeZones(marked: string): { line: string; placed: Placed[] } {
  if (!marked.includes(OPEN)) return { line: marked, placed: [] };
  const placed: Placed[] = [];
  const open: Omit<Placed, "to">[] = [];
  let line = "";
  let column = 0;
  for (const part of marked.split(STYLE_CODE)) {
    if (part.startsWith(OPEN)) {
      open.push({ zone: zones[parseInt(part.slice(OPEN.length))] ?? {}, from: column });
    } else if (part === CLOSE) {
      if (open.length > 0) placed.push({ ...open.pop()!, to: column });
    } else {
      line += part;
      if (!part.startsWith("\x1b")) column += widthOf(part);
    }
  }
  return { line, placed };
}
