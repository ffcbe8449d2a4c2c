/** Stations that a slip in their position has thrown far from the rest. */
import { quantile } from "../base/summaries.ts";
import { horizontalOf } from "../model/place.ts";
import type { Job } from "../model/spec.ts";
import { columnFor } from "../spline/mod.ts";

const MOVES = {
  "swapped": (x: number, y: number): number[] => [y, x],
  "x-negated": (x: number, y: number): number[] => [-x, y],
  "y-negated": (x: number, y: number): number[] => [x, -y],
  "both-negated": (x: number, y: number): number[] => [-x, -y],
};

/** A mistake in a position. */
export type Move = keyof typeof MOVES;

/** In widths of the box: beyond the first a station is far, and within the second among the rest. */
const FAR = 1.5;
const AMONG = 0.5;

/** The box that holds the bulk of the stations. */
export class Network {
  readonly axes: number[];
  readonly #columns: Float64Array[];
  readonly #ranges: number[][];

  constructor(job: Job) {
    this.axes = horizontalOf(job.spec).sort((a, b) => a - b);
    this.#columns = this.axes.map((v) => columnFor(job.stations.columns[v], 0));
    this.#ranges = this.#columns.map((values) => [quantile(values, 0.1), quantile(values, 0.9)]);
  }

  /** How many of the box's widths a place lies outside it. */
  #beyond(place: number[]): number {
    return Math.max(
      ...this.#ranges.map(([low, high], k) =>
        Math.max(low - place[k], place[k] - high) / (high - low)
      ),
    );
  }

  isFar(point: number): boolean {
    return this.#beyond(this.#columns.map((values) => values[point])) > FAR;
  }

  /** The slips of position whose undoing leaves a station among the others. */
  moves(point: number): { kind: Move; position: number[] }[] {
    if (this.axes.length < 2) return [];
    const [x, y] = this.#columns.map((values) => values[point]);
    return (Object.keys(MOVES) as Move[]).map((kind) => ({ kind, position: MOVES[kind](x, y) }))
      .filter(({ position }) => this.#beyond(position) < AMONG);
  }
}

/** Stations thrown far away by a slip. No residual shows them, as nothing is near enough to disagree. */
export function findStrays(job: Job): number[] {
  const network = new Network(job);
  return [...job.stations.ids.keys()].filter((point) =>
    network.isFar(point) && network.moves(point).length > 0 &&
    job.stations.surfaces.some(({ values, flags }) =>
      !Number.isNaN(values[point]) && !flags?.[point]
    )
  );
}
