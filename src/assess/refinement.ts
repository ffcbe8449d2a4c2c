/** The guide's procedure for knots, without the hand labour. */
import type { Monitor } from "../base/progress.ts";
import { mean } from "../base/summaries.ts";
import { fitJob } from "../model/kinds.ts";
import type { Fit } from "../model/model.ts";
import { type Job, problemOf } from "../model/spec.ts";
import { knotsFor } from "../model/spline.ts";
import { MOST_KNOTS, networkOf } from "../spline/mod.ts";
import { CROWDED } from "./advice.ts";

const GROWTH = 1.5;
/** More rounds would start to chase bad data. */
const ROUNDS = 2;
/** A round adds this share of the knots, within these bounds. */
const ADDED = { share: 0.05, least: 20, most: 50 };

function worstOthers({ stations, results }: Fit, count: number): number[] {
  const knots = new Set(stations.knots);
  const sizes = stations.ids.map((_, point) =>
    mean(results.map(({ fitted, data }) => (fitted[point] - data[point]) ** 2))
  );
  const others = [...sizes.keys()].filter((point) => !knots.has(point) && sizes[point] > 0);
  return others.sort((a, b) => sizes[b] - sizes[a]).slice(0, count);
}

/** The mean of the surfaces' GCV. */
export function meanGcv({ results }: Fit): number {
  return mean(results.map(({ statistics }) => statistics.gcv));
}

/**
 * Starts again with more knots while the signal nears their number. Then adds the worst residuals,
 * once or twice, for as long as that lowers the mean GCV. `steps` say what was done.
 */
export function refineKnots(job: Job, monitor?: Monitor): { fit: Fit; steps: string[] } {
  let fit = fitJob(job, monitor);
  if (!job.stations.knots) {
    return { fit, steps: ["Every point is a knot already, so there was nothing to refine."] };
  }
  const steps: string[] = [];
  const most = Math.min(MOST_KNOTS, networkOf(problemOf(job)).points.length);
  const count = (): number => fit.stations.knots!.length;
  const isCrowded = (): boolean =>
    fit.results.some(({ statistics }) => statistics.signal > CROWDED * count());
  const fitOn = (knots: number[]): Fit =>
    fitJob({ ...job, stations: { ...job.stations, knots } }, monitor);
  while (count() < most && isCrowded()) {
    const more = Math.min(most, Math.ceil(GROWTH * count()));
    steps.push(`The signal neared the ${count()} knots, so ${more} were chosen afresh.`);
    fit = fitOn(knotsFor(job, more).knots);
  }
  for (let round = 0; round < ROUNDS; round++) {
    const wanted = Math.max(ADDED.least, Math.min(ADDED.most, Math.round(ADDED.share * count())));
    const added = worstOthers(fit, wanted);
    if (added.length === 0) break;
    const trial = fitOn([...fit.stations.knots!, ...added].sort((a, b) => a - b));
    const helps = meanGcv(trial) < meanGcv(fit);
    const outcome = helps ? "lowered GCV" : "did not lower GCV, and was undone";
    steps.push(`Adding the ${added.length} worst residuals as knots ${outcome}.`);
    if (!helps) break;
    fit = trial;
  }
  return { fit, steps };
}
