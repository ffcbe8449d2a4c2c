/** A surface as a map of colours or shades, with its legend; or as a curve, with one variable. */
import { INTERVAL_FACTOR } from "../../spline/transformation.ts";
import { type ChartSize, extentOf, joinRuns, plot, type Range, withAxes } from "./plot.ts";
import { accent, dim, type Style, warn } from "./style.ts";
import { centre, formatNumber, type Size } from "./text.ts";

/** A surface sampled on a grid of its own, rows from the top; NaN where there is no value. */
export interface Sampled {
  columns: number;
  rows: number;
  xRange: Range;
  yRange: Range;
  values: Float64Array;
  errors?: Float64Array;
  /** Where the stations are; for a curve, the data. */
  stations: [x: Float64Array, y: Float64Array];
  /** What stood in for the other variables. */
  note: string;
}

export interface MapOptions extends ChartSize {
  colour?: boolean;
  showErrors?: boolean;
  hideStations?: boolean;
}

/** Of the 256 colours, from dark to light. Few levels make few runs, and so quick frames. */
const COLOURS = [54, 60, 25, 31, 37, 71, 113, 185];
const FILLS = COLOURS.map((code, level): Style => (text) =>
  `\x1b[48;5;${code}m\x1b[${level < 4 ? 97 : 30}m${text}\x1b[39m\x1b[49m`
);
const SHADES = "·░▒▓█";
const ASCII_SHADES = ".:-=+*%#";
/** Room for the axes and the legend. */
const FRAME = { width: 7, height: 3 };

/** The cells of a map that keeps its shape within `size`. A character is twice as tall as wide. */
export function mapCells(
  size: Size,
  xRange: Range,
  yRange: Range,
  inDegrees: boolean,
): { columns: number; rows: number } {
  const squeeze = inDegrees ? Math.max(0.3, Math.cos((yRange[0] + yRange[1]) * Math.PI / 360)) : 1;
  const aspect = Math.min(
    12,
    Math.max(0.7, 2 * squeeze * (xRange[1] - xRange[0]) / (yRange[1] - yRange[0])),
  );
  const rows = Math.max(
    2,
    Math.min(size.height - FRAME.height, Math.round((size.width - FRAME.width) / aspect)),
  );
  return {
    rows,
    columns: Math.max(2, Math.min(size.width - FRAME.width, Math.round(rows * aspect))),
  };
}

function drawCurve({ xRange, values, errors, stations }: Sampled, options: MapOptions): string[] {
  const x = values.map((_, i) => xRange[0] + (i + 0.5) * (xRange[1] - xRange[0]) / values.length);
  if (options.showErrors && errors) {
    return plot([{ x, y: errors, line: true, style: accent }], options);
  }
  const bounds = errors
    ? [-1, 1].map((side) => ({
      x,
      y: values.map((value, i) => value + side * INTERVAL_FACTOR * errors[i]),
      line: true,
      style: dim,
    }))
    : [];
  const data = options.hideStations ? [] : [{ x: stations[0], y: stations[1], style: warn }];
  return plot([...bounds, ...data, { x, y: values, line: true, style: accent }], options, {
    xLabel: dim("the data, the curve and its 95% interval"),
  });
}

export function drawSampled(sampled: Sampled, options: MapOptions): string[] {
  if (sampled.rows === 1) return drawCurve(sampled, options);
  const { columns, rows, xRange, yRange, stations: [xs, ys] } = sampled;
  const { colour, ascii } = options;
  const values = options.showErrors && sampled.errors || sampled.values;
  const [low, high] = extentOf([values]);
  const shades = colour ? " ".repeat(COLOURS.length) : ascii ? ASCII_SHADES : SHADES;
  const size = { width: Math.min(options.width, columns + FRAME.width), height: rows + 2 };
  const map = withAxes(size, xRange, yRange, undefined, ({ width, height }) => {
    const marked = new Set(
      options.hideStations ? [] : Array.from(xs, (x, i) => {
        const col = Math.floor(width * (x - xRange[0]) / (xRange[1] - xRange[0]));
        return col >= 0 && col < width
          ? col + width * Math.floor(height * (yRange[1] - ys[i]) / (yRange[1] - yRange[0]))
          : -1;
      }),
    );
    return Array.from({ length: height }, (_, row) => {
      const levels = Array.from({ length: width }, (_, col) => {
        const value = values[row * columns + Math.floor(col * columns / width)];
        return Math.min(
          shades.length - 1,
          Math.floor(shades.length * (value - low) / (high - low)),
        );
      });
      const characters = levels.map((level, col) =>
        marked.has(row * width + col) ? (colour ? "·" : "o") : shades[level] ?? " "
      );
      return joinRuns(characters, colour ? levels.map((level) => FILLS[level]) : []);
    });
  });
  const swatches = [...shades].map((shade, level) => colour ? FILLS[level]("   ") : shade.repeat(3))
    .join("");
  const key = options.hideStations ? "" : dim(`   ${colour ? "·" : "o"} stations`);
  return [
    ...map,
    centre(
      `${formatNumber(low)} ${swatches} ${formatNumber(high)}${key}`,
      Math.max(size.width, 52),
    ),
  ];
}
