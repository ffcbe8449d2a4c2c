/** Guesses what the values are, where the user has not said. */
import { rangeOf } from "../../base/arrays.ts";
import { mean, standardDeviation } from "../../base/summaries.ts";
import type { Job, Quantity } from "../../model/spec.ts";

/** A guess, and what it rests on. */
export interface Guess {
  quantity: Quantity;
  because: string;
}

/** Whole words only: "rr" is rain, and "error" is not. */
const WORDS: [Quantity, RegExp][] = [
  [
    "rain",
    /^(rain(fall)?|prcp|prec(ip(itation)?)?|pre?|ppt|rr|rsk|pluie|lluvia|niederschlag|降水量?)$/i,
  ],
  [
    "temperature",
    /^(temp(erature?)?|t(max|min|mean|avg|ave|as(max|min)?)|t[xngm]k?|(max|min)(t|temp)|气温)$/i,
  ],
];
const UNITS: Record<string, Quantity> = {
  degC: "temperature",
  degF: "temperature",
  K: "temperature",
  mm: "rain",
};
const CELSIUS = [-90, 60];
const KELVIN = [180, 335];
/** Rain has this share of zeros, or else varies from place to place by this share of its mean. */
const RAIN = { zeros: 0.05, variation: 0.3 };

/** What a column's or a file's name says. */
export function quantityOfName(name: string): Quantity | undefined {
  const words = name.split(/[^\p{L}]+/u);
  const found = WORDS.filter(([, pattern]) => words.some((word) => pattern.test(word)));
  return found.length === 1 ? found[0][0] : undefined;
}

/** The share of the values that are exactly 0. */
export function shareOfZeros({ stations }: Job): number {
  let zeros = 0;
  let count = 0;
  for (const { values } of stations.surfaces) {
    for (const value of values) {
      if (value === 0) zeros++;
      if (!Number.isNaN(value)) count++;
    }
  }
  return zeros / count;
}

function byName({ spec, stations }: Job): Guess | undefined {
  const named = (stations.time?.variables ?? stations.surfaces).map(({ name }) => name);
  const [first, ...others] = new Set(named.map(quantityOfName));
  if (first && others.length === 0) return { quantity: first, because: "their name" };
  const ofUnit = UNITS[spec.unit ?? ""];
  if (ofUnit) return { quantity: ofUnit, because: "their unit" };
  const ofTitle = quantityOfName(spec.title);
  return ofTitle && { quantity: ofTitle, because: "the table's name" };
}

function byValues(job: Job, [low, high]: number[]): Guess {
  const isWithin = ([least, most]: number[]): boolean => low >= least && high <= most;
  if (low >= 0 && shareOfZeros(job) >= RAIN.zeros) {
    return { quantity: "rain", because: "their many zeros" };
  }
  if (isWithin(CELSIUS) || isWithin(KELVIN)) {
    return { quantity: "temperature", because: "their range" };
  }
  const variations = job.stations.surfaces.map(({ values }) =>
    standardDeviation(values) / mean(values)
  );
  if (low >= 0 && mean(variations) >= RAIN.variation) {
    return { quantity: "rain", because: "their wide spread above 0" };
  }
  return { quantity: "other", because: "their names and range" };
}

/** Negative values rule out rain, which would lose them to the square root. */
export function guessQuantity(job: Job): Guess {
  const ends = job.stations.surfaces.flatMap(({ values }) => rangeOf(values));
  const range = rangeOf(ends.filter(Number.isFinite));
  const named = byName(job);
  if (named?.quantity === "rain" && range[0] < 0) {
    return { quantity: "other", because: "the negative ones among them" };
  }
  return named ?? byValues(job, range);
}
