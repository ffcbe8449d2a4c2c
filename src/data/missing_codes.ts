/** Spots stand-ins for "no value" that the user has not declared. */
import { printable } from "../base/text.ts";

const CODES = new Set(
  [99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 32766, 32767]
    .flatMap((code) => [code, -code]).concat(-99, -32768, -9998, -8888, -9.999),
);

/** These are never measurements, whatever lies near them. */
const CERTAIN = new Set([-9999, -99.9, -999.9, -99999, -9999.9]);

export interface MissingCode {
  value: number;
  count: number;
  /** The column and row of its first appearance. */
  column: number;
  row: number;
}

/** Codes such as -9999 and -99.9 among values from which declared missing values are gone (NaN). */
export function findMissingCodes(columns: readonly Float64Array[]): MissingCode[] {
  const found = new Map<number, MissingCode>();
  let low = Infinity;
  let high = -Infinity;
  columns.forEach((values, column) =>
    values.forEach((value, row) => {
      if (CODES.has(value) || Math.abs(value) >= 1e20) {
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
  ) =>
    printable(
      `The value ${value} appears ${count === 1 ? "once" : `${count} times, first`} at ${
        labels[row]
      } ` +
        `(${surfaces[column].name}), and was taken as data. If it means missing, ${remedy(value)}.`,
    )
  );
}
