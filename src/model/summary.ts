/** Running statistics of calculated values and errors, for the summaries of points and grids. */
import { rangeOf } from "../base/arrays.ts";
import { type Notice, warning } from "../base/notice.ts";
import { formatNumber } from "../base/numbers.ts";
import { printable } from "../base/text.ts";
import type { Prediction } from "./layers.ts";
import type { Model } from "./model.ts";

/** The count, range and mean of the values that have passed, leaving out NaN. */
export class Tally {
  count = 0;
  sum = 0;
  low = Infinity;
  high = -Infinity;

  add(values: Float64Array): void {
    let { count, low, high } = this;
    let sum = 0;
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (value !== value) continue;
      count++;
      sum += value;
      if (value < low) low = value;
      if (value > high) high = value;
    }
    Object.assign(this, { count, low, high, sum: this.sum + sum });
  }

  get mean(): number {
    return this.sum / this.count;
  }
}

/** A tally for each layer of a prediction that comes in batches. */
export class Summary {
  readonly values: Tally[];
  readonly errors: Tally[];
  readonly #places: Map<number, number>;

  /** `surfaces` are the model's, in the order that they are calculated. */
  constructor(readonly model: Model, readonly surfaces: number[]) {
    this.values = surfaces.map(() => new Tally());
    this.#places = new Map(surfaces.map((surface, s) => [surface, s]));
    this.errors = surfaces.map(() => new Tally());
  }

  /** `among` has the prediction's surfaces, if they are only some of these. */
  add({ values, errors }: Prediction, among = this.surfaces): void {
    among.forEach((surface, k) => {
      const s = this.#places.get(surface)!;
      this.values[s].add(values[k]);
      if (errors) this.errors[s].add(errors[k]);
    });
  }

  get isEmpty(): boolean {
    return this.values.every(({ count }) => count === 0);
  }

  /** For values in original units: a warning if the data are never negative, and some of these are. */
  negatives(): Notice[] {
    const lowest = rangeOf(this.values.map(({ low }) => low))[0];
    if (lowest >= 0 || !this.model.surfaces.every(({ range }) => range && range[0] >= 0)) return [];
    const text =
      `The data are never negative, but values go down to ${formatNumber(lowest)}. If they ` +
      "cannot be, fit with --transform sqrt, or give --clamp 0:.";
    return [warning("negative-values", text, { option: "clamp" })];
  }

  /** For values in original units: those more than half the data's range outside it. */
  advice(): Notice[] {
    const short = (value: number): number => Number(value.toPrecision(4));
    const strays = this.surfaces.flatMap((surface, s) => {
      const { name, range } = this.model.surfaces[surface];
      const { low, high } = this.values[s];
      const room = range ? (range[1] - range[0]) / 2 : 0;
      if (!range || !room || (low >= range[0] - room && high <= range[1] + room)) return [];
      return [
        `${printable(name)} runs from ${short(low)} to ${short(high)}, and its data from ${
          range.map(short).join(" to ")
        }`,
      ];
    });
    if (strays.length === 0) return [];
    return [
      warning(
        "far-values",
        `Some values are far outside the data's range: ${strays[0]}${
          strays.length > 1 ? ` (and ${strays.length - 1} more surfaces)` : ""
        }. ` +
          "The surface is being extrapolated, or an input is in other units than the data. Check the units, " +
          "then mask the area or set a maximum error.",
      ),
    ];
  }
}
