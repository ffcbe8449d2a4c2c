/** Sorting values into classes with round edges. */
import { rangeOf } from "../../base/arrays.ts";
import { finite, median } from "../../base/summaries.ts";
import type { Classes, MapStyle, Palette, Range } from "./figure.ts";

const MOST_CLASSES = 20;
const MOST_SAMPLED = 200_000;
/** So large a share at either end may go into an open class. */
const TAIL = 0.01;
/** It does if it is longer than this share of all the rest. */
const LONG_TAIL = 0.3;
/** Rain gets classes of growing width once its top is this many times its median. */
const SKEWED = 6;
const MOST_GROWING = 8;
/** A range narrower than this share of its values is only rounding. */
const ROUNDING = 1e-9;
/** Layers share classes while their whole range is within this many times a typical one's. */
const MOST_SPREAD = { few: 1.5, many: 4 };
/** More layers than this are there to be compared, more than to be read one by one. */
const FEW_LAYERS = 4;
const ROUND_DIGITS = [1, 2, 5];

function tidy(value: number): number {
  return Number(value.toPrecision(12));
}

/** The least of 1, 2 and 5 times a power of ten that is at least this. */
export function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return tidy(power * [...ROUND_DIGITS, 10].find((digit) => tidy(digit * power) >= tidy(least))!);
}

/** A range that has some width, even if its values are all alike or there are none. */
export function widened([low, high]: Range): Range {
  if (!(low <= high)) return [0, 1];
  if (high - low > ROUNDING * Math.abs(high)) return [low, high];
  const margin = Math.abs(high) / 10 || 1;
  return [low === 0 ? 0 : low - margin, high + margin];
}

/** Even, round edges that enclose a range, making no more than about `most` classes. */
export function evenBreaks(range: Range, most: number): number[] {
  const [low, high] = widened(range);
  const step = roundStep((high - low) / most);
  const first = Math.floor(tidy(low / step));
  const length = Math.ceil(tidy(high / step)) - first + 1;
  return Array.from({ length }, (_, i) => tidy((first + i) * step));
}

/** Edges such as 1, 2, 5 and 10, down from the first that is at least `high`. */
function growingBreaks(low: number, high: number): number[] {
  const breaks = [roundStep(high)];
  // A third of a round number rounds up to the one before it.
  while (breaks.length < MOST_GROWING && breaks[0] > low) breaks.unshift(roundStep(breaks[0] / 3));
  return breaks;
}

/** 1, 3, 10, 30 and so on, until they pass `most`. */
function countBreaks(most: number): number[] {
  const breaks = [1, 3];
  while (breaks.at(-1)! < most) breaks.push(10 * breaks.at(-2)!);
  return breaks;
}

function sortedSample(lists: ArrayLike<number>[]): Float64Array {
  const total = lists.reduce((sum, { length }) => sum + length, 0);
  const stride = Math.ceil(total / MOST_SAMPLED);
  const sample: number[] = [];
  for (const values of lists) {
    for (let i = 0; i < values.length; i += stride) sample.push(values[i]);
  }
  return finite(sample).sort();
}

function breaksFor(palette: Palette, sorted: Float64Array, [least, most]: Range): number[] {
  const at = (share: number): number => sorted[Math.round(share * (sorted.length - 1))];
  const tail = LONG_TAIL * (at(1 - TAIL) - at(TAIL));
  const low = tail > 0 && at(TAIL) - least > tail ? at(TAIL) : least;
  const high = tail > 0 && most - at(1 - TAIL) > tail ? at(1 - TAIL) : most;
  if (palette === "probability") return evenBreaks([0, 1], 10);
  if (palette === "count") return countBreaks(most);
  if (palette === "difference") {
    const size = Math.max(-low, high) || 1;
    return evenBreaks([-size, size], MOST_CLASSES);
  }
  if (palette === "rain" && least >= 0 && high > SKEWED * at(0.5)) {
    const breaks = growingBreaks(least, most);
    return breaks[0] > least ? [0, ...breaks] : breaks;
  }
  return evenBreaks([low, high], MOST_CLASSES);
}

/** Classes for all these values. A few far-flung ones do not take the detail from the rest. */
export function classesOf(lists: ArrayLike<number>[], palette: Palette, label: string): Classes {
  const range = rangeOf(finite(lists.flatMap(rangeOf)));
  const breaks = breaksFor(palette, sortedSample(lists), range);
  const below = range[0] < breaks[0];
  const above = range[1] > breaks.at(-1)!;
  // Nought must stay in the middle of the colours.
  const isEven = palette === "difference" && (below || above);
  return { palette, label, breaks, open: [below || isEven, above || isEven] };
}

/** How many colours they need. */
export function countClasses({ breaks, open }: Classes): number {
  return breaks.length - 1 + Number(open[0]) + Number(open[1]);
}

/** A value's class, from 0. An edge belongs to the class above it, unless it is the last. */
export function classOf({ breaks, open }: Classes, value: number): number {
  if (value < breaks[0]) return 0;
  let passed = 0;
  while (passed < breaks.length - 2 && value >= breaks[passed + 1]) passed++;
  return passed + Number(open[0]) + Number(open[1] && value > breaks.at(-1)!);
}

/** Each layer's classes. Layers of one quantity share them, unless that would flatten them all. */
export function sharedClasses(layers: ArrayLike<number>[], looks: MapStyle[]): Classes[] {
  const found: Classes[] = [];
  const groups = Map.groupBy(layers.keys(), (k) => `${looks[k].palette} ${looks[k].label}`);
  for (const group of groups.values()) {
    const { palette, label } = looks[group[0]];
    const lists = group.map((k) => layers[k]);
    const ranges = lists.map(rangeOf);
    const [low, high] = rangeOf(finite(ranges.flat()));
    const spread = MOST_SPREAD[group.length > FEW_LAYERS ? "many" : "few"];
    const areAlike = high - low <= spread * median(ranges.map(([from, to]) => to - from));
    const shared = areAlike ? classesOf(lists, palette, label) : undefined;
    for (const k of group) found[k] = shared ?? classesOf([layers[k]], palette, label);
  }
  return found;
}
