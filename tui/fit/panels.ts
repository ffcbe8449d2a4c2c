/** The Fit tab's panels, and how they share the screen. */
import { estimatorOf } from "../../src/model/kinds.ts";
import { labelsOf } from "../../src/model/spec.ts";
import * as charts from "../../src/report/charts/fit_charts.ts";
import type { ChartSize } from "../../src/report/charts/plot.ts";
import { isLongSeries, rtgcvChart, signalChart } from "../../src/report/charts/timeline.ts";
import * as draw from "../draw.ts";
import { type Drawing, formatNumber, panel, printable, type Size, stacked } from "../draw.ts";
import { noticesOf } from "../model/digest.ts";
import type { Study } from "../model/study.ts";
import { clickable } from "../widgets/zones.ts";
import { figuresOf } from "./surfaces.ts";

/** The charts that Tab goes through where there is room for only one. */
export type FitChart = "curve" | "RTGCV" | "signal";

/** From this size the tab shows every panel at once. */
const ROOMY: Size = { width: 140, height: 36 };
/** From this height it shows two charts. */
const TWO_CHARTS_HEIGHT = 30;
/** The table's width on a screen of at least so many columns. */
const TABLE_WIDTHS = [[180, 84], [110, 56], [72, 34], [0, 24]];
/** Elsewhere the advice gets a line for each so many of the screen's. */
const LINES_FOR_ADVICE = 7;

/** A series starts at its RTGCV through time. */
export function chartsOf({ fit }: Study): FitChart[] {
  if (fit.surfaces.length === 1) return ["curve"];
  return fit.spec.time || isLongSeries(fit)
    ? ["RTGCV", "curve", "signal"]
    : ["curve", "signal", "RTGCV"];
}

function adviceLines(study: Study, width: number): string[] {
  const lines = noticesOf(study).flatMap(({ text, level }) => {
    const bullet = level === "note" ? draw.dim("• ") : draw.warn("• ");
    const wrapped = draw.wrap(printable(text.replaceAll("\n", " ")), width - 2);
    return wrapped.map((line, i) => (i === 0 ? bullet : "  ") + line);
  });
  return lines.length > 0 ? lines : [draw.good("Nothing in these statistics calls for advice.")];
}

function modelLines({ shown: fit, surface }: Study, width: number): string[] {
  const { spec, stations } = fit;
  const { covariates, mean, standardDeviation } = fit.results[surface].statistics;
  const { patches } = estimatorOf(fit).size;
  const coefficient = (label: string, k: number): string[] => {
    if (!covariates[k]) return [`Linear in ${label}.`];
    const [value, error] = [covariates[k].coefficient, covariates[k].standardError];
    return [`Linear in ${label}: ${formatNumber(value)} ± ${formatNumber(error, 2)}.`];
  };
  const kernel = spec.kernel === "linear" ? "with the linear kernel," : `of order ${spec.order}`;
  const basis = stations.knots ? draw.count(stations.knots.length, "knot") : "an exact fit";
  const lines = [
    `A spline ${kernel} in ${labelsOf(spec, "spline").join(", ")}.`,
    ...labelsOf(spec, "covariate").flatMap(coefficient),
    ...spec.transformation === "none"
      ? []
      : [`The values are transformed: ${spec.transformation}.`],
    `${draw.count(stations.ids.length, "station")}; ${patches > 1 ? `${patches} patches` : basis}.`,
    `${fit.surfaces[surface].name} has a mean of ${formatNumber(mean)}, and a standard ` +
    `deviation of ${formatNumber(standardDeviation)}.`,
  ];
  return lines.flatMap((line) => draw.wrap(printable(line), width));
}

/** Draws for one frame. */
export class FitPanels {
  constructor(readonly study: Study, readonly ascii: boolean) {}

  #chart(title: string, chart: (size: ChartSize) => string[], note?: string): Drawing {
    return (box) => panel((room) => chart({ ...room, ascii: this.ascii }), { ...box, title, note });
  }

  /** A click on a chart across the surfaces selects the one with the highest RTGCV under it. */
  #across(title: string, chart: typeof rtgcvChart): Drawing {
    const { study } = this;
    const { results } = study.shown;
    const click = (column: number, width: number): void => {
      const at = (edge: number): number => Math.round(edge / width * (results.length - 1));
      const under = [...results.keys()].slice(at(column), at(column + 1) + 1);
      const gcv = (s: number): number => results[s].statistics.gcv;
      study.surface = under.reduce((a, b) => gcv(b) > gcv(a) ? b : a);
    };
    const wrapRow = (line: string): string => clickable(line, { click });
    return this.#chart(title, (size) => chart(study.shown, { ...size, wrapRow }, study.surface));
  }

  #named(chart: FitChart): Drawing {
    const { fit, surface, trying } = this.study;
    const across = fit.spec.time ? "through time" : "across the surfaces";
    if (chart === "RTGCV") return this.#across(`RTGCV ${across}`, rtgcvChart);
    if (chart === "signal") return this.#across(`Signal ${across}`, signalChart);
    const { rho, signal, rtgcv } = figuresOf(this.study, surface);
    const criterion = charts.criterionOf(fit, surface).toUpperCase();
    const title = `RT${criterion} of ${printable(fit.surfaces[surface].name)}`;
    const figures = `rho ${formatNumber(rho)}  signal ${signal.toFixed(1)}`;
    const curve = (size: ChartSize): string[] => charts.criterionChart(fit, surface, size, trying);
    return (box) => {
      const full = `${figures}  RTGCV ${formatNumber(rtgcv)}`;
      return this.#chart(title, curve, full.length < box.width - 5 ? full : figures)(box);
    };
  }

  #advice(box: Size): string[] {
    const lines = adviceLines(this.study, draw.inside(box).width);
    const leads = noticesOf(this.study).some(({ stations, surfaces }) => stations ?? surfaces);
    const isCut = lines.length > draw.inside(box).height;
    const note = isCut ? "a for all" : leads ? "a goes there" : "";
    return panel(lines, { ...box, title: "Advice", note });
  }

  /** Every chart, with the model and the advice under the table. */
  #roomy({ width, height }: Size, side: number, table: Drawing): string[] {
    const { shown: fit, surface } = this.study;
    const name = printable(fit.surfaces[surface].name);
    const pair = (a: Drawing, b: Drawing): Drawing => (box) => {
      const half = box.width >> 1;
      return draw.beside(a({ ...box, width: half }), b({ ...box, width: box.width - half }));
    };
    const residuals = pair(
      this.#chart(`Residuals of ${name}`, (size) => charts.residualHistogram(fit, surface, size)),
      this.#chart(`Fitted values of ${name}`, (size) => charts.fittedChart(fit, surface, size)),
    );
    const third = Math.floor(height / 3);
    const [first, second, last] = chartsOf(this.study).map((chart) => this.#named(chart));
    const upper = second ? stacked(first, pair(second, last), third) : first;
    const room = side - draw.BORDER.width;
    const about = modelLines(this.study, room);
    const aboutHeight = about.length + draw.BORDER.height;
    const advice = Math.min(third, adviceLines(this.study, room).length + draw.BORDER.height);
    const words = stacked(
      (box) => panel(about, { ...box, title: "Model" }),
      (box) => this.#advice(box),
      advice,
    );
    // A short table leaves room for the stations.
    const spare = height - aboutHeight - advice - (fit.surfaces.length + 4);
    const stations = this.#chart("Stations", (size) => charts.stationChart(fit, surface, size));
    const top = spare >= third >> 1 ? stacked(table, stations, spare) : table;
    return draw.beside(
      stacked(upper, residuals, third)({ width: width - side, height }),
      stacked(top, words, aboutHeight + advice)({ width: side, height }),
    );
  }

  /** The whole tab. `chart` is the one to show if there is no room for all. */
  view(size: Size, chart: FitChart, table: Drawing): string[] {
    const [, side] = TABLE_WIDTHS.find(([least]) => size.width >= least)!;
    if (size.width >= ROOMY.width && size.height >= ROOMY.height) {
      return this.#roomy(size, side, table);
    }
    const all = chartsOf(this.study);
    const next = all[(all.indexOf(chart) + 1) % all.length];
    const upper: Drawing = ({ width, height }) => {
      const showsTwo = height >= TWO_CHARTS_HEIGHT && next !== chart;
      const first = this.#named(chart);
      const both = showsTwo ? stacked(first, this.#named(next), height >> 1) : first;
      return draw.beside(both({ width: width - side, height }), table({ width: side, height }));
    };
    const most = Math.floor(size.height / LINES_FOR_ADVICE);
    const wanted = adviceLines(this.study, draw.inside(size).width).length;
    const adviceHeight = Math.min(wanted, most) + draw.BORDER.height;
    return stacked(upper, (box) => this.#advice(box), adviceHeight)(size);
  }
}
