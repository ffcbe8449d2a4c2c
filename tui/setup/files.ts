/** The data files that a line of text names. */
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../../src/base/errors.ts";
import { quote } from "../../src/base/text.ts";
import { expandHome } from "../../src/io/path_completion.ts";
import { ignoreFailure } from "../../src/io/pending_file.ts";

const LIST_NAME = /station|inventory|\.inv(\.|$)|history|beschreibung|sites/i;
/** Each that is tried costs a reading of the data. */
const MOST_LISTS = 3;
const LIST_ENDING = /\.(txt|csv|tsv|inv|json|xlsx)(\.gz)?$/i;

/** Names are parted by blanks, unless in quotes, or unless the whole text is one file's name. */
export function wordsIn(text: string): string[] {
  const whole = text.trim();
  if (whole !== "" && existsSync(expandHome(whole))) return [whole];
  return [...whole.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word);
}

/** Whether a word stands for any number of files. */
export function isPattern(word: string): boolean {
  return /[*?]/.test(basename(word)) && !existsSync(word);
}

function expand(word: string): string[] {
  if (!isPattern(word)) return [word];
  const wild: Record<string, string> = { "*": ".*", "?": "." };
  const source = [...basename(word)].map((mark) => wild[mark] ?? RegExp.escape(mark)).join("");
  const pattern = new RegExp(`^(?!\\.)${source}$`, "su");
  const names = ignoreFailure(() => readdirSync(dirname(word))) ?? [];
  const found = names.filter((name) => pattern.test(name)).sort();
  if (found.length === 0) throw new InputError(`Cannot find any file like ${quote(word)}`);
  return found.map((name) => join(dirname(word), name));
}

/** With `*` and `?` expanded as a shell would. */
export function filesIn(text: string): string[] {
  return wordsIn(text).map(expandHome).flatMap(expand);
}

/** The files named like lists of stations, beside some data files or in the working folder. */
export function listsBeside(files: string[]): string[] {
  const isData = (path: string): boolean => files.some((file) => join(file) === path);
  const listsIn = (folder: string): string[] =>
    (ignoreFailure(() => readdirSync(folder)) ?? [])
      .filter((name) => LIST_NAME.test(name) && LIST_ENDING.test(name))
      .sort((a, b) => Number(/station/i.test(b)) - Number(/station/i.test(a)))
      .map((name) => join(folder, name))
      .filter((path) => !isData(path));
  return [...new Set([...listsIn(dirname(files[0])), ...listsIn(".")])].slice(0, MOST_LISTS);
}
