/** Common mistakes in values, and whether one is a believable cause of a miss. */
import { commonUnit, measuresOf } from "../data/surface_facts.ts";
import type { Job } from "../model/spec.ts";
import { type Transformation, transformValue } from "../spline/mod.ts";

const FREEZING = 273.15;

/** What undoes each. */
export const SLIPS = {
  "fahrenheit": (value: number): number => (value - 32) / 1.8,
  "kelvin": (value: number): number => value - FREEZING,
  "celsius": (value: number): number => value + FREEZING,
  "ten-times": (value: number): number => value / 10,
  "one-tenth": (value: number): number => value * 10,
  "inches": (value: number): number => value * 25.4,
  "sign": (value: number): number => -value,
};

/** A mistake in the values themselves. */
export type Slip = keyof typeof SLIPS;

/** About this share of an archive's values have any one slip. */
const PRIOR = 1e-3;
/** A slip is offered only if it is this many times as likely as a sound value that far out. */
const ODDS = 10;
/** A repaired value must lie within this many standard errors. */
const FITS = 2.5;
const HOTTEST_CELSIUS = 60;
const WATER_NAME = /rain|precip|snow|evap|nieders/i;
const OTHER_NAME = /ozone|wind|(^|[^a-z])(o3|no2|so2|pm\d+)/i;

/** Inches are a slip only in a depth of water. */
function mayBeRain({ spec, stations }: Job): boolean {
  const measures = measuresOf(stations.surfaces);
  const unit = commonUnit(stations.surfaces);
  if (unit && unit !== "none") return /^mm\b/.test(unit);
  const isNamed = measures.some(({ quantity, evidence }) =>
    quantity === "rain" && (evidence === "name" || evidence === "title")
  );
  const names = [spec.title, ...measures.map(({ name = "" }) => name)];
  if (isNamed || names.some((name) => WATER_NAME.test(name))) return true;
  return spec.transformation === "sqrt" && !names.some((name) => OTHER_NAME.test(name));
}

/** The slips that a job's values could have, given the range of the sound ones. */
export function possibleSlips(job: Job, [low, high]: number[]): Slip[] {
  const isRain = mayBeRain(job);
  const mayBeCelsius = job.spec.transformation === "none" && !isRain &&
    [undefined, "none", "degC"].includes(commonUnit(job.stations.surfaces)) &&
    high < HOTTEST_CELSIUS;
  const isPossible: Partial<Record<Slip, boolean>> = {
    fahrenheit: mayBeCelsius,
    kelvin: mayBeCelsius,
    celsius: !isRain && low > FREEZING - 100 && high < FREEZING + HOTTEST_CELSIUS,
    inches: isRain && low >= 0,
  };
  return (Object.keys(SLIPS) as Slip[]).filter((slip) => isPossible[slip] ?? true);
}

/** Student's density with four degrees of freedom, whose tails are as long as real residuals'. */
function soundDensity(score: number): number {
  return 0.375 / (1 + score ** 2 / 4) ** 2.5;
}

/**
 * How many times as likely a slip is as chance, for a miss that it brings from `before` to `after`
 * standard errors. `stretch` is how much undoing it magnifies a small change in the value,
 * and `times` how many such misses there are.
 */
export function oddsOfSlip(before: number, after: number, { stretch = 1, times = 1 }): number {
  if (!(Math.abs(after) < FITS)) return 0;
  return PRIOR * (stretch * soundDensity(after) / soundDensity(before)) ** times;
}

/** Whether those odds are good enough to tell the user. */
export function isBelievable(odds: number): boolean {
  return odds >= ODDS;
}

/** The likeliest of some slips in one value, if any is believable. `expected` is transformed. */
export function slipIn(
  value: number,
  expected: { value: number; error: number },
  transformation: Transformation,
  slips: Slip[],
): Slip | undefined {
  const scaled = (each: number): number => transformValue(transformation, each);
  const scoreOf = (each: number): number => (scaled(each) - expected.value) / expected.error;
  const nearby = value + 1e-6 * (Math.abs(value) || 1);
  const oddsOf = (slip: Slip): number => {
    const undo = SLIPS[slip];
    const stretch = (scaled(undo(nearby)) - scaled(undo(value))) / (scaled(nearby) - scaled(value));
    return oddsOfSlip(scoreOf(value), scoreOf(undo(value)), { stretch: Math.abs(stretch) });
  };
  return slips.filter((slip) => isBelievable(oddsOf(slip))).sort((a, b) =>
    oddsOf(b) - oddsOf(a)
  )[0];
}
