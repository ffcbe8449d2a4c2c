/** Lines and points on labelled axes, in braille or ASCII. */
import { dim, plain, type Style } from "./style.ts";
import { centre, formatNumber, left, right, type Size, spaces } from "./text.ts";

export type Range = [low: number, high: number];

export interface Series {
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  /** Joins the points. */
  line?: boolean;
  /** Draws each point as this character, over any dots. */
  mark?: string;
  style?: Style;
}

export interface ChartSize extends Size {
  ascii?: boolean;
}

export interface Axes {
  xLabel?: string;
  /** Default: that of the series. */
  xRange?: Range;
  yRange?: Range;
}

/** The braille dot for each of a cell's four rows and two columns. */
const DOTS = [[1, 8], [2, 16], [4, 32], [64, 128]];

export function extentOf(lists: ArrayLike<number>[]): Range {
  let low = Infinity;
  let high = -Infinity;
  for (const values of lists) {
    for (let i = 0; i < values.length; i++) {
      if (!Number.isFinite(values[i])) continue;
      low = Math.min(low, values[i]);
      high = Math.max(high, values[i]);
    }
  }
  return low > high ? [0, 1] : low === high ? [low - 1, high + 1] : [low, high];
}

/** Round numbers within a range, about `count` of them. */
function ticksIn([low, high]: Range, count: number): number[] {
  const rough = (high - low) / Math.max(1, count);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((each) => each * power >= rough * 0.9)!;
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.max(0, Math.floor(high / step + 1e-9) - first + 1);
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

function tickLabel(value: number): string {
  return String(value).length <= 7 ? String(value) : formatNumber(value);
}

/** One string from cells, with a style code only where the style changes. */
export function joinRuns(characters: string[], styles: (Style | undefined)[]): string {
  let text = "";
  for (let start = 0, end = 1; start < characters.length; end++) {
    if (end < characters.length && styles[end] === styles[start]) continue;
    text += (styles[start] ?? plain)(characters.slice(start, end).join(""));
    start = end;
  }
  return text;
}

function drawSeries(
  series: Series[],
  [x0, x1]: Range,
  [y0, y1]: Range,
  { width, height, ascii }: ChartSize,
): string[] {
  const dots = new Uint8Array(width * height);
  const marks: string[] = [];
  const styles: (Style | undefined)[] = [];
  for (const { x, y, line, mark, style } of series) {
    const put = (across: number, down: number): void => {
      const col = Math.round(across);
      const row = Math.round(down);
      const cell = (row >> 2) * width + (col >> 1);
      if (!(col >= 0 && col < 2 * width && row >= 0 && row < 4 * height)) return;
      if (mark) marks[cell] = mark;
      else dots[cell] |= DOTS[row & 3][col & 1];
      if (mark || !marks[cell]) styles[cell] = style;
    };
    for (let i = 0, lastAcross = NaN, lastDown = NaN; i < x.length; i++) {
      const across = (x[i] - x0) / (x1 - x0) * (2 * width - 1);
      const down = (y1 - y[i]) / (y1 - y0) * (4 * height - 1);
      const steps = line
        ? Math.min(
          2000,
          Math.ceil(Math.max(Math.abs(across - lastAcross), Math.abs(down - lastDown))),
        )
        : 0;
      for (let k = 1; k < steps; k++) {
        put(
          lastAcross + (across - lastAcross) * k / steps,
          lastDown + (down - lastDown) * k / steps,
        );
      }
      put(across, down);
      lastAcross = across;
      lastDown = down;
    }
  }
  const glyph = (bits: number): string =>
    !bits
      ? " "
      : !ascii
      ? String.fromCharCode(0x2800 + bits)
      : !(bits & 0xe4)
      ? "'"
      : bits & 0x1b
      ? ":"
      : ".";
  return Array.from({ length: height }, (_, row) => {
    const cells = Array.from({ length: width }, (_, col) => row * width + col);
    return joinRuns(
      cells.map((cell) => marks[cell] ?? glyph(dots[cell])),
      cells.map((cell) => styles[cell]),
    );
  });
}

/** Puts ticks and labels round an area that `draw` fills. It takes two or three rows and a few columns. */
export function withAxes(
  size: Size,
  xRange: Range,
  yRange: Range,
  xLabel: string | undefined,
  draw: (area: Size) => string[],
): string[] {
  const height = Math.max(1, size.height - (xLabel ? 3 : 2));
  const yTicks = ticksIn(yRange, Math.max(2, height / 3));
  const margin = Math.max(1, ...yTicks.map((tick) => tickLabel(tick).length));
  const width = Math.max(1, size.width - margin - 1);
  const share = (value: number, [low, high]: Range): number => (value - low) / (high - low);
  const labels = new Map(
    yTicks.map((
      tick,
    ) => [Math.round((1 - share(tick, yRange)) * (4 * height - 1)) >> 2, tickLabel(tick)]),
  );
  const rule = [..."─".repeat(width)];
  let under = "";
  for (const tick of ticksIn(xRange, Math.max(2, width / 9))) {
    const col = Math.round(share(tick, xRange) * (2 * width - 1)) >> 1;
    const text = tickLabel(tick);
    const start = Math.min(size.width - text.length, margin + 1 + col - (text.length >> 1));
    rule[col] = "┬";
    if (start > under.length) under += spaces(start - under.length) + text;
  }
  return [
    ...draw({ width, height }).map((line, row) =>
      dim(right(labels.get(row) ?? "", margin) + (labels.has(row) ? "┤" : "│")) + line
    ),
    dim(`${spaces(margin)}└${rule.join("")}`),
    dim(left(under, size.width)),
    ...xLabel ? [centre(xLabel, size.width)] : [],
  ];
}

/** Later series are drawn over earlier ones. */
export function plot(series: Series[], size: ChartSize, axes: Axes = {}): string[] {
  const {
    xLabel,
    xRange = extentOf(series.map(({ x }) => x)),
    yRange = extentOf(series.map(({ y }) => y)),
  } = axes;
  return withAxes(
    size,
    xRange,
    yRange,
    xLabel,
    (area) => drawSeries(series, xRange, yRange, { ...area, ascii: size.ascii }),
  );
}

/** Bars for the counts of values, one a column. */
export function histogram(
  values: ArrayLike<number>,
  size: ChartSize,
  xLabel: string,
  style: Style = plain,
): string[] {
  const range = extentOf([values]);
  const bins = Math.max(4, (size.width - 4) >> 1);
  const counts = new Array<number>(bins).fill(0);
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) {
      counts[
        Math.min(bins - 1, Math.floor(bins * (values[i] - range[0]) / (range[1] - range[0])))
      ]++;
    }
  }
  const most = Math.max(2, ...counts);
  const blocks = size.ascii ? " ....::##" : " ▁▂▃▄▅▆▇█";
  return withAxes(
    size,
    range,
    [0, most],
    xLabel,
    ({ width, height }) =>
      Array.from({ length: height }, (_, row) =>
        style(
          Array.from({ length: width }, (_, col) => {
            const eighths = Math.ceil(8 * height * counts[Math.floor(col * bins / width)] / most) -
              8 * (height - 1 - row);
            return blocks[Math.max(0, Math.min(8, eighths))];
          }).join(""),
        )),
  );
}

/** A bar for a share from 0 to 1; or, if `signed`, from −1 to 1 about the middle. */
export function bar(share: number, width: number, signed = false): string {
  const room = signed ? (width - 1) >> 1 : width;
  const body = "█".repeat(Math.round(Math.min(1, Math.abs(share) || 0) * room));
  if (!signed) return left(body || dim("·"), width);
  return left(right(share < 0 ? body : "", room) + dim("│") + (share > 0 ? body : ""), width);
}
