/**
 * How dry each dry place was. On the square-root scale, rain is taken for the part of a surface that
 * is above a limit, and a dry value says only that the surface was below it there.
 */
import { rangeOf } from "../base/arrays.ts";
import { expectedAt, krigingOf, type NeighbourWeights, weightsOf } from "./neighbour_weights.ts";
import { transformedValues } from "./normals.ts";
import { Shape } from "./shape.ts";
import type { Job } from "./spec.ts";

/** The root of half of a gauge's 0.1 mm. */
export const DRY_LIMIT = 0.22;

/** Each surface with its dry values filled in, and what its errors must be multiplied by for that. */
export interface LatentRain {
  values: Float64Array[];
  widenings: number[];
}

/** Each step moves the dry values half of the way, and they would sink for ever where it is far to any rain. */
const STEPS = 25;
const DAMPING = 0.5;

/**
 * Replaces each dry value by its mean given its neighbours and that it was dry. Those means vary less
 * than the values would, so it gives the ratio of the whole standard error to the one that they show.
 */
function fillDry(roots: Float64Array, judged: NeighbourWeights): number {
  const { sites, variances } = judged;
  const isDry = sites.map((site) => roots[site] < DRY_LIMIT);
  const means = new Float64Array(sites.length);
  let hidden = 0;
  for (let step = 0;; step++) {
    let shown = 0;
    for (let k = 0; k < sites.length; k++) {
      means[k] = expectedAt(judged, k, roots);
      shown += (roots[sites[k]] - means[k]) ** 2 / variances[k];
    }
    if (!(shown > 0)) return 1;
    if (step === STEPS) return Math.sqrt(1 + hidden / shown);
    const scale = (shown + hidden) / sites.length;
    hidden = 0;
    for (let k = 0; k < sites.length; k++) {
      if (!isDry[k]) continue;
      const error = Math.sqrt(scale * variances[k]);
      // By symmetry, the errors below a limit are those above its negative.
      const { chance, first, second } = Shape.normal.above((means[k] - DRY_LIMIT) / error);
      const isTabled = chance > 1e-4;
      const filled = isTabled ? means[k] - error * first / chance : DRY_LIMIT;
      roots[sites[k]] += DAMPING * (filled - roots[sites[k]]);
      if (isTabled) hidden += scale * (second / chance - (first / chance) ** 2);
    }
  }
}

/** The neighbours are kriged, which costs far less than a spline at every step and suits any size of network. */
export function latentRainOf(job: Job, wanted = [...job.stations.surfaces.keys()]): LatentRain {
  const all = job.stations.surfaces.map((_, s) => transformedValues(job, s));
  const kriging = krigingOf(job, all);
  const widenings = all.map(() => 1);
  for (const s of kriging ? wanted : []) {
    const [least, most] = rangeOf(all[s]);
    if (least < DRY_LIMIT && most >= DRY_LIMIT) {
      widenings[s] = fillDry(all[s], weightsOf(kriging!, all[s]));
    }
  }
  return { values: all, widenings };
}
