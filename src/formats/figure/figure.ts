/** A figure as plain data. Its text is the user's own, and is escaped when it is drawn. */

/** The lowest and the highest. */
export type Range = [low: number, high: number];

/** One of a panel's two axes. */
export interface Axis {
  label: string;
  range: Range;
  /** What its numbers are, if not just numbers. Dates are days since 1970. */
  kind?: "longitude" | "latitude" | "date" | "whole" | "thousands";
  /** Shown in place of 0, 1, 2 and so on. */
  names?: string[];
}

/** What a mark is for, which gives it its colour. */
export type Ink = "main" | "second" | "guide" | "station";

/** Values in rows from the top, with NaN where there is none. */
export interface CellsMark {
  columns: number;
  rows: number;
  values: ArrayLike<number>;
}

interface Points {
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  ink: Ink;
  /** Its entry in the key. */
  label?: string;
}

/** Something drawn in a panel. Cells, and dots that have values, take the panel's colours. */
export type Mark =
  | Points & { kind: "line"; dashed?: boolean }
  | Points & { kind: "dots"; radius: number; hollow?: boolean; values?: ArrayLike<number> }
  /** From `y` up to `top`. */
  | Points & { kind: "band"; top: ArrayLike<number> }
  /** `x` has their edges, and so one more than `y`. */
  | Points & { kind: "bars" }
  /** They fill the panel. */
  | CellsMark & { kind: "cells" };

/** What is being coloured, which chooses the colours. */
export type Palette =
  | "temperature"
  | "rain"
  | "other"
  | "error"
  | "probability"
  | "difference"
  | "count";

/** Classes of values, each of one colour. */
export interface Classes {
  palette: Palette;
  label: string;
  /** Their edges, in order. */
  breaks: number[];
  /** Whether there is a further class for all that is below the first edge, and above the last. */
  open: [below: boolean, above: boolean];
}

/** One pair of axes. Later marks lie over earlier ones. */
export interface Panel {
  title: string;
  x: Axis;
  y: Axis;
  marks: Mark[];
  /** Panels that have the same object share a legend. */
  classes?: Classes;
  /** Its width over its height, where that matters. */
  aspect?: number;
  /** Greys what no cell covers. */
  isMap?: boolean;
}

/** Panels that belong together. */
export interface Figure {
  title?: string;
  panels: Panel[];
  /** What it must not be seen without, such as a variable that was held constant. */
  note?: string;
}

/** How a layer of a map is shown: its panel's title, and its legend's colours and label. */
export interface MapStyle {
  title: string;
  palette: Palette;
  label: string;
}
