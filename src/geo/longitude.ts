/** Longitudes, which may be written from -180 to 180 or from 0 to 360. */
import { rangeOf } from "../base/arrays.ts";

/** In degrees. */
export const FULL_TURN = 360;

/** The same meridian, within half a turn of `near`; unchanged if that is not given. */
export function wrapLongitude(x: number, near?: number): number {
  return near === undefined ? x : x - FULL_TURN * Math.round((x - near) / FULL_TURN);
}

/** A network is taken to end at an empty stretch of this many degrees. Without one it is global. */
const LEAST_GAP = 60;

/**
 * The meridian about which to write these longitudes, so that the network is in one piece.
 * Undefined if it is so already.
 */
export function meridianToJoin(longitudes: Float64Array): number | undefined {
  const [low, high] = rangeOf(longitudes);
  const sorted = longitudes.filter(Number.isFinite).map((x) => wrapLongitude(x, FULL_TURN / 2))
    .sort();
  let widest = 0;
  let west = 0;
  sorted.forEach((x, i) => {
    const gap = x - (i > 0 ? sorted[i - 1] : sorted[sorted.length - 1] - FULL_TURN);
    if (gap <= widest) return;
    widest = gap;
    west = x;
  });
  const outside = FULL_TURN - (high - low);
  if (widest < LEAST_GAP) return outside < 0 ? 0 : undefined;
  return widest > outside + LEAST_GAP / 2
    ? wrapLongitude(west + (FULL_TURN - widest) / 2, FULL_TURN / 4)
    : undefined;
}
