/** Charts across the surfaces, which in a series are dates. */
import { printable } from "../../base/text.ts";
import type { SurfaceFacts } from "../../data/surface_facts.ts";
import { addMinutes, dateName, type TimeAxis, type TimeUnit } from "../../data/time_axis.ts";
import type { Fit, Model } from "../../model/model.ts";
import { type Axes, extentOf, type TextTick, type Ticker } from "./axes.ts";
import { type ChartSize, plot } from "./plot.ts";
import { accent, dim, warn } from "./style.ts";
import { widthOf } from "./text.ts";

const HEADROOM = 1.05;
const FEWEST_TICKS = 3;
/** What a ticker's count assumes of each tick. */
const USUAL_TICK_WIDTH = 9;
/** With more surfaces than this, a station's data are dots and not marks. */
const MOST_MARKED = 60;

/** The surfaces at which a year, a month or a day starts, under its name: the longest of which there are several. */
function calendarTicks(surfaces: SurfaceFacts[], time: TimeAxis): TextTick[] {
  const startsOf = (unit: TimeUnit): TextTick[] => {
    const names = surfaces.map(({ step }) => dateName(step!.start, unit));
    // The first is where the series starts, which its year or month need not.
    const before = dateName(addMinutes(surfaces[0].step!.start, -1), unit);
    const ticks = names.map((text, s) => ({ at: s + 1, text }));
    return ticks.filter(({ text }, s) => text !== (names[s - 1] ?? before));
  };
  const longer: TimeUnit[] = time.unit === "hour" ? ["year", "month", "day"] : ["year", "month"];
  const unit = longer.find((each) => startsOf(each).length >= FEWEST_TICKS);
  return startsOf(unit ?? time.unit);
}

const allTicks = new WeakMap<object, TextTick[]>();

/** Surfaces' names, or dates, as the ticks of an axis that counts them from 1. */
function surfaceTicks({ spec, surfaces }: Model): Ticker | undefined {
  if (spec.numberedSurfaces) return undefined;
  if (!allTicks.has(surfaces)) {
    const named = (): TextTick[] =>
      surfaces.map(({ name }, s) => ({ at: s + 1, text: printable(name) }));
    allTicks.set(surfaces, spec.time ? calendarTicks(surfaces, spec.time) : named());
  }
  const ticks = allTicks.get(surfaces)!;
  return (_, count): TextTick[] => {
    const room = count * USUAL_TICK_WIDTH / (widthOf(ticks[0].text) + 2);
    const stride = Math.ceil(ticks.length / room);
    return ticks.filter((_, k) => k % stride === 0);
  };
}

function across(model: Model): { x: number[]; axes: Partial<Axes> } {
  const x = model.surfaces.map((_, s) => s + 1);
  return { x, axes: { xRange: extentOf([x]), xTicks: surfaceTicks(model) } };
}

/** Each surface's signal, and half its points. */
export function signalChart(fit: Fit, size: ChartSize, surface?: number): string[] {
  const { x, axes } = across(fit);
  const y = fit.results.map(({ statistics }) => statistics.signal);
  const half = fit.results.map(({ statistics }) => statistics.points / 2);
  const series = [
    { x, y: half, line: true, style: dim },
    { x, y, line: true, style: accent },
    { x: [x[surface!]], y: [y[surface!]], mark: "●", style: warn },
  ];
  return plot(series, size, {
    ...axes,
    yRange: [0, HEADROOM * extentOf([y, half])[1]],
    xLabel: dim("surface; flat: half the points"),
  });
}

/** Each surface's RTGCV, in which a bad day stands out. */
export function rtgcvChart(fit: Fit, size: ChartSize, surface?: number): string[] {
  const { x, axes } = across(fit);
  const y = fit.results.map(({ statistics }) => Math.sqrt(statistics.gcv));
  const series = [
    { x, y, line: true, style: accent },
    { x: [x[surface!]], y: [y[surface!]], mark: "●", style: warn },
  ];
  return plot(series, size, axes);
}

/** One station's data and fitted values; over a long series, by how much its data are high. */
export function stationProfile(
  fit: Fit,
  point: number,
  size: ChartSize,
  surface?: number,
): string[] {
  const { x, axes } = across(fit);
  const fitted = fit.results.map(({ fitted }) => fitted[point]);
  const data = fit.results.map(({ data }) => data[point]);
  if (isLongSeries(fit)) {
    const zero = { x: axes.xRange!, y: [0, 0], line: true, style: dim };
    const excess = { x, y: data.map((value, s) => value - fitted[s]), line: true, style: accent };
    const own = { x: [x[surface!]], y: [excess.y[surface!]], mark: "●", style: warn };
    return plot([zero, excess, own], size, axes);
  }
  const series = [
    { x, y: fitted, line: true, style: accent },
    { x, y: data, mark: "•", style: warn },
  ];
  return plot(series, size, axes);
}

/** Whether there are too many surfaces to tell apart on a chart. */
export function isLongSeries({ surfaces }: Model): boolean {
  return surfaces.length > MOST_MARKED;
}
