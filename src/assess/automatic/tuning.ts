/** Tries elevation's scale and the terrain on samples, and keeps what predicts left-out stations best. */
import { InputError } from "../../base/errors.ts";
import { type Monitor, report } from "../../base/progress.ts";
import type { Choice } from "../../model/history/entries.ts";
import { estimatorOf, fitJob, withOneStage } from "../../model/kinds.ts";
import { usedSites } from "../../model/model.ts";
import type { Job } from "../../model/spec.ts";
import { loneSummit } from "../strays.ts";
import { observed } from "../validation.ts";
import { samplesOf } from "./samples.ts";

/** How many times as far along the ground a rise counts. The middle one is the guide's. */
export const SCALES = [10, 35, 111, 350, 1000];
/** Where the ground's unit is only assumed, the search may go further. */
export const WIDER_SCALES = [1, 3.5, ...SCALES, 3500, 10_000];
/** Where the search starts. */
export const USUAL_SCALE = 111;
/** An ingredient is kept if it cuts the error by this share. */
const WORTHWHILE = 0.015;
/** The usual scale stands unless another cuts the error by this share: less is within the noise. */
const CLEARLY_BETTER = 0.01;
const STAGE = "Choosing the model";
const USUAL_TRIALS = 8;

/** Keeps the record of what was tried. */
export class Tuner {
  readonly trials: Choice["trials"] = [];

  constructor(readonly monitor?: Monitor) {}

  /** The leave-one-out RMSE in original units, over the job's samples; NaN if none can be fitted. */
  score(job: Job): number {
    const watch = { signal: this.monitor?.signal };
    const { spec, stations } = withOneStage(job);
    // Censored rain is unbiased by nature, and its stand-in must be too.
    const unbiased = spec.unbiased || job.spec.stages?.censored;
    const samples = samplesOf({ spec: { ...spec, unbiased }, stations });
    let squares = 0;
    let count = 0;
    for (const [k, sample] of samples.entries()) {
      const done = (this.trials.length + k / samples.length) / USUAL_TRIALS;
      report(this.monitor, STAGE, Math.min(1, done));
      try {
        const fit = fitJob(sample, watch);
        const held = estimatorOf(fit).holdOut(undefined, { monitor: watch });
        // Left out, it is pure extrapolation, and its error alone would make the choice.
        const summit = loneSummit(fit, usedSites(fit))?.site;
        held.forEach(({ original }, s) =>
          original.forEach((value, point) => {
            if (Number.isNaN(value) || point === summit) return;
            squares += (value - observed(sample, s, point)) ** 2;
            count++;
          })
        );
      } catch (error) {
        // A district may be flat, or too thin; the whole fit reports any fault that is real.
        if (!(error instanceof InputError)) throw error;
      }
    }
    return Math.sqrt(squares / count);
  }

  /** Walks along the scales from the usual one while the error falls, and gives the best. */
  bestScale(step: string, scales: number[], jobAt: (scale: number) => Job): number {
    const tried = new Map<number, Choice["trials"][0]>();
    const errorAt = (rung: number): number => {
      if (scales[rung] === undefined) return NaN;
      if (!tried.has(rung)) {
        const rmse = this.score(jobAt(scales[rung]));
        const trial = { step, name: `${scales[rung]} km a km`, rmse, chosen: false };
        tried.set(rung, trial);
        this.trials.push(trial);
      }
      return tried.get(rung)!.rmse;
    };
    const start = scales.indexOf(USUAL_SCALE);
    let best = start;
    for (const direction of [1, -1]) {
      while (errorAt(best) > errorAt(best + direction)) best += direction;
      if (best !== start) break;
    }
    if (!(errorAt(best) < (1 - CLEARLY_BETTER) * errorAt(start))) best = start;
    tried.get(best)!.chosen = true;
    const inOrder = [...tried].sort(([a], [b]) => a - b).map(([, trial]) => trial);
    this.trials.splice(-inOrder.length, inOrder.length, ...inOrder);
    return scales[best];
  }

  /** The score of the job as chosen so far, which the last step will have found. */
  scoreSoFar(job: Job): number {
    return this.trials.findLast(({ chosen }) => chosen)?.rmse ?? this.score(job);
  }

  /** Whether an ingredient earns its place. */
  isWorthwhile(step: string, without: Job, including: Job): boolean {
    const before = this.scoreSoFar(without);
    const after = this.score(including);
    const isBetter = after < (1 - WORTHWHILE) * before;
    this.trials.push(
      { step, name: "without", rmse: before, chosen: !isBetter },
      { step, name: "with", rmse: after, chosen: isBetter },
    );
    return isBetter;
  }
}
