/** Knot files, and the ranked residual files that share their first columns: an index and a label. */
import { InputError } from "../../base/errors.ts";
import { printable, quote, splitLines } from "../../base/text.ts";
import { rowLabel } from "../../data/stations.ts";
import { readText } from "../../io/decode.ts";
import { formatI } from "../fortran/mod.ts";
import { eitherWay } from "./flag_file.ts";

/** One line of a knot file, or of a file of ranked residuals. */
export interface IndexLine {
  /** As written: from 1, and negative for a knot in a residual file. */
  index: number;
  /** Whatever follows it. */
  rest: string;
  line: number;
}

/** Each line's index and the rest. Headings may come first; a line of bare indices gives them all. */
export function parseIndexLines(text: string, file: string): IndexLine[] {
  const found: IndexLine[] = [];
  splitLines(text).forEach((source, i) => {
    const match = /^\s*"?([-+]?\d+)(?:\.0*)?"?(?:[\s,;]+(.*))?$/.exec(source);
    const line = i + 1;
    if (match) {
      const rest = match[2]?.trim() ?? "";
      const isList = /^\d+([\s,;]+\d+){2,}$/.test(rest);
      const indices = [match[1], ...isList ? rest.split(/[\s,;]+/) : []];
      for (const index of indices) {
        found.push({ index: Number(index), rest: isList ? "" : rest, line });
      }
    } else if (
      !/^[\s,;]*([#!].*)?$/.test(source) && (found.length > 0 || /^\s*[-+]?\d/.test(source))
    ) {
      throw new InputError(
        `Cannot read a point's index from ${
          quote(source.trim())
        }: a line starts with a whole number`,
        { file, line },
      );
    }
  });
  return found;
}

/** Each knot's index (from 0) and label, which is "" where the file has none. */
export function readKnots(path: string): { point: number; label: string; line: number }[] {
  const knots = parseIndexLines(readText(path), path).filter(({ index }) => index !== 0);
  if (knots.length === 0) {
    throw new InputError("Cannot find any knots; run SELNOT to choose some", { file: path });
  }
  return knots.map(({ index, rest, line }) => ({ point: Math.abs(index) - 1, label: rest, line }));
}

function sameLabel(written: string, label: string): boolean {
  const [a, b] = [written, printable(label)].map((text) =>
    text.trim().replace(/^["']|["']$/g, "").replace(/^#(?=\d)|^0+/, "")
  );
  return a === b || a.startsWith(`${b} `) || (a.length >= 20 && b.startsWith(a));
}

/**
 * The knots among points with these labels, from 0 and in order. A stale file is refused. If the
 * points `wereNumbered` by release 1, a file may have those numbers for labels.
 */
export function readKnotFile(
  path: string,
  labels: readonly string[],
  wereNumbered = false,
): number[] {
  const knots = readKnots(path);
  const isNumber = (label: string, point: number): boolean =>
    label === String(point + 1) || label === rowLabel(point);
  const isByRow = wereNumbered &&
    knots.every(({ label, point }) => !label || isNumber(label, point));
  const named = knots.map(({ label }) =>
    isByRow && label ? labels.findIndex((id) => sameLabel(label, id)) : -1
  );
  if (!named.includes(-1) && named.some((point, k) => point !== knots[k].point)) {
    throw eitherWay(knots[0].label, { file: path, line: knots[0].line });
  }
  const unlabelled = isByRow || labels.every(isNumber);
  const points = knots.map(({ point, label, line }) => {
    const found = point >= labels.length
      ? `the data have only ${labels.length} points`
      : label && !unlabelled && !sameLabel(label, labels[point])
      ? `it is ${quote(label)} here but ${quote(labels[point])} in the data`
      : undefined;
    if (!found) return point;
    throw new InputError(
      `Cannot make point ${
        point + 1
      } a knot: ${found}. If the data have changed, run DELNOT or SELNOT`,
      { file: path, line },
    );
  });
  return [...new Set(points)].sort((a, b) => a - b);
}

/** A line of a knot file. `point` counts from 0. */
export function formatKnot(point: number, label = ""): string {
  return `${formatI(point + 1, 7)}  ${printable(label)}`.trimEnd();
}

/** `labels` are indexed by point. */
export function formatKnotFile(
  knots: readonly number[],
  labels: ArrayLike<string | undefined>,
): string {
  return knots.map((point) => `${formatKnot(point, labels[point])}\n`).join("");
}
