/** Classes of values between round numbers, as colours or shades, and their legend. */
import { type AxisRange, roundNumbers, tickText } from "./axes.ts";
import { type Look, plain, type Style } from "./style.ts";
import { formatNumber } from "./text.ts";

/** Of the 256 colours, from dark to light. */
const COLOURS = [53, 54, 60, 25, 31, 37, 36, 71, 113, 149, 185, 227];
/** These first ones are dark enough to need light text. */
const DARK_COLOURS = 6;
const SHADES = { unicode: "·░▒▓█", ascii: ".:-=*%#" };
const RANGE_DIGITS = 4;

const paints = new Map<string, Style>();

/** Text in two of the 256 colours. The same colours give the same style, so that runs join. */
export function paint(ink?: number, ground?: number): Style {
  const key = `${ink} ${ground}`;
  if (!paints.has(key)) {
    const inkCode = ink === undefined ? "" : `\x1b[38;5;${ink}m`;
    const groundCode = ground === undefined ? "" : `\x1b[48;5;${ground}m`;
    const close = (inkCode && "\x1b[39m") + (groundCode && "\x1b[49m");
    paints.set(key, (text) => inkCode + groundCode + text + close);
  }
  return paints.get(key)!;
}

/** Whether a terminal has the 256 colours. */
export function hasManyColours({ colour, fewColours }: Partial<Look>): boolean {
  return Boolean(colour) && !fewColours;
}

/** The round numbers that cut a range into at most so many classes. */
function breaksIn([low, high]: AxisRange, most: number): number[] {
  for (let count = most; count > 0; count--) {
    const halves = roundNumbers([2 * low, 2 * high], count).map((at) => at / 2);
    // Halving gives steps of 2.5, which keep more classes than the next step of 5 would.
    for (const numbers of [roundNumbers([low, high], count), halves]) {
      const breaks = numbers.filter((at) => at > low && at < high);
      if (breaks.length < most) return breaks;
    }
  }
  return [];
}

/** How values are shown. */
export class Scale {
  readonly isColoured: boolean;
  readonly #shades: string;
  readonly #breaks: number[];

  /** There are at most `most` classes, as the legend has a line for each. */
  constructor(readonly range: AxisRange, look: Partial<Look>, most: number) {
    this.isColoured = hasManyColours(look);
    this.#shades = look.ascii ? SHADES.ascii : SHADES.unicode;
    const kinds = this.isColoured ? COLOURS.length : this.#shades.length;
    this.#breaks = breaksIn(range, Math.min(kinds, most));
  }

  /** A value's place among so many colours or shades. */
  #stepOf(value: number, steps: number): number {
    const level = this.#breaks.findLastIndex((at) => value >= at) + 1;
    return Math.round((steps - 1) * (this.#breaks.length ? level / this.#breaks.length : 0.5));
  }

  /** Undefined for no value. */
  colourOf(value: number): number | undefined {
    return Number.isNaN(value) ? undefined : COLOURS[this.#stepOf(value, COLOURS.length)];
  }

  /** Whether a value's colour needs light text over it. */
  isDark(value: number): boolean {
    return this.#stepOf(value, COLOURS.length) < DARK_COLOURS;
  }

  /** Blank for no value. */
  shadeOf(value: number): string {
    return Number.isNaN(value) ? " " : this.#shades[this.#stepOf(value, this.#shades.length)];
  }

  /** A line for each class, the highest first. The outer ends are those of the values. */
  legend(): string[] {
    const [low, high] = this.range;
    if (low > high) return ["no values"];
    const starts = [low, ...this.#breaks];
    const ends = [
      formatNumber(low, RANGE_DIGITS),
      ...this.#breaks.map(tickText),
      formatNumber(high, RANGE_DIGITS),
    ];
    return starts.map((start, k) => {
      const style = this.isColoured ? paint(undefined, this.colourOf(start)) : plain;
      const swatch = style((this.isColoured ? " " : this.shadeOf(start)).repeat(2));
      return `${swatch} ${ends[k]} to ${ends[k + 1]}`;
    }).reverse();
  }
}
