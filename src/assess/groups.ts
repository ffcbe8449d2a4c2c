/** The groups of stations that are held out together. */
import { InputError } from "../base/errors.ts";
import { seededRandom, shuffled } from "../base/random.ts";
import { type Fit, usedStations } from "../model/model.ts";
import { horizontalOf } from "../model/place.ts";
import { transformColumns } from "../spline/variables.ts";

/** With neither folds nor blocks, each station is left out in turn. */
export interface HoldOutOptions {
  /** The number of random groups. With `blocks`, whole blocks are dealt into them. */
  folds?: number;
  /** The number of compact clusters of stations. */
  blocks?: number;
  /** Default 1. */
  seed?: number;
}

/** How stations were held out, for a report to say. */
export interface Scheme extends HoldOutOptions {
  method: "leave-one-out" | "folds" | "blocks";
}

/** The sites of each group, by their numbers from 0. */
export interface HeldGroups {
  scheme: Scheme;
  /** Undefined for leave-one-out. */
  groups?: number[][];
}

const MOST_STEPS = 20;

/** k-means from random stations. Stations at one place always share a block. */
function cluster(
  points: number[],
  axes: Float64Array[],
  count: number,
  random: () => number,
): number[][] {
  const [x, y = new Float64Array(x.length)] = axes;
  const places = [...Map.groupBy(points, (point) => `${x[point]} ${y[point]}`).values()];
  checkCount(count, "blocks", places.length, "places");
  let blocks = shuffled(places, random).slice(0, count);
  for (let step = 0; step < MOST_STEPS; step++) {
    const [xs, ys] = [x, y].map((axis) =>
      blocks.map((block) => block.reduce((sum, point) => sum + axis[point], 0) / block.length)
    );
    const next = Map.groupBy(points, (point) => {
      let nearest = 0;
      let least = Infinity;
      for (let b = 0; b < count; b++) {
        const distance = (xs[b] - x[point]) ** 2 + (ys[b] - y[point]) ** 2;
        if (distance < least) {
          nearest = b;
          least = distance;
        }
      }
      return nearest;
    });
    if (next.size < count) break;
    blocks = [...next.values()];
  }
  return blocks;
}

function checkCount(count: number, name: string, most: number, units: string): void {
  if (Number.isInteger(count) && count >= 2 && count <= most) return;
  throw new InputError(
    `Cannot make ${count} ${name} from ${most} ${units}: give a whole number from 2 to ${most}`,
  );
}

/** A station is held out from all surfaces at once, with all its sites. */
export function groupStations(fit: Fit, { folds, blocks, seed = 1 }: HoldOutOptions): HeldGroups {
  if (folds === undefined && blocks === undefined) return { scheme: { method: "leave-one-out" } };
  const random = seededRandom(seed);
  const stations = usedStations(fit);
  let groups = stations;
  if (blocks !== undefined) {
    const position = horizontalOf(fit.spec);
    const columns = transformColumns(fit.spec.variables, fit.stations.columns);
    if (position.length === 0) {
      throw new InputError("Cannot make blocks: no spline variable is a position; use folds");
    }
    const sitesOf = new Map(stations.map((sites) => [sites[0], sites]));
    const firsts = cluster([...sitesOf.keys()], position.map((v) => columns[v]), blocks, random);
    groups = firsts.map((block) => block.flatMap((first) => sitesOf.get(first)!));
  }
  if (folds !== undefined) {
    checkCount(folds, "folds", groups.length, blocks ? "blocks" : "stations");
    const dealt = Map.groupBy(shuffled(groups, random), (_, i) => i % folds);
    groups = [...dealt.values()].map((fold) => fold.flat());
  }
  return { scheme: { method: blocks ? "blocks" : "folds", folds, blocks, seed }, groups };
}
