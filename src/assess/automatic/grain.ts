/**
 * The grain of a dense field, such as a satellite's image of ridges: the direction along which it
 * changes least. Station networks are too sparse to show one.
 */
import type { Job } from "../../model/spec.ts";
import { RADIANS } from "../../spline/sphere.ts";
import type { Tuner } from "./tuning.ts";

/** The logarithm of a stretch, times the cosine and the sine of twice its direction. */
type Stretch = [number, number];

/** The error is probed at this stretch, as a logarithm, in four directions. */
const PROBE = Math.log(1.5);
const FURTHEST = Math.log(2.5);
const DIGITS = 3;

/** Whether the position is two variables in a plane, which an anisotropy can take. */
export function mayHaveGrain({ spec: { variables, position, patches } }: Job): boolean {
  const [x, y] = position.variables;
  const isFlat = [undefined, "angle"].includes(variables[x].transform?.kind);
  return patches !== undefined && x === 0 && y === 1 && isFlat;
}

/** The job with a stretch on top of any shortening of longitude, as one angle and one factor. */
function stretched({ spec, stations }: Job, [u, v]: Stretch): Job {
  const [first, second] = spec.variables;
  const shortening = second.transform?.a ?? 1;
  const size = Math.hypot(u, v);
  const shear = size > 0 ? Math.sinh(size) / size : 0;
  // The squared distance is xx·x² + 2·xy·x·y + yy·y².
  const xx = (Math.cosh(size) - shear * u) / shortening ** 2;
  const xy = -shear * v / shortening;
  const yy = Math.cosh(size) + shear * u;
  const middle = (xx + yy) / 2;
  const spread = Math.hypot((xx - yy) / 2, xy);
  const angle = Math.round(Math.atan2(-2 * xy, yy - xx) / 2 / RADIANS) || 0;
  const factor = Number(Math.sqrt((middle + spread) / (middle - spread)).toPrecision(DIGITS));
  const variables = spec.variables
    .with(0, { ...first, transform: { kind: "angle", a: angle } })
    .with(1, { ...second, transform: { kind: "factor", a: factor } });
  return { spec: { ...spec, variables }, stations };
}

/** Where a parabola through errors at −1, 0 and 1 probes is lowest, within reach. */
function lowestOf(behind: number, middle: number, ahead: number): number {
  const curvature = behind - 2 * middle + ahead;
  const steps = curvature > 0 ? (behind - ahead) / (2 * curvature) : Math.sign(behind - ahead);
  return Math.max(-FURTHEST, Math.min(FURTHEST, steps * PROBE)) || 0;
}

/** The job with the stretch that looks best from four probes. */
export function withGrain(job: Job, tuner: Tuner): Job {
  const middle = tuner.scoreSoFar(job);
  const errorAt = (u: number, v: number): number => tuner.score(stretched(job, [u, v]));
  const u = lowestOf(errorAt(-PROBE, 0), middle, errorAt(PROBE, 0));
  const v = lowestOf(errorAt(0, -PROBE), middle, errorAt(0, PROBE));
  return stretched(job, [u, v]);
}
