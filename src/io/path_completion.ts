/** Completing a path as it is typed. */
import { readdirSync, statSync } from "node:fs";
import { homedir } from "node:os";

/** Replaces a leading `~/`; another user's `~name` stays as it is. */
export function expandHome(path: string): string {
  return path.replace(/^~(?=\/)/, () => homedir());
}

/** Extends a path as far as it is unambiguous, and lists the names that fit. Folders end in "/". */
export function completePath(typed: string): { value: string; candidates: string[] } {
  const folder = typed.replace(/[^/\\]*$/, "");
  const start = typed.slice(folder.length);
  const real = expandHome(folder) || "./";
  const marked = (name: string): string => {
    const info = statSync(real + name, { throwIfNoEntry: false });
    return info?.isDirectory() ? `${name}/` : name;
  };
  let candidates: string[];
  try {
    candidates = readdirSync(real)
      .filter((name) => name.startsWith(start) && (start !== "" || !name.startsWith(".")))
      .sort()
      .map(marked);
  } catch {
    return { value: typed, candidates: [] };
  }
  return { value: folder + (commonStart(candidates) || start), candidates };
}

/** The longest text that all the words start with; "" if there are none. */
export function commonStart(words: string[]): string {
  let common = words[0] ?? "";
  while (!words.every((word) => word.startsWith(common))) common = common.slice(0, -1);
  return common;
}
