/** Settles what the values are for the automatic model, from the values themselves if need be. */
import { mean, quantile, standardDeviation } from "../../base/summaries.ts";
import { type Measure, type Quantity, settleMeasure } from "../../data/measure.ts";
import type { SurfaceData } from "../../data/stations.ts";
import { measuresOf, withMeasures } from "../../data/surface_facts.ts";
import type { Job } from "../../model/spec.ts";
import { believableRange, sampleValues } from "../cleaning/wild.ts";

const CELSIUS = [-90, 60];
const KELVIN = [180, 335];
/** Rain has this share of zeros, or else varies from place to place by this share of its mean. */
const RAIN = { zeros: 0.05, variation: 0.3 };
/** Negative values are slips if they are no more than this share, or codes if so few differ. */
const STRAY_NEGATIVES = { share: 0.01, codes: 2 };
/** This share of the values at each end may be slips, and says nothing of the range. */
const SLIPPED = 0.01;

/** What some surfaces' values are like. */
interface Profile {
  zeros: number;
  /** Whether they go below 0 by nature. */
  areSigned: boolean;
  low: number;
  high: number;
}

function profileOf(surfaces: SurfaceData[]): Profile {
  const codes = new Set<number>();
  let count = 0;
  let zeros = 0;
  let negatives = 0;
  for (const { values } of surfaces) {
    for (const value of values) {
      if (!Number.isNaN(value)) count++;
      if (value === 0) zeros++;
      if (!(value < 0)) continue;
      negatives++;
      if (codes.size <= STRAY_NEGATIVES.codes) codes.add(value);
    }
  }
  const sample = sampleValues(surfaces);
  const [low, high] = [SLIPPED, 1 - SLIPPED].map((share) => quantile(sample, share));
  const areSigned = negatives > STRAY_NEGATIVES.share * count && codes.size > STRAY_NEGATIVES.codes;
  return { zeros: zeros / count, areSigned, low, high };
}

/** The share of the values that are exactly 0. */
export function shareOfZeros({ stations }: Job): number {
  return profileOf(stations.surfaces).zeros;
}

/** Whether values are often 0 and never below it by nature, as daily rain is. */
export function isLikeShowers(surfaces: SurfaceData[]): boolean {
  const { zeros, areSigned } = profileOf(surfaces);
  return !areSigned && zeros >= RAIN.zeros;
}

/** The surfaces with the values that no instrument gives made missing. */
function withoutWild(surfaces: SurfaceData[]): SurfaceData[] {
  const [low, high] = believableRange(surfaces);
  const tame = (value: number): number => value < low || value > high ? NaN : value;
  return surfaces.map((surface) => ({ ...surface, values: surface.values.map(tame) }));
}

function guessFrom(given: SurfaceData[]): Pick<Measure, "quantity" | "evidence"> {
  const { quantity, evidence } = given[0].measure;
  if (quantity === "temperature" || quantity === "other") return { quantity, evidence };
  const surfaces = withoutWild(given);
  const { zeros, areSigned, low, high } = profileOf(surfaces);
  // The square root would lose them.
  if (quantity) {
    return areSigned ? { quantity: "other", evidence: "negatives" } : { quantity, evidence };
  }
  if (!areSigned && zeros >= RAIN.zeros) return { quantity: "rain", evidence: "zeros" };
  const isWithin = ([least, most]: number[]): boolean => low >= least && high <= most;
  if (isWithin(CELSIUS) || isWithin(KELVIN)) return { quantity: "temperature", evidence: "range" };
  const variations = surfaces.map(({ values }) => standardDeviation(values) / mean(values));
  const isSpread = !areSigned && mean(variations) >= RAIN.variation;
  return isSpread
    ? { quantity: "rain", evidence: "spread" }
    : { quantity: "other", evidence: "range" };
}

/** The surfaces with a quantity for every measure. It must come before any aggregation. */
export function withQuantities(surfaces: SurfaceData[], given?: Quantity): SurfaceData[] {
  return withMeasures(surfaces, (measure) => {
    if (given) return { ...measure, quantity: given, evidence: "given" };
    return { ...measure, ...guessFrom(surfaces.filter((each) => each.measure === measure)) };
  });
}

/** Whether values are rain by their own name, unit and numbers, whatever the user has called them. */
export function isLikeRain(surfaces: SurfaceData[]): boolean {
  const bare = withMeasures(
    surfaces,
    ({ name, unit }) => settleMeasure({ name, unit }, { title: "" }),
  );
  return measuresOf(withQuantities(bare)).every(({ quantity }) => quantity === "rain");
}
