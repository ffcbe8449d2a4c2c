/** Longitudes and latitudes that are not written as plain decimal degrees. */

/** Ways of packing minutes and seconds into one number. */
export const PACKINGS = ["dd.mm", "ddmm", "dd.mmss", "ddmmss"] as const;
/** How degrees, minutes and seconds are run into one number. */
export type Packing = typeof PACKINGS[number];

const PART = String.raw`(\d+(?:[.,]\d+)?)`;
const ANGLE = new RegExp(
  `^([NSEW])? *([-+])? *${PART}(?: *[°º˚度d:] *| +|-)?` +
    `(?:(?<![\\d.,])${PART}(?: *[′'’‘´分:] *| +|-)?` +
    `(?:(?<![\\d.,])${PART} *(?:[″"”秒]|''|′′|’’)?)?)? *([NSEW])?$`,
  "i",
);
const SIXTY = 60;
const MOST_DEGREES = { x: 360, y: 90 };
/** What makes each packing a count of ddmm or ddmmss. */
const SHIFTS = { "dd.mm": 100, "ddmm": 1, "dd.mmss": 10_000, "ddmmss": 1 };
/** Enough figures to drop what rounding adds to 36.54 × 100. */
const FIGURES = 13;

/**
 * Degrees from `109°06′W`, `109.1W` or `+52:25:12`; undefined for any other text. With an `axis`,
 * the other axis's letters are not taken.
 */
export function parseAngle(cell: string, axis?: "x" | "y"): number | undefined {
  const text = cell.replace(/^'/, "").replace(/[−–]/, "-");
  const [, before, sign, ...rest] = ANGLE.exec(text) ?? [];
  const after = rest.pop();
  const letter = (before ?? after)?.toUpperCase();
  // Blanks and hyphens alone also part thousands and dates.
  const isMarked = letter || /[°º˚度:]/.test(text) || (axis && /\d \d\d?( |$)/.test(text));
  if (rest.length === 0 || !isMarked || (before && after)) return undefined;
  const given = rest.filter(Boolean);
  const [degrees, minutes = 0, seconds = 0] = given.map((part) => Number(part.replace(",", ".")));
  const own = letter ? "NS".includes(letter) ? "y" : "x" : axis ?? "x";
  const size = degrees + minutes / SIXTY + seconds / SIXTY ** 2;
  const isSound = own === (axis ?? own) && size <= MOST_DEGREES[own] &&
    Math.max(minutes, seconds) <= SIXTY && !given.slice(0, -1).some((part) => /[.,]/.test(part));
  const isNegative = letter === "S" || letter === "W";
  if (!isSound || (sign === "-" && letter && !isNegative)) return undefined;
  return sign === "-" || isNegative ? -size : size;
}

/** Decimal degrees, or undefined if the minutes or seconds run past 60. */
export function unpackAngle(value: number, packing: Packing): number | undefined {
  const packed = Number((Math.abs(value) * SHIFTS[packing]).toPrecision(FIGURES));
  const hasSeconds = packing.endsWith("ss");
  const seconds = hasSeconds ? packed % 100 : 0;
  const ddmm = hasSeconds ? Math.floor(packed / 100) : packed;
  const minutes = ddmm % 100;
  if (Math.max(minutes, seconds) > SIXTY) return undefined;
  return Math.sign(value) * (Math.floor(ddmm / 100) + minutes / SIXTY + seconds / SIXTY ** 2);
}
