/** What tabs draw with: styles, line arithmetic, panels and lists. */
import { accent, bold, dim, inverse, unstyled } from "../src/report/charts/style.ts";
import { block, centre, clip, left, type Size, widthOf, wrap } from "../src/report/charts/text.ts";

export * from "../src/report/charts/style.ts";
export * from "../src/report/charts/text.ts";
export { printable } from "../src/base/text.ts";

/** A panel's size, and what is set into its border. */
export interface PanelOptions extends Size {
  title?: string;
  /** Set into the bottom border, at the right: "3 of 222". */
  note?: string;
  focused?: boolean;
}

/** Something that draws itself at any size. */
export type Drawing = (size: Size) => string[];

/** What a panel's border and padding take. */
export const BORDER: Size = { width: 4, height: 2 };

const WIDEST_NOTICE = 64;

/** The room inside a panel of this size. */
export function inside({ width, height }: Size): Size {
  return { width: Math.max(0, width - BORDER.width), height: Math.max(0, height - BORDER.height) };
}

/** A titled box of exactly the given size. */
export function panel(content: string[] | Drawing, box: PanelOptions): string[] {
  const { width, focused } = box;
  const room = inside(box);
  const edge = focused ? accent : dim;
  const padded = (text?: string): string => text ? ` ${clip(text, room.width - 2)} ` : "";
  const rule = (text: string): string => "─".repeat(Math.max(0, width - 3 - widthOf(text)));
  const title = padded(box.title);
  const note = padded(box.note);
  const lines = block(typeof content === "function" ? content(room) : content, room);
  const side = edge("│");
  return [
    edge("╭─") + bold(focused ? accent(title) : title) + edge(`${rule(title)}╮`),
    ...lines.map((line) => `${side} ${line} ${side}`),
    edge(`╰${rule(note)}`) + note + edge("─╯"),
  ];
}

/** One drawing over another, which gets so many lines. */
export function stacked(top: Drawing, bottom: Drawing, bottomHeight: number): Drawing {
  return ({ width, height }) => [
    ...top({ width, height: height - bottomHeight }),
    ...bottom({ width, height: bottomHeight }),
  ];
}

/**
 * A row of a list. The chosen one has a pointer as well as a highlight, for terminals with no
 * styles. The highlight stops short of `bar`, whose blocks it would hide.
 */
export function listRow(text: string, width: number, isSelected: boolean, bar = ""): string {
  const room = width - widthOf(bar);
  return (isSelected ? inverse(left(`▸${unstyled(text)}`, room)) : left(` ${text}`, room)) + bar;
}

/** Unstyled paragraphs in the middle of an empty area. */
export function centred(text: string, { width, height }: Size): string[] {
  const lines = wrap(text, Math.min(width, WIDEST_NOTICE)).map((line) => centre(line, width));
  const above = Math.max(0, (height - lines.length) >> 1);
  return [...Array(above).fill(""), ...lines];
}

/** A line that is filled as far as the work is done. */
export function progressBar(fraction: number, width: number): string {
  const done = Math.round(Math.min(1, Math.max(0, fraction || 0)) * width);
  return accent("━".repeat(done)) + dim("─".repeat(width - done));
}

/** Remembers the last result, for as long as the keys stay the same. */
export function remembered<T>(): (keys: unknown[], make: () => T) => T {
  let last: { keys: unknown[]; value: T } | undefined;
  return (keys, make) => {
    if (!last || keys.some((key, i) => key !== last!.keys[i])) last = { keys, value: make() };
    return last.value;
  };
}
