/** Ranges, round ticks, and the labelled axes that go round a chart. */
import { dim } from "./style.ts";
import { centre, formatNumber, left, right, type Size, spaces } from "./text.ts";

/** The ends of an axis. */
export type AxisRange = [low: number, high: number];

/** A place on an axis, and what is written there. */
export interface TextTick {
  at: number;
  text: string;
}

/** What an axis's ticks are, given its range and about how many there is room for. */
export type Ticker = (range: AxisRange, count: number) => TextTick[];

/** How a chart's axes are drawn. */
export interface Axes {
  xRange: AxisRange;
  yRange: AxisRange;
  xLabel?: string;
  /** Default: round numbers. */
  xTicks?: Ticker;
  /** Lets a caller mark each line of the area, as the UI does for the mouse. */
  wrapRow?(line: string, row: number): string;
}

/** The columns that the widest tick takes. */
export const WIDEST_TICK = 7;
/** The rule and its ticks. */
export const AXIS_HEIGHT = 2;

const ROUND_STEPS = [1, 2, 5, 10];
const COLUMNS_A_TICK = 9;
const ROWS_A_TICK = 3;
/** A step may be this much finer than was asked for. */
const LEEWAY = 0.9;
const ROUNDING = 1e-9;

/** The least and greatest finite values; Infinity and −Infinity if there are none. */
export function boundsOf(lists: ArrayLike<number>[]): AxisRange {
  let low = Infinity;
  let high = -Infinity;
  for (const values of lists) {
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (!Number.isFinite(value)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return [low, high];
}

/** A range that holds all the finite values, and is never empty. */
export function extentOf(lists: ArrayLike<number>[]): AxisRange {
  const [low, high] = boundsOf(lists);
  if (low > high) return [0, 1];
  return low === high ? [low - 1, high + 1] : [low, high];
}

/** How far along a range a value is, from 0 to 1. */
export function shareOf(value: number, [low, high]: AxisRange): number {
  return (value - low) / (high - low);
}

/** The inverse of {@link shareOf}. */
export function valueAt(share: number, [low, high]: AxisRange): number {
  return low + share * (high - low);
}

/** Round numbers within a range, about `count` of them. */
export function roundNumbers([low, high]: AxisRange, count: number): number[] {
  const rough = (high - low) / Math.max(1, count);
  if (!(rough > 0)) return [];
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ROUND_STEPS.find((each) => each * power >= rough * LEEWAY)!;
  const first = Math.ceil(low / step - ROUNDING);
  const length = Math.max(0, Math.floor(high / step + ROUNDING) - first + 1);
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

/** A round number, in full if that is short. */
export function tickText(value: number): string {
  return String(value).length <= WIDEST_TICK ? String(value) : formatNumber(value);
}

function numberTicks(range: AxisRange, count: number): TextTick[] {
  return roundNumbers(range, count).map((at) => ({ at, text: tickText(at) }));
}

/** The text beside each row that has a tick. */
function rowLabels(yRange: AxisRange, height: number): Map<number, string> {
  const ticks = numberTicks(yRange, Math.max(2, height / ROWS_A_TICK));
  const rowOf = (at: number): number =>
    Math.round((1 - shareOf(at, yRange)) * (4 * height - 1)) >> 2;
  return new Map(ticks.map(({ at, text }) => [rowOf(at), text]));
}

function marginFor(labels: Map<number, string>): number {
  return Math.max(1, ...[...labels.values()].map(({ length }) => length));
}

/** Puts ticks and labels round lines that are `width` wide. */
export function aroundArea(lines: string[], width: number, axes: Axes): string[] {
  const { xRange, xLabel, xTicks = numberTicks, wrapRow = (line) => line } = axes;
  const labels = rowLabels(axes.yRange, lines.length);
  const margin = marginFor(labels);
  const whole = margin + 1 + width;
  const rule = [..."─".repeat(width)];
  let under = "";
  for (const { at, text } of xTicks(xRange, Math.max(2, width / COLUMNS_A_TICK))) {
    const column = Math.round(shareOf(at, xRange) * (2 * width - 1)) >> 1;
    const centred = margin + 1 + column - (text.length >> 1);
    const start = Math.max(1, Math.min(whole - text.length, centred));
    rule[column] = "┬";
    if (start > under.length) under += spaces(start - under.length) + text;
  }
  const edgeOf = (row: number): string =>
    dim(right(labels.get(row) ?? "", margin) + (labels.has(row) ? "┤" : "│"));
  return [
    ...lines.map((line, row) => edgeOf(row) + wrapRow(line, row)),
    dim(`${spaces(margin)}└${rule.join("")}`),
    dim(left(under, whole)),
    ...xLabel ? [centre(xLabel, whole)] : [],
  ];
}

/** A chart of exactly `size`, whose area `draw` fills. */
export function withAxes(size: Size, axes: Axes, draw: (area: Size) => string[]): string[] {
  const height = Math.max(1, size.height - AXIS_HEIGHT - (axes.xLabel ? 1 : 0));
  const width = Math.max(1, size.width - marginFor(rowLabels(axes.yRange, height)) - 1);
  return aroundArea(draw({ width, height }), width, axes);
}
