/** The panels beside a list of stations: the selected one, and the residuals as a whole. */
import * as charts from "../../src/report/charts/fit_charts.ts";
import type { ChartSize } from "../../src/report/charts/plot.ts";
import { isLongSeries, stationProfile } from "../../src/report/charts/timeline.ts";
import { findingAt } from "../../src/report/cleaning.ts";
import { columnFor } from "../../src/spline/variables.ts";
import type { App } from "../app.ts";
import * as draw from "../draw.ts";
import { type Drawing, formatNumber, panel, printable, type Size, stacked } from "../draw.ts";
import { sideOf } from "../model/digest.ts";
import { nearestLines, type Selection } from "./nearest.ts";

/** What Tab goes through where there is no room for all. */
export const VIEWS = ["station", "map", "histogram", "fitted"] as const;

const ROOMY: Size = { width: 90, height: 32 };
const NEAREST_HEIGHTS = { small: 8, large: 11 };
const PLACE_DIGITS = 7;
/** Above this many values, the panels wait until the selection rests. */
const MOST_LIVE_VALUES = 60_000;
const REST_MS = 120;

/** "data 12.31, fitted 8.852: 3.46 too high", on the scale that was fitted. */
export function describeValue({ fit, surface = 0, point }: Selection): string {
  const { data, fitted } = fit.results[surface];
  const { values, flags } = fit.stations.surfaces[surface];
  const expected = `fitted ${formatNumber(fitted[point], 4)}`;
  if (Number.isNaN(data[point])) {
    return `${flags?.[point] ? `${values[point]} is flagged` : "no value"}, ${expected}`;
  }
  const residual = fitted[point] - data[point];
  const error = `${formatNumber(Math.abs(residual))} ${sideOf(residual)}`;
  const { transformation } = fit.spec;
  const name = transformation === "none" ? "data" : `${transformation}(data)`;
  return `${name} ${formatNumber(data[point], 4)}, ${expected}: ${error}`;
}

function stationLines(selection: Selection, room: ChartSize): string[] {
  const { fit, surface, point } = selection;
  const { variables } = fit.spec;
  // The automatic model may use one input twice.
  const isFirst = (_: unknown, v: number): boolean =>
    variables.findIndex(({ expression }) => expression === variables[v].expression) === v;
  const place = fit.stations.columns.filter(isFirst)
    .map((column) => Number(columnFor(column, surface ?? 0)[point].toPrecision(PLACE_DIGITS)))
    .join(", ");
  const where = draw.dim(`At ${place}`);
  const isFlagged = fit.stations.surfaces[surface ?? 0].flags?.[point];
  const finding = isFlagged && findingAt(fit, point, fit.results.length === 1 ? 0 : surface);
  const reason = finding ? draw.wrap(printable(`Set aside: ${finding}`), room.width) : [];
  const value = finding ? reason : draw.wrap(describeValue(selection), room.width);
  if (fit.results.length === 1) return [where, ...value];
  const above = surface === undefined ? [where, ...reason] : value;
  const chart = { ...room, height: room.height - above.length };
  return [...above, ...stationProfile(fit, point, chart, surface)];
}

/** Those that show the selection are drawn for each one; the histogram is kept. */
export class Details {
  view: typeof VIEWS[number] = "station";
  readonly #lines = draw.remembered<string[]>();
  readonly #histogram = draw.remembered<string[]>();
  #last?: Selection;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(readonly app: App) {}

  get nextView(): typeof VIEWS[number] {
    return VIEWS[(VIEWS.indexOf(this.view) + 1) % VIEWS.length];
  }

  /** In a large fit, the last selection stands until the new one has rested. */
  #rested(wanted: Selection): Selection {
    const { fit } = wanted;
    const last = this.#last;
    const isSmall = fit.stations.ids.length * fit.surfaces.length <= MOST_LIVE_VALUES;
    const isSame = last?.point === wanted.point && last.surface === wanted.surface;
    this.close();
    if (isSmall || isSame || last?.fit !== fit) return this.#last = wanted;
    this.#timer = setTimeout(() => {
      this.#last = wanted;
      this.app.redraw();
    }, REST_MS);
    return last;
  }

  #draw(selection: Selection, size: Size): string[] {
    const { fit, surface, point } = selection;
    const { ascii } = this.app.look;
    const titled = (title: string, chart: (room: ChartSize) => string[], note = ""): Drawing => {
      return (box) => panel((room) => chart({ ...room, ascii }), { ...box, title, note });
    };
    const key = isLongSeries(fit) ? "data minus fitted" : "• data, line fitted";
    const station = titled(
      printable(fit.stations.ids[point]),
      (room) => stationLines(selection, room),
      fit.results.length > 1 ? key : "",
    );
    const near = titled("Nearest", (room) => nearestLines(selection, room));
    const map = titled(
      "Stations",
      (room) => charts.stationChart(fit, surface ?? 0, room, point),
      "● selected, * outlier",
    );
    const histogram = titled("Histogram", (room) =>
      this.#histogram(
        [fit, surface, room.width, room.height],
        () => charts.residualHistogram(fit, surface, room),
      ));
    const fitted = titled(
      "Fitted and observed",
      (room) => charts.fittedChart(fit, surface, room, point),
    );
    const { width, height } = size;
    if (width < ROOMY.width || height < ROOMY.height) {
      const below = Math.min(NEAREST_HEIGHTS.small, Math.floor(0.4 * height));
      const over = (top: Drawing): Drawing => stacked(top, near, below);
      return { station: over(station), map: over(map), histogram, fitted }[this.view](size);
    }
    const half = width >> 1;
    const first = stacked(station, near, NEAREST_HEIGHTS.large);
    return draw.beside(
      stacked(first, histogram, Math.floor(height / 3))({ width: half, height }),
      stacked(map, fitted, height >> 1)({ width: width - half, height }),
    );
  }

  /** Everything if there is room; otherwise the view asked for. */
  lines(wanted: Selection, size: Size): string[] {
    const selection = this.#rested(wanted);
    const { fit, surface, point } = selection;
    const keys = [fit, surface, point, this.view, size.width, size.height];
    return this.#lines(keys, () => this.#draw(selection, size));
  }

  close(): void {
    clearTimeout(this.#timer);
  }
}
