/** The distribution of an error, in standard errors: normal, or with a Student's tail on each side. */
import { normalProbability } from "../spline/mod.ts";

/** Half of Student's distribution. */
export interface Tail {
  /** Its degrees of freedom; 0 stands for the normal. */
  freedom: number;
  scale: number;
}

/** Half of the errors lie on each side of 0. */
export interface Tails {
  low: Tail;
  high: Tail;
}

/** The chance of an error beyond a limit, and the integrals there of z and of z². */
export interface Beyond {
  chance: number;
  first: number;
  second: number;
}

/** The table has the quantiles at the normal scores out to the furthest, in so many steps for each unit. */
const SCORES = { furthest: 4.5, steps: 32 };
const HALF = SCORES.furthest * SCORES.steps;
const NORMAL_TAIL: Tail = { freedom: 0, scale: 1 };

let probabilities: Float64Array | undefined;
const halves = new Map<number, Float64Array>();

function probabilitiesOfTable(): Float64Array {
  return probabilities ??= Float64Array.from(
    { length: 2 * HALF + 1 },
    (_, k) => normalProbability((k - HALF) / SCORES.steps),
  );
}

/** The chance that Student's variable is within ±t, for an even number of degrees of freedom. */
function centralProbability(t: number, freedom: number): number {
  const squaredCosine = freedom / (freedom + t * t);
  let term = 1;
  let sum = 1;
  for (let k = 2; k < freedom; k += 2) {
    term *= squaredCosine * (k - 1) / k;
    sum += term;
  }
  return sum * Math.sqrt(1 - squaredCosine);
}

function studentQuantile(probability: number, freedom: number): number {
  let low = 0;
  let high = 1000;
  while (high - low > 1e-9) {
    const middle = (low + high) / 2;
    if (centralProbability(middle, freedom) < 2 * probability - 1) low = middle;
    else high = middle;
  }
  return low;
}

/** The upper half of the table, at a scale of 1. */
function halfOf(freedom: number): Float64Array {
  if (!halves.has(freedom)) {
    const upper = probabilitiesOfTable().subarray(HALF);
    halves.set(
      freedom,
      upper.map((each, k) => freedom === 0 ? k / SCORES.steps : studentQuantile(each, freedom)),
    );
  }
  return halves.get(freedom)!;
}

/** The step of an increasing table in which a value lies; the first or the last, if it is beyond them. */
function stepOf(table: Float64Array, value: number): number {
  let low = 0;
  let high = table.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (table[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

function interpolate(from: Float64Array, to: Float64Array, value: number): number {
  const k = stepOf(from, value);
  const share = Math.max(0, Math.min(1, (value - from[k]) / (from[k + 1] - from[k])));
  return to[k] + share * (to[k + 1] - to[k]);
}

/** It is taken to be even between the quantiles of a table, so that all that it gives agree. */
export class Shape {
  static #normal: Shape | undefined;
  readonly #quantiles: Float64Array;
  readonly #probabilities = probabilitiesOfTable();
  /** The integrals of z and of z² from each quantile up. */
  readonly #firsts = new Float64Array(2 * HALF + 1);
  readonly #seconds = new Float64Array(2 * HALF + 1);
  readonly #beyond = { chance: 0, first: 0, second: 0 };

  static get normal(): Shape {
    return Shape.#normal ??= new Shape({ low: NORMAL_TAIL, high: NORMAL_TAIL });
  }

  constructor({ low, high }: Tails) {
    this.#quantiles = this.#probabilities.map((_, k) =>
      k < HALF
        ? -low.scale * halfOf(low.freedom)[HALF - k]
        : high.scale * halfOf(high.freedom)[k - HALF]
    );
    for (let k = 2 * HALF - 1; k >= 0; k--) {
      const { first, second } = this.#integrateFrom(this.#quantiles[k], k);
      this.#firsts[k] = first;
      this.#seconds[k] = second;
    }
  }

  /** From a limit that is within the table's step k. */
  #integrateFrom(limit: number, k: number): Beyond {
    const top = this.#quantiles[k + 1];
    const mass = (top - limit) * this.#densityIn(k);
    const beyond = this.#beyond;
    beyond.chance = 1 - this.#probabilities[k + 1] + mass;
    beyond.first = this.#firsts[k + 1] + mass * (limit + top) / 2;
    beyond.second = this.#seconds[k + 1] + mass * (limit * limit + limit * top + top * top) / 3;
    return beyond;
  }

  #densityIn(k: number): number {
    return (this.#probabilities[k + 1] - this.#probabilities[k]) /
      (this.#quantiles[k + 1] - this.#quantiles[k]);
  }

  quantile(probability: number): number {
    return interpolate(this.#probabilities, this.#quantiles, probability);
  }

  /** The chance of an error below a limit. It is never quite 0 or 1. */
  below(limit: number): number {
    return interpolate(this.#quantiles, this.#probabilities, limit);
  }

  /** Beyond the table it stays as at the ends. */
  density(error: number): number {
    return this.#densityIn(stepOf(this.#quantiles, error));
  }

  /** The errors beyond a limit. The next call writes over the result. */
  above(limit: number): Beyond {
    const within = Math.max(this.#quantiles[0], Math.min(this.#quantiles[2 * HALF], limit));
    return this.#integrateFrom(within, stepOf(this.#quantiles, within));
  }
}
