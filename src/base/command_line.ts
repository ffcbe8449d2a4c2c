/** The command that would do what a task was asked. */
import { flagOf, negatedFlagOf, type Option } from "./options.ts";
import { shellWord } from "./text.ts";

function wordsFor(name: string, option: Option, value: unknown): string[] {
  if (value === false && (option.isOn || option.helpIfOff)) return [negatedFlagOf(name)];
  if (option.isOn) return [];
  if (value === undefined || value === false) return [];
  if (value === true) return [flagOf(name)];
  if (typeof value === "object" && !Array.isArray(value)) {
    return Object.entries(value!).flatMap((pair) => wordsFor(name, option, pair.join("=")));
  }
  const texts = option.kind === "list"
    ? [value].flat().map(String)
    : [[value].flat().join(option.value?.includes(":") ? ":" : ",")];
  // A value that starts with a dash would be taken for a flag.
  return texts.flatMap((text) =>
    text.startsWith("-") ? [`${flagOf(name)}=${text}`] : [flagOf(name), text]
  );
}

/** The flags for some options, in the order of their table, as a shell takes them. */
export function flagsLine(table: Record<string, Option>, options: object): string {
  const values = options as Record<string, unknown>;
  const words = Object.entries(table).flatMap(([name, option]) =>
    wordsFor(name, option, values[name])
  );
  return words.map(shellWord).join(" ");
}

/** The whole command. */
export function commandLine(
  name: string,
  operands: string[],
  table: Record<string, Option>,
  options: object,
): string {
  return ["climspline", name, ...operands.map(shellWord), flagsLine(table, options)].join(" ")
    .trim();
}
