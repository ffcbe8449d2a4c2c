/** What tabs draw with: styles, line arithmetic, panels and lists. */
import { accent, bold, dim, inverse, unstyled } from "../src/report/charts/style.ts";
import { block, centre, clip, left, type Size, widthOf, wrap } from "../src/report/charts/text.ts";

export * from "../src/report/charts/style.ts";
export * from "../src/report/charts/text.ts";
export { printable } from "../src/base/text.ts";

export interface PanelOptions extends Size {
  title?: string;
  /** Set into the bottom border, at the right: "3 of 222". */
  note?: string;
  focused?: boolean;
}

/** The room inside a panel of this size. */
export function inside({ width, height }: Size): Size {
  return { width: Math.max(0, width - 4), height: Math.max(0, height - 2) };
}

/** A titled box of exactly the given size. */
export function panel(content: string[] | ((room: Size) => string[]), box: PanelOptions): string[] {
  const { width, focused } = box;
  const room = inside(box);
  const edge = focused ? accent : dim;
  const [title, note] = [box.title, box.note].map((text) =>
    text ? ` ${clip(text, width - 6)} ` : ""
  );
  const rule = (text: string): string => "─".repeat(Math.max(0, width - 3 - widthOf(text)));
  return [
    edge("╭─") + bold(focused ? accent(title) : title) + edge(`${rule(title)}╮`),
    ...block(typeof content === "function" ? content(room) : content, room)
      .map((line) => `${edge("│")} ${line} ${edge("│")}`),
    edge(`╰${rule(note)}`) + note + edge("─╯"),
  ];
}

/** A row of a list. The chosen one has a pointer as well as a bar, for terminals with no styles. */
export function listRow(text: string, width: number, isSelected: boolean): string {
  return isSelected ? inverse(left(`▸${unstyled(text)}`, width)) : left(` ${text}`, width);
}

/** Unstyled paragraphs in the middle of an empty area. */
export function notice(text: string, { width, height }: Size): string[] {
  const lines = wrap(text, Math.min(width, 64)).map((line) => centre(line, width));
  return [...Array(Math.max(0, (height - lines.length) >> 1)).fill(""), ...lines];
}

export function progressBar(fraction: number, width: number): string {
  const done = Math.round(Math.min(1, Math.max(0, fraction || 0)) * width);
  return accent("━".repeat(done)) + dim("─".repeat(width - done));
}
