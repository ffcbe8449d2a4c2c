/** Finds the files that are meant by names written on Windows. */
import { basename, isAbsolute, join, resolve } from "node:path";
import { InputError } from "../base/errors.ts";
import { printable } from "../base/text.ts";

/** A drive letter or a network share. */
const WINDOWS_ROOT = /^([a-z]:[\\/]|\\\\)/i;

/** The path of an existing file, allowing for backslashes, quotes and the wrong letter case. */
export function resolveInput(name: string, folder?: string): string {
  const found = matches(name, folder);
  if (found.length === 1) return found[0];
  if (found.length > 1) throw ambiguous(name, found);
  const where = isAbsolute(clean(name)) ? "" : ` in ${printable(resolve(folder ?? "."))}`;
  throw new InputError(`Cannot find the file ${printable(clean(name))}${where}; check the name`);
}

/** As {@link resolveInput}, but undefined unless exactly one file can be meant. */
export function findInput(name: string, folder?: string): string | undefined {
  const found = matches(name, folder);
  return found.length === 1 ? found[0] : undefined;
}

/** The path to write. Its folders are matched as an input's are; its own name stays as typed. */
export function resolveOutput(name: string, folder?: string): string {
  const cleaned = clean(name);
  if (Deno.build.os === "windows") return within(folder, cleaned);
  if (/^nul:?$/i.test(cleaned)) return "/dev/null";
  const parts = cleaned.split(/[\\/]/);
  const last = parts.pop()!;
  if (parts.length === 0) return within(folder, last);

  const found = matches(`${parts.join("/").replace(/^\/\//, "\\\\")}/`, folder);
  if (found.length > 1) throw ambiguous(name, found);
  if (found.length === 1) return join(found[0], last);
  if (!WINDOWS_ROOT.test(cleaned)) return within(folder, [...parts, last].join("/"));
  if (fold(parts.at(-1)!) === fold(basename(resolve(folder ?? ".")))) return within(folder, last);
  const shown = printable(cleaned);
  throw new InputError(
    `Cannot write ${shown}: that Windows folder is not here; give a path on this machine`,
  );
}

function matches(name: string, folder: string | undefined): string[] {
  const cleaned = clean(name);
  if (cleaned === "") return [];
  if (exists(within(folder, cleaned))) return [within(folder, cleaned)];
  const parts = cleaned.split(/[\\/]/).filter(Boolean);
  if (!WINDOWS_ROOT.test(cleaned)) {
    const isRooted = /^[\\/]/.test(cleaned);
    return walk(isRooted ? "/" : folder ?? ".", parts);
  }

  // The project was copied from another machine: the longest tail of the path that is here.
  for (let first = 1; first < parts.length; first++) {
    const found = walk(folder ?? ".", parts.slice(first));
    if (found.length > 0) return found;
  }
  return [];
}

function walk(start: string, parts: string[]): string[] {
  let paths = [start];
  for (const part of parts) {
    paths = paths.flatMap((path) => {
      if (exists(join(path, part))) return [join(path, part)];
      const alike = list(path).filter((entry) => fold(entry) === fold(part));
      return alike.map((entry) => join(path, entry));
    });
  }
  return paths.sort();
}

function clean(name: string): string {
  const bare = name.trim().replace(/^(["'])(.*)\1$/, "$2");
  const home = bare.startsWith("~/") ? Deno.env.get("HOME") : undefined;
  return home ? join(home, bare.slice(2)) : bare;
}

function within(folder: string | undefined, name: string): string {
  return folder === undefined || isAbsolute(name) ? name : join(folder, name);
}

function fold(name: string): string {
  return name.normalize().toLowerCase();
}

function exists(path: string): boolean {
  try {
    Deno.statSync(path);
    return true;
  } catch {
    return false;
  }
}

function list(folder: string): string[] {
  try {
    return [...Deno.readDirSync(folder)].map((entry) => entry.name);
  } catch {
    return [];
  }
}

function ambiguous(name: string, found: string[]): InputError {
  return new InputError(printable(
    `Cannot tell what ${clean(name)} means: found ${found.join(" and ")}; give the exact name`,
  ));
}
