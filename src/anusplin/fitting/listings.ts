/** The ranked residuals and the point lists, which go to the log and to files of their own. */
import { isOutlier, rankResiduals } from "../../assess/residuals.ts";
import { rangeOf } from "../../base/arrays.ts";
import { printable } from "../../base/text.ts";
import { formatF, formatG, formatI, padLabel } from "../../formats/fortran/mod.ts";
import type { Fit } from "../../model/model.ts";
import { type Job, problemOf } from "../../model/spec.ts";
import { networkOf, PointTree } from "../../spline/knots/neighbours.ts";
import { columnFor } from "../../spline/variables.ts";
import type { Predicted } from "./scores.ts";

const VALUES_A_LINE = 12;
/** How many near points are searched for one that has a residual. */
const NEIGHBOURS_TRIED = 20;
/** Besides its decimals and any further digits, a field has a blank, a sign, a digit and a point. */
const FIXED_CHARACTERS = 4;
/** Allows for a value that gains a digit when it is rounded. */
const ROUNDING_UP = 1.001;

/** As many decimals, up to `most`, as leave a blank before the widest of these values. */
function decimalsFor(columns: Float64Array[], width: number, most: number): number {
  const sizes = columns.flatMap(rangeOf).filter(Number.isFinite).map(Math.abs);
  const size = sizes.reduce((a, b) => Math.max(a, b), 1);
  const furtherDigits = Math.floor(Math.log10(size * ROUNDING_UP));
  return Math.max(0, Math.min(most, width - FIXED_CHARACTERS - furtherDigits));
}

/** A knot's index is negative, where knots were chosen. */
function indexer({ stations: { knots } }: Job): (point: number) => number {
  const chosen = new Set(knots);
  return (point) => chosen.has(point) ? -point - 1 : point + 1;
}

/** A fit's points as rows of text, the largest residual first. */
export class Rankings {
  readonly #index: (point: number) => number;
  readonly #width: number;
  readonly #tree?: PointTree;

  /** With `neighbours`, as in 4.4, each site's nearest follows it. */
  constructor(readonly fit: Fit, labelLength: number, neighbours: boolean) {
    this.#index = indexer(fit);
    this.#width = labelLength || String(fit.stations.ids.length).length;
    if (neighbours) this.#tree = new PointTree(networkOf(problemOf(fit)));
  }

  #label(point: number): string {
    return padLabel(printable(this.fit.stations.ids[point]), this.#width);
  }

  #row(point: number, residual: number): string {
    return `${formatI(this.#index(point), 7)}  ${this.#label(point)}${formatG(residual, 12, 3)}`;
  }

  /** Over all surfaces, without the rank. */
  overall(count: number, fitted?: Float64Array[]): string[] {
    const ranked = rankResiduals(this.fit, { fitted, top: this.#tree ? Infinity : count });
    const sizes = new Map(this.#tree && ranked.map(({ point, rms }) => [point, rms]));
    return ranked.slice(0, count).map(({ point, rms }) => {
      const row = this.#row(point, rms);
      const neighbours = this.#tree?.nearest(point, NEIGHBOURS_TRIED);
      const near = neighbours?.find((other) => sizes.has(other.point));
      if (!near) return row;
      const figures = formatG(sizes.get(near.point)!, 12, 3) + formatG(near.distance, 12, 3);
      return `${row}  ${this.#label(near.point)}${figures}`;
    });
  }

  forSurface(surface: number, count: number): string[] {
    const { data, fitted, statistics } = this.fit.results[surface];
    const spread = statistics.standardDeviation;
    const most = spread > 0.3 ? 2 : 4;
    const decimals = spread > 3 ? 1 : decimalsFor([data], 9, most);
    return rankResiduals(this.fit, { surface, top: count }).map(({ point, rms }) => {
      const mark = isOutlier(this.fit, surface, point) ? "*" : " ";
      const values = formatF(data[point], 9, decimals) + formatF(fitted[point], 9, decimals);
      return `${this.#row(point, rms)}   ${mark}${values}`;
    });
  }
}

/** For each point within the limits: its variables, then a line each of data, fitted values and any errors. */
export function formatList(
  { job, data, predicted }: Predicted,
  missing: number,
  errors?: Float64Array[],
): string {
  const index = indexer(job);
  const positions = job.stations.columns
    .filter((_, v) => !job.spec.variables[v].perSurface)
    .map((column) => columnFor(column, 0))
    .map((values) => ({ values, decimals: decimalsFor([values], 10, 4) }));
  const decimals = decimalsFor([...data, ...predicted], 8, 3);
  const apart = (text: string): string => text.startsWith(" ") ? text : ` ${text}`;
  const gap = apart(formatF(missing, 8, decimalsFor([Float64Array.of(missing)], 8, decimals)));
  const lines = (surfaces: Float64Array[], point: number): string => {
    let text = "";
    surfaces.forEach((values, s) => {
      text += Number.isNaN(values[point]) ? gap : apart(formatF(values[point], 8, decimals));
      if ((s + 1) % VALUES_A_LINE === 0 || s + 1 === surfaces.length) text += "\n";
    });
    return text;
  };
  const listed = errors ? [data, predicted, errors] : [data, predicted];
  return job.stations.ids.map((label, point) => {
    if (predicted.every((values) => Number.isNaN(values[point]))) return "";
    const place = positions.map(({ values, decimals }) =>
      apart(formatF(values[point], 10, decimals))
    ).join("");
    const head = formatI(index(point), 6) + padLabel(` ${printable(label)}`, 11) + place;
    const body = listed.map((each) => lines(each, point)).join("");
    return `${head}\n${body}\n`;
  }).join("");
}
