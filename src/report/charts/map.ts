/** A surface as a map of colours or shades, with its legend; or as a curve, with one variable. */
import { INTERVAL_FACTOR } from "../../spline/transformation.ts";
import { aroundArea, type AxisRange, boundsOf, valueAt } from "./axes.ts";
import { type Cell, cellOf, isInFrame, type MapFrame, NARROWEST_WITH_LEGEND } from "./frame.ts";
import { type ChartSize, joinRuns, plot, type PointSet } from "./plot.ts";
import { paint, Scale } from "./scale.ts";
import { accent, bad, bold, dim, inverse, type Look, type Style, warn } from "./style.ts";
import { beside, formatNumber } from "./text.ts";

/** A surface sampled twice in each character, rows from the top; NaN where there is no value. */
export interface Sampled extends MapFrame {
  /** Set for a model of one variable, which has a single row of samples. */
  isCurve: boolean;
  values: Float64Array;
  errors?: Float64Array;
  /** The ranges over every cell of the DEM, which the samples are too few to find. */
  ranges?: { values: AxisRange; errors?: AxisRange };
  /** Where the stations are; for a curve, the data. */
  stations: [x: Float64Array, y: Float64Array];
  /** By how many standard deviations each station's value is above the surface. */
  excesses: Float64Array;
  /** What stood in for the other variables. */
  note: string;
}

/** Which stations a map marks. */
export const STATION_CHOICES = ["all", "large", "none"] as const;

/** How a map is drawn. */
export interface MapOptions extends ChartSize, Partial<Look> {
  showErrors?: boolean;
  /** Default: all over colours; over shades, which they would hide, those with large residuals. */
  stations?: typeof STATION_CHOICES[number];
  cursor?: Cell;
}

type Glyph = [character: string, style?: Style];

/** In standard deviations: from here a station's mark says which way it errs, and then stands out. */
const MARKED_EXCESS = 1;
const LARGE_EXCESS = 2;
/** Each has a light colour for a dark ground, and a dark one for a light ground. */
const HIGH = { mark: "▲", light: 210, dark: 160, style: bad };
const LOW = { mark: "▼", light: 159, dark: 21, style: accent };
const PLAIN = { mark: "·", light: 231, dark: 16 };
const CURSOR: Glyph = ["+", (text) => inverse(bold(text))];

function drawCurve({ xRange, values, errors, stations }: Sampled, options: MapOptions): string[] {
  const x = values.map((_, i) => valueAt((i + 0.5) / values.length, xRange));
  const line = (y: Float64Array, style: Style): PointSet => ({ x, y, line: true, style });
  if (options.showErrors && errors) return plot([line(errors, accent)], options);
  const bound = (side: number): PointSet =>
    line(values.map((value, i) => value + side * INTERVAL_FACTOR * errors![i]), dim);
  const series = [
    ...errors ? [bound(-1), bound(1)] : [],
    ...options.stations === "none" ? [] : [{ x: stations[0], y: stations[1], style: warn }],
    line(values, accent),
  ];
  return plot(series, options, { xLabel: dim("the data, the curve and its 95% interval") });
}

/** For each character that has stations, the largest of their excesses. */
function excessesByCell(sampled: Sampled, least: number): Map<number, number> {
  const [x, y] = sampled.stations;
  const found = new Map<number, number>();
  sampled.excesses.forEach((excess, i) => {
    const cell = cellOf(sampled, x[i], y[i]);
    if (!(Math.abs(excess) >= least) || !isInFrame(sampled, cell)) return;
    const index = cell.row * sampled.columns + cell.column;
    if (Math.abs(excess) >= Math.abs(found.get(index) ?? 0)) found.set(index, excess);
  });
  return found;
}

function stationGlyph(excess: number, value: number, scale: Scale): Glyph {
  const side = excess > 0 ? HIGH : LOW;
  const isLarge = Math.abs(excess) >= LARGE_EXCESS;
  if (!scale.isColoured) return isLarge ? [side.mark, side.style] : ["o"];
  if (isLarge) return [side.mark, paint(PLAIN.light, side.dark)];
  const { mark, light, dark } = Math.abs(excess) >= MARKED_EXCESS ? side : PLAIN;
  if (Number.isNaN(value)) return [mark];
  return [mark, paint(scale.isDark(value) ? light : dark, scale.colourOf(value))];
}

/** The mean of a character's two samples, or the one that it has. */
function meanOf(upper: number, lower: number): number {
  if (Number.isNaN(upper)) return lower;
  return Number.isNaN(lower) ? upper : (upper + lower) / 2;
}

function groundGlyph(upper: number, lower: number, scale: Scale, ascii?: boolean): Glyph {
  if (!scale.isColoured) return [scale.shadeOf(meanOf(upper, lower))];
  if (ascii) return [" ", paint(undefined, scale.colourOf(meanOf(upper, lower)))];
  const top = scale.colourOf(upper);
  const bottom = scale.colourOf(lower);
  if (top === bottom) return [" ", paint(undefined, top)];
  return top === undefined ? ["▄", paint(bottom)] : ["▀", paint(top, bottom)];
}

/** The value in one character of a map. */
export function sampleIn(
  { columns }: MapFrame,
  samples: Float64Array,
  { column, row }: Cell,
): number {
  const upper = 2 * row * columns + column;
  return meanOf(samples[upper], samples[upper + columns]);
}

function keyTo(stations: MapOptions["stations"], scale: Scale): string {
  if (stations === "none") return "";
  const markOf = (excess: number): string => {
    const [character, style] = stationGlyph(excess, NaN, scale);
    return joinRuns([character], [style]);
  };
  const rest = stations === "all" ? `  ${markOf(0)} ${dim("near")}` : "";
  const high = `${markOf(LARGE_EXCESS)} ${dim("data high")}`;
  return `${dim("stations:")} ${high}  ${markOf(-LARGE_EXCESS)} ${dim("low")}${rest}`;
}

/** The map, with its axes, its legend and a key to its marks. */
export function drawSampled(sampled: Sampled, options: MapOptions): string[] {
  if (sampled.isCurve) return drawCurve(sampled, options);
  const { columns, rows, xRange, yRange } = sampled;
  const { cursor, wrapRow } = options;
  const layer = options.showErrors && sampled.errors ? "errors" : "values";
  const samples = sampled[layer]!;
  const range = boundsOf([sampled.ranges?.[layer] ?? samples]);
  const scale = new Scale(range, options, options.height - 1);
  const stations = options.stations ?? (scale.isColoured ? "all" : "large");
  const marked = excessesByCell(sampled, { all: 0, large: LARGE_EXCESS, none: NaN }[stations]);
  const glyphAt = (column: number, row: number): Glyph => {
    if (cursor?.column === column && cursor.row === row) return CURSOR;
    const upper = samples[2 * row * columns + column];
    const lower = samples[(2 * row + 1) * columns + column];
    const excess = marked.get(row * columns + column);
    return excess === undefined
      ? groundGlyph(upper, lower, scale, options.ascii)
      : stationGlyph(excess, meanOf(upper, lower), scale);
  };
  const lines = Array.from({ length: rows }, (_, row) => {
    const glyphs = Array.from({ length: columns }, (_, column) => glyphAt(column, row));
    return joinRuns(glyphs.map(([character]) => character), glyphs.map(([, style]) => style));
  });
  const map = aroundArea(lines, columns, { xRange, yRange, wrapRow });
  if (options.width < NARROWEST_WITH_LEGEND) {
    return [...map, range.map((end) => formatNumber(end)).join(" to ")];
  }
  return [...beside(map, scale.legend().map((line) => ` ${line}`)), keyTo(stations, scale)];
}
