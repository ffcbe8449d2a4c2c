/** Bad data flag files: a line for each flagged station, with its label and 0 or 1 a surface. */
import { type FilePlace, InputError } from "../../base/errors.ts";
import { printable, quote, splitLines } from "../../base/text.ts";
import { readText } from "../../io/decode.ts";

/** What a bad data flag file says. */
export interface Flags {
  /** For each surface, 1 at each flagged point. */
  flags: Uint8Array[];
  warnings: string[];
}

/**
 * Reads flags for the points that have these labels. Stations that are not listed have none.
 * `former` is what release 1 called the points, if it numbered them: the file may be keyed so.
 */
export function readFlagFile(
  path: string,
  labels: readonly string[],
  surfaces: number,
  former?: readonly string[],
): Flags {
  const text = readText(path);
  if (!former) return parseFlags(text, path, labels, surfaces);
  const keys = splitLines(text).flatMap((line) =>
    splitRecord(withoutRemark(line, surfaces), surfaces)?.label ?? []
  );
  const rows = new Set(former);
  const ids = new Set(labels.map(looseLabel));
  const areRows = keys.every((key) => rows.has(key) || rows.has(`#${key}`));
  const areIds = keys.every((key) => ids.has(looseLabel(key)));
  const found = parseFlags(text, path, areRows && !areIds ? former : labels, surfaces);
  if (!areRows || !areIds) return found;
  const byRow = parseFlags(text, path, former, surfaces).flags;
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

/** As {@link readFlagFile}, on text that `file` names in messages. */
export function parseFlags(
  text: string,
  file: string,
  labels: readonly string[],
  surfaces: number,
): Flags {
  const exact = pointsByLabel(labels, (label) => label);
  const loose = pointsByLabel(labels, looseLabel);
  const flags = Array.from({ length: surfaces }, () => new Uint8Array(labels.length));
  const listed = new Map<number[], string[]>();
  const unknown: string[] = [];
  const find = (label: string): number[] | undefined => {
    const near = loose.get(looseLabel(label));
    const isOneStation = near?.every((point) => labels[point] === labels[near[0]]);
    // Release 1 and command files write a row's number bare.
    return exact.get(label) ??
      (isOneStation ? exact.get(shown(labels[near![0]])) : exact.get(`#${looseLabel(label)}`));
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
    points.forEach((point, i) => {
      for (const digits of isEach ? [rows[i]] : rows) {
        for (let s = 0; s < surfaces; s++) if (digits[s] === "1") flags[s][point] = 1;
      }
    });
    if (points.length > 1 && !isEach) {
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

/** The text of a flag file, listing each station that has a flag. `flags` has one array a surface. */
export function formatFlagFile(
  labels: readonly string[],
  flags: readonly ArrayLike<number>[],
): string {
  const flagged = new Set(labels.filter((_, point) => flags.some((surface) => surface[point])));
  const width = [...flagged].reduce((most, label) => Math.max(most, shown(label).length), 0);
  return labels.map((label, point) =>
    flagged.has(label)
      ? `${(shown(label) || '""').padEnd(width)} ${
        flags.map((surface) => surface[point] ? 1 : 0).join(" ")
      }\n`
      : ""
  ).join("");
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
