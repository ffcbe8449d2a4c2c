/** A table of directives in words, for --help and the reference page. */
import type { Directive, Entry } from "./directive.ts";

export interface Description {
  name: string;
  /** Its help, choices and default. */
  help: string;
  /** When and how often the line appears; "" for always, once. */
  applies: string;
}

export function helpOf({ help, choices, default: usual, optional, type }: Directive): string {
  const codes = Object.entries(choices ?? {}).map(([code, meaning]) => `${code} ${meaning}`);
  return [
    help,
    codes.length > 0 && `${codes.join("; ")}.`,
    optional === true && (type === "input" || type === "output") && "Blank for none.",
    usual && `Usually ${usual}.`,
  ].filter(Boolean).join(" ");
}

export function describeDirectives(entries: Entry[], conditions: string[] = []): Description[] {
  return entries.flatMap((entry) => {
    const own = entry.when ? [...conditions, entry.when[0]] : conditions;
    if ("key" in entry) return [{ name: entry.name, help: helpOf(entry), applies: own.join(", ") }];
    return describeDirectives(entry.entries, [...own, `for each ${entry.each}`]);
  });
}
