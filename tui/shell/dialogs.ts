/** Boxes that take the keyboard until they are answered. */
import { printable } from "../../src/base/text.ts";
import { completePath, expandHome } from "../../src/io/path_completion.ts";
import { accent, bold, dim, inside, left, panel, type Size, widthOf, wrap } from "../draw.ts";
import type { Binding } from "../keys.ts";
import type { Tab } from "../tab.ts";
import { TextInput } from "../text_input.ts";

/** Its `view` gives as many lines as it needs, and they cover the bottom of the tab. */
export type Dialog = Pick<Tab, "view" | "keys" | "isTyping" | "type">;

export interface AskOptions {
  value?: string;
  /** A line under the field. */
  hint?: string;
  /** Tab completes file names. */
  isPath?: boolean;
}

function box(title: string, lines: string[], { width, height }: Size, note?: string): string[] {
  const size = { width, height: Math.min(height, lines.length + 2) };
  return panel(lines, { ...size, title, note, focused: true });
}

export function paragraphs(text: string, size: Size): string[] {
  const { width } = inside(size);
  return text.split("\n").map(printable).flatMap((line) =>
    widthOf(line) > width ? wrap(line, width) : [line]
  );
}

export function confirmDialog(question: string, answer: (isYes: boolean) => void): Dialog {
  return {
    view: (size) =>
      box("Are you sure?", [
        ...paragraphs(question, size),
        `${bold(accent("y"))} yes   ${bold(accent("n"))} no`,
      ], size),
    keys: [
      { keys: ["y", "Y"], label: "yes", help: "Yes", run: () => answer(true) },
      { keys: ["n", "N", "esc", "ctrl+c"], label: "no", help: "No", run: () => answer(false) },
    ],
  };
}

export function askDialog(
  title: string,
  { value, hint = "", isPath }: AskOptions,
  answer: (text?: string) => void,
): Dialog {
  const input = new TextInput(value);
  const below = (): string =>
    (isPath && !hint ? completePath(input.value).candidates.slice(0, 40).join("  ") : hint) || "";
  return {
    view: (size) =>
      box(printable(title), [input.view(inside(size).width), dim(printable(below()))], size),
    isTyping: () => true,
    type: (key) => input.handle(key),
    keys: [{
      keys: ["enter"],
      label: "accept",
      help: "Accept",
      run: () => answer(isPath ? expandHome(input.value.trim()) : input.value),
    }, {
      keys: ["tab"],
      label: "complete",
      help: "Complete the name",
      when: () => isPath === true,
      run: () => {
        input.value = completePath(input.value).value;
        hint = "";
      },
    }, { keys: ["esc", "ctrl+c"], label: "cancel", help: "Cancel", run: () => answer() }],
  };
}

/** Text to read, which scrolls if it is long. */
export function textDialog(
  title: string,
  text: (size: Size) => string[],
  close: () => void,
): Dialog {
  let top = 0;
  let page = 1;
  let hidden = 0;
  const steps = (): Record<string, number> => ({ up: -1, down: 1, pageup: -page, pagedown: page });
  const scroll: Binding = {
    keys: Object.keys(steps()),
    shown: "↑↓",
    label: "scroll",
    help: "Scroll",
    when: () => hidden > 0,
    run: ({ name }) => top = Math.max(0, Math.min(top + steps()[name], hidden)),
  };
  return {
    view(size): string[] {
      const lines = text(size).map((line) => left(line, inside(size).width));
      page = inside(size).height;
      hidden = Math.max(0, lines.length - page);
      top = Math.min(top, hidden);
      return box(title, lines.slice(top, top + page), size, top < hidden ? "↓ more" : "");
    },
    keys: [scroll, {
      keys: ["esc", "enter", "q", "?", "ctrl+c"],
      label: "close",
      help: "Close",
      run: close,
    }],
  };
}
