/** Takes the dates that are too thin to fit out of a series, so that they do not stop the rest. */
import { type Notice, warning } from "../../base/notice.ts";
import { listOf } from "../../base/text.ts";
import { withSurfaces } from "../../data/stations.ts";
import { type Job, problemOf } from "../../model/spec.ts";
import { countMonomials } from "../../spline/basis/basis.ts";
import { checkProblem, SplineError, transformValue, withinLimits } from "../../spline/mod.ts";

/** A surface that was not fitted, and how many values it had. */
export interface Skipped {
  name: string;
  points: number;
}

/** With fewer points than this for each term, they may well lie in a line or at one height. */
const POINTS_A_TERM = 5;
const THIN_FAULTS = ["too-few", "constant", "dependent", "flat"];

function onlySurfaces({ spec, stations }: Job, kept: number[]): Job {
  const smoothing = spec.smoothing.length > 1 ? kept.map((s) => spec.smoothing[s]) : spec.smoothing;
  return { spec: { ...spec, smoothing }, stations: withSurfaces(stations, kept) };
}

/** For each surface, how many values a fit would use. */
function countValues({ spec, stations }: Job): number[] {
  const isShared = spec.variables.every(({ perSurface }) => !perSurface);
  const shared = isShared ? withinLimits(spec.variables, stations.columns) : undefined;
  return stations.surfaces.map(({ values, flags }, s) => {
    const inside = shared ?? withinLimits(spec.variables, stations.columns, s);
    let count = 0;
    for (let i = 0; i < values.length; i++) {
      const value = transformValue(spec.transformation, values[i]);
      if (inside[i] && !flags?.[i] && !Number.isNaN(value)) count++;
    }
    return count;
  });
}

function isDegenerate(job: Job): boolean {
  try {
    checkProblem({ ...problemOf(job), patches: undefined });
    return false;
  } catch (error) {
    if (!(error instanceof SplineError)) throw error;
    return THIN_FAULTS.includes(error.fault.code);
  }
}

/** A wide table is left whole, and so is a series with no date to fit: the fit then says why. */
export function skipThin(job: Job): { job: Job; skipped: Skipped[] } {
  const { spec, stations } = job;
  if (!spec.by) return { job, skipped: [] };
  const dimensions = spec.variables.filter(({ role }) => role === "spline").length;
  const terms = countMonomials(dimensions, spec.order) + spec.variables.length - dimensions;
  const counts = countValues(job);
  const isThin = counts.map((count, s) =>
    count <= terms || (count < POINTS_A_TERM * terms && isDegenerate(onlySurfaces(job, [s])))
  );
  const kept = [...counts.keys()].filter((s) => !isThin[s]);
  if (kept.length === 0 || kept.length === counts.length) return { job, skipped: [] };
  const skipped = stations.surfaces
    .map(({ name }, s) => ({ name, points: counts[s] }))
    .filter((_, s) => isThin[s]);
  return { job: onlySurfaces(job, kept), skipped };
}

/** The warning that names them. */
export function describeSkipped(skipped: Skipped[]): Notice[] {
  if (skipped.length === 0) return [];
  const what = skipped.length === 1 ? "1 date that has" : `${skipped.length} dates that have`;
  const names = skipped.map(({ name, points }) => `${name} (${points})`);
  return [warning("thin-dates", `Skipped ${what} too few stations to fit: ${listOf(names)}.`)];
}
