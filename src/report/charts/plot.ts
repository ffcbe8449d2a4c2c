/** Lines, points and bars, in braille or ASCII. */
import { type Axes, extentOf, shareOf, withAxes } from "./axes.ts";
import { dim, plain, type Style } from "./style.ts";
import { left, right, type Size } from "./text.ts";

/** Points that are drawn alike. */
export interface PointSet {
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  /** Joins the points. */
  line?: boolean;
  /** Draws each point as this character, over any dots. */
  mark?: string;
  style?: Style;
}

/** The room for a chart, and what it may be drawn with. */
export interface ChartSize extends Size, Pick<Axes, "wrapRow"> {
  ascii?: boolean;
}

const BRAILLE = 0x2800;
/** The braille dot for each of a cell's four rows and two columns. */
const DOTS = [[1, 8], [2, 16], [4, 32], [64, 128]];
const UPPER_DOTS = 0x1b;
const LOWER_DOTS = 0xe4;
/** A line to a point far off the chart is not followed all the way. */
const MOST_STEPS = 2000;
const EIGHTHS = { unicode: " ▁▂▃▄▅▆▇█", ascii: " ....::##" };
const FEWEST_BINS = 4;

/** One string from cells, with a style code only where the style changes. */
export function joinRuns(characters: string[], styles: (Style | undefined)[]): string {
  let text = "";
  let start = 0;
  for (let end = 1; end <= characters.length; end++) {
    if (end < characters.length && styles[end] === styles[start]) continue;
    text += (styles[start] ?? plain)(characters.slice(start, end).join(""));
    start = end;
  }
  return text;
}

function glyphOf(dots: number, ascii?: boolean): string {
  if (dots === 0) return " ";
  if (!ascii) return String.fromCharCode(BRAILLE + dots);
  if (!(dots & LOWER_DOTS)) return "'";
  return dots & UPPER_DOTS ? ":" : ".";
}

/** An area of two by four dots to a character. */
class Canvas {
  readonly #dots: Uint8Array;
  readonly #marks: string[] = [];
  readonly #styles: (Style | undefined)[] = [];

  constructor(readonly size: Size, readonly axes: Axes) {
    this.#dots = new Uint8Array(size.width * size.height);
  }

  #put(across: number, down: number, { mark, style }: PointSet): void {
    const { width, height } = this.size;
    const column = Math.round(across);
    const row = Math.round(down);
    if (!(column >= 0 && column < 2 * width && row >= 0 && row < 4 * height)) return;
    const cell = (row >> 2) * width + (column >> 1);
    if (mark) this.#marks[cell] = mark;
    else this.#dots[cell] |= DOTS[row & 3][column & 1];
    if (mark || !this.#marks[cell]) this.#styles[cell] = style;
  }

  draw(series: PointSet): void {
    const { x, y, line } = series;
    const { xRange, yRange } = this.axes;
    let lastAcross = NaN;
    let lastDown = NaN;
    for (let i = 0; i < x.length; i++) {
      const across = shareOf(x[i], xRange) * (2 * this.size.width - 1);
      const down = (1 - shareOf(y[i], yRange)) * (4 * this.size.height - 1);
      const run = across - lastAcross;
      const fall = down - lastDown;
      const length = Math.ceil(Math.max(Math.abs(run), Math.abs(fall)));
      const steps = line ? Math.min(MOST_STEPS, length) : 0;
      for (let k = 1; k < steps; k++) {
        this.#put(lastAcross + run * k / steps, lastDown + fall * k / steps, series);
      }
      this.#put(across, down, series);
      lastAcross = across;
      lastDown = down;
    }
  }

  lines(ascii?: boolean): string[] {
    const { width, height } = this.size;
    return Array.from({ length: height }, (_, row) => {
      const cells = Array.from({ length: width }, (_, column) => row * width + column);
      const characters = cells.map((cell) => this.#marks[cell] ?? glyphOf(this.#dots[cell], ascii));
      return joinRuns(characters, cells.map((cell) => this.#styles[cell]));
    });
  }
}

/** Later series are drawn over earlier ones. The ranges are the series' own unless given. */
export function plot(series: PointSet[], size: ChartSize, given: Partial<Axes> = {}): string[] {
  const axes = {
    ...given,
    xRange: given.xRange ?? extentOf(series.map(({ x }) => x)),
    yRange: given.yRange ?? extentOf(series.map(({ y }) => y)),
    wrapRow: size.wrapRow,
  };
  return withAxes(size, axes, (area) => {
    const canvas = new Canvas(area, axes);
    for (const each of series) canvas.draw(each);
    return canvas.lines(size.ascii);
  });
}

/** Bars for the counts of values. */
export function histogram(
  values: ArrayLike<number>,
  size: ChartSize,
  xLabel: string,
  style: Style = plain,
): string[] {
  const xRange = extentOf([values]);
  const bins = Math.max(FEWEST_BINS, (size.width - 4) >> 1);
  const counts = new Array<number>(bins).fill(0);
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) continue;
    counts[Math.min(bins - 1, Math.floor(bins * shareOf(values[i], xRange)))]++;
  }
  const most = Math.max(2, ...counts);
  const blocks = size.ascii ? EIGHTHS.ascii : EIGHTHS.unicode;
  return withAxes(size, { xRange, yRange: [0, most], xLabel }, ({ width, height }) => {
    const eighths = Array.from({ length: width }, (_, column) => {
      const count = counts[Math.floor(column * bins / width)];
      return Math.ceil(8 * height * count / most);
    });
    return Array.from({ length: height }, (_, row) => {
      const below = 8 * (height - 1 - row);
      return style(eighths.map((top) => blocks[Math.max(0, Math.min(8, top - below))]).join(""));
    });
  });
}

/** A bar for a share from 0 to 1; or, if `signed`, from −1 to 1 about the middle. */
export function bar(share: number, width: number, signed = false): string {
  if (width < 1) return "";
  const room = signed ? (width - 1) >> 1 : width;
  const body = "█".repeat(Math.round(Math.min(1, Math.abs(share) || 0) * room));
  if (!signed) return left(body || dim("·"), width);
  return left(right(share < 0 ? body : "", room) + dim("│") + (share > 0 ? body : ""), width);
}
