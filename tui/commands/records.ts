/** A command file's data, read as its answers say, and what that shows of the answers. */
import type { Answers } from "../../src/anusplin/directives/directive.ts";
import { variablesOf } from "../../src/anusplin/fitting/job.ts";
import { rangeOf, sumOf } from "../../src/base/arrays.ts";
import { InputError } from "../../src/base/errors.ts";
import { splitLines } from "../../src/base/text.ts";
import { isField, isFreeFormat, parseFormat, stepsFor } from "../../src/formats/fortran/format.ts";
import { locateFields } from "../../src/formats/fortran/read.ts";
import { parseStations, type StationRecords } from "../../src/formats/fortran/stations.ts";
import { withinLimits } from "../../src/spline/variables.ts";
import { count } from "../draw.ts";

/** How many numbers a record has, and how it is laid out. */
export interface RecordLayout {
  /** The variables that are the same for every surface. */
  variables: number;
  surfaces: number;
  /** Before the values, for surface variables; and after them, for variances. */
  before: number;
  after: number;
  labelLength: number;
  format: string;
}

/** What reading showed. */
export interface Reading {
  records?: StationRecords;
  /** Why the answers cannot be run, or else why they may be wrong. */
  fault?: string;
  doubt?: string;
}

/** What the data say about one answer. */
export interface Verdict {
  text: string;
  isGood: boolean;
}

/** So many records are looked at for digits that the format passes over. */
const RECORDS_SEARCHED = 50;
const SEARCHED_BYTES = 1e5;
const MOST_VALUES_SHOWN = 4;

/** The layout that some answers give. */
export function layoutOf(answers: Answers, text: (id: string) => string): RecordLayout {
  const surfaces = answers.number("surfaces");
  const perSurface = answers.number("surfaceSplineVariables") + answers.number("surfaceCovariates");
  return {
    variables: answers.number("splineVariables") + answers.number("covariates"),
    surfaces,
    before: surfaces * perSurface,
    after: answers.number("variances"),
    labelLength: Number(text("labelLength")),
    format: text("format"),
  };
}

function numbersIn({ variables, before, surfaces, after }: RecordLayout): number {
  return variables + before + surfaces + after;
}

function describeCount(layout: RecordLayout): string {
  const parts = [
    count(layout.variables + layout.before, "variable"),
    count(layout.surfaces, "surface"),
    ...layout.after > 0 ? [count(layout.after, "variance")] : [],
  ];
  return `${parts.join(" and ")} need ${numbersIn(layout)} numbers a record`;
}

/** A format that runs out starts again at its label, which says only that it has too few numbers. */
function shortFormat(layout: RecordLayout): string | undefined {
  if (layout.labelLength === 0 || isFreeFormat(layout.format)) return undefined;
  const format = parseFormat(layout.format);
  const [, ...fields] = stepsFor(format, 1 + numbersIn(layout)).filter(isField);
  const again = fields.findIndex(({ kind }) => kind === "A");
  const hasOneLabel = format.edits.filter(({ kind }) => kind === "A").length === 1;
  if (again < 0 || !hasOneLabel) return undefined;
  const has = sumOf(fields.slice(0, again).map(({ repeat }) => repeat));
  return `${describeCount(layout)}, but the format has ${has}. Correct the count, or the format.`;
}

/** The first number that runs on into a column that no field reads. */
function lostDigit(bytes: Uint8Array, layout: RecordLayout): string | undefined {
  if (isFreeFormat(layout.format)) return undefined;
  const lines = splitLines(new TextDecoder("latin1").decode(bytes.subarray(0, SEARCHED_BYTES)));
  const format = parseFormat(layout.format);
  const labels = Math.min(1, layout.labelLength);
  const options = { labelLength: layout.labelLength, decimalComma: false };
  let first = 0;
  for (let record = 0; record < RECORDS_SEARCHED && first < lines.length; record++) {
    const { slots, next } = locateFields(format, lines, first, labels + numbersIn(layout), options);
    for (const { line, start, end, text } of slots.slice(labels)) {
      const isLost = (inner: number, outer: number): boolean =>
        /\d/.test(lines[line]?.[inner] ?? "") && /\d/.test(lines[line][outer] ?? "") &&
        !slots.some((other) => other.line === line && outer >= other.start && outer < other.end);
      if (!isLost(start, start - 1) && !isLost(end - 1, end)) continue;
      const head = /[-\d.]*$/.exec(lines[line].slice(0, start + text.search(/\S/)))![0];
      const whole = head + text.trim() + /^[\d.]*/.exec(lines[line].slice(end))![0];
      return `The format cuts a number: line ${line + 1} has ${whole}, read as ${text.trim()}.`;
    }
    first = next;
  }
  return undefined;
}

function blankColumn({ columns }: StationRecords, layout: RecordLayout): string | undefined {
  const filled = columns.findLastIndex((values) => !values.every(Number.isNaN)) + 1;
  if (filled === columns.length) return undefined;
  return `${describeCount(layout)}, but no record has more than ${filled}.`;
}

/** Reads a data file, and looks for the slips that reading does not refuse. */
export function readRecords(bytes: Uint8Array, file: string, layout: RecordLayout): Reading {
  try {
    const fault = shortFormat(layout);
    if (fault) return { fault };
    const wanted = { ...layout, count: numbersIn(layout), required: layout.variables };
    const records = parseStations(bytes, file, wanted);
    const doubt = lostDigit(bytes, layout) ?? blankColumn(records, layout) ?? records.warnings[0];
    return { records, doubt };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { fault: error.message };
  }
}

/** The first record as it was read: "028468: at -109.1, 36.9; values 4.66, 9.26 … 6.18". */
export function describeRecord({ labels, columns }: StationRecords, layout: RecordLayout): string {
  const numbers = columns.map(([first]) => Number.isNaN(first) ? "blank" : String(first));
  const start = layout.variables + layout.before;
  const values = numbers.slice(start, start + layout.surfaces);
  const shown = values.length > MOST_VALUES_SHOWN
    ? `${values.slice(0, 2).join(", ")} … ${values.at(-1)}`
    : values.join(", ");
  return `${labels[0]} at ${numbers.slice(0, layout.variables).join(", ")}; values ${shown}`;
}

/** How many stations are within one variable's limits, or within all. */
export function judgeLimits(
  { columns, labels: { length } }: StationRecords,
  answers: Answers,
  chosen: number[],
): Verdict {
  const variables = variablesOf(answers);
  const inside = withinLimits(chosen.map((v) => variables[v]), chosen.map((v) => columns[v]));
  const found = sumOf(inside);
  const range = rangeOf(columns[chosen[0]] ?? []).join(" to ");
  const text = chosen.length === 1
    ? `${found} of ${length} stations are within these limits; the data run from ${range}.`
    : `${length} stations were read, and ${found} are within the limits.`;
  return { text, isGood: found === length };
}
