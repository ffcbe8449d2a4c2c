/** The panels beside the residual table: the selected station, and the residuals as a whole. */
import { printable } from "../../src/base/text.ts";
import { outlineOf } from "../../src/data/expression.ts";
import { type Fit, jobOf } from "../../src/model/model.ts";
import { problemOf } from "../../src/model/spec.ts";
import {
  fittedChart,
  residualHistogram,
  stationChart,
  stationProfile,
} from "../../src/report/charts/fit_charts.ts";
import { networkOf, PointTree } from "../../src/spline/knots/neighbours.ts";
import { columnFor } from "../../src/spline/variables.ts";
import { beside, bold, dim, formatNumber, left, panel, right, type Size } from "../draw.ts";

export const VIEWS = ["station", "map", "histogram", "fitted"] as const;

export interface Selection {
  fit: Fit;
  /** Undefined for all surfaces. */
  surface?: number;
  point: number;
  ascii: boolean;
}

const trees = new WeakMap<object, PointTree>();

function neighbours({ fit, surface, point }: Selection, { width, height }: Size): string[] {
  const { results } = fit;
  const job = jobOf(fit);
  if (!trees.has(job.stations.columns)) {
    trees.set(job.stations.columns, new PointTree(networkOf(problemOf(job))));
  }
  const scope = surface === undefined ? results : [results[surface]];
  const last = job.spec.variables.length - 1;
  const mean = (other: number): number => {
    const residuals = scope.map(({ fitted, data }) => fitted[other] - data[other]).filter(
      Number.isFinite,
    );
    return residuals.reduce((a, b) => a + b, 0) / residuals.length;
  };
  const row = (label: string, ...cells: string[]): string =>
    left(label, width - 29) + cells.map((cell, k) => right(cell, k ? 10 : 9)).join("");
  const { source, expression } = job.spec.variables[last];
  const [input] = outlineOf(expression).columns;
  const lastName = printable(source === "field" ? `var ${input}` : input).slice(0, 9);
  return [
    dim(row("Station", "Distance", lastName, "Residual")),
    ...[
      { point, distance: 0 },
      ...trees.get(job.stations.columns)!.nearest(point, Math.max(1, height - 2)),
    ]
      .map(({ point: other, distance }) => {
        const value = columnFor(job.stations.columns[last], surface ?? 0)[other];
        const text = row(
          printable(job.stations.ids[other]),
          other === point ? "" : formatNumber(distance, 2),
          formatNumber(value, 4),
          formatNumber(mean(other), 2),
        );
        return other === point ? bold(text) : text;
      }),
  ];
}

function valuesOf(selection: Selection, room: Size): string[] {
  const { fit, surface, point, ascii } = selection;
  const s = surface ?? 0;
  const { fitted, data } = fit.results[s];
  const pair = `data ${formatNumber(data[point], 4)}, fitted ${formatNumber(fitted[point], 4)}`;
  const place = fit.stations.columns.map((column) =>
    Number(columnFor(column, s)[point].toPrecision(7))
  )
    .join(", ");
  if (fit.results.length === 1) return [`At ${place}`, pair];
  return [
    surface === undefined ? dim(`At ${place}`) : pair,
    ...stationProfile(fit, point, { ...room, height: room.height - 1, ascii }),
  ];
}

/** Everything if there is room; otherwise the view asked for. */
export function details(selection: Selection, view: typeof VIEWS[number], size: Size): string[] {
  const { fit, surface, point, ascii } = selection;
  const { width, height } = size;
  const station = (box: Size): string[] =>
    panel((room) => valuesOf(selection, room), {
      ...box,
      title: printable(fit.stations.ids[point]),
      note: fit.results.length > 1 ? "• data, line fitted" : "",
    });
  const near = (box: Size): string[] =>
    panel((room) => neighbours(selection, room), { ...box, title: "Nearest" });
  const map = (box: Size): string[] =>
    panel((room) => stationChart(fit, surface ?? 0, { ...room, ascii }, point), {
      ...box,
      title: "Stations",
      note: "● selected, * outlier",
    });
  const spread = (box: Size): string[] =>
    panel((room) => residualHistogram(fit, surface, { ...room, ascii }), {
      ...box,
      title: "Histogram",
    });
  const fitted = (box: Size): string[] =>
    panel((room) => fittedChart(fit, surface, { ...room, ascii }, point), {
      ...box,
      title: "Fitted and observed",
    });
  const stack = (
    top: typeof map,
    bottom: typeof map,
    box: Size,
    low: number,
  ): string[] => [...top({ ...box, height: box.height - low }), ...bottom({ ...box, height: low })];
  if (width < 90 || height < 32) {
    return view === "station"
      ? stack(station, near, size, 8)
      : view === "map"
      ? stack(map, near, size, 7)
      : view === "histogram"
      ? spread(size)
      : fitted(size);
  }
  const first = { width: width >> 1, height };
  const second = { width: width - (width >> 1), height };
  const third = Math.floor(height / 3);
  return beside([
    ...stack(station, near, { ...first, height: height - third }, 11),
    ...spread({ ...first, height: third }),
  ], stack(map, fitted, second, height >> 1));
}
