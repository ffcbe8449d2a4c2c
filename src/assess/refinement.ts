/** The guide's procedure for knots, without the hand labour. */
import type { Monitor } from "../base/progress.ts";
import { mean } from "../base/summaries.ts";
import { MOST_KNOTS, selectKnots } from "../spline/knots/knots.ts";
import { networkOf } from "../spline/knots/neighbours.ts";
import { type Fit, type FitJob, fitSplines } from "../spline/mod.ts";

/** A signal above this share of the knots means that they limit the detail. */
const CROWDED = 0.9;
const GROWTH = 1.5;
/** More rounds would start to chase bad data. */
const ROUNDS = 2;

function worstOthers({ job, results }: Fit, count: number): number[] {
  const knots = new Set(job.knots);
  const sizes = job.labels.map((_, point) =>
    mean(results.map(({ fitted, data }) => (fitted[point] - data[point]) ** 2))
  );
  return [...sizes.keys()].filter((point) => !knots.has(point) && sizes[point] > 0).sort((a, b) =>
    sizes[b] - sizes[a]
  ).slice(0, count);
}

/**
 * Starts again with more knots while the signal nears their number. Then adds the 20 to 50 worst
 * residuals, once or twice, for as long as that lowers the mean GCV. `steps` say what was done.
 */
export function refineKnots(job: FitJob, monitor?: Monitor): { fit: Fit; steps: string[] } {
  let fit = fitSplines(job, monitor);
  if (!job.knots) {
    return { fit, steps: ["Every point is a knot already, so there was nothing to refine."] };
  }
  const steps: string[] = [];
  const most = Math.min(MOST_KNOTS, networkOf(job).points.length);
  const count = (): number => fit.job.knots!.length;
  const gcv = ({ results }: Fit): number => mean(results.map(({ statistics }) => statistics.gcv));
  while (
    count() < most && fit.results.some(({ statistics }) => statistics.signal > CROWDED * count())
  ) {
    const more = Math.min(most, Math.ceil(GROWTH * count()));
    steps.push(`The signal neared the ${count()} knots, so ${more} were chosen afresh.`);
    fit = fitSplines({ ...job, knots: selectKnots(job, more).knots }, monitor);
  }
  for (let round = 0; round < ROUNDS; round++) {
    const added = worstOthers(fit, Math.max(20, Math.min(50, Math.round(count() / 20))));
    if (added.length === 0) break;
    const trial = fitSplines(
      { ...job, knots: [...fit.job.knots!, ...added].sort((a, b) => a - b) },
      monitor,
    );
    const helps = gcv(trial) < gcv(fit);
    steps.push(
      `Adding the ${added.length} worst residuals as knots ${
        helps ? "lowered GCV" : "did not lower GCV, and was undone"
      }.`,
    );
    if (!helps) break;
    fit = trial;
  }
  return { fit, steps };
}
