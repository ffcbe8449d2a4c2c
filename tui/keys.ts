/** Keys are data: one table drives the handlers, the footer, the help, the palette and docs/ui.md. */
import type { Key as InkKey } from "ink";

/** One press. */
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

/** A command, and the keys that give it. */
export interface Binding {
  /** Names as in {@link Key}. With none, it is only in the palette. */
  keys: string[];
  /** The keys as the footer shows them, if not the first of them: "↑↓". */
  shown?: string;
  /** A word or two for the footer. Without it, the key is only in the help. */
  label?: string | (() => string | undefined);
  /** A line for the help and the docs, and its name in the palette. */
  help: string;
  /** Where its keys do different things, their names in the palette. */
  each?: Record<string, string>;
  /** Whether it has its keys just now. If not, they may mean something else. */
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
/** From a control code to its letter. */
const CONTROL_OFFSET = 96;
const WORDS: Record<string, string> = {
  up: "↑",
  down: "↓",
  left: "←",
  right: "→",
  pageup: "PgUp",
  pagedown: "PgDn",
};
const MOST_KEYS_LISTED = 4;

function keyOfCharacter(character: string): Key {
  if (CONTROLS[character]) return { name: CONTROLS[character], text: "" };
  if (character >= " ") return { name: character === " " ? "space" : character, text: character };
  const letter = String.fromCharCode(character.charCodeAt(0) + CONTROL_OFFSET);
  return { name: `ctrl+${letter}`, text: "" };
}

/** Keys typed quickly reach Ink as one string. */
export function keysOfInput(input: string, key: Partial<InkKey>): Key[] {
  const name = Object.entries(INK_NAMES).find(([flag]) => key[flag as keyof InkKey])?.[1];
  const prefix = (key.ctrl ? "ctrl+" : "") + (key.meta && name !== "esc" ? "alt+" : "");
  if (name) return [{ name: prefix + (key.shift ? "shift+" : "") + name, text: "" }];
  if (prefix) return input ? [{ name: prefix + input, text: "" }] : [];
  return [...input].map(keyOfCharacter);
}

/** Whether a key is text while a field has the keyboard. */
export function isTyped(name: string): boolean {
  return name === "space" || [...name].length === 1;
}

/** Whether a binding has its keys just now. */
export function isActive({ when }: Binding): boolean {
  return when?.() ?? true;
}

/** These bindings, having their keys only while something holds. */
export function onlyWhen(holds: () => boolean, bindings: Binding[]): Binding[] {
  return bindings.map((binding) => ({ ...binding, when: () => holds() && isActive(binding) }));
}

/** These bindings, with one more reason that can block them. Their own are asked after it. */
export function blockedBy(reason: () => string | undefined, bindings: Binding[]): Binding[] {
  return bindings.map((binding) => ({
    ...binding,
    blocked: () => reason() ?? binding.blocked?.(),
  }));
}

/** "ctrl+c" as "Ctrl-C". */
export function describeKey(name: string): string {
  if ([...name].length === 1) return name;
  const capitalised = (part: string): string => part[0].toUpperCase() + part.slice(1);
  return name.split(/\+(?=.)/).map((part) => WORDS[part] ?? capitalised(part)).join("-");
}

/** All of a binding's keys, for the help and the docs. */
export function describeKeys({ keys, shown }: Binding): string {
  if (keys.length === 0) return "(palette)";
  return keys.length > MOST_KEYS_LISTED && shown ? shown : keys.map(describeKey).join(" ");
}
