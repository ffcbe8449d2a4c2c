/** Longitudes, which may be written from -180 to 180 or from 0 to 360. */

/** In degrees. */
export const FULL_TURN = 360;

/** The same meridian, within half a turn of `near`; unchanged if that is not given. */
export function wrapLongitude(x: number, near?: number): number {
  return near === undefined ? x : x - FULL_TURN * Math.round((x - near) / FULL_TURN);
}
