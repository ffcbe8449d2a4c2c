/** The groups of stations that are held out together. */
import { InputError } from "../base/errors.ts";
import type { Fit } from "../spline/model.ts";
import { transformColumns } from "../spline/variables.ts";
import { findPosition } from "./roles.ts";

/** With neither folds nor blocks, each station is left out in turn. */
export interface HoldOutOptions {
  /** The number of random groups. With `blocks`, whole blocks are dealt into them. */
  folds?: number;
  /** The number of compact clusters of stations. */
  blocks?: number;
  /** Default 1. */
  seed?: number;
}

export interface Scheme extends HoldOutOptions {
  method: "leave-one-out" | "folds" | "blocks";
}

export interface Grouping {
  scheme: Scheme;
  /** Undefined for leave-one-out. */
  groups?: number[][];
}

/** Uniform on (0, 1), and the same on every platform. */
export function seededRandom(seed: number): () => number {
  return () => {
    seed = (seed + 0x9e3779b9) | 0;
    let bits = Math.imul(seed ^ (seed >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return (((bits ^ (bits >>> 15)) >>> 0) + 0.5) / 2 ** 32;
  };
}

function shuffled<T>(items: T[], random: () => number): T[] {
  return items.map((item) => ({ item, key: random() })).sort((a, b) => a.key - b.key)
    .map(({ item }) => item);
}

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
  for (let step = 0; step < 20; step++) {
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

/** Stations are held out from all surfaces at once. */
export function groupStations(fit: Fit, { folds, blocks, seed = 1 }: HoldOutOptions): Grouping {
  if (folds === undefined && blocks === undefined) return { scheme: { method: "leave-one-out" } };
  const { job, results } = fit;
  const random = seededRandom(seed);
  const points = [...job.labels.keys()]
    .filter((point) => results.some(({ data }) => !Number.isNaN(data[point])));
  let groups = points.map((point) => [point]);
  if (blocks !== undefined) {
    const position = findPosition(job);
    const columns = transformColumns(job.variables, job.columns);
    if (position.length === 0) {
      throw new InputError("Cannot make blocks: no spline variable is a position; use folds");
    }
    groups = cluster(points, position.map((v) => columns[v]), blocks, random);
  }
  if (folds !== undefined) {
    checkCount(folds, "folds", groups.length, blocks ? "blocks" : "stations");
    const dealt = Map.groupBy(shuffled(groups, random), (_, i) => i % folds);
    groups = [...dealt.values()].map((fold) => fold.flat());
  }
  return { scheme: { method: blocks ? "blocks" : "folds", folds, blocks, seed }, groups };
}
