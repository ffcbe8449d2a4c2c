/** What each way of allowing for gaps costs, and where a long series is best cut. */
import { countKnots } from "../basis/factorise.ts";
import { MOST_NOT_A_SERIES, networkFits } from "../basis/network.ts";
import type { Design } from "../spline.ts";

/** The size of a design. `knots` is omitted for an exact fit. */
export interface DesignSize {
  rows: number;
  knots?: number;
}

/** Correcting for gaps costs, for each pair of them: so much a knot, a fixed part, and so much a gap. */
const ALONE = { knot: 40, fixed: 2e4, gap: 150 };
const IN_A_SERIES = { knot: 3, fixed: 1500, gap: 12 };
/** A series' whole-network matrices cost as much as this many products. */
const NETWORK_PRODUCTS = 20;
/** The data vectors cost this many; and a surface that is sampled alone, this much for each knot. */
const VECTOR_PRODUCTS = 10;
const SAMPLING_FLOPS = 4e5;
/** However small a design is, it takes as long as this many operations. */
const DESIGN_FLOPS = 3e8;
/** A longer stretch would save little, and its surfaces are worked on all at once. */
const LONGEST_STRETCH = 800;

/** How large a design is. */
export function sizeOfDesign(design: Design): DesignSize {
  return { rows: design.rows.length, knots: design.knots && countKnots(design) };
}

/** Operations to decompose a design. */
export function flopsAfresh({ rows, knots }: DesignSize): number {
  return 4 * (knots ?? rows) ** 3 + (knots ? 2 * rows * knots ** 2 : 0);
}

/** Operations to correct one surface for its gaps. */
export function flopsOfGaps({ rows, knots }: DesignSize, gaps: number, inSeries: boolean): number {
  const { knot, fixed, gap } = inSeries ? IN_A_SERIES : ALONE;
  return gaps ** 2 * (knot * (knots ?? rows) + fixed + gap * gaps);
}

/** Operations to correct surfaces with these numbers of gaps, and whether that is as a series. */
export function cheapestCorrection(
  size: DesignSize,
  gaps: number[],
): { flops: number; inSeries: boolean; mostEach: number } {
  const knots = size.knots ?? size.rows;
  const mostEach = flopsAfresh(size) + (gaps.length > MOST_NOT_A_SERIES ? DESIGN_FLOPS : 0);
  const total = (inSeries: boolean): number =>
    gaps.reduce((sum, count) => sum + Math.min(mostEach, flopsOfGaps(size, count, inSeries)), 0);
  const rows = Math.min(size.rows, gaps.reduce((sum, count) => sum + count, 0));
  const alone = total(false) + gaps.length * SAMPLING_FLOPS * knots;
  const together = total(true) + NETWORK_PRODUCTS * knots * rows ** 2;
  const inSeries = gaps.length > MOST_NOT_A_SERIES && networkFits(rows, knots) && together < alone;
  const vectors = VECTOR_PRODUCTS * rows * knots ** 2;
  return { flops: vectors + (inSeries ? together : alone), inSeries, mostEach };
}

interface Cut {
  stretches: number[][];
  flops: number;
  /** 1 at each point that has a value on any of the surfaces. */
  used: Uint8Array;
}

function countOf(marks: Uint8Array): number {
  let count = 0;
  for (let i = 0; i < marks.length; i++) count += marks[i];
  return count;
}

/**
 * Halves a run of surfaces wherever that saves work. Stations open and close over the years, so a
 * short stretch has a smaller network with fewer gaps. `data` is NaN where there is no value.
 */
export function cutIntoStretches(
  surfaces: number[],
  data: Float64Array[],
  knots?: number,
): number[][] {
  if (surfaces.length <= MOST_NOT_A_SERIES) return [surfaces];
  const points = new Map<number, number>();
  const markUsed = (some: number[]): Uint8Array => {
    const used = new Uint8Array(data[some[0]].length);
    for (const s of some) {
      const values = data[s];
      let count = 0;
      for (let i = 0; i < values.length; i++) {
        if (Number.isNaN(values[i])) continue;
        used[i] = 1;
        count++;
      }
      points.set(s, count);
    }
    return used;
  };
  const whole = (some: number[], used: Uint8Array): Cut => {
    const size = { rows: countOf(used), knots };
    const gaps = some.map((s) => size.rows - points.get(s)!).filter((count) => count > 0);
    const correction = gaps.length > LONGEST_STRETCH
      ? Infinity
      : cheapestCorrection(size, gaps).flops;
    return { stretches: [some], flops: DESIGN_FLOPS + flopsAfresh(size) + correction, used };
  };
  const cut = (some: number[]): Cut => {
    const middle = some.length >> 1;
    if (middle <= MOST_NOT_A_SERIES) return whole(some, markUsed(some));
    const first = cut(some.slice(0, middle));
    const second = cut(some.slice(middle));
    const joined = whole(some, first.used.map((mark, i) => mark | second.used[i]));
    const flops = first.flops + second.flops;
    if (joined.flops <= flops) return joined;
    return { stretches: [...first.stretches, ...second.stretches], flops, used: joined.used };
  };
  return cut(surfaces).stretches;
}
