/** Choosing knots that sample the spline variables evenly. */
import type { Problem } from "../problem.ts";
import { type Neighbour, networkOf, PointTree } from "./neighbours.ts";

/** The points kept as knots, and those rejected, by their numbers from 0. */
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
    if (a === undefined) return false;
    return a.distance === b.distance ? a.owner < b.owner : a.distance < b.distance;
  }

  #swap(i: number, j: number): void {
    [this.#pairs[i], this.#pairs[j]] = [this.#pairs[j], this.#pairs[i]];
  }

  push(pair: Pair): void {
    let i = this.#pairs.length;
    this.#pairs.push(pair);
    while (i > 0) {
      const parent = (i - 1) >> 1;
      if (!this.#before(i, parent)) break;
      this.#swap(i, parent);
      i = parent;
    }
  }

  pop(): Pair {
    this.#swap(0, this.#pairs.length - 1);
    const top = this.#pairs.pop()!;
    let i = 0;
    while (2 * i + 1 < this.#pairs.length) {
      const left = 2 * i + 1;
      const child = this.#before(left + 1, left) ? left + 1 : left;
      if (!this.#before(child, i)) break;
      this.#swap(i, child);
      i = child;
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
  const moreCrowded = (a: number, b: number): number => {
    const roomOfA = room(a);
    const roomOfB = room(b);
    if (roomOfA === roomOfB) return Math.max(a, b);
    return roomOfA < roomOfB ? a : b;
  };
  const rejected: number[] = [];
  const wanted = network.points.length - Math.max(1, count);
  if (wanted > 0) network.points.forEach(enqueue);
  while (rejected.length < wanted) {
    const { owner, point } = queue.pop();
    if (!tree.has(owner)) continue;
    if (tree.has(point)) {
      const loser = moreCrowded(owner, point);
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
  const oneIn = (parts: number): number => Math.min(points, 10 * Math.ceil(most / parts / 10));
  return [oneIn(3), oneIn(2)];
}
