/**
 * Ordinary kriging of one site from the nearest that have a value, with a linear variogram.
 *
 * With d the distances and ν the nugget, the increments from the site 0 have the covariances
 * Cᵢⱼ = d₀ᵢ + d₀ⱼ − dᵢⱼ + νδᵢⱼ. The weights are C⁻¹1 / 1′C⁻¹1, and the variance is 1 / 1′C⁻¹1 + ν.
 */
import { median } from "../base/summaries.ts";
import { PointTree } from "../spline/mod.ts";

/** Up to three axes along the ground; and any heights, with the scale at which neighbours are sought. */
export interface KrigingSites {
  axes: Float64Array[];
  heights?: Float64Array;
  searchScale: number;
}

/** What shapes the variogram. */
export interface Variogram {
  /** In the axes' unit, as the variogram is. */
  nugget: number;
  /** How far along the ground a unit of height counts as. */
  heightScale: number;
}

/** A place that is not a site's recorded one. */
export interface Elsewhere {
  axes: number[];
  height: number;
}

/** A site is judged by this many others, and not at all by fewer than the least. */
export const NEIGHBOURS = 12;
export const LEAST_NEIGHBOURS = 5;
/** Each site lists enough others that this many usually have a value, but never more than the most. */
const LISTED = { present: 1.5 * NEIGHBOURS, most: 200 };

/** It holds the weights of the last site that it was asked about. */
export class LocalKriging {
  #variogram: Variogram = { nugget: 1, heightScale: 0 };
  /** The typical distance to the nearest other site. */
  readonly spacing: number;
  /** The first `count` of each are in use. */
  readonly #neighbours = new Int32Array(NEIGHBOURS);
  readonly #weights = new Float64Array(NEIGHBOURS);
  #count = 0;
  /** Of the prediction's error, in the variogram's units. */
  variance = NaN;
  /** For each site in turn: three coordinates along the ground, then height. */
  readonly #places: Float64Array;
  readonly #searchScale: number;
  readonly #tree: PointTree;
  readonly #listed: Int32Array;
  readonly #listLength: number;
  readonly #factor = new Float64Array(NEIGHBOURS * NEIGHBOURS);
  readonly #distances = new Float64Array(NEIGHBOURS);
  readonly #target = new Float64Array(4);
  /** Each site's last solution: from one date to the next, its neighbours seldom change. */
  readonly #kept: {
    counts: Uint8Array;
    neighbours: Int32Array;
    weights: Float64Array;
    variances: Float64Array;
  };

  /** `share` is how many of the `sites` have a value on a typical surface. */
  constructor(ground: KrigingSites, readonly sites: number[], share: number) {
    const { axes, heights, searchScale } = ground;
    this.#searchScale = searchScale;
    const { length } = axes[0];
    this.#places = new Float64Array(4 * length);
    for (const site of sites) {
      axes.forEach((values, axis) => this.#places[4 * site + axis] = values[site]);
      this.#places[4 * site + 3] = heights?.[site] ?? 0;
    }
    const raised = heights ? [heights.map((height) => searchScale * height)] : [];
    this.#tree = new PointTree({ coordinates: [...axes, ...raised], points: sites });
    this.#listLength = Math.min(sites.length - 1, LISTED.most, Math.ceil(LISTED.present / share));
    this.#listed = new Int32Array(length * this.#listLength);
    const gaps = sites.map((site) => {
      const nearest = this.#tree.nearest(site, this.#listLength);
      nearest.forEach(({ point }, k) => this.#listed[site * this.#listLength + k] = point);
      return nearest.find(({ distance }) => distance > 0)?.distance ?? NaN;
    });
    this.spacing = median(gaps) || 1;
    this.#kept = {
      counts: new Uint8Array(length),
      neighbours: new Int32Array(length * NEIGHBOURS),
      weights: new Float64Array(length * NEIGHBOURS),
      variances: new Float64Array(length),
    };
  }

  get variogram(): Variogram {
    return this.#variogram;
  }

  set variogram(variogram: Variogram) {
    this.#variogram = variogram;
    this.#kept.counts.fill(0);
  }

  /** The others that may be a site's neighbours, nearest first. */
  listedFor(site: number): Int32Array {
    return this.#listed.subarray(site * this.#listLength, (site + 1) * this.#listLength);
  }

  #distance(from: Float64Array, at: number, site: number, heightScale: number): number {
    const places = this.#places;
    const x = from[at] - places[4 * site];
    const y = from[at + 1] - places[4 * site + 1];
    const z = from[at + 2] - places[4 * site + 2];
    const rise = heightScale * (from[at + 3] - places[4 * site + 3]);
    return Math.sqrt(x * x + y * y + z * z + rise * rise);
  }

  #takeListed(site: number, data: Float64Array): void {
    const first = site * this.#listLength;
    let count = 0;
    for (let k = 0; k < this.#listLength && count < NEIGHBOURS; k++) {
      const other = this.#listed[first + k];
      if (Number.isNaN(data[other])) continue;
      this.#neighbours[count] = other;
      count++;
    }
    this.#count = count;
  }

  /** Looks at every site, for a place whose list has run out or that has none. */
  #takeNearest(site: number, data: Float64Array): void {
    const neighbours = this.#neighbours;
    const distances = this.#distances;
    let count = 0;
    for (const other of this.sites) {
      if (other === site || Number.isNaN(data[other])) continue;
      const distance = this.#distance(this.#target, 0, other, this.#searchScale);
      if (count === NEIGHBOURS && distance >= distances[count - 1]) continue;
      if (count < NEIGHBOURS) count++;
      let rank = count - 1;
      for (; rank > 0 && distances[rank - 1] > distance; rank--) {
        distances[rank] = distances[rank - 1];
        neighbours[rank] = neighbours[rank - 1];
      }
      distances[rank] = distance;
      neighbours[rank] = other;
    }
    this.#count = count;
  }

  /** Factorises C by Cholesky's method, and solves for a vector of ones on the way. */
  #solve(): void {
    const { nugget, heightScale } = this.#variogram;
    const count = this.#count;
    const neighbours = this.#neighbours;
    const weights = this.#weights;
    const factor = this.#factor;
    const distances = this.#distances;
    for (let i = 0; i < count; i++) {
      const row = i * NEIGHBOURS;
      distances[i] = this.#distance(this.#target, 0, neighbours[i], heightScale);
      let pivot = 2 * distances[i] + nugget;
      let side = 1;
      for (let j = 0; j < i; j++) {
        const apart = this.#distance(this.#places, 4 * neighbours[i], neighbours[j], heightScale);
        let entry = distances[i] + distances[j] - apart;
        for (let k = 0; k < j; k++) entry -= factor[row + k] * factor[j * NEIGHBOURS + k];
        entry /= factor[j * NEIGHBOURS + j];
        factor[row + j] = entry;
        pivot -= entry * entry;
        side -= entry * weights[j];
      }
      factor[row + i] = Math.sqrt(pivot);
      weights[i] = side / factor[row + i];
    }
    let total = 0;
    for (let i = count - 1; i >= 0; i--) {
      for (let j = i + 1; j < count; j++) weights[i] -= factor[j * NEIGHBOURS + i] * weights[j];
      weights[i] /= factor[i * NEIGHBOURS + i];
      total += weights[i];
    }
    for (let i = 0; i < count; i++) weights[i] /= total;
    this.variance = 1 / total + nugget;
  }

  /** Takes up a site's last solution, if it was for the same neighbours. */
  #recall(site: number): boolean {
    const { counts, neighbours, weights, variances } = this.#kept;
    const first = site * NEIGHBOURS;
    if (counts[site] !== this.#count) return false;
    for (let i = 0; i < this.#count; i++) {
      if (neighbours[first + i] !== this.#neighbours[i]) return false;
      this.#weights[i] = weights[first + i];
    }
    this.variance = variances[site];
    return true;
  }

  #keep(site: number): void {
    const { counts, neighbours, weights, variances } = this.#kept;
    counts[site] = this.#count;
    variances[site] = this.variance;
    this.copyTo(neighbours, weights, site * NEIGHBOURS);
  }

  /** Finds a site's weights among those that are not NaN in `data`. False if they are too few. */
  weigh(site: number, data: Float64Array, elsewhere?: Elsewhere): boolean {
    for (let k = 0; k < 4; k++) this.#target[k] = this.#places[4 * site + k];
    if (elsewhere) {
      this.#target.set(elsewhere.axes);
      this.#target[3] = elsewhere.height;
    } else {
      this.#takeListed(site, data);
    }
    const hasRunOut = this.#count < LEAST_NEIGHBOURS && this.#listLength < this.sites.length - 1;
    if (elsewhere || hasRunOut) this.#takeNearest(site, data);
    if (this.#count < LEAST_NEIGHBOURS) return false;
    if (!elsewhere && this.#recall(site)) return true;
    this.#solve();
    if (!elsewhere) this.#keep(site);
    return true;
  }

  /** Writes the neighbours and their weights from a place in two arrays, leaving the rest as they are. */
  copyTo(neighbours: Int32Array, weights: Float64Array, at: number): void {
    for (let i = 0; i < this.#count; i++) {
      neighbours[at + i] = this.#neighbours[i];
      weights[at + i] = this.#weights[i];
    }
  }

  /** The weighted sum of the neighbours' values. */
  estimate(values: Float64Array): number {
    let sum = 0;
    for (let i = 0; i < this.#count; i++) sum += this.#weights[i] * values[this.#neighbours[i]];
    return sum;
  }
}
