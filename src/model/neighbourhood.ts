/** Smooth weights for the stations around any place. */
import { type Column, PointTree, transformColumns } from "../spline/mod.ts";
import { countCoordinates, engineOrder } from "../spline/variables.ts";
import type { Spec } from "./spec.ts";

/** The weights fall to nothing at the next station beyond so many. */
const NEAREST = 24;
/** A grid's next cell has much the same stations, so this many are kept at hand. */
const KEPT = 96;

/** The spline variables that all surfaces share, as the spline measures distance in them. */
export function placesOf({ variables }: Spec, columns: Column[]): Float64Array[] {
  const transformed = transformColumns(variables, columns);
  return engineOrder(variables).slice(0, countCoordinates(variables))
    .filter((v) => !variables[v]?.perSurface)
    .map((v) => transformed[v]);
}

/** It holds the stations and weights of the last place that it was asked about. */
export class Neighbourhood {
  /** Nearest first. The first `count` of each are in use. */
  readonly sites = new Int32Array(KEPT);
  readonly weights = new Float64Array(KEPT);
  count = 0;
  readonly #tree: PointTree;
  readonly #squares = new Float64Array(KEPT);
  /** Where the kept stations were sought from, how many they are, and how far out they are all there is. */
  #anchor: number[] = [];
  #kept = 0;
  #reach = -1;

  constructor(readonly places: Float64Array[], readonly points: number[]) {
    this.#tree = new PointTree({ coordinates: places, points });
  }

  #seekFrom(place: number[], wanted: number): void {
    const found = this.#tree.nearestTo(place, Math.min(wanted, this.points.length));
    found.forEach(({ point }, k) => this.sites[k] = point);
    this.#anchor = place.slice();
    this.#kept = found.length;
    this.#reach = found.length === this.points.length ? Infinity : found.at(-1)!.distance;
  }

  /** By insertion, as they are nearly in order already. */
  #sortFrom(place: number[]): void {
    const { sites, places } = this;
    const squares = this.#squares;
    for (let k = 0; k < this.#kept; k++) {
      const site = sites[k];
      let square = 0;
      for (let axis = 0; axis < place.length; axis++) {
        square += (place[axis] - places[axis][site]) ** 2;
      }
      let rank = k;
      for (; rank > 0 && squares[rank - 1] > square; rank--) {
        squares[rank] = squares[rank - 1];
        sites[rank] = sites[rank - 1];
      }
      squares[rank] = square;
      sites[rank] = site;
    }
  }

  /** Finds the stations and their weights. The result does not depend on what was asked before. */
  weigh(place: number[]): void {
    const last = Math.min(NEAREST, this.points.length - 1);
    let square = 0;
    for (let axis = 0; axis < place.length; axis++) {
      square += (place[axis] - this.#anchor[axis]) ** 2;
    }
    const move = Math.sqrt(square);
    const isNear = move < this.#reach;
    if (isNear) this.#sortFrom(place);
    if (!isNear || Math.sqrt(this.#squares[last]) + move > this.#reach) {
      this.#seekFrom(place, isNear ? KEPT : NEAREST + 1);
      this.#sortFrom(place);
    }
    this.count = last;
    for (let k = 0; k < last; k++) {
      const nearness = 1 - this.#squares[k] / this.#squares[last] || 0;
      this.weights[k] = nearness * nearness * nearness;
    }
  }
}
