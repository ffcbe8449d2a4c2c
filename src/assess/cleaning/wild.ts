/** Values that no instrument gives, which need no neighbour to condemn them. */
import { spreadOver } from "../../base/arrays.ts";
import { finite, median, quantile } from "../../base/summaries.ts";
import type { SurfaceData } from "../../data/stations.ts";
import type { ValueAt } from "../neighbours/check.ts";

/** The lowest and the highest value that is believed. */
export type Bounds = [low: number, high: number];

/**
 * A value is wild at so many times a quantile of the distances from the median. The second holds
 * when a code is too common for the first, and is wider for skewed data.
 */
const FAR = { share: 0.99, times: 20 };
const COMMON_CODE = { share: 0.75, times: 100, timesIfSkewed: 300 };
const MOST_SAMPLED = 100_000;
const LEAST_VALUES = 20;
/** Of the air or the ground, with a margin. */
const TEMPERATURES = new Map<string | undefined, Bounds>([
  ["degC", [-100, 100]],
  ["degF", [-150, 212]],
  ["K", [170, 375]],
]);
/** The wettest day on record had 1,825 mm. */
const MOST_MILLIMETRES_A_DAY = 1900;
/** A unit's bounds apply only if this share of the values keep to them. */
const OBEYING = 0.9;

/** The values of some of the surfaces, but for those that are flagged. */
export function sampleValues(surfaces: SurfaceData[]): Float64Array {
  const some = spreadOver(surfaces, Math.ceil(MOST_SAMPLED / surfaces[0].values.length));
  return finite(
    some.flatMap(({ values, flags }) => [...values.filter((_, site) => !flags?.[site])]),
  );
}

function physicalBounds({ measure, step }: SurfaceData): Bounds | undefined {
  const isDaily = step !== undefined && step.end - step.start <= 1;
  if (measure.statistic !== "total") return TEMPERATURES.get(measure.unit);
  return measure.unit === "mm" && isDaily ? [-Infinity, MOST_MILLIMETRES_A_DAY] : undefined;
}

/** For the surfaces of one measure. */
export function believableRange(surfaces: SurfaceData[]): Bounds {
  const sample = sampleValues(surfaces);
  const centre = median(sample);
  // Most days are dry, and those say nothing of how wet a day can be.
  const distances = sample.map((value) => Math.abs(value - centre)).filter((each) => each > 0);
  if (distances.length < LEAST_VALUES) return [-Infinity, Infinity];
  const usual = quantile(distances, COMMON_CODE.share);
  const isSkewed = quantile(sample, 0.1) >= 0 && quantile(sample, 0.1) < usual;
  const reach = Math.min(
    FAR.times * quantile(distances, FAR.share),
    (isSkewed ? COMMON_CODE.timesIfSkewed : COMMON_CODE.times) * usual,
  );
  const [least, most] = physicalBounds(surfaces[0]) ?? [-Infinity, Infinity];
  const obeying = sample.filter((value) => value >= least && value <= most).length;
  if (obeying < OBEYING * sample.length) return [centre - reach, centre + reach];
  return [Math.max(least, centre - reach), Math.min(most, centre + reach)];
}

/** Each wild value that is not flagged already. */
export function findWild(surfaces: SurfaceData[]): ValueAt[] {
  const found: ValueAt[] = [];
  for (const members of Map.groupBy(surfaces.keys(), (s) => surfaces[s].measure).values()) {
    const [low, high] = believableRange(members.map((s) => surfaces[s]));
    for (const surface of members) {
      const { values, flags } = surfaces[surface];
      for (let site = 0; site < values.length; site++) {
        if ((values[site] < low || values[site] > high) && !flags?.[site]) {
          found.push({ site, surface });
        }
      }
    }
  }
  return found;
}
