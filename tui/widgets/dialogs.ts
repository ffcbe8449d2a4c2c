/** Boxes that take the keyboard until they are answered. */
import { completePath, expandHome } from "../../src/io/path_completion.ts";
import {
  accent,
  bold,
  BORDER,
  dim,
  inside,
  panel,
  printable,
  type Size,
  widthOf,
  wrap,
} from "../draw.ts";
import type { Binding } from "../keys.ts";
import type { Pane } from "../tab.ts";
import { TextInput } from "./text_input.ts";

/** Its `view` gives as many lines as it needs, and they cover the bottom of the tab. */
export type Dialog = Pane;

/** How a question is put. */
export interface AskOptions {
  value?: string;
  /** A line under the field. */
  hint?: string;
  /** Tab completes file names. */
  isPath?: boolean;
}

const MOST_CANDIDATES = 40;

/** A dialog's panel, which is no taller than its lines need. */
export function box(title: string, lines: string[], size: Size, note?: string): string[] {
  const height = Math.min(size.height, lines.length + BORDER.height);
  return panel(lines, { width: size.width, height, title, note, focused: true });
}

/** Any text, made printable, as lines that fit in a dialog. */
export function paragraphs(text: string, size: Size): string[] {
  const { width } = inside(size);
  const lines = text.split("\n").map(printable);
  return lines.flatMap((line) => widthOf(line) > width ? wrap(line, width) : [line]);
}

/** The key that leaves a dialog. */
export function cancelKey(run: () => unknown): Binding {
  return { keys: ["esc", "ctrl+c"], label: "cancel", help: "Cancel", run };
}

/** A question with two answers. Only `y` agrees. */
export function confirmDialog(question: string, answer: (isYes: boolean) => void): Dialog {
  const choices = `${bold(accent("y"))} yes   ${bold(accent("n"))} no`;
  return {
    view: (size) => box("Are you sure?", [...paragraphs(question, size), choices], size),
    keys: [
      { keys: ["y", "Y"], label: "yes", help: "Yes", run: () => answer(true) },
      { keys: ["n", "N", "esc", "ctrl+c"], label: "no", help: "No", run: () => answer(false) },
    ],
  };
}

/** A line to fill in. */
export function askDialog(
  title: string,
  { value, hint = "", isPath }: AskOptions,
  answer: (text?: string) => void,
): Dialog {
  const input = new TextInput(value);

  function below(): string {
    if (hint || !isPath) return hint;
    return completePath(input.value).candidates.slice(0, MOST_CANDIDATES).join("  ");
  }

  function complete(): void {
    input.value = completePath(input.value).value;
    hint = "";
  }

  function view(size: Size): string[] {
    const help = hint ? paragraphs(hint, size) : [printable(below())];
    return box(printable(title), [input.view(inside(size).width), ...help.map(dim)], size);
  }

  return {
    view,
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
      run: complete,
    }, cancelKey(() => answer())],
  };
}

/** Text to read, which scrolls if it is long. `more` keys come first in the footer. */
export function textDialog(
  title: string,
  text: (size: Size) => string[],
  close: () => void,
  more: Binding[] = [],
): Dialog {
  let top = 0;
  let page = 1;
  let hidden = 0;

  function view(size: Size): string[] {
    const lines = text(size);
    page = inside(size).height;
    hidden = Math.max(0, lines.length - page);
    top = Math.min(top, hidden);
    return box(printable(title), lines.slice(top, top + page), size, top < hidden ? "↓ more" : "");
  }

  function scroll(name: string): void {
    const step = name.startsWith("page") ? page : 1;
    top = Math.max(0, Math.min(hidden, top + (name.endsWith("up") ? -step : step)));
  }

  return {
    view,
    keys: [...more, {
      keys: ["up", "down", "pageup", "pagedown"],
      shown: "↑↓",
      label: () => hidden > 0 ? "scroll" : undefined,
      help: "Scroll",
      run: ({ name }) => scroll(name),
    }, { keys: ["esc", "enter", "q", "?", "ctrl+c"], label: "close", help: "Close", run: close }],
  };
}
