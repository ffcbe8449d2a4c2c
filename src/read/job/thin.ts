/** Takes the dates that are too thin to fit out of a series, so that they do not stop the rest. */
import { type Notice, warning } from "../../base/notice.ts";
import { listOf } from "../../base/text.ts";
import { splineProblemOf } from "../../model/background_variable.ts";
import { type Job, onlySurfaces } from "../../model/spec.ts";
import { withinPoles } from "../../model/sphere.ts";
import { partByThinness } from "../../spline/mod.ts";

/** A surface that was not fitted, and how many values it had. */
export interface Skipped {
  name: string;
  points: number;
}

/** A wide table is left whole, and so is a series with no date to fit: the fit then says why. */
export function skipThin(job: Job): { job: Job; skipped: Skipped[] } {
  const { spec, stations } = job;
  if (!spec.by) return { job, skipped: [] };
  const { kept, thin } = partByThinness(splineProblemOf(withinPoles(job)));
  if (kept.length === 0 || thin.size === 0) return { job, skipped: [] };
  const skipped = [...thin].map(([s, points]) => ({ name: stations.surfaces[s].name, points }));
  return { job: onlySurfaces(job, kept), skipped };
}

/** The warning that names them. */
export function describeSkipped(skipped: Skipped[]): Notice[] {
  if (skipped.length === 0) return [];
  const what = skipped.length === 1 ? "1 date that has" : `${skipped.length} dates that have`;
  const names = skipped.map(({ name, points }) => `${name} (${points})`);
  return [warning("thin-dates", `Skipped ${what} too few stations to fit: ${listOf(names)}.`)];
}
