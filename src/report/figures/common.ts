/** What the figures of a fit have in common: ranges, labels, and clouds of points. */
import { rangeOf } from "../../base/arrays.ts";
import { finite } from "../../base/summaries.ts";
import { classesOf, evenBreaks, widened } from "../../formats/figure/classes.ts";
import type { Axis, Figure, Mark, Panel, Range } from "../../formats/figure/figure.ts";
import { withUnit } from "../../formats/figure/maps.ts";
import { lookOfMeasure, type MeasureLook } from "../../grid/looks.ts";
import type { Fit } from "../../model/model.ts";
import type { Block } from "../report.ts";

/** A figure, and its caption. */
export type FigureBlock = Block & { kind: "figure" };

/** Surfaces of one quantity, whose errors can be pooled. */
export interface MeasureGroup extends MeasureLook {
  surfaces: number[];
  /** What follows a panel's title to tell it from another group's. */
  tag: string;
}

/** More dots than this hide one another, and make a page heavy. */
export const MOST_DOTS = 4000;
/** An axis runs on beyond its values by this share of their range. */
const PADDING = 0.04;
const DENSITY_CELLS = 80;
const MOST_BARS = 60;

/** A block of a report. */
export function figureBlock(panels: Panel[], caption: string, note?: Figure["note"]): FigureBlock {
  return { kind: "figure", figure: { panels, note }, caption };
}

/** Each measure's surfaces. */
export function groupsOf(fit: Fit): MeasureGroup[] {
  const found = Map.groupBy(fit.surfaces.keys(), (s) => fit.surfaces[s].measure);
  return [...found.values()].map((surfaces) => {
    const measure = lookOfMeasure(fit, surfaces[0]);
    return { ...measure, surfaces, tag: found.size > 1 ? `, ${measure.name}` : "" };
  });
}

/** A label for something on the scale of the fit. */
export function onFitScale({ spec }: Fit, label: string, unit?: string): string {
  const { transformation } = spec;
  return transformation === "none" ? withUnit(label, unit) : `${label}, ${transformation} scale`;
}

/** The range of all these numbers, with a little room at each end. */
export function paddedRange(...lists: ArrayLike<number>[]): Range {
  const [low, high] = widened(rangeOf(finite(lists.flatMap(rangeOf))));
  return [low - PADDING * (high - low), high + PADDING * (high - low)];
}

/** From nought to a little over the highest. */
export function fromZero(...lists: ArrayLike<number>[]): Range {
  return [0, paddedRange([0], ...lists)[1]];
}

/** A straight line to judge by. */
export function guide(x: Range, y: Range, label?: string): Mark {
  return { kind: "line", x, y, ink: "guide", dashed: true, label };
}

/** A dot's radius, in pixels, among so many. */
export function radiusAmong(count: number): number {
  return Math.max(1, Math.min(3, 32 / Math.sqrt(count)));
}

function countIn(lists: ArrayLike<number>[]): number {
  return lists.reduce((sum, { length }) => sum + length, 0);
}

/** Pairs as dots; or if there are many, as cells coloured by how many they hold. */
export function cloudOf(
  xs: ArrayLike<number>[],
  ys: ArrayLike<number>[],
  xRange: Range,
  yRange: Range,
): Pick<Panel, "marks" | "classes"> {
  if (countIn(xs) <= MOST_DOTS) {
    const [x, y] = [xs, ys].map((lists) => lists.flatMap((list) => Array.from(list)));
    return { marks: [{ kind: "dots", x, y, ink: "main", radius: radiusAmong(x.length) }] };
  }
  const side = DENSITY_CELLS;
  const counts = new Float64Array(side * side);
  xs.forEach((x, k) => {
    for (let i = 0; i < x.length; i++) {
      const column = Math.floor(side * (x[i] - xRange[0]) / (xRange[1] - xRange[0]));
      const row = Math.floor(side * (yRange[1] - ys[k][i]) / (yRange[1] - yRange[0]));
      if (column >= 0 && column < side && row >= 0 && row < side) counts[row * side + column]++;
    }
  });
  const values = counts.map((count) => count || NaN);
  return {
    marks: [{ kind: "cells", columns: side, rows: side, values }],
    classes: classesOf([values], "count", "Count"),
  };
}

/** Estimates against observations, on equal axes. */
export function agreementPanel(
  title: string,
  observed: { label: string; lists: ArrayLike<number>[] },
  estimated: { label: string; lists: ArrayLike<number>[] },
): Panel {
  const range = paddedRange(...observed.lists.concat(estimated.lists).map(rangeOf));
  const { marks, classes } = cloudOf(observed.lists, estimated.lists, range, range);
  return {
    title,
    x: { label: observed.label, range },
    y: { label: estimated.label, range },
    marks: [...marks, guide(range, range, "1:1")],
    classes,
    aspect: 1,
  };
}

/** How many of the values fall in each of some round bins. */
export function histogramPanel(title: string, label: string, lists: ArrayLike<number>[]): Panel {
  const bars = Math.min(MOST_BARS, Math.max(10, 3 * Math.sqrt(countIn(lists))));
  const centres = evenBreaks(rangeOf(finite(lists.flatMap(rangeOf))), bars);
  const step = centres[1] - centres[0];
  // Nought is in the middle of a bar: at an edge, the exact errors of dry days would look biased.
  const edges = [centres[0] - step / 2, ...centres.map((centre) => centre + step / 2)];
  const counts = new Float64Array(edges.length - 1);
  for (const values of lists) {
    for (let i = 0; i < values.length; i++) {
      const bin = Math.floor((values[i] - edges[0]) / step);
      if (Number.isFinite(bin)) counts[bin]++;
    }
  }
  const y: Axis = { label: "Count", range: fromZero(counts), kind: "whole" };
  const marks: Mark[] = [{ kind: "bars", x: edges, y: counts, ink: "main" }];
  return { title, x: { label, range: paddedRange(edges) }, y, marks };
}
