/** Cuts a network into regions of equal station count, with the ramps that blend them. */
import { rangeOf } from "../../base/arrays.ts";
import { mean } from "../../base/summaries.ts";
import { PointTree } from "../knots/neighbours.ts";
import { SPHERE_RADIUS } from "../sphere.ts";
import type { Ramp, Widening } from "../spline.ts";
import { extentAlong, weighPoints } from "./blend.ts";

type Box = [low: number, high: number][];

/** The part of a network that one patch answers for. */
export interface Region {
  ramps: Ramp[];
  /** The points that fall to it; every point falls to one region. */
  core: Int32Array;
  /** The range of the core along each axis. */
  box: Box;
}

/** The variables that regions are cut along (three on the sphere), and every variable's transformed values. */
export interface Plane {
  axes: number[];
  transformed: Float64Array[];
}

/** A ramp is this share of a region's width. */
const RAMP_SHARE = 0.3;
/** Each end of a ramp is at least as far from its cut as this many of the nearest stations. */
const STATIONS_BLENDED = 16;
/** Beyond its ramps a patch takes this share of its core's count on each side, and at each corner. */
const SIDE_SHARE = 0.14;
const CORNER_SHARE = 0.03;
/** And it takes this many of the nearest neighbours of every station where it has weight. */
const NEIGHBOURS_TAKEN = 8;
const NEIGHBOURING_REGIONS = 32;
/** Of a neighbouring region, this share counts as distant points; and of others, less by this power. */
const DISTANT_SHARE = 0.05;
const DISTANT_DECAY = 2;
/** A few far islands should not decide the direction of a cut, so this share is left off each end. */
const OUTLYING_SHARE = 0.05;

function quantileOf(sorted: Float64Array, share: number): number {
  return sorted[Math.floor(share * (sorted.length - 1))];
}

function distanceBetween(a: Box, b: Box): number {
  return Math.hypot(...a.map(([low, high], k) => Math.max(0, b[k][0] - high, low - b[k][1])));
}

/** A network's regions, and the stations that each one's patch is fitted to. */
export class Regions {
  readonly all: Region[];
  readonly #tree: PointTree;
  readonly #box: Box;

  /** Halves at the median, in proportion, until no core has more than `most` points. */
  constructor(readonly plane: Plane, readonly points: Int32Array, most: number) {
    const coordinates = plane.axes.map((v) => plane.transformed[v]);
    this.#tree = new PointTree({ coordinates, points: [...points] });
    this.#box = this.#sortedAlongAxes(points).map(rangeOf);
    this.all = this.#cut(points, Math.ceil(points.length / most), []);
  }

  #sortedAlongAxes(points: Int32Array): Float64Array[] {
    const { axes, transformed } = this.plane;
    return axes.map((v) => Float64Array.from(points, (i) => transformed[v][i]).sort());
  }

  /** The distance from a place to the furthest of the stations that a blend there must span. */
  #blendRadius(place: number[]): number {
    return this.#tree.nearestTo(place, STATIONS_BLENDED).at(-1)!.distance;
  }

  /** The places on a cut that have these two coordinates: one in a plane, and up to two on the sphere. */
  #placesOnCut(known: Record<number, number>, ramps: Ramp[]): number[][] {
    const place = this.plane.axes.map((_, k) => known[k] ?? 0);
    const free = place.findIndex((_, k) => !(k in known));
    if (free < 0) return [place];
    const size = Math.sqrt(Math.max(0, SPHERE_RADIUS ** 2 - Math.hypot(...place) ** 2));
    const [low, high] = extentAlong(ramps, this.plane.axes[free]);
    const [least, most] = this.#box[free];
    const outside = (value: number): number =>
      Math.max(0, Math.max(low, least) - value, value - Math.min(high, most));
    const nearest = Math.min(outside(size), outside(-size));
    return [size, -size].filter((value) => outside(value) === nearest).map((value) =>
      place.with(free, value)
    );
  }

  /** What a ramp about `middle` lacks of the stations' spacing, within the region of `ramps`. */
  #widening(
    [axis, other]: number[],
    middle: number,
    half: number,
    ramps: Ramp[],
  ): Widening | undefined {
    const along = this.plane.axes[other];
    const [low, high] = extentAlong(ramps, along);
    const [least, most] = this.#box[other];
    const places: number[] = [];
    const amounts: number[] = [];
    let place = Math.max(low, least);
    let isLast = false;
    while (!isLast) {
      const onCut = this.#placesOnCut({ [axis]: middle, [other]: place }, ramps);
      const radius = Math.max(...onCut.map((each) => this.#blendRadius(each)));
      places.push(place);
      amounts.push(Math.max(0, radius - half));
      isLast = place >= Math.min(high, most);
      // The radius changes no faster than the place does, so these steps miss nothing.
      place += Math.max(radius, half) / 2;
    }
    const matters = (_: number, i: number): boolean =>
      amounts.slice(Math.max(0, i - 1), i + 2).some((amount) => amount > 0);
    if (!amounts.some(matters)) return undefined;
    return { along, places: places.filter(matters), amounts: amounts.filter(matters) };
  }

  #cut(core: Int32Array, count: number, ramps: Ramp[]): Region[] {
    const { axes, transformed } = this.plane;
    const along = this.#sortedAlongAxes(core);
    const spreads = along.map((sorted) =>
      quantileOf(sorted, 1 - OUTLYING_SHARE) - quantileOf(sorted, OUTLYING_SHARE)
    );
    const widestFirst = [...spreads.keys()].sort((a, b) => spreads[b] - spreads[a]);
    const [axis] = widestFirst;
    if (count < 2 || spreads[axis] === 0) return [{ ramps, core, box: along.map(rangeOf) }];

    const lowCount = count >> 1;
    const share = lowCount / count;
    const halfShare = RAMP_SHARE / count ** (1 / Math.min(2, axes.length)) / 2;
    const middle = quantileOf(along[axis], share);
    // On a line, quantiles follow the spacing by themselves; in a plane, it varies along the cut.
    const least = spreads[axis] * halfShare / 4;
    const low = Math.min(quantileOf(along[axis], share - halfShare), middle - least);
    const high = Math.max(quantileOf(along[axis], share + halfShare), middle + least);
    const half = Math.min(middle - low, high - middle);
    const widening = axes.length > 1 ? this.#widening(widestFirst, middle, half, ramps) : undefined;

    const variable = axes[axis];
    const values = transformed[variable];
    const order = core.toSorted((i, j) => values[i] - values[j] || i - j);
    const edge = Math.round(share * core.length);
    const falling = { variable, from: high, to: low, widening };
    const rising = { variable, from: low, to: high, widening };
    return [
      ...this.#cut(order.subarray(0, edge), lowCount, [...ramps, falling]),
      ...this.#cut(order.subarray(edge), count - lowCount, [...ramps, rising]),
    ];
  }

  /** The points of the regions around a box, nearest first. */
  #pointsAround(box: Box, reach: number): number[] {
    const ranked = this.all.map((other) => ({ other, distance: distanceBetween(box, other.box) }));
    ranked.sort((a, b) => a.distance - b.distance);
    const touching = ranked.filter(({ distance }) => distance === 0).length;
    const nearby = ranked.slice(0, touching + NEIGHBOURING_REGIONS * reach);
    return nearby.flatMap(({ other }) => [...other.core]);
  }

  /** The nearest points beyond each side and corner of a region, even across a void. */
  #pointsBeyond({ ramps, core }: Region, reach: number): number[] {
    const { axes, transformed } = this.plane;
    const plain = ramps.map((ramp) => ({ ...ramp, widening: undefined }));
    const box = axes.map((axis) => extentAlong(plain, axis));
    const placed = this.#pointsAround(box, reach).map((point) => {
      let sector = 0;
      let squared = 0;
      let sides = 0;
      box.forEach(([low, high], k) => {
        const x = transformed[axes[k]][point];
        const side = x <= low ? 1 : x >= high ? 2 : 0;
        sector = 3 * sector + side;
        squared += Math.max(0, low - x, x - high) ** 2;
        sides += Math.sign(side);
      });
      return { point, sector, squared, sides };
    });
    const sectors = Map.groupBy(placed.filter(({ sides }) => sides > 0), ({ sector }) => sector);
    return [...sectors.values()].flatMap((members) => {
      const share = members[0].sides > 1 ? CORNER_SHARE : SIDE_SHARE;
      members.sort((a, b) => a.squared - b.squared);
      return members.slice(0, Math.ceil(share * reach * core.length)).map(({ point }) => point);
    });
  }

  /**
   * Points from all over the network, ever fewer with distance. The linear kernel has no trend, so
   * in a wide gap it needs them to find the level.
   */
  distantPoints({ box, core }: Region): number[] {
    const widths = box.map(([low, high]) => high - low).sort((a, b) => b - a);
    const width = mean(widths.slice(0, 2));
    const taken: number[] = [];
    let owed = 0;
    for (const other of this.all) {
      const distance = distanceBetween(box, other.box);
      owed += DISTANT_SHARE * core.length * (width / (width + distance)) ** DISTANT_DECAY;
      const count = Math.floor(owed);
      owed -= count;
      for (let k = 0; k < count; k++) {
        taken.push(other.core[Math.floor((k + 0.5) / count * other.core.length)]);
      }
    }
    return taken;
  }

  /**
   * The points that a region's patch is fitted to: all where it has weight, and the nearest beyond
   * on every side, so that it is never used at the edge of its data. `reach` multiplies those.
   */
  pointsOfPatch(region: Region, reach: number): Int32Array {
    const weighed = weighPoints(region.ramps, this.plane.transformed, this.points).points;
    const taken = new Set([...weighed, ...this.#pointsBeyond(region, reach)]);
    for (const point of weighed) {
      for (const near of this.#tree.nearest(point, NEIGHBOURS_TAKEN)) taken.add(near.point);
    }
    return Int32Array.from(taken).sort();
  }
}
