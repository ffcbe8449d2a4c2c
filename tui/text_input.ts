import { printable } from "../src/base/text.ts";
import { dim, inverse, left, widthOf } from "./draw.ts";
import type { Key } from "./keys.ts";

/** One line of editable text, with the usual readline keys. */
export class TextInput {
  #characters: string[] = [];
  /** In characters from the start. */
  cursor = 0;

  constructor(value = "") {
    this.value = value;
  }

  get value(): string {
    return this.#characters.join("");
  }

  set value(text: string) {
    this.#characters = [...text];
    this.cursor = this.#characters.length;
  }

  /** Returns whether the key was an editing key. */
  handle({ name, text }: Key): boolean {
    const { cursor } = this;
    const end = this.#characters.length;
    const before = this.#characters.slice(0, cursor).join("");
    const wordStart = [...before.replace(/[^\s/]*[\s/]*$/, "")].length;
    const wordEnd = end - [...this.value.slice(before.length).replace(/^\s*\S*/, "")].length;
    const is = (...names: string[]): boolean => names.includes(name);
    if (text) this.#replace(cursor, cursor, text.replace(/[\r\n]+$/, "").replace(/[\r\n\t]/g, " "));
    else if (is("left", "ctrl+b")) this.cursor = Math.max(0, cursor - 1);
    else if (is("right", "ctrl+f")) this.cursor = Math.min(end, cursor + 1);
    else if (is("home", "ctrl+a")) this.cursor = 0;
    else if (is("end", "ctrl+e")) this.cursor = end;
    else if (is("ctrl+left", "alt+b")) this.cursor = wordStart;
    else if (is("ctrl+right", "alt+f")) this.cursor = wordEnd;
    else if (is("backspace")) this.#replace(Math.max(0, cursor - 1), cursor);
    else if (is("delete", "ctrl+d")) this.#replace(cursor, cursor + 1);
    else if (is("ctrl+w", "alt+backspace")) this.#replace(wordStart, cursor);
    else if (is("ctrl+u")) this.#replace(0, cursor);
    else if (is("ctrl+k")) this.#replace(cursor, end);
    else return false;
    return true;
  }

  #replace(from: number, to: number, text = ""): void {
    const head = [...this.#characters.slice(0, from), ...text];
    this.#characters = [...head, ...this.#characters.slice(to)];
    this.cursor = head.length;
  }

  /** Exactly `width` columns, scrolled to keep the cursor in view. */
  view(width: number, placeholder = ""): string {
    const shown = this.#characters.map(printable);
    const under = shown[this.cursor] ?? " ";
    let first = this.cursor;
    let room = width - widthOf(under) - 2;
    while (first > 0 && (room -= widthOf(shown[first - 1])) >= 0) first--;
    const after = shown.length ? shown.slice(this.cursor + 1).join("") : dim(placeholder);
    const before = (first ? "…" : "") + shown.slice(first, this.cursor).join("");
    return left(before + inverse(under) + after, width);
  }
}
