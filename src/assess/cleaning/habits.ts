/**
 * A slip that a record makes again and again. Once its gross cases have shown that, the same slip is
 * far likelier than real weather in its milder cases too.
 */
import { quantile } from "../../base/summaries.ts";
import { transformValue } from "../../spline/mod.ts";
import { NeighbourCheck, type ValueAt } from "../neighbours/check.ts";
import { type Slip, SLIPS } from "../slips.ts";

/** A slip is a habit if it repairs so many gross errors, and so large a share of all the values. */
const HABIT = { cases: 5, share: 1e-4 };
/** In standard errors: how near to its neighbours a repair must bring a value. */
const FITS = 1.5;
/** Rain shows a habit only above this multiple of a high quantile: below that, storms look the same. */
const UNHEARD_OF = { share: 0.99, times: 1.5, score: 5 };

/** Whether undoing a slip makes a value agree with its neighbours. */
export function isRepairedBy(check: NeighbourCheck, slip: Slip, site: number, s: number): boolean {
  const { spec: { transformation }, stations } = check.job;
  const value = stations.surfaces[s].values[site];
  const change = transformValue(transformation, SLIPS[slip](value)) -
    transformValue(transformation, value);
  return Math.abs(check.misses[s][site] + change) < FITS * check.errorOf(site, s);
}

/** The values that are far above both their neighbours and nearly all wet days. */
function downpours(check: NeighbourCheck, wet: Float64Array): ValueAt[] {
  const least = UNHEARD_OF.times * quantile(wet, UNHEARD_OF.share);
  return check.job.stations.surfaces.flatMap(({ values }, surface) =>
    check.kriging.sites
      .filter((site) => values[site] > least && check.scoreOf(site, surface) > UNHEARD_OF.score)
      .map((site) => ({ site, surface }))
  );
}

/** Those of some slips that are habits, given the gross errors. `wet` has some of the values above 0. */
export function habitsAmong(
  check: NeighbourCheck,
  slips: Slip[],
  gross: ValueAt[],
  wet: Float64Array,
): Slip[] {
  const telling = check.isShowery ? downpours(check, wet) : gross;
  const needed = Math.max(HABIT.cases, HABIT.share * check.count);
  return slips.filter((slip) =>
    telling.filter(({ site, surface }) => isRepairedBy(check, slip, site, surface)).length >= needed
  );
}
