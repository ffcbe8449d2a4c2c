/**
 * Draws a patch's rho towards its neighbours' where its own is ill determined.
 *
 * Half the number of points times the logarithm of the criterion stands for minus the log
 * likelihood. The prior of log10 rho is normal, about the median of the neighbours that found an
 * optimum. A sharp minimum then hardly moves, and a flat one gives way.
 */
import { PRIOR_SPREAD } from "../fit/smoothing.ts";
import type { SurfaceResult } from "../model.ts";
import type { Problem } from "../problem.ts";

/** What one patch's own search found for one surface. */
export type Search = Pick<SurfaceResult, "statistics" | "curve" | "boundary">;

/** A smaller move, in decades, changes too little to repay fitting the patch again. */
const LEAST_MOVE = 0.25;
/**
 * Repeated stations can make the criterion fall without end, so a patch at the rough boundary
 * stops this many decades below its neighbours.
 */
const FURTHEST_BELOW = 0.5;
/** Where fewer of its neighbours than this found an optimum, a patch keeps its own rho. */
const LEAST_SOUND_SHARE = 1 / 3;

/** For each patch, how many points it shares with each other one. */
function overlapsOf(points: Int32Array[]): Map<number, number>[] {
  const owners = new Map<number, number[]>();
  points.forEach((own, patch) => {
    for (const point of own) owners.set(point, [...owners.get(point) ?? [], patch]);
  });
  const overlaps = points.map(() => new Map<number, number>());
  for (const sharers of owners.values()) {
    for (const patch of sharers) {
      for (const other of sharers.filter((other) => other !== patch)) {
        overlaps[patch].set(other, 1 + (overlaps[patch].get(other) ?? 0));
      }
    }
  }
  return overlaps;
}

/** A patch's searches for the surfaces that share a rho. A constant one has nothing to say. */
function informative(searches: Search[], surfaces: number[]): Search[] {
  return surfaces.map((s) => searches[s]).filter((each) => each.statistics.standardDeviation > 0);
}

/** The median log10 rho of the neighbours that found an optimum, weighted by the points shared. */
function neighboursLogRho(searches: Search[][], overlaps: Map<number, number>): number | undefined {
  const neighbours = [...overlaps].flatMap(([patch, weight]) => {
    const [search] = searches[patch];
    return search ? [{ weight, rho: search.statistics.rho, isSound: !search.boundary }] : [];
  });
  const weightOf = (some: typeof neighbours): number =>
    some.reduce((sum, { weight }) => sum + weight, 0);
  const sound = neighbours.filter(({ isSound }) => isSound).sort((a, b) => a.rho - b.rho);
  if (weightOf(sound) < LEAST_SOUND_SHARE * weightOf(neighbours)) return undefined;
  let left = weightOf(sound) / 2;
  for (const { weight, rho } of sound) {
    left -= weight;
    if (left <= 0) return Math.log10(rho);
  }
}

function posteriorMode(searches: Search[], criterion: "gcv" | "gml", centre: number): number {
  const [{ curve: { logRho }, statistics, boundary }] = searches;
  const own = Math.log10(statistics.rho);
  // The search passed over any rougher minimum on purpose, so only the way to the centre is open.
  const low = boundary === "rough" ? centre - FURTHEST_BELOW : Math.min(own, centre);
  const high = Math.max(own, centre);
  let best = centre;
  let least = Infinity;
  logRho.forEach((x, i) => {
    if (x < low || x > high) return;
    let cost = ((x - centre) / PRIOR_SPREAD) ** 2 / 2;
    for (const search of searches) {
      cost += search.statistics.points / 2 * Math.log(search.curve[criterion][i]);
    }
    if (cost >= least) return;
    least = cost;
    best = x;
  });
  return best;
}

/**
 * Each patch's rho for each surface, given its own searches and its points. Only a rho that was
 * chosen by GCV or GML can move.
 */
export function drawTogether(job: Problem, searches: Search[][], points: Int32Array[]): number[][] {
  const rhos = searches.map((own) => own.map(({ statistics }) => statistics.rho));
  const overlaps = overlapsOf(points);
  const all = [...job.surfaces.keys()];
  for (const surfaces of job.commonRho ? [all] : all.map((s) => [s])) {
    const { method } = job.surfaces[surfaces[0]].smoothing;
    if (method !== "gcv" && method !== "gml") continue;
    const heard = searches.map((own) => informative(own, surfaces));
    heard.forEach((own, patch) => {
      const centre = neighboursLogRho(heard, overlaps[patch]);
      if (own.length === 0 || centre === undefined) return;
      const mode = posteriorMode(own, method, centre);
      if (Math.abs(mode - Math.log10(own[0].statistics.rho)) < LEAST_MOVE) return;
      for (const s of surfaces) rhos[patch][s] = 10 ** mode;
    });
  }
  return rhos;
}
