/** Spots stand-ins for "no value" that the user has not declared. */
import { printable } from "../base/text.ts";

/** These are never measurements, whatever lies near them. */
const CERTAIN = new Set([-9999, -99.9, -999.9, -99999, -9999.9]);
/**
 * A code's digits, wherever its point is: a run of nines, eights or sevens, perhaps with a last
 * figure or two of its own, or a number near the limit of 16 or 32 bits.
 */
const DIGITS = /^(9{3,}\d{0,3}|8{4,}|7{4,}|327[0-6]\d|6553[3-6]|214748364[78]|4294967295)$/;
const SMALLEST = 9.99;
const HUGE = 1e20;

/** A number that looks like a code for no value. */
export interface MissingCode {
  value: number;
  count: number;
  /** The column and row of its first appearance. */
  column: number;
  row: number;
}

function looksLikeCode(value: number): boolean {
  const size = Math.abs(value);
  if (!(size >= SMALLEST)) return false;
  if (size >= HUGE || value === -99) return true;
  // Most numbers are ruled out by their first figures, before any text is made.
  const lead = Math.floor(size / 10 ** (Math.floor(Math.log10(size)) - 2) + 1e-9);
  const isNear = lead % 111 === 0 || lead === 327 || lead === 655 || lead === 214 || lead === 429;
  const digits = isNear ? String(size).replace(".", "") : "";
  return DIGITS.test(digits) || digits === "3270";
}

/** Codes such as -9999 and 32700 among values from which declared missing values are gone (NaN). */
export function findMissingCodes(columns: readonly Float64Array[]): MissingCode[] {
  const found = new Map<number, MissingCode>();
  let low = Infinity;
  let high = -Infinity;
  columns.forEach((values, column) =>
    values.forEach((value, row) => {
      if (looksLikeCode(value)) {
        if (!found.has(value)) found.set(value, { value, count: 0, column, row });
        found.get(value)!.count++;
      } else if (!Number.isNaN(value)) {
        low = Math.min(low, value);
        high = Math.max(high, value);
      }
    })
  );
  // 999 mm of rain among other large totals is a measurement.
  const margin = (high - low) / 2;
  return [...found.values()].filter(({ value }) =>
    (CERTAIN.has(value) && !(value > low)) || value < low - margin || value > high + margin
  );
}

/** The warning for one code. `place` is where it first appears. */
export function describeCode(value: number, count: number, place: string, remedy: string): string {
  const times = count === 1 ? "once" : `${count} times, first`;
  return printable(
    `The value ${value} appears ${times} at ${place}, and was taken as data. If it means missing, ${remedy}.`,
  );
}

/**
 * A warning for each undeclared code. `remedy` says how to declare one in the caller's face, as in
 * `(code) => "give --missing " + code`.
 */
export function reportMissingCodes(
  surfaces: readonly { name: string; values: Float64Array }[],
  labels: readonly string[],
  remedy: (code: number) => string,
): string[] {
  return findMissingCodes(surfaces.map(({ values }) => values)).map((
    { value, count, column, row },
  ) => describeCode(value, count, `${labels[row]} (${surfaces[column].name})`, remedy(value)));
}
