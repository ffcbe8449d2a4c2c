/** The standard charts of a fit. */
import { isOutlier } from "../../assess/residuals.ts";
import { printable } from "../../base/text.ts";
import type { Fit, Model } from "../../model/model.ts";
import { smoothingFor } from "../../model/spec.ts";
import type { Curve } from "../../spline/mod.ts";
import { columnFor } from "../../spline/variables.ts";
import { type ChartSize, extentOf, histogram, plot, type Range, type Series } from "./plot.ts";
import { accent, bad, dim, good, warn } from "./style.ts";

export interface CurveMarks {
  /** log10 rho of the chosen fit, of other minima, and of a rho being tried. */
  chosen?: number;
  others?: number[];
  trial?: number;
}

/** Where the signal changes; beyond, the criterion is flat. */
export function liveRange({ logRho, signal }: Curve): Range {
  const [least, most] = extentOf([signal]);
  const slack = 0.003 * (most - least);
  return extentOf([
    logRho.filter((_, i) => signal[i] > least + Math.min(0.05, slack) && signal[i] < most - slack),
  ]);
}

export function valueOnCurve(
  { logRho }: Pick<Curve, "logRho">,
  values: Float64Array,
  x: number,
): number {
  const place = Math.max(0, Math.min(logRho.length - 1, (x - logRho[0]) / (logRho[1] - logRho[0])));
  const below = Math.floor(place);
  return values[below] + (place - below) * (values[Math.ceil(place)] - values[below]);
}

export function criterionOf({ spec }: Fit, surface: number): "gcv" | "gml" {
  return smoothingFor(spec, surface).method === "gml" ? "gml" : "gcv";
}

/** The root of the criterion against log10 rho. */
export function curveChart(
  curve: Curve,
  criterion: "gcv" | "gml",
  { chosen, others = [], trial }: CurveMarks,
  size: ChartSize,
): string[] {
  const roots = curve[criterion].map(Math.sqrt);
  const marked = [chosen ?? [], others, trial ?? []].flat();
  const xRange = extentOf([liveRange(curve), marked]);
  const at = (x: number): number => valueOnCurve(curve, roots, x);
  const [low, high] = extentOf([
    roots.filter((_, i) => curve.logRho[i] >= xRange[0] && curve.logRho[i] <= xRange[1]),
  ]);
  // A steep end would flatten the minimum, which is what matters.
  const top = Math.max(Math.min(high, 2 * low) || high, ...marked.map(at));
  const pad = (top - low) / 20;
  const marks = (xs: number[], mark: string, style: Series["style"]): Series => ({
    x: xs,
    y: xs.map(at),
    mark,
    style,
  });
  const key = [
    chosen !== undefined && `${good("●")} chosen`,
    others.length > 0 && `${warn("○")} other minima`,
    trial !== undefined && `${warn("▼")} trying`,
  ];
  return plot(
    [
      { x: curve.logRho, y: roots, line: true, style: accent },
      marks(others, "○", warn),
      marks(chosen === undefined ? [] : [chosen], "●", good),
      marks(trial === undefined ? [] : [trial], "▼", warn),
    ],
    size,
    {
      xRange,
      yRange: [low - pad, top + pad],
      xLabel: [dim("log10 rho"), ...key].filter(Boolean).join("  "),
    },
  );
}

export function criterionChart(fit: Fit, surface: number, size: ChartSize): string[] {
  const { curve, otherMinima: others, statistics } = fit.results[surface];
  return curveChart(curve, criterionOf(fit, surface), {
    chosen: Math.log10(statistics.rho),
    others,
  }, size);
}

function surfacesOf(fit: Fit, surface?: number): Fit["results"] {
  return surface === undefined ? fit.results : [fit.results[surface]];
}

export function residualHistogram(
  fit: Fit,
  surface: number | undefined,
  size: ChartSize,
): string[] {
  const residuals = surfacesOf(fit, surface).flatMap(({ data, fitted }) =>
    Array.from(data, (value, i) => fitted[i] - value)
  );
  return histogram(residuals, size, dim("fitted minus data"), accent);
}

export function fittedChart(
  fit: Fit,
  surface: number | undefined,
  size: ChartSize,
  point?: number,
): string[] {
  const results = surfacesOf(fit, surface);
  const range = extentOf(results.map(({ data }) => data));
  const own = {
    x: results.map(({ data }) => data[point!]),
    y: results.map(({ fitted }) => fitted[point!]),
    mark: "●",
    style: warn,
  };
  return plot(
    [
      { x: range, y: range, line: true, style: dim },
      ...results.map(({ data, fitted }) => ({ x: data, y: fitted, style: accent })),
      own,
    ],
    size,
    { xRange: range, yRange: range, xLabel: dim("fitted against observed") },
  );
}

export function signalChart({ results }: Fit, size: ChartSize, surface?: number): string[] {
  const x = results.map((_, s) => s + 1);
  const y = results.map(({ statistics }) => statistics.signal);
  const half = results.map(({ statistics }) => statistics.points / 2);
  return plot(
    [
      { x, y: half, line: true, style: dim },
      { x, y, line: true, style: accent },
      { x: [x[surface!]], y: [y[surface!]], mark: "●", style: warn },
    ],
    size,
    { yRange: [0, 1.05 * extentOf([y, half])[1]], xLabel: dim("surface; flat: half the points") },
  );
}

/** The variables that a map runs over. A model whose position differs by surface has its first ones. */
export function mapAxes({ spec: { position, variables } }: Model): number[] {
  const spline = [...variables.keys()].filter((v) => variables[v].role === "spline");
  return [...new Set([...position.variables, ...spline])].slice(0, 2);
}

/** The used stations' positions; with one variable, against their values. */
export function stationPlaces(fit: Fit, surface: number): [Float64Array, Float64Array] {
  const { data } = fit.results[surface];
  const [x, y = data] = mapAxes(fit).map((v) => columnFor(fit.stations.columns[v], surface));
  return [x.map((value, i) => Number.isNaN(fit.results[surface].fitted[i]) ? NaN : value), y];
}

export function stationChart(fit: Fit, surface: number, size: ChartSize, point?: number): string[] {
  const [x, y] = stationPlaces(fit, surface);
  const outliers = [...x.keys()].filter((i) => isOutlier(fit, surface, i));
  return plot(
    [
      { x, y, style: accent },
      { x: outliers.map((i) => x[i]), y: outliers.map((i) => y[i]), mark: "*", style: bad },
      { x: [x[point!]], y: [y[point!]], mark: "●", style: warn },
    ],
    size,
    point === undefined
      ? { xLabel: dim(`${printable(fit.spec.variables[mapAxes(fit)[0]].label)}; * outliers`) }
      : {},
  );
}

/** One station's data and fitted values across the surfaces. */
export function stationProfile({ results }: Fit, point: number, size: ChartSize): string[] {
  const x = results.map((_, s) => s + 1);
  return plot([
    { x, y: results.map(({ fitted }) => fitted[point]), line: true, style: accent },
    { x, y: results.map(({ data }) => data[point]), mark: "•", style: warn },
  ], size);
}
