/** A dialog that offers a list, which typing narrows. */
import { dim, inside, listRow, printable, type Size, spread, wrap } from "../draw.ts";
import { Cursor } from "./cursor.ts";
import { box, cancelKey, type Dialog } from "./dialogs.ts";
import { TextInput } from "./text_input.ts";

/** One thing to choose. */
export interface MenuItem<Value> {
  value: Value;
  text: string;
  /** At the right of its row. Typing finds it too. */
  aside?: string;
  /** Shown under the list while it is selected. */
  detail?: string;
  isDim?: boolean;
}

const MOST_ROWS = 14;

/** Those that have all the words. Any that starts with them comes first, and any that is dim last. */
function matching<Value>(choices: MenuItem<Value>[], typed: string): MenuItem<Value>[] {
  const wanted = typed.trim().toLowerCase();
  const words = wanted.split(/\s+/);
  const found = choices.filter(({ text, aside = "" }) => {
    const all = `${text} ${aside}`.toLowerCase();
    return words.every((word) => all.includes(word));
  });
  const rank = ({ text, isDim }: MenuItem<Value>): number =>
    (text.toLowerCase().startsWith(wanted) ? 0 : 2) + (isDim ? 1 : 0);
  return found.sort((a, b) => rank(a) - rank(b));
}

/** `verb` says in the footer what Enter does. It answers with nothing if the user backs out. */
export function choiceDialog<Value>(
  { title, verb }: { title: string; verb: string },
  choices: MenuItem<Value>[],
  answer: (value?: Value) => void,
): Dialog {
  const input = new TextInput();
  const listed = (): MenuItem<Value>[] => matching(choices, input.value);
  const cursor = new Cursor(() => listed().length);
  const accept = (): void => answer(listed()[cursor.index].value);

  function view(size: Size): string[] {
    const { width, height } = inside(size);
    const rows = listed();
    const detailOf = ({ detail = "" }: MenuItem<Value>): string[] =>
      wrap(detail.split("\n").map(printable).join("\n"), width);
    // The box keeps its height as the list narrows and the selection moves.
    const longest = Math.max(...choices.map((choice) => detailOf(choice).length));
    const detailHeight = Math.min(longest, height - 3);
    const listHeight = Math.min(MOST_ROWS, choices.length, height - 2 - detailHeight);
    const lines = cursor.visible(listHeight).map((index) => {
      const { text, aside = "", isDim } = rows[index];
      const name = isDim ? dim(printable(text)) : printable(text);
      const line = listRow(spread(name, dim(aside), width - 1), width, index === cursor.index);
      return cursor.clickable(line, index, accept);
    });
    const detail = rows.length > 0 ? detailOf(rows[cursor.index]) : ["Nothing has those words."];
    const padded = (some: string[], length: number): string[] =>
      Array.from({ length }, (_, row) => some[row] ?? "");
    const content = [
      `> ${input.view(width - 2, "type to narrow the list")}`,
      ...padded(lines, listHeight + 1),
      ...padded(detail, detailHeight),
    ];
    return box(title, content, size, cursor.note);
  }

  return {
    view,
    isTyping: () => true,
    type(key): boolean {
      cursor.moveTo(0);
      return input.handle(key);
    },
    keys: [
      {
        keys: ["enter"],
        label: verb,
        help: "Choose",
        blocked: () => listed().length > 0 ? undefined : "Nothing has those words.",
        run: accept,
      },
      ...cursor.keys("row"),
      cancelKey(() => answer()),
    ],
  };
}
