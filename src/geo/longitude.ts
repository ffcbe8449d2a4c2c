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

/** A few stations this many degrees from the rest are more likely a slip than a part of it. */
const STRAY_GAP = 30;
const STRAYS = { share: 0.02, count: 2 };

/** The empty stretches between sorted longitudes, widest first, each with the station east of it. */
function gapsBetween(sorted: Float64Array): { width: number; east: number }[] {
  const gaps = Array.from(sorted, (x, east) => {
    const west = east > 0 ? sorted[east - 1] : sorted[sorted.length - 1] - FULL_TURN;
    return { width: x - west, east };
  });
  return gaps.sort((a, b) => b.width - a.width);
}

function eastward(longitudes: Float64Array): Float64Array {
  return longitudes.map((x) => wrapLongitude(x, FULL_TURN / 2));
}

/** The network without a few stations that lie far from it, whose signs may be wrong. */
function withoutStrays(longitudes: Float64Array): Float64Array {
  const sorted = eastward(longitudes).sort();
  const [first, second] = gapsBetween(sorted);
  if (!(second?.width > STRAY_GAP)) return longitudes;
  const [from, to] = rangeOf([first.east, second.east]);
  const isBetween = (x: number): boolean => x >= sorted[from] && x < sorted[to];
  const isBulk = to - from > sorted.length / 2;
  const bulk = longitudes.filter((x) => isBetween(wrapLongitude(x, FULL_TURN / 2)) === isBulk);
  const strays = longitudes.length - bulk.length;
  const areFew = strays <= Math.max(STRAYS.count, STRAYS.share * longitudes.length);
  return areFew && bulk.length > strays ? bulk : longitudes;
}

/**
 * The meridian about which to write these longitudes, so that the network is in one piece.
 * Undefined if it is so already.
 */
export function meridianToJoin(longitudes: Float64Array): number | undefined {
  const network = withoutStrays(longitudes.filter(Number.isFinite));
  if (network.length === 0) return undefined;
  const [low, high] = rangeOf(network);
  const sorted = eastward(network).sort();
  const [{ width, east }] = gapsBetween(sorted);
  const outside = FULL_TURN - (high - low);
  if (width < LEAST_GAP) return outside < 0 ? 0 : undefined;
  if (width <= outside + LEAST_GAP / 2) return undefined;
  return wrapLongitude(sorted[east] + (FULL_TURN - width) / 2, FULL_TURN / 4);
}
