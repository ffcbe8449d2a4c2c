/** A form for a task's options, made from its table, so that it offers all that the command does. */
import { InputError } from "../../src/base/errors.ts";
import { parseNumber } from "../../src/base/numbers.ts";
import { flagOf, type Option } from "../../src/base/options.ts";
import { quote } from "../../src/base/text.ts";
import { completePath, expandHome } from "../../src/io/path_completion.ts";
import { accent, bad, bold, dim, left, printable, type Size, widthOf } from "../draw.ts";
import type { Binding, Key } from "../keys.ts";
import { Cursor } from "./cursor.ts";
import { TextInput } from "./text_input.ts";

/** Options as a task takes them. */
export type Options = Record<string, unknown>;

/** What has been typed for each option. Blank is not given. */
export type OptionTexts = Record<string, string>;

/** A row of the form. */
export interface OptionField {
  name: string;
  option: Option;
  /** Default: its flag, without the dashes. */
  label?: string;
  /** A line to show above it. */
  heading?: string;
}

const YES = "yes";
const NO = "no";
const PAIRS = "<name=";
/** What help calls the values that are files. */
const FILE_VALUE = /file|raster|table|name=value/;
const WIDEST_LABEL = 20;

/** The values that the arrows go through, where there is no typing. */
function choicesOf({ kind, choices, isOn, helpIfOff }: Option): string[] | undefined {
  if (helpIfOff) return ["", YES, NO];
  if (kind === "switch") return ["", isOn ? NO : YES];
  return choices && ["", ...choices];
}

function parseOption(name: string, { kind, value }: Option, text: string): unknown {
  const refuse = (advice: string): never => {
    throw new InputError(`Cannot use ${quote(text)} for ${flagOf(name)}: ${advice}`);
  };
  const isBare = value?.startsWith("[");
  if (kind === "switch") return text === YES;
  if (isBare && text === YES) return true;
  if (kind === "number") return parseNumber(text) ?? refuse("give a number");
  if (kind === "count") {
    const advice = `give a whole number, 1 or more${isBare ? `, or ${YES}` : ""}`;
    return /^[1-9]\d*$/.test(text) ? Number(text) : refuse(advice);
  }
  // The command takes one pair a flag.
  if (value?.startsWith(PAIRS)) return text.split(/,\s*(?=[^,=]+=)/);
  return expandHome(text);
}

/** The options that some texts give. Throws if one is not of its kind. */
export function optionsFrom(table: Record<string, Option>, texts: OptionTexts): Options {
  const given = Object.keys(table).filter((name) => texts[name]?.trim());
  return Object.fromEntries(
    given.map((name) => [name, parseOption(name, table[name], texts[name].trim())]),
  );
}

/** It edits `texts` in place. Its owner passes on `keys` and `type`, and is always typing. */
export class OptionForm {
  readonly cursor = new Cursor(() => this.fields().length, () => this.reload());
  readonly #input = new TextInput();

  constructor(
    readonly fields: () => OptionField[],
    readonly texts: () => OptionTexts,
    readonly onChange: (name: string) => void = () => {},
  ) {}

  get field(): OptionField {
    this.cursor.moveTo(this.cursor.index);
    return this.fields()[this.cursor.index];
  }

  /** What the selected option is for. */
  get help(): string {
    const { help, value, isOn } = this.field.option;
    const bare = value?.startsWith("[") ? `; ${YES} takes the default` : "";
    const sentence = isOn ? `${NO}: ${help}` : help + bare;
    return `${sentence[0].toUpperCase()}${sentence.slice(1)}.`;
  }

  /** Call it when the texts have been changed from outside. */
  reload(): void {
    this.#input.offer(this.texts()[this.field.name] ?? "");
  }

  /** Goes to an option, if the form has it. */
  select(name: string): void {
    const index = this.fields().findIndex((field) => field.name === name);
    if (index >= 0) this.cursor.choose(index);
  }

  #set(text: string): void {
    const { name } = this.field;
    if (text === (this.texts()[name] ?? "")) return;
    this.texts()[name] = text;
    this.onChange(name);
  }

  type(key: Key): boolean {
    const choices = choicesOf(this.field.option);
    if (choices) return this.#choose(choices, key);
    const isUsed = this.#input.handle(key);
    this.#set(this.#input.value);
    return isUsed;
  }

  /** The arrows and Space go round the choices; a letter picks the first that it starts. */
  #choose(choices: string[], { name, text }: Key): boolean {
    const now = choices.indexOf(this.texts()[this.field.name] ?? "");
    if (name === "left") this.#set(choices.at(now - 1)!);
    else if (name === "right" || name === "space") this.#set(choices[(now + 1) % choices.length]);
    else if (text) this.#set(choices.find((choice) => choice.startsWith(text)) ?? "");
    else if (["backspace", "delete", "ctrl+u"].includes(name)) this.#set("");
    else return false;
    return true;
  }

  #complete(): void {
    const [, start, path] = /^(.*=)?(.*)$/s.exec(this.#input.value)!;
    this.#input.value = (start ?? "") + completePath(path).value;
    this.#set(this.#input.value);
  }

  #valueOf({ name, option }: OptionField, isCurrent: boolean, width: number): string {
    const text = this.texts()[name] ?? "";
    if (!choicesOf(option)) {
      return isCurrent ? this.#input.view(width, option.value) : printable(text);
    }
    const usual = option.kind !== "switch" || option.helpIfOff ? "default" : option.isOn ? YES : NO;
    const shown = text || dim(usual);
    return isCurrent ? `‹ ${shown} ›` : shown;
  }

  /** The rows in view. `faulty` names an option to mark. */
  view({ width, height }: Size, faulty?: string): string[] {
    const { cursor } = this;
    const fields = this.fields();
    const labels = fields.map(({ name, label }) => printable(label ?? flagOf(name).slice(2)));
    const labelWidth = Math.min(WIDEST_LABEL, Math.max(...labels.map(widthOf)));
    const rows = cursor.visible(height).map((index) => {
      const field = fields[index];
      const isCurrent = index === cursor.index;
      const pointer = (isCurrent ? accent("▸") : " ") + (field.name === faulty ? bad("!") : " ");
      const label = left(labels[index], labelWidth);
      const value = this.#valueOf(field, isCurrent, width - labelWidth - 3);
      const line = left(`${pointer}${isCurrent ? bold(label) : label} ${value}`, width);
      const heading = field.heading ? [dim(field.heading)] : [];
      return { isCurrent, lines: [...heading, cursor.clickable(line, index)] };
    });
    // Headings take room too, so the top gives way to the selected row.
    const through = rows.slice(0, rows.findIndex(({ isCurrent }) => isCurrent) + 1);
    const excess = Math.max(0, through.flatMap(({ lines }) => lines).length - height);
    return rows.flatMap(({ lines }) => lines).slice(excess, excess + height);
  }

  keys(): Binding[] {
    const [arrows, pages] = this.cursor.keys("option");
    return [{ ...arrows, keys: ["up", "down"] }, {
      keys: ["left", "right"],
      shown: "←→",
      label: "change",
      help: "Change an option that has few values; typing replaces any other, and ← edits it",
      each: { right: "Change the option to its next value" },
      when: () => choicesOf(this.field.option) !== undefined,
      run: (key) => this.type(key),
    }, {
      keys: ["tab"],
      label: "complete",
      help: "Complete a file's name",
      blocked: () =>
        FILE_VALUE.test(this.field.option.value ?? "") ? undefined : "This is not a file's name.",
      run: () => this.#complete(),
    }, { ...pages, keys: ["pageup", "pagedown"], help: "Move a page", each: {} }];
  }
}
