/** Choosing knots that sample the spline variables evenly. */
import type { Problem } from "../problem.ts";
import { type Neighbour, networkOf, PointTree } from "./neighbours.ts";

export interface KnotSelection {
  /** In increasing order. */
  knots: number[];
  /** The last to be rejected comes first, each with its closest knot. */
  rejected: { point: number; closest: number }[];
}

interface Pair extends Neighbour {
  owner: number;
}

/** A binary heap, with the closest pair on top. */
class PairQueue {
  readonly #pairs: Pair[] = [];

  #before(i: number, j: number): boolean {
    const a = this.#pairs[i];
    const b = this.#pairs[j];
    return a !== undefined && (a.distance - b.distance || a.owner - b.owner) < 0;
  }

  #swap(i: number, j: number): void {
    [this.#pairs[i], this.#pairs[j]] = [this.#pairs[j], this.#pairs[i]];
  }

  push(pair: Pair): void {
    let i = this.#pairs.push(pair) - 1;
    while (i > 0 && this.#before(i, (i - 1) >> 1)) this.#swap(i, i = (i - 1) >> 1);
  }

  pop(): Pair {
    this.#swap(0, this.#pairs.length - 1);
    const top = this.#pairs.pop()!;
    for (let i = 0, child = 1; child < this.#pairs.length; i = child, child = 2 * i + 1) {
      if (this.#before(child + 1, child)) child++;
      if (!this.#before(child, i)) break;
      this.#swap(i, child);
    }
    return top;
  }
}

/**
 * Rejects one of the closest remaining pair until `count` points are left, in about N log N. Of the
 * two, the one nearer to a third point goes; on a tie, the later one.
 */
export function selectKnots(job: Problem, count: number): KnotSelection {
  const network = networkOf(job);
  const tree = new PointTree(network);
  const queue = new PairQueue();
  const enqueue = (owner: number): void =>
    tree.nearest(owner).forEach((near) => queue.push({ owner, ...near }));
  const room = (point: number): number => tree.nearest(point, 2)[1]?.distance ?? 0;
  const rejected: number[] = [];
  const wanted = network.points.length - Math.max(1, count);
  if (wanted > 0) network.points.forEach(enqueue);
  while (rejected.length < wanted) {
    const { owner, point } = queue.pop();
    if (!tree.has(owner)) continue;
    if (tree.has(point)) {
      const loser = (room(owner) - room(point) || point - owner) < 0 ? owner : point;
      tree.remove(loser);
      rejected.push(loser);
    }
    if (tree.has(owner)) enqueue(owner);
  }
  return {
    knots: network.points.filter((point) => tree.has(point)),
    rejected: rejected.reverse().map((point) => ({ point, closest: tree.nearest(point)[0].point })),
  };
}

/** Well within memory, and a fit of minutes. */
export const MOST_KNOTS = 8000;

/** A third to a half of the points, rounded up to tens, as far as that is practical. */
export function suggestKnots(points: number): [low: number, high: number] {
  const most = Math.min(points, 2 * MOST_KNOTS);
  const [low, high] = [3, 2].map((part) => Math.min(points, 10 * Math.ceil(most / part / 10)));
  return [low, high];
}
