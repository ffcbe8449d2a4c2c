/** Longitude and latitude as points in space, so that distance has no seam or pole. */
import type { Dimension } from "./problem.ts";

/** In a degree. */
export const RADIANS = Math.PI / 180;
/** The sphere's radius, such that a short chord is as long as its arc in degrees. */
export const SPHERE_RADIUS = 1 / RADIANS;

/** The indices of longitude and latitude, if the variables lie on the sphere. */
export function spherePair(variables: Dimension[]): [number, number] | undefined {
  const indexOf = (kind: string): number =>
    variables.findIndex(({ transform }) => transform?.kind === kind);
  const pair: [number, number] = [indexOf("longitude"), indexOf("latitude")];
  return pair.includes(-1) ? undefined : pair;
}

/** East, north and up, as seen from above a centre. A regional network is then thin in the last. */
export function toSpace(
  longitudes: Float64Array,
  latitudes: Float64Array,
  [centreLongitude, centreLatitude]: number[],
): [Float64Array, Float64Array, Float64Array] {
  const sine = Math.sin(centreLatitude * RADIANS);
  const cosine = Math.cos(centreLatitude * RADIANS);
  const east = new Float64Array(longitudes.length);
  const north = east.slice();
  const up = east.slice();
  let latitude = NaN;
  let fromAxis = NaN;
  let alongAxis = NaN;
  for (let i = 0; i < east.length; i++) {
    // A grid's row has one latitude.
    if (latitudes[i] !== latitude) {
      latitude = latitudes[i];
      fromAxis = Math.abs(latitude) <= 90 ? SPHERE_RADIUS * Math.cos(latitude * RADIANS) : NaN;
      alongAxis = SPHERE_RADIUS * Math.sin(latitude * RADIANS);
    }
    const turn = (longitudes[i] - centreLongitude) * RADIANS;
    const forward = fromAxis * Math.cos(turn);
    east[i] = fromAxis * Math.sin(turn);
    north[i] = cosine * alongAxis - sine * forward;
    up[i] = sine * alongAxis + cosine * forward;
  }
  return [east, north, up];
}
