/** Fitting: from a job to a model with its statistics. */
import { rangeOf } from "../../base/arrays.ts";
import { type Monitor, partMonitor, report } from "../../base/progress.ts";
import { decompose, type Decomposition } from "../basis/decomposition.ts";
import { countKnots } from "../basis/factorise.ts";
import { MOST_NOT_A_SERIES } from "../basis/network.ts";
import type { SplineFit } from "../model.ts";
import type { Problem } from "../problem.ts";
import type { Spline } from "../spline.ts";
import { curveOf, type Profile, scanGrid } from "./criteria.ts";
import { groupOf, planFit, type SurfaceGroup } from "./plan.ts";
import { chooseRho, joinSpans, poolRho, type RhoChoice, type Smoothable } from "./smoothing.ts";
import { type Solution, Solver } from "./solver.ts";

/** Beyond the first group's, factors are kept while they take no more doubles than this. */
const MOST_FACTORS = 6e7;
/** A series' decompositions, which hold their data vectors, wait for a common rho within this. */
const MOST_WAITING = 3e7;
/** Nobody could watch more go by, and each costs a scan. */
const MOST_CURVES_REPORTED = 48;
const CHOOSING = "Choosing rho";

export function withoutFactors(spline: Spline): Spline {
  const { design, gaps } = spline.covariance!;
  return { ...spline, covariance: { design, gaps } };
}

/** The lowest and highest of the values that were used, in original units. */
export function rangeUsed(job: Problem, s: number, data: Float64Array): [number, number] {
  return rangeOf(job.surfaces[s].values.filter((_, i) => !Number.isNaN(data[i])));
}

/**
 * Fits every surface of a job. Surfaces with the same variables and weights share one
 * decomposition, of O(knots³ + points·knots²); after it each trial rho costs O(knots).
 */
export function fitWhole(job: Problem, monitor?: Monitor): SplineFit {
  const { data, groups } = planFit(job);
  const several = groups.length > 1;
  const isSeries = job.surfaces.length > MOST_NOT_A_SERIES;
  const profiles: Profile[] = [];
  const choices: RhoChoice[] = [];
  const solved: Solution["surfaces"] = [];
  const splines: Spline[] = [];
  const waiting: [SurfaceGroup, Decomposition | undefined][] = [];
  const candidate = (s: number): Smoothable => ({
    ...job.surfaces[s],
    profile: profiles[s],
  });
  let kept = 0;
  const keeps = new Set<SurfaceGroup>();
  const solve = (solver: Solver): void => {
    const { surfaces } = solver.group;
    const { spline, surfaces: results } = solver.solve(
      surfaces.map((s) => choices[s].rho),
      surfaces.map((s) => profiles[s]),
    );
    splines.push(keeps.has(solver.group) ? spline : withoutFactors(spline));
    surfaces.forEach((s, k) => solved[s] = results[k]);
  };

  // The list grows when a surface turns out to need a design of its own.
  for (const [g, group] of groups.entries()) {
    const watch = several ? partMonitor(monitor, () => `${g + 1} of ${groups.length}`) : monitor;
    const decomposition = decompose(group.design, watch);
    const solver = new Solver(job, group, data, decomposition, watch);
    const found = solver.profiles();
    if (found.includes(undefined)) {
      const sound = group.surfaces.filter((_, k) => found[k]);
      const parts = [sound, ...group.surfaces.filter((_, k) => !found[k]).map((s) => [s])];
      groups.push(
        ...parts.filter((part) => part.length).map((part) => groupOf(job, data, group.sites, part)),
      );
      continue;
    }
    const size = countKnots(group.design) ** 2;
    const hasRoom = kept === 0 || kept + size < (isSeries ? MOST_WAITING : MOST_FACTORS);
    // A series keeps only one design's factors, so that its size grows with the data alone.
    if (isSeries ? kept === 0 : hasRoom) keeps.add(group);
    if (hasRoom) kept += size;
    group.surfaces.forEach((s, k) => profiles[s] = found[k]!);
    if (job.commonRho || job.poolRho) {
      waiting.push([group, hasRoom ? decomposition : undefined]);
      continue;
    }
    group.surfaces.forEach((s, k) => {
      report(watch, CHOOSING, k / group.surfaces.length);
      choices[s] = chooseRho([candidate(s)]);
      if (watch?.onProgress && s < MOST_CURVES_REPORTED) {
        const { smoothing } = job.surfaces[s];
        const curve = curveOf(profiles[s], scanGrid(profiles[s].span));
        const search = {
          surface: s,
          curve,
          criterion: smoothing.method === "gml" ? "gml" : "gcv",
          rho: choices[s].rho,
        } as const;
        watch.onProgress({ stage: CHOOSING, fraction: (k + 1) / group.surfaces.length, search });
      }
    });
    solve(solver);
  }
  if (job.commonRho || job.poolRho) {
    report(monitor, CHOOSING, 0);
    const all = job.surfaces.map((_, s) => candidate(s));
    const chosen = job.commonRho ? Array<RhoChoice>(all.length).fill(chooseRho(all)) : poolRho(all);
    chosen.forEach((choice, s) => choices[s] = choice);
    for (const [group, decomposition] of waiting) {
      const solver = new Solver(
        job,
        group,
        data,
        decomposition ?? decompose(group.design, monitor),
        monitor,
      );
      solve(solver);
    }
  }

  // A constant surface is fitted exactly at any rho, so no end of the search is at fault.
  const boundaries = solved.map(({ statistics }, s) =>
    statistics.standardDeviation > 0 ? choices[s].boundary : undefined
  );
  const logRho = scanGrid(joinSpans(profiles));
  const { variables, transformation, order } = job;
  return {
    ...{ variables, transformation, order, job },
    patches: [{ ramps: [], splines }],
    surfaces: solved.map(({ noiseVariance }, s) => ({
      range: rangeUsed(job, s, data[s]),
      rho: choices[s].rho,
      noiseVariance,
      boundary: boundaries[s],
    })),
    results: solved.map(({ statistics, fitted }, s) => ({
      statistics,
      boundary: boundaries[s],
      otherMinima: choices[s].otherMinima,
      curve: curveOf(profiles[s], logRho),
      data: data[s],
      fitted,
    })),
  };
}
