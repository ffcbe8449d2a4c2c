/** Polygons with holes, and which points lie in them. */
import type { Crs } from "../crs/crs.ts";

/** x and y by turns. The last point is joined to the first. */
export type Ring = Float64Array;

/** A point is in a polygon if it is in an odd number of its rings. */
export type Polygon = Ring[];

/** Polygons, which may overlap, in one system. */
export interface Shapes {
  polygons: Polygon[];
  crs?: Crs;
}

/** The four numbers of an edge: its southern end's x and y, then its northern end's. */
const EDGE = 4;
const MOST_STRIPS = 1 << 20;
/** The index lists an edge in about this many strips, on average. */
const STRIPS_AN_EDGE = 4;
/** A row's crossings are sorted once, if this many points in turn have the same y. */
const LEAST_RUN = 8;

/**
 * The edges, listed by the horizontal strips that they cross. A point on an edge is inside if the
 * polygon lies to its west or south, so of two polygons that share an edge only one holds it.
 */
export class PolygonIndex {
  west = Infinity;
  east = -Infinity;
  south = Infinity;
  north = -Infinity;
  readonly #edges: Float64Array;
  /** Each edge's polygon. */
  readonly #owners: Int32Array;
  readonly #strips: number;
  /** Where each strip's edges start in `#listed`. They are in the order of their polygons. */
  readonly #starts: Int32Array;
  readonly #listed: Int32Array;

  constructor(polygons: Polygon[]) {
    const most = polygons.flat().reduce((sum, ring) => sum + ring.length / 2, 0);
    this.#edges = new Float64Array(EDGE * most);
    this.#owners = new Int32Array(most);
    let count = 0;
    let rise = 0;
    polygons.forEach((polygon, owner) => {
      for (const ring of polygon) {
        for (let at = 0; at < ring.length; at += 2) {
          const next = (at + 2) % ring.length;
          this.#include(ring[at], ring[at + 1]);
          if (ring[at + 1] === ring[next + 1]) continue;
          const [low, high] = ring[at + 1] < ring[next + 1] ? [at, next] : [next, at];
          this.#edges.set([ring[low], ring[low + 1], ring[high], ring[high + 1]], EDGE * count);
          this.#owners[count++] = owner;
          rise += ring[high + 1] - ring[low + 1];
        }
      }
    });
    const strips = STRIPS_AN_EDGE * count * (this.north - this.south) / rise;
    this.#strips = Math.min(MOST_STRIPS, Math.ceil(strips) || 1);
    this.#starts = new Int32Array(this.#strips + 1);
    this.#eachListing(count, (strip) => this.#starts[strip + 1]++);
    for (let strip = 0; strip < this.#strips; strip++) {
      this.#starts[strip + 1] += this.#starts[strip];
    }
    this.#listed = new Int32Array(this.#starts[this.#strips]);
    const next = this.#starts.slice();
    this.#eachListing(count, (strip, edge) => this.#listed[next[strip]++] = edge);
  }

  #include(x: number, y: number): void {
    this.west = Math.min(this.west, x);
    this.east = Math.max(this.east, x);
    this.south = Math.min(this.south, y);
    this.north = Math.max(this.north, y);
  }

  #stripOf(y: number): number {
    const share = (y - this.south) / (this.north - this.south);
    return Math.min(this.#strips - 1, Math.floor(share * this.#strips));
  }

  #eachListing(count: number, visit: (strip: number, edge: number) => void): void {
    for (let edge = 0; edge < count; edge++) {
      const last = this.#stripOf(this.#edges[EDGE * edge + 3]);
      for (let strip = this.#stripOf(this.#edges[EDGE * edge + 1]); strip <= last; strip++) {
        visit(strip, edge);
      }
    }
  }

  /** The x at which an edge crosses a level; NaN if it does not. */
  #crossing(edge: number, y: number): number {
    const edges = this.#edges;
    const at = EDGE * edge;
    if (y <= edges[at + 1] || y > edges[at + 3]) return NaN;
    return edges[at] +
      (y - edges[at + 1]) / (edges[at + 3] - edges[at + 1]) * (edges[at + 2] - edges[at]);
  }

  #holds(x: number, y: number): boolean {
    if (!(x > this.west && x <= this.east)) return false;
    const strip = this.#stripOf(y);
    let owner = -1;
    let isInside = false;
    for (let k = this.#starts[strip]; k < this.#starts[strip + 1]; k++) {
      const edge = this.#listed[k];
      if (this.#owners[edge] !== owner && isInside) return true;
      owner = this.#owners[edge];
      if (this.#crossing(edge, y) < x) isInside = !isInside;
    }
    return isInside;
  }

  /** The ends of the stretches of a level that are inside, in order. */
  #spans(y: number): number[] {
    const strip = this.#stripOf(y);
    const crossings = [...this.#listed.subarray(this.#starts[strip], this.#starts[strip + 1])]
      .map((edge) => ({ x: this.#crossing(edge, y), owner: this.#owners[edge] }))
      .filter(({ x }) => !Number.isNaN(x))
      .sort((a, b) => a.x - b.x);
    const entered = new Set<number>();
    const ends: number[] = [];
    for (const { x, owner } of crossings) {
      const wasInside = entered.size > 0;
      if (!entered.delete(owner)) entered.add(owner);
      if (wasInside !== entered.size > 0) ends.push(x);
    }
    return ends;
  }

  /** Sets `inside` to 1 for each point that, moved east by `shift`, is in any polygon. */
  mark(x: Float64Array, y: Float64Array, inside: Float64Array, shift = 0): void {
    for (let first = 0; first < x.length;) {
      let end = first + 1;
      while (y[end] === y[first]) end++;
      if (y[first] > this.south && y[first] <= this.north) {
        const spans = end - first >= LEAST_RUN ? this.#spans(y[first]) : undefined;
        for (let i = first; i < end; i++) {
          const isInside = spans
            ? countBelow(spans, x[i] + shift) % 2 === 1
            : this.#holds(x[i] + shift, y[i]);
          if (isInside) inside[i] = 1;
        }
      }
      first = end;
    }
  }
}

function countBelow(sorted: number[], limit: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
