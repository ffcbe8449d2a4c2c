/** Notices an input that lies mostly outside the stations' range, as one in other units does. */
import { rangeOf } from "../base/arrays.ts";
import { type Notice, warning } from "../base/notice.ts";
import { formatNumber } from "../base/numbers.ts";
import { printable } from "../base/text.ts";
import { type Column, columnFor } from "../spline/mod.ts";
import type { Spec } from "./spec.ts";

/** The range is stretched by this share of itself on each side. */
const MARGIN = 0.1;
/** About this many of each batch's values are looked at. */
const SAMPLED = 5000;
/**
 * Kilometres taken for metres are within a range that starts at the sea. So many values, all under
 * this share of the stations' highest, show it all the same.
 */
const MANY = 100;
const SHRUNK = 0.005;

/** Counts over any number of batches. */
export class RangeWatch {
  readonly #seen: number[];
  readonly #outside: number[];
  /** Of all that each variable has been. */
  readonly found: [number, number][];

  constructor(readonly spec: Spec) {
    this.#seen = spec.variables.map(() => 0);
    this.#outside = spec.variables.map(() => 0);
    this.found = spec.variables.map(() => [Infinity, -Infinity]);
  }

  /** One column for each of the variables. */
  add(columns: Column[]): void {
    columns.forEach((column, v) => {
      const values = columnFor(column, 0);
      const [least, most] = rangeOf(values);
      this.found[v] = [Math.min(least, this.found[v][0]), Math.max(most, this.found[v][1])];
      const [low, high] = this.spec.ranges?.[v] ?? [-Infinity, Infinity];
      const margin = MARGIN * (high - low);
      const step = Math.ceil(values.length / SAMPLED);
      for (let i = 0; i < values.length; i += step) {
        if (Number.isNaN(values[i])) continue;
        this.#seen[v] += step;
        if (values[i] < low - margin || values[i] > high + margin) this.#outside[v] += step;
      }
    });
  }

  /** Whether a variable varies, but over a sliver of the stations' range, next to 0. */
  #isShrunk(v: number): boolean {
    const [least, most] = this.found[v];
    const [, high] = this.spec.ranges?.[v] ?? [0, 0];
    return this.#seen[v] > MANY && least < most && Math.max(-least, most) < SHRUNK * high;
  }

  /** Position is left out, as a grid may well be larger than its network; so are `constants`. */
  warnings(constants: number[] = []): Notice[] {
    const { variables, position, ranges } = this.spec;
    const span = (range: number[]): string => range.map((end) => formatNumber(end, 4)).join(" to ");
    return variables.flatMap(({ label }, v) => {
      // The automatic model may use one input twice.
      if (variables.findIndex((each) => each.label === label) < v) return [];
      const isOutside = this.#outside[v] > this.#seen[v] / 2 || this.#isShrunk(v);
      if (!isOutside || position.variables.includes(v) || constants.includes(v)) return [];
      const text =
        `${label} runs from ${span(this.found[v])} here, but from ${span(ranges![v])} at the ` +
        "stations, so most values are extrapolated. Check that its input is in the stations' units.";
      return [warning("outside-range", printable(text), { option: "with" })];
    });
  }

  /** Each variable that passes its limits, with both ranges. */
  describeExcess(): string {
    return this.spec.variables.flatMap(({ label, limits }, v) => {
      if (!limits) return [];
      const [least, most] = this.found[v];
      const low = limits.low - limits.lowMargin;
      const high = limits.high + limits.highMargin;
      const span = (...ends: number[]): string =>
        ends.map((end) => Number(end.toPrecision(7))).join(" to ");
      const passes = least < low || most > high;
      return passes
        ? [
          printable(
            `${label} runs from ${span(least, most)}, and its limits from ${span(low, high)}`,
          ),
        ]
        : [];
    }).join("; ");
  }
}
