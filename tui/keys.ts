/** Keys are data: one table drives the handlers, the footer, the help and docs/ui.md. */
import type { Key as InkKey } from "ink";

export interface Key {
  /**
   * A character ("f", "F", "/"), or "space", "enter", "esc", "tab", "backspace", "delete", "up",
   * "down", "left", "right", "home", "end", "pageup", "pagedown" or "paste", after any "ctrl+",
   * "alt+" or "shift+".
   */
  name: string;
  /** What it would type; empty for the others. */
  text: string;
}

export interface Binding {
  /** Names as in {@link Key}. */
  keys: string[];
  /** The keys as the footer shows them, if not the first of them: "↑↓". */
  shown?: string;
  /** A word or two for the footer. Without it, the key is only in the help. */
  label?: string | (() => string);
  /** A line for the help and the docs. */
  help: string;
  /** Whether the key exists just now. */
  when?(): boolean;
  /** Why it cannot be used just now. It leaves the footer, and pressing it gives this reason. */
  blocked?(): string | undefined;
  /** What this throws or rejects with is shown to the user. */
  run(key: Key): unknown;
}

const INK_NAMES = {
  upArrow: "up",
  downArrow: "down",
  leftArrow: "left",
  rightArrow: "right",
  pageUp: "pageup",
  pageDown: "pagedown",
  home: "home",
  end: "end",
  return: "enter",
  escape: "esc",
  tab: "tab",
  backspace: "backspace",
  delete: "delete",
} as const;
const CONTROLS: Record<string, string> = {
  "\r": "enter",
  "\n": "enter",
  "\t": "tab",
  "\x7f": "backspace",
  "\b": "backspace",
};

function keyOfCharacter(character: string): Key {
  if (CONTROLS[character]) return { name: CONTROLS[character], text: "" };
  if (character >= " ") return { name: character === " " ? "space" : character, text: character };
  return { name: `ctrl+${String.fromCharCode(character.charCodeAt(0) + 96)}`, text: "" };
}

/** Keys typed quickly reach Ink as one string. */
export function keysOfInput(input: string, key: Partial<InkKey>): Key[] {
  const name = Object.entries(INK_NAMES).find(([flag]) => key[flag as keyof InkKey])?.[1];
  const prefix = (key.ctrl ? "ctrl+" : "") + (key.meta && name !== "esc" ? "alt+" : "");
  if (name) return [{ name: prefix + (key.shift ? "shift+" : "") + name, text: "" }];
  if (prefix) return input ? [{ name: prefix + input, text: "" }] : [];
  return [...input].map(keyOfCharacter);
}

export function isTyped(name: string): boolean {
  return name === "space" || [...name].length === 1;
}

const ARROWS: Record<string, string> = { up: "↑", down: "↓", left: "←", right: "→" };
const WORDS: Record<string, string> = { pageup: "PgUp", pagedown: "PgDn" };

/** "ctrl+c" as "Ctrl-C". */
export function describeKey(name: string): string {
  if (name.length === 1) return name;
  return name.split(/\+(?=.)/)
    .map((part) => ARROWS[part] ?? WORDS[part] ?? part[0].toUpperCase() + part.slice(1))
    .join("-");
}

/** All of a binding's keys, for the help and the docs. */
export function describeKeys({ keys, shown }: Binding): string {
  return keys.length > 4 && shown ? shown : keys.map(describeKey).join(" ");
}
