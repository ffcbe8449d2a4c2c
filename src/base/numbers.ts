/** Numbers as people and Fortran write them. */

const PLAIN = /^[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?$/;
const MISSING = /^(|na|n\/a|n\.a\.|#n\/a|#nv|<na>|-?nan|null|none|missing|[-–—.?]|--)$/i;

/** A finite number, even with a D exponent, a typographic minus or wide digits; otherwise undefined. */
export function parseNumber(text: string): number | undefined {
  if (!PLAIN.test(text)) {
    text = text.trim()
      .replace(/[＋-９]/g, (wide) => wide.normalize("NFKC"))
      .replace(/[−–]/g, "-")
      .replace(/[dD]/, "e");
    if (!PLAIN.test(text)) return undefined;
  }
  const value = Number(text);
  return Number.isFinite(value) ? value : undefined;
}

/** Whether a trimmed cell says "no value": empty, NA, NaN and the like. */
export function isMissing(text: string): boolean {
  return MISSING.test(text);
}

/** Whether a number's one mark could be a decimal mark or a thousands separator: 1,580. */
export function isAmbiguous(text: string): boolean {
  return /^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/.test(text);
}

/** How a file's cells show their decimals, judging by those that leave no doubt. */
export function decimalMarks(cells: Iterable<string>): { point: boolean; comma: boolean } {
  const marks = { point: false, comma: false };
  for (const cell of cells) {
    const mark = /^[-+−]?\d*([.,])\d+([eEdD][-+]?\d+)?$/.exec(cell)?.[1];
    if (!mark || isAmbiguous(cell)) continue;
    if (mark === ".") marks.point = true;
    else marks.comma = true;
  }
  return marks;
}

/** A number to so many significant digits, with an exponent only when it is huge or tiny. */
export function formatNumber(value: number, digits = 3): string {
  if (!Number.isFinite(value)) return "-";
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size < 1e-4 || size >= 1e8) return value.toExponential(digits - 1).replace("e+", "e");
  return size >= 10 ** digits - 0.5 ? value.toFixed(0) : value.toPrecision(digits);
}

/** A share, as a percentage to one decimal. */
export function percent(share: number): string {
  return Number.isFinite(share) ? `${(100 * share).toFixed(1)}%` : "-";
}

/** A number to three significant digits, with no trailing zeros. */
export function shortNumber(value: number): string {
  return Number.isFinite(value) ? String(Number(value.toPrecision(3))) : "-";
}
