/** Options as data, from which come flags, help, completion, forms and printed commands. */

/** One option. Its flag is its name in kebab case. */
export interface Option {
  help: string;
  /** A list may be given more than once; a count is a whole number from 1. */
  kind: "text" | "list" | "number" | "count" | "switch";
  /** What follows the flag in help: `<file>`, or `[n]` if it may be left out. */
  value?: string;
  short?: string;
  choices?: readonly string[];
  /** A switch that is on unless `--no-NAME` is given. */
  isOn?: boolean;
  /** For a switch whose default depends on other options: the help of `--no-NAME`. */
  helpIfOff?: string;
  required?: boolean;
  /** The heading that it is listed under. */
  group?: string;
  /** The types that a program may give, where its kind does not say: "number|string|array". */
  accepts?: string;
  /** It names a file to write, or concerns the process, so the library's function has no use for it. */
  commandOnly?: boolean;
}

/** An entry for every option, and no other. */
export type OptionTable<Options> = { [Name in keyof Options]-?: Option };

/** A list that a program may also give as numbers. */
export const NUMBERS = "number|string|array";

/** An option's name as it is typed: `--max-error`. */
export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Puts options under a heading in the help. */
export function under<Table extends Record<string, Option>>(group: string, options: Table): Table {
  const entries = Object.entries(options).map(([name, option]) => [name, { ...option, group }]);
  return Object.fromEntries(entries);
}

/** The flag that turns a switch off: `--no-clean`. */
export function negatedFlagOf(name: string): string {
  return flagOf(name).replace("--", "--no-");
}
