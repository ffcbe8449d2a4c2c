/**
 * What the surfaces of a series share: forms such as I − A over every row that any of them lacks.
 * A surface's block of one is then gathered, in O(gaps²), and not multiplied out.
 */
import type { Monitor } from "../../base/progress.ts";
import {
  address,
  addToDiagonal,
  Arena,
  column,
  heap,
  type Matrix,
  multiply,
  scaleRows,
} from "../../linalg/mod.ts";
import type { Decomposition } from "./decomposition.ts";

/** A matrix over the data, as `identity`·I + F diag(weights) Fᵀ for the data vectors F. */
export interface DataForm {
  identity: number;
  weights: Float64Array;
}

/** Surfaces are a series when there are more than this, so that monthly normals are not one. */
export const MOST_NOT_A_SERIES = 24;
/** The doubles that the data vectors, or one form, may take. */
const MOST_IN_A_SQUARE = 6e7;

/** Some surfaces' gaps, in the heap. */
export interface GapNetwork {
  /** The data vectors, with a column for each of the network's rows. */
  vectors: Matrix;
  /** A column for each surface: the number of its gaps, then their places among those rows. */
  gaps: Matrix;
}

/** Whether there is room for a network of this many rows. */
export function networkFits(rows: number, knots: number): boolean {
  return rows * Math.max(rows, knots) < MOST_IN_A_SQUARE;
}

/** Every row that any of these surfaces lacks, in order. */
export function allGaps(gaps: Int32Array[]): Int32Array {
  const rows = new Set<number>();
  for (const some of gaps) for (const row of some) rows.add(row);
  return Int32Array.from(rows).sort();
}

/** `rows` are the design's, in order, and must include all the gaps. */
export function loadNetwork(
  arena: Arena,
  decomposition: Decomposition,
  gaps: Int32Array[],
  { rows = allGaps(gaps), monitor }: { rows?: Int32Array; monitor?: Monitor } = {},
): GapNetwork {
  const placeOf = new Int32Array(decomposition.design.rows.length);
  rows.forEach((row, place) => placeOf[row] = place);
  const longest = gaps.reduce((most, { length }) => Math.max(most, length), 0);
  const table = arena.matrix(longest + 1, gaps.length);
  gaps.forEach((own, s) => {
    heap[address(table, 0, s)] = own.length;
    heap.set(own.map((row) => placeOf[row]), address(table, 1, s));
  });
  return { vectors: decomposition.dataVectors(arena, rows, monitor), gaps: table };
}

/** One surface's gaps, as places among the network's rows. */
export function gapsOf({ gaps }: Pick<GapNetwork, "gaps">, surface: number): Int32Array {
  const own = column(gaps, surface);
  return new Int32Array(own.subarray(1, 1 + own[0]));
}

/** Sets the lower triangle of `out` to a form over the rows whose data vectors are given. */
export function writeForm(out: Matrix, vectors: Matrix, { identity, weights }: DataForm): Matrix {
  using arena = new Arena();
  const scaled = scaleRows(vectors, weights, arena.matrix(vectors.rows, vectors.cols));
  multiply(out, scaled, vectors, { transposeA: true, lower: true });
  return addToDiagonal(out, identity);
}

/** Adds `weight` times the lower triangle of a block of `whole`. The places must increase. */
export function addBlock(out: Matrix, whole: Matrix, places: Int32Array, weight = 1): Matrix {
  const count = places.length;
  for (let j = 0; j < count; j++) {
    const from = address(whole, 0, places[j]);
    const to = address(out, 0, j);
    for (let i = j; i < count; i++) heap[to + i] += weight * heap[from + places[i]];
  }
  return out;
}
