/** Cuts a network into regions of equal station count, with the ramps that blend them. */
import { weighPoints } from "./blend.ts";
import type { Ramp } from "./spline.ts";
import { rangeOf } from "./variables.ts";

export interface Region {
  ramps: Ramp[];
  /** The points that fall to it; every point falls to one region. */
  core: Int32Array;
  /** The range of the core along each axis. */
  box: [number, number][];
}

/** The variables that regions are cut along, and every variable's transformed values. */
export interface Plane {
  axes: number[];
  transformed: Float64Array[];
}

/** A ramp is this share of a region's width. */
const RAMP_SHARE = 0.3;
/** Beyond its ramps a patch takes this share of its core's count on each side, and at each corner. */
const SIDE_SHARE = 0.14, CORNER_SHARE = 0.03;
const NEIGHBOURING_REGIONS = 32;

/** Halves at the median, in proportion, until no core has more than `most` points. */
export function cutRegions(plane: Plane, points: Int32Array, most: number): Region[] {
  const cut = (core: Int32Array, count: number, ramps: Ramp[]): Region[] => {
    const along = plane.axes.map((v) =>
      Float64Array.from(core, (i) => plane.transformed[v][i]).sort()
    );
    // A few far islands should not decide the direction of the cut.
    const spreads = along.map((x) =>
      x[Math.floor(0.95 * x.length)] - x[Math.floor(0.05 * x.length)]
    );
    const axis = spreads.indexOf(Math.max(...spreads)),
      sorted = along[axis],
      variable = plane.axes[axis];
    if (count < 2 || spreads[axis] === 0) return [{ ramps, core, box: along.map(rangeOf) }];
    const lowCount = count >> 1, share = lowCount / count;
    const quantile = (p: number): number => sorted[Math.floor(p * (sorted.length - 1))];
    const across = count ** (1 / plane.axes.length), half = RAMP_SHARE / across / 2;
    const middle = quantile(share), least = spreads[axis] * half / 4;
    const low = Math.min(quantile(share - half), middle - least);
    const high = Math.max(quantile(share + half), middle + least);
    const values = plane.transformed[variable],
      order = core.toSorted((i, j) => values[i] - values[j] || i - j);
    const edge = Math.round(share * core.length);
    return [
      ...cut(order.subarray(0, edge), lowCount, [...ramps, { variable, from: high, to: low }]),
      ...cut(order.subarray(edge), count - lowCount, [...ramps, { variable, from: low, to: high }]),
    ];
  };
  return cut(points, Math.ceil(points.length / most), []);
}

/** Where a region has weight, along each axis. */
function supportOf({ ramps }: Region, axes: number[]): [number, number][] {
  return axes.map((axis) => {
    const own = ramps.filter(({ variable }) => variable === axis);
    return [
      Math.max(...own.filter(({ from, to }) => from < to).map(({ from }) => from)),
      Math.min(...own.filter(({ from, to }) => from > to).map(({ from }) => from)),
    ];
  });
}

function distanceBetween(a: [number, number][], b: [number, number][]): number {
  return Math.hypot(...a.map(([low, high], k) => Math.max(0, b[k][0] - high, low - b[k][1])));
}

/**
 * The points that a region's patch is fitted to: all where it has weight, and the nearest beyond
 * on every side, so that it is never used at the edge of its data. `reach` multiplies those.
 */
export function pointsOfPatch(
  plane: Plane,
  regions: Region[],
  region: Region,
  reach: number,
): Int32Array {
  const support = supportOf(region, plane.axes);
  const ranked = regions.map((other) => ({ other, distance: distanceBetween(support, other.box) }))
    .sort((a, b) => a.distance - b.distance);
  const touching = ranked.filter(({ distance }) => distance === 0).length;
  const nearby = ranked.slice(0, touching + NEIGHBOURING_REGIONS * reach);
  const candidates = Int32Array.from(nearby.flatMap(({ other }) => [...other.core]));
  const inside = new Set(weighPoints(region.ramps, plane.transformed, candidates).points);
  const sectors = new Map<number, { share: number; points: [distance: number, point: number][] }>();
  for (const point of candidates) {
    if (inside.has(point)) continue;
    let key = 0, squared = 0, beyond = 0;
    support.forEach(([low, high], k) => {
      const x = plane.transformed[plane.axes[k]][point], side = x <= low ? 1 : x >= high ? 2 : 0;
      key = 3 * key + side;
      squared += Math.max(0, low - x, x - high) ** 2;
      beyond += Math.sign(side);
    });
    if (!sectors.has(key)) {
      sectors.set(key, { share: beyond > 1 ? CORNER_SHARE : SIDE_SHARE, points: [] });
    }
    sectors.get(key)!.points.push([squared, point]);
  }
  for (const { share, points } of sectors.values()) {
    const nearest = points.sort((a, b) => a[0] - b[0]).slice(
      0,
      Math.ceil(share * reach * region.core.length),
    );
    for (const [, point] of nearest) inside.add(point);
  }
  return Int32Array.from(inside).sort();
}
