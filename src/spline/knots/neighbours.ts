/** Nearest neighbours among stations, by a k-d tree. Distances are in the spline's own variables. */
import { rangeOf } from "../../base/arrays.ts";
import { mean } from "../../base/summaries.ts";
import type { Problem } from "../problem.ts";
import {
  columnFor,
  countCoordinates,
  engineOrder,
  transformColumns,
  withinLimits,
} from "../variables.ts";

/** A point, and how far it is from the place that was asked about. */
export interface Neighbour {
  point: number;
  distance: number;
}

/** Where the stations are. A spline variable that differs by surface counts by its mean. */
export interface Network {
  coordinates: Float64Array[];
  /** Those within the limits that have a value on some surface. */
  points: number[];
}

/** A problem's stations, in its transformed spline variables. */
export function networkOf({ variables, columns, surfaces }: Problem): Network {
  const views = variables.some(({ perSurface }) => perSurface) ? [...surfaces.keys()] : [0];
  const inside = views.map((s) => withinLimits(variables, columns, s));
  const transformed = views.map((s) => transformColumns(variables, columns, s));
  const spline = engineOrder(variables).slice(0, countCoordinates(variables));
  const coordinates = spline.map((v) => {
    if (!variables[v]?.perSurface) return transformed[0][v];
    return transformed[0][v].map((_, i) => mean(transformed.map((view) => view[v][i])));
  });
  const points = [...columnFor(columns[0], 0).keys()].filter((i) =>
    coordinates.every((values) => Number.isFinite(values[i])) &&
    surfaces.some(({ values }, s) => (inside[s] ?? inside[0])[i] && !Number.isNaN(values[i]))
  );
  return { coordinates, points };
}

/** The tree is the order of its points: each run's middle one parts the rest along an axis. */
export class PointTree {
  readonly #coordinates: Float64Array[];
  readonly #order: Int32Array;
  readonly #axis: Uint8Array;
  /** For the run about each position, how many of its points remain. */
  readonly #remaining: Int32Array;
  readonly #positionOf: Int32Array;
  readonly #removed: Uint8Array;

  constructor({ coordinates, points }: Network) {
    this.#coordinates = coordinates;
    this.#order = Int32Array.from(points);
    this.#axis = new Uint8Array(points.length);
    this.#remaining = new Int32Array(points.length);
    this.#positionOf = new Int32Array(coordinates[0].length);
    this.#removed = new Uint8Array(coordinates[0].length);
    const box = coordinates.map((values) => rangeOf(points.map((i) => values[i])));
    this.#build(0, points.length, box);
    this.#order.forEach((point, position) => this.#positionOf[point] = position);
  }

  #build(first: number, end: number, box: [number, number][]): void {
    if (first >= end) return;
    const widths = box.map(([low, high]) => high - low);
    const axis = widths.indexOf(Math.max(...widths));
    const values = this.#coordinates[axis];
    const middle = (first + end) >> 1;
    this.#order.subarray(first, end).sort((i, j) => values[i] - values[j] || i - j);
    this.#axis[middle] = axis;
    this.#remaining[middle] = end - first;
    const cut = values[this.#order[middle]];
    this.#build(first, middle, box.with(axis, [box[axis][0], cut]));
    this.#build(middle + 1, end, box.with(axis, [cut, box[axis][1]]));
  }

  has(point: number): boolean {
    return !this.#removed[point];
  }

  remove(point: number): void {
    this.#removed[point] = 1;
    const position = this.#positionOf[point];
    let first = 0;
    let end = this.#order.length;
    while (true) {
      const middle = (first + end) >> 1;
      this.#remaining[middle]--;
      if (middle === position) return;
      if (position < middle) end = middle;
      else first = middle + 1;
    }
  }

  /** The nearest other points that remain, nearest first. */
  nearest(point: number, count = 1): Neighbour[] {
    return this.nearestTo(this.#coordinates.map((values) => values[point]), count, point);
  }

  /** The points that remain nearest to any place, nearest first, but for `point`. */
  nearestTo(place: number[], count: number, point = -1): Neighbour[] {
    const found: Neighbour[] = [];
    const coordinates = this.#coordinates;
    let worst = Infinity;
    const search = (first: number, end: number): void => {
      const middle = (first + end) >> 1;
      if (first >= end || this.#remaining[middle] === 0) return;
      const other = this.#order[middle];
      const axis = this.#axis[middle];
      if (other !== point && !this.#removed[other]) {
        let squared = 0;
        for (let k = 0; k < place.length; k++) squared += (place[k] - coordinates[k][other]) ** 2;
        if (squared < worst) {
          let rank = found.length;
          while (rank > 0 && found[rank - 1].distance > squared) rank--;
          found.splice(rank, 0, { point: other, distance: squared });
          if (found.length > count) found.pop();
          if (found.length === count) worst = found[count - 1].distance;
        }
      }
      const gap = place[axis] - coordinates[axis][other];
      const below = gap < 0 || (gap === 0 && point < other);
      if (below) {
        search(first, middle);
        if (gap * gap < worst) search(middle + 1, end);
      } else {
        search(middle + 1, end);
        if (gap * gap < worst) search(first, middle);
      }
    };
    search(0, this.#order.length);
    for (const neighbour of found) neighbour.distance = Math.sqrt(neighbour.distance);
    return found;
  }
}
