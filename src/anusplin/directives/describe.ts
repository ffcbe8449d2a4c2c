/** A table of directives in words, for --help and the reference page. */
import type { Directive, DirectiveEntry } from "./directive.ts";

/** One line of a command file, for a reader. */
export interface DescribedLine {
  name: string;
  /** Its help, choices and default. */
  help: string;
  /** When and how often the line appears; "" for always, once. */
  applies: string;
}

/** A directive's help, followed by its choices and its usual answer. */
export function helpOf({ help, choices, default: usual, optional, type }: Directive): string {
  const codes = Object.entries(choices ?? {}).map(([code, meaning]) => `${code} ${meaning}`);
  const isFile = type === "input" || type === "output";
  const sentences = [help];
  if (codes.length > 0) sentences.push(`${codes.join("; ")}.`);
  if (optional === true && isFile) sentences.push("Blank for none.");
  if (usual) sentences.push(`Usually ${usual}.`);
  return sentences.filter(Boolean).join(" ");
}

/** Flattens repeats. `conditions` are those of the repeats that enclose `entries`. */
export function describeDirectives(
  entries: DirectiveEntry[],
  conditions: string[] = [],
): DescribedLine[] {
  return entries.flatMap((entry) => {
    const own = entry.when ? [...conditions, entry.when[0]] : conditions;
    if ("key" in entry) return [{ name: entry.name, help: helpOf(entry), applies: own.join(", ") }];
    return describeDirectives(entry.entries, [...own, `for each ${entry.each}`]);
  });
}
