/** A station beside its nearest neighbours, which show whether it or its region is odd. */
import { outlineOf } from "../../src/data/expression.ts";
import type { Fit } from "../../src/model/model.ts";
import { problemOf } from "../../src/model/spec.ts";
import { networkOf, PointTree } from "../../src/spline/knots/neighbours.ts";
import { columnFor } from "../../src/spline/variables.ts";
import { bold, dim, formatNumber, left, printable, right, type Size } from "../draw.ts";
import { sideOf } from "../model/digest.ts";
import type { DataTable } from "../tab.ts";

/** A station, on one surface or all. */
export interface Selection {
  fit: Fit;
  /** Undefined for all surfaces. */
  surface?: number;
  point: number;
}

interface Neighbour {
  label: string;
  distance: number;
  /** Of the variable that is shown. */
  value: number;
  /** The mean of fitted minus data. */
  residual: number;
}

const WIDTHS = { label: 8, distance: 6, value: 10, residual: 11 };
const MOST_DECIMALS = 3;
const SAVED_NEIGHBOURS = 20;

const trees = new WeakMap<object, PointTree>();

/** Elevation, or else the last variable, as its input if it is only that scaled. */
function shownVariable({ spec }: Fit): { v: number; name: string; factor: number } {
  const v = spec.elevation?.variable ?? spec.variables.length - 1;
  const { source, expression, label, perSurface } = spec.variables[v];
  const { columns: [input], factor } = outlineOf(expression);
  if (perSurface || !factor) return { v, name: label, factor: 1 };
  return { v, name: source === "field" ? `var ${input}` : input, factor };
}

/** The station itself, then so many others. */
function neighboursOf({ fit, surface, point }: Selection, count: number): Neighbour[] {
  const { columns, ids } = fit.stations;
  if (!trees.has(columns)) trees.set(columns, new PointTree(networkOf(problemOf(fit))));
  const scope = surface === undefined ? fit.results : [fit.results[surface]];
  const meanAt = (i: number): number => {
    const known = scope.map(({ fitted, data }) => fitted[i] - data[i]).filter(Number.isFinite);
    return known.reduce((a, b) => a + b, 0) / known.length;
  };
  const { v, factor } = shownVariable(fit);
  const others = trees.get(columns)!.nearest(point, count);
  return [{ point, distance: 0 }, ...others].map(({ point, distance }) => ({
    label: ids[point],
    distance,
    value: columnFor(columns[v], surface ?? 0)[point] / factor,
    residual: meanAt(point),
  }));
}

/** Enough to give the largest two figures. */
function decimalsFor(values: number[]): number {
  const largest = Math.max(0, ...values.filter(Number.isFinite).map(Math.abs));
  return Math.max(0, Math.min(MOST_DECIMALS, 1 - Math.floor(Math.log10(largest))));
}

/** The names come first: a narrow panel loses the distance, and then the variable. */
export function nearestLines(selection: Selection, { width, height }: Size): string[] {
  const spare = width - WIDTHS.label - WIDTHS.residual;
  const valueWidth = spare >= WIDTHS.value - 4 ? Math.min(spare, WIDTHS.value) : 0;
  const distanceWidth = spare - valueWidth >= WIDTHS.distance ? WIDTHS.distance : 0;
  const labelWidth = width - distanceWidth - valueWidth - WIDTHS.residual;
  const cell = (text: string, room: number): string => room ? ` ${right(text, room - 1)}` : "";
  const line = (label: string, distance: string, value: string, residual: string): string =>
    left(printable(label), labelWidth) + cell(distance, distanceWidth) + cell(value, valueWidth) +
    cell(residual, WIDTHS.residual);
  const neighbours = neighboursOf(selection, Math.max(1, height - 2));
  const decimals = decimalsFor(neighbours.map(({ residual }) => residual));
  const rows = neighbours.map((each, k) => {
    const size = Number.isNaN(each.residual) ? "-" : Math.abs(each.residual).toFixed(decimals);
    const residual = `${size} ${sideOf(each.residual).padEnd("high".length)}`;
    const distance = k === 0 ? "" : formatNumber(each.distance, 2);
    const text = line(each.label, distance, formatNumber(each.value, 4), residual);
    return k === 0 ? bold(text) : text;
  });
  const header = line("Station", "Dist", printable(shownVariable(selection.fit).name), "Data are");
  return [dim(header), ...rows];
}

/** The same, to save. */
export function nearestTable(selection: Selection): DataTable {
  const { fit, point } = selection;
  return {
    name: `nearest to ${fit.stations.ids[point]}`,
    header: ["station", "distance", shownVariable(fit).name, "mean_residual"],
    rows: () => neighboursOf(selection, SAVED_NEIGHBOURS).map((each) => Object.values(each)),
  };
}
