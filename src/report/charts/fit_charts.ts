/** The standard charts of a fit: its search for rho, its residuals and its stations. */
import { isOutlier } from "../../assess/residuals.ts";
import { printable } from "../../base/text.ts";
import type { Fit, Model } from "../../model/model.ts";
import { smoothingFor } from "../../model/spec.ts";
import type { Curve } from "../../spline/mod.ts";
import { columnFor } from "../../spline/variables.ts";
import { type AxisRange, extentOf } from "./axes.ts";
import { type ChartSize, histogram, plot, type PointSet } from "./plot.ts";
import { accent, bad, dim, good, type Style, warn } from "./style.ts";

/** log10 rho of the chosen fit, of other minima, and of a rho being tried. */
export interface CurveMarks {
  chosen?: number;
  others?: number[];
  trial?: number;
}

/** The signal counts as still while it is within this share of its range of either end. */
const STILL_SHARE = 0.003;
const STILL_SIGNAL = 0.05;
const PADDING = 0.05;
/** No terminal can show more values than this apart, so a long series gives a sample of surfaces. */
const MOST_VALUES = 50_000;

/** Where the signal changes; beyond, the criterion is flat. */
export function liveRange({ logRho, signal }: Curve): AxisRange {
  const [least, most] = extentOf([signal]);
  const slack = STILL_SHARE * (most - least);
  const low = least + Math.min(STILL_SIGNAL, slack);
  return extentOf([logRho.filter((_, i) => signal[i] > low && signal[i] < most - slack)]);
}

/** One of a curve's columns at any log10 rho. */
export function valueOnCurve(
  { logRho }: Pick<Curve, "logRho">,
  values: Float64Array,
  x: number,
): number {
  const steps = (x - logRho[0]) / (logRho[1] - logRho[0]);
  const place = Math.max(0, Math.min(logRho.length - 1, steps));
  const below = Math.floor(place);
  return values[below] + (place - below) * (values[Math.ceil(place)] - values[below]);
}

/** Which criterion a surface's curve shows. */
export function criterionOf({ spec }: Fit, surface: number): "gcv" | "gml" {
  return smoothingFor(spec, surface).method === "gml" ? "gml" : "gcv";
}

function keyTo({ chosen, others = [], trial }: CurveMarks): string {
  const parts = [
    dim("log10 rho"),
    chosen !== undefined && `${good("●")} chosen`,
    others.length > 0 && `${warn("○")} other minima`,
    trial !== undefined && `${warn("▼")} trying`,
  ];
  return parts.filter(Boolean).join("  ");
}

/** The root of the criterion against log10 rho. */
export function curveChart(
  curve: Curve,
  criterion: "gcv" | "gml",
  marks: CurveMarks,
  size: ChartSize,
): string[] {
  const { chosen = [], others = [], trial = [] } = marks;
  const roots = curve[criterion].map(Math.sqrt);
  const marked = [chosen, others, trial].flat();
  const xRange = extentOf([liveRange(curve), marked]);
  const at = (x: number): number => valueOnCurve(curve, roots, x);
  const inView = roots.filter((_, i) =>
    curve.logRho[i] >= xRange[0] && curve.logRho[i] <= xRange[1]
  );
  const [low, high] = extentOf([inView]);
  // A steep end would flatten the minimum, which is what matters.
  const top = Math.max(Math.min(high, 2 * low) || high, ...marked.map(at));
  const pad = PADDING * (top - low);
  const marksAt = (places: number | number[], mark: string, style: Style): PointSet => {
    const x = [places].flat();
    return { x, y: x.map(at), mark, style };
  };
  const series = [
    { x: curve.logRho, y: roots, line: true, style: accent },
    marksAt(others, "○", warn),
    marksAt(chosen, "●", good),
    marksAt(trial, "▼", warn),
  ];
  return plot(series, size, { xRange, yRange: [low - pad, top + pad], xLabel: keyTo(marks) });
}

/** One surface's curve, with its minima and any rho being tried. */
export function criterionChart(
  fit: Fit,
  surface: number,
  size: ChartSize,
  trial?: number,
): string[] {
  const { curve, otherMinima: others, statistics } = fit.results[surface];
  const marks = { chosen: Math.log10(statistics.rho), others, trial };
  return curveChart(curve, criterionOf(fit, surface), marks, size);
}

/** One surface's results, or those of all. */
function resultsOf({ results, stations }: Fit, surface?: number): Fit["results"] {
  if (surface !== undefined) return [results[surface]];
  const stride = Math.ceil(results.length * stations.ids.length / MOST_VALUES);
  return results.filter((_, s) => s % stride === 0);
}

/** What a chart's label adds if it shows only some of the surfaces. */
function sampleNote(fit: Fit, shown: Fit["results"], surface?: number): string {
  const isSample = surface === undefined && shown.length < fit.results.length;
  return isSample ? `, ${shown.length} surfaces` : "";
}

/** How the residuals are spread, on one surface or all. */
export function residualHistogram(
  fit: Fit,
  surface: number | undefined,
  size: ChartSize,
): string[] {
  const results = resultsOf(fit, surface);
  const { length } = fit.stations.ids;
  const residuals = new Float64Array(results.length * length);
  results.forEach(({ data, fitted }, k) => {
    for (let i = 0; i < length; i++) residuals[k * length + i] = fitted[i] - data[i];
  });
  const label = `fitted minus data${sampleNote(fit, results, surface)}`;
  return histogram(residuals, size, dim(label), accent);
}

/** Fitted against observed values, with one station's marked. */
export function fittedChart(
  fit: Fit,
  surface: number | undefined,
  size: ChartSize,
  point?: number,
): string[] {
  const results = resultsOf(fit, surface);
  const range = extentOf(results.map(({ data }) => data));
  const own = {
    x: results.map(({ data }) => data[point!]),
    y: results.map(({ fitted }) => fitted[point!]),
    mark: "●",
    style: warn,
  };
  const series = [
    { x: range, y: range, line: true, style: dim },
    ...results.map(({ data, fitted }) => ({ x: data, y: fitted, style: accent })),
    own,
  ];
  const xLabel = dim(`fitted against observed${sampleNote(fit, results, surface)}`);
  return plot(series, size, { xRange: range, yRange: range, xLabel });
}

/** The variables that a map runs over. A model whose position differs by surface has its first ones. */
export function mapAxes({ spec: { position, variables } }: Pick<Model, "spec">): number[] {
  const spline = [...variables.keys()].filter((v) => variables[v].role === "spline");
  return [...new Set([...position.variables, ...spline])].slice(0, 2);
}

/** The positions of the stations within the limits; with one variable, against their values. */
export function stationPlaces(fit: Fit, surface: number): [Float64Array, Float64Array] {
  const { data, fitted } = fit.results[surface];
  const [x, y = data] = mapAxes(fit).map((v) => columnFor(fit.stations.columns[v], surface));
  return [x.map((value, i) => Number.isNaN(fitted[i]) ? NaN : value), y];
}

/** Where the stations are, with the outliers and one station marked. */
export function stationChart(fit: Fit, surface: number, size: ChartSize, point?: number): string[] {
  const [x, y] = stationPlaces(fit, surface);
  const outliers = [...x.keys()].filter((i) => isOutlier(fit, surface, i));
  const series = [
    { x, y, style: accent },
    { x: outliers.map((i) => x[i]), y: outliers.map((i) => y[i]), mark: "*", style: bad },
    { x: [x[point!]], y: [y[point!]], mark: "●", style: warn },
  ];
  const { label } = fit.spec.variables[mapAxes(fit)[0]];
  const xLabel = point === undefined ? dim(`${printable(label)}; * outliers`) : undefined;
  return plot(series, size, { xLabel });
}
