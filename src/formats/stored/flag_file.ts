/** Bad data flag files: a line for each flagged station, with its label and 0 or 1 a surface. */
import { type FilePlace, InputError } from "../../base/errors.ts";
import { printable, quote, splitLines } from "../../base/text.ts";
import type { LinkedSites } from "../../data/identity.ts";
import { readText } from "../../io/decode.ts";

/** What a bad data flag file says. */
export interface Flags {
  /** For each surface, 1 at each flagged point. */
  flags: Uint8Array[];
  warnings: string[];
}

/** The sites that a flag file is about. */
export type FlaggedSites = Omit<LinkedSites, "columns">;

/**
 * Reads flags for some sites. Stations that are not listed have none.
 * `former` is what release 1 called the points, if it numbered them: the file may be keyed so.
 */
export function readFlagFile(path: string, sites: FlaggedSites, former?: string[]): Flags {
  const text = readText(path);
  if (!former) return parseFlags(text, path, sites);
  const surfaces = sites.surfaces.length;
  const numbered = { ...sites, ids: former };
  const keys = splitLines(text).flatMap((line) =>
    splitRecord(withoutRemark(line, surfaces), surfaces)?.label ?? []
  );
  const rows = new Set(former);
  const ids = new Set(sites.ids.map(looseLabel));
  const areRows = keys.every((key) => rows.has(key) || rows.has(`#${key}`));
  const areIds = keys.every((key) => ids.has(looseLabel(key)));
  const found = parseFlags(text, path, areRows && !areIds ? numbered : sites);
  if (!areRows || !areIds) return found;
  const byRow = parseFlags(text, path, numbered).flags;
  if (byRow.every((own, s) => own.every((flag, i) => flag === found.flags[s][i]))) return found;
  throw eitherWay(keys[0], { file: path });
}

/** The refusal of a file whose keys are both rows' numbers and other stations' ids. */
export function eitherWay(key: string, place: FilePlace): InputError {
  return new InputError(
    `Cannot tell whether ${quote(key)} is a station's id or a row's number: give --label with ` +
      "the column of ids, or --label '#' for rows",
    place,
  );
}

function withoutRemark(source: string, surfaces: number): string {
  return source.replace(/\s[!#].*/, (remark) => splitRecord(source, surfaces) ? remark : "");
}

function areOneStation({ stationOf }: FlaggedSites, points: number[]): boolean {
  return points.every((point) => stationOf[point] === stationOf[points[0]]);
}

function hasValue({ surfaces }: FlaggedSites, point: number, surface: number): boolean {
  return !Number.isNaN(surfaces[surface].values[point]);
}

/**
 * Older files have a line for each site of a station that moved, in the order of the table's rows.
 * Those may have been sorted since, so a line goes to the site that has the values it marks.
 */
function siteOfLine(sites: FlaggedSites, points: number[], line: number, marked: number[]): number {
  const hasAll = (point: number): boolean => marked.every((s) => hasValue(sites, point, s));
  if (!areOneStation(sites, points)) return points[line];
  return [points[line], ...points].find(hasAll) ?? points[line];
}

/** As {@link readFlagFile}, on text that `file` names in messages. */
export function parseFlags(text: string, file: string, sites: FlaggedSites): Flags {
  const labels = sites.ids;
  const surfaces = sites.surfaces.length;
  const exact = pointsByLabel(labels, (label) => label);
  const loose = pointsByLabel(labels, looseLabel);
  const flags = Array.from({ length: surfaces }, () => new Uint8Array(labels.length));
  const listed = new Map<number[], string[]>();
  const unknown: string[] = [];
  const find = (label: string): number[] | undefined => {
    const near = loose.get(looseLabel(label));
    const isOneLabel = near?.every((point) => labels[point] === labels[near[0]]);
    // Release 1 and command files write a row's number bare.
    return exact.get(label) ??
      (isOneLabel ? exact.get(shown(labels[near![0]])) : exact.get(`#${looseLabel(label)}`));
  };

  const warnings: string[] = [];
  splitLines(text).forEach((source, index) => {
    const line = withoutRemark(source, surfaces);
    if (/^[\s,;]*$/.test(line)) return;
    const record = splitRecord(line, surfaces);
    const points = record && find(record.label);
    if (points) return void listed.set(points, [...listed.get(points) ?? [], record.digits]);
    const first = unquote(line.trim().split(/[\s,;]+/)[0]);
    if (record && !find(first)) {
      return void unknown.push(`${quote(record.label)} (line ${index + 1})`);
    }
    const isAbove = listed.size + unknown.length === 0 && /\p{L}/u.test(line) &&
      !/[\s,;][01]\s*$/.test(line);
    if (!find(first) && (isAbove || /^\s*[#!]/.test(line))) {
      return void warnings.push(
        `${printable(file)}, line ${index + 1}: Skipped ${
          quote(line.trim())
        } as a heading or remark.`,
      );
    }
    throw new InputError(
      `Cannot read flags from ${
        quote(line.trim())
      }: a line needs a label, then 0 or 1 for each of the ${surfaces} surfaces`,
      { file, line: index + 1 },
    );
  });

  for (const [points, rows] of listed) {
    // Points that share a label are told apart only if each has its own line.
    const isEach = rows.length === points.length;
    rows.forEach((digits, i) => {
      const marked = [...flags.keys()].filter((s) => digits[s] === "1");
      for (const point of isEach ? [siteOfLine(sites, points, i, marked)] : points) {
        for (const s of marked) flags[s][point] = 1;
      }
    });
    if (!isEach && !areOneStation(sites, points)) {
      warnings.push(
        `${printable(file)}: ${points.length} points have the label ${
          quote(labels[points[0]])
        }; its flags apply to them all.`,
      );
    }
  }
  if (unknown.length > 0) {
    const more = unknown.length > 5 ? ` and ${unknown.length - 5} more` : "";
    warnings.push(
      `${printable(file)}: No station in the data has the label ${
        unknown.slice(0, 5).join(", ")
      }${more}; those flags were not used.`,
    );
  }
  return { flags, warnings };
}

/** One line's flags for all the sites of a station, if they can share a line. */
function stationLine(
  sites: FlaggedSites,
  points: number[],
  flags: readonly ArrayLike<number>[],
): boolean[] | undefined {
  if (!areOneStation(sites, points)) return undefined;
  const line: boolean[] = [];
  for (const [s, own] of flags.entries()) {
    const present = points.filter((point) => hasValue(sites, point, s));
    const isFlagged = (present.length > 0 ? present : points).every((point) => own[point]);
    if (!isFlagged && present.some((point) => own[point])) return undefined;
    line.push(isFlagged);
  }
  return line;
}

/** The text of a flag file, listing each station that has a flag. `flags` has one array a surface. */
export function formatFlagFile(sites: FlaggedSites, flags: readonly ArrayLike<number>[]): string {
  const { ids } = sites;
  const flagged = new Set(ids.filter((_, point) => flags.some((surface) => surface[point])));
  const width = [...flagged].reduce((most, label) => Math.max(most, shown(label).length), 0);
  const byLabel = Map.groupBy(ids.keys(), (point) => ids[point]);
  const shared = new Map(
    [...flagged].map((label) => [label, stationLine(sites, byLabel.get(label)!, flags)]),
  );
  const lines = ids.map((label, point) => {
    const line = shared.get(label);
    if (!flagged.has(label) || (line && point !== byLabel.get(label)![0])) return "";
    const digits = (line ?? flags.map((surface) => surface[point])).map((flag) => flag ? 1 : 0);
    return `${(shown(label) || '""').padEnd(width)} ${digits.join(" ")}\n`;
  });
  return lines.join("");
}

/** Flags are counted from the right, since a label may hold blanks and digits. */
function splitRecord(
  line: string,
  surfaces: number,
): { label: string; digits: string } | undefined {
  const items = [...line.matchAll(/[^\s,;]+/g)];
  const isPacked = surfaces > 1 && items.at(-1)?.[0].length === surfaces &&
    /^[01]+$/.test(items.at(-1)![0]);
  const tail = items.slice(isPacked ? -1 : -surfaces);
  const digits = tail.map(([item]) => unquote(item).replace(/\.0*$/, "")).join("");
  if (tail.length === items.length || digits.length !== surfaces || /[^01]/.test(digits)) {
    return undefined;
  }
  return {
    label: unquote(line.slice(0, tail[0].index).trim().replace(/[,;]$/, "").trim()),
    digits,
  };
}

function pointsByLabel(
  labels: readonly string[],
  key: (label: string) => string,
): Map<string, number[]> {
  return Map.groupBy(labels.keys(), (point) => key(shown(labels[point])));
}

function shown(label: string): string {
  return printable(label).trim();
}

/** Spreadsheets drop leading zeros. */
function looseLabel(label: string): string {
  return label.replace(/^0+(?=\d+$)/, "").replace(/\s+/g, " ").normalize().toLowerCase();
}

function unquote(text: string): string {
  return text.replace(/^(["'])(.*)\1$/, "$2");
}

/** Whether most of a file's lines end as a flag file's do. */
export function holdsFlags(path: string): boolean {
  try {
    const lines = splitLines(readText(path)).filter((line) => line.trim());
    return lines.filter((line) => /[\s,;][01]+[\s,;]*$/.test(line)).length >= lines.length / 2;
  } catch {
    return false;
  }
}
