/** One line of editable text, with the usual readline keys. */
import { dim, inverse, left, printable, widthOf } from "../draw.ts";
import type { Key } from "../keys.ts";

/** Kept in view to the right of the cursor. */
const LOOK_AHEAD = 2;

/** It is drawn with its own cursor, as the terminal's is hidden. */
export class TextInput {
  #characters: string[] = [];
  /** In characters from the start. */
  #cursor = 0;
  /** While this is set, typing replaces the text. Any editing key ends that. */
  isFresh = false;

  constructor(value = "") {
    this.value = value;
  }

  get value(): string {
    return this.#characters.join("");
  }

  set value(text: string) {
    this.#characters = [...text];
    this.#cursor = this.#characters.length;
    this.isFresh = false;
  }

  /** Shows a text that typing will replace. */
  offer(text: string): void {
    this.value = text;
    this.isFresh = true;
  }

  /** Returns whether the key was an editing key. */
  handle(key: Key): boolean {
    if (this.isFresh && key.text) this.value = "";
    const isUsed = this.#edit(key);
    if (isUsed) this.isFresh = false;
    return isUsed;
  }

  #edit({ name, text }: Key): boolean {
    const cursor = this.#cursor;
    const end = this.#characters.length;
    const before = this.#characters.slice(0, cursor).join("");
    const wordStart = [...before.replace(/[^\s/]*[\s/]*$/, "")].length;
    const wordEnd = end - [...this.value.slice(before.length).replace(/^\s*\S*/, "")].length;
    const oneLine = text.replace(/[\r\n]+$/, "").replace(/[\r\n\t]/g, " ");
    const is = (...names: string[]): boolean => names.includes(name);
    if (text) this.#replace(cursor, cursor, oneLine);
    else if (is("left", "ctrl+b")) this.#cursor = Math.max(0, cursor - 1);
    else if (is("right", "ctrl+f")) this.#cursor = Math.min(end, cursor + 1);
    else if (is("home", "ctrl+a")) this.#cursor = 0;
    else if (is("end", "ctrl+e")) this.#cursor = end;
    else if (is("ctrl+left", "alt+b")) this.#cursor = wordStart;
    else if (is("ctrl+right", "alt+f")) this.#cursor = wordEnd;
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
    this.#cursor = head.length;
  }

  /** Exactly `width` columns, scrolled to keep the cursor in view. */
  view(width: number, placeholder = ""): string {
    const shown = this.#characters.map(printable);
    const under = shown[this.#cursor] ?? " ";
    let first = this.#cursor;
    let room = width - widthOf(under) - LOOK_AHEAD;
    while (first > 0 && widthOf(shown[first - 1]) <= room) {
      first--;
      room -= widthOf(shown[first]);
    }
    const before = (first > 0 ? "…" : "") + shown.slice(first, this.#cursor).join("");
    const after = shown.length > 0 ? shown.slice(this.#cursor + 1).join("") : dim(placeholder);
    return left(before + inverse(under) + after, width);
  }
}
