/** Fitting a large network as overlapping patches, which blend into one model. */
import { pick } from "../../base/arrays.ts";
import { type Monitor, report } from "../../base/progress.ts";
import { expectWork } from "../../linalg/mod.ts";
import { SplineError } from "../faults.ts";
import { checkSettings } from "../fit/checks.ts";
import { fitWhole, rangeUsed, withoutFactors } from "../fit/fit.ts";
import { planFit, sitesOf, usedValues } from "../fit/plan.ts";
import type { SplineFit } from "../model.ts";
import type { Problem } from "../problem.ts";
import { spherePair } from "../sphere.ts";
import type { Spline } from "../spline.ts";
import { countSplineVariables, engineOrder, transformColumns } from "../variables.ts";
import { weighPoints } from "./blend.ts";
import { leverages } from "./leverages.ts";
import { type Plane, type Region, Regions } from "./regions.ts";
import { blendResults, type FittedPatch } from "./results.ts";
import { drawTogether } from "./smoothing.ts";

/** The stations in a patch's core. With its overlap, a patch has a little over twice as many. */
export const DEFAULT_PATCH_SIZE = 400;
const SMALLEST_PATCH_SIZE = 30;
const FURTHEST_REACH = 1e4;
/** The linear kernel has distant points, and so needs fewer just beyond its ramps. */
const LINEAR_REACH = 0.5;
/** The operations for each point are about this times the square of the size of a core. */
const FLOPS_A_POINT = 40;

/** The job at some of its points, which hold `share` of its data. */
function jobAt(job: Problem, points: Int32Array, share: number): Problem {
  const at = (values: ArrayLike<number>): Float64Array => pick(values, points);
  return {
    ...job,
    patches: undefined,
    columns: job.columns.map((values) => Array.isArray(values) ? values.map(at) : at(values)),
    surfaces: job.surfaces.map(({ values, variances, flags, smoothing }) => ({
      values: at(values),
      variances: variances && at(variances),
      flags: flags && Uint8Array.from(at(flags)),
      smoothing: smoothing.method === "signal"
        ? { ...smoothing, signal: smoothing.signal * share }
        : smoothing,
    })),
  };
}

/** Where a job's patches are cut. Refuses what patches cannot do. */
export function planeOf(job: Problem): Plane {
  checkSettings(job);
  const pair = spherePair(job.variables);
  const flat = engineOrder(job.variables).slice(
    0,
    Math.min(2, countSplineVariables(job.variables)),
  );
  const axes = pair ? [...pair, job.variables.length] : flat;
  const size = job.patches!;
  if (job.knots) throw new SplineError({ code: "patches-with-knots" });
  if (!(Number.isInteger(size) && size >= SMALLEST_PATCH_SIZE)) {
    throw new SplineError({ code: "patch-size", size, least: SMALLEST_PATCH_SIZE });
  }
  if (axes.some((v) => job.variables[v]?.perSurface)) {
    throw new SplineError({ code: "patch-position" });
  }
  return { axes, transformed: transformColumns(job.variables, job.columns) };
}

/** The spline with its rows numbered as the whole job's. Its factors are quick to make again. */
function inWholeJob(spline: Spline, points: Int32Array): Spline {
  const { design, gaps } = withoutFactors(spline).covariance!;
  const rows = design.rows.map((row) => points[row]);
  return { ...spline, covariance: { design: { ...design, rows }, gaps } };
}

/** Fits the patches of one job. */
class Patcher {
  readonly regions: Regions;
  /** The points within the limits that have no value, at which the fit is still wanted. */
  readonly #idle: Int32Array;

  constructor(
    readonly job: Problem,
    readonly data: Float64Array[],
    plane: Plane,
    inside: Int32Array,
  ) {
    const used = inside.filter((point) => this.#hasData(point));
    this.regions = new Regions(plane, used, job.patches!);
    this.#idle = inside.filter((point) => !this.#hasData(point));
  }

  #hasData(point: number): boolean {
    return this.data.some((values) => !Number.isNaN(values[point]));
  }

  #jobOf(points: Int32Array): Problem {
    const used = points.filter((point) => this.#hasData(point));
    return jobAt(this.job, points, used.length / this.regions.points.length);
  }

  /** A patch too poor to fit, as where a surface has few values, reaches further. */
  pointsOf(region: Region): Int32Array {
    const idle = weighPoints(region.ramps, this.regions.plane.transformed, this.#idle).points;
    const isLinear = this.job.kernel === "linear";
    const distant = isLinear ? this.regions.distantPoints(region) : [];
    for (let reach = isLinear ? LINEAR_REACH : 1;; reach *= 2) {
      const used = [...new Set([...this.regions.pointsOfPatch(region, reach), ...distant])];
      const points = Int32Array.from([...used, ...idle]).sort();
      const isAll = used.length === this.regions.points.length;
      try {
        planFit(this.#jobOf(points));
      } catch (error) {
        if (isAll || reach > FURTHEST_REACH) throw error;
        continue;
      }
      const hasEnough = (values: Float64Array): boolean =>
        used.filter((point) => !Number.isNaN(values[point])).length >= SMALLEST_PATCH_SIZE;
      if (isAll || this.data.every(hasEnough)) return points;
    }
  }

  /** With `rhos`, one for each surface, there is no search. */
  fit({ ramps }: Region, points: Int32Array, monitor?: Monitor, rhos?: number[]): FittedPatch {
    const part = this.#jobOf(points);
    if (rhos) {
      part.commonRho = false;
      part.poolRho = false;
      part.surfaces.forEach((surface, s) => surface.smoothing = { method: "rho", rho: rhos[s] });
    }
    const fit = fitWhole(part, { signal: monitor?.signal });
    const local = this.regions.plane.transformed.map((values) => pick(values, points));
    const weighed = weighPoints(ramps, local, points.map((_, i) => i));
    const splines = fit.patches[0].splines.map((spline) => inWholeJob(spline, points));
    return {
      patch: { ramps, splines },
      points,
      weighed,
      results: fit.results,
      leverages: leverages(fit, weighed.points),
    };
  }
}

/** Fits each patch by itself, and again if its neighbours move its rho. */
function fitEachPatch(
  patcher: Patcher,
  monitor?: Monitor,
): [first: FittedPatch[], last: FittedPatch[]] {
  const regions = patcher.regions.all;
  const first = regions.map((region, r) => {
    report(monitor, `Fitting ${regions.length} patches`, r / regions.length);
    return patcher.fit(region, patcher.pointsOf(region), monitor);
  });
  const searches = first.map(({ results }) => results);
  const rhos = drawTogether(patcher.job, searches, first.map(({ points }) => points));
  const last = first.map((own, r) => {
    report(monitor, "Drawing the patches' rho together", r / regions.length);
    const moved = own.results.map(({ statistics }, s) => statistics.rho !== rhos[r][s]);
    if (!moved.includes(true)) return own;
    const again = patcher.fit(regions[r], own.points, monitor, rhos[r]);
    const results = again.results.map((result, s) => moved[s] ? result : own.results[s]);
    return { ...again, results };
  });
  return [first, last];
}

/** Time and memory grow in proportion to the number of points. */
export function fitPatches(job: Problem, monitor?: Monitor): SplineFit {
  const plane = planeOf(job);
  const ownVariables = job.variables.some((variable) => variable.perSurface);
  const common = sitesOf(job, 0);
  const sites = job.surfaces.map((_, s) => ownVariables ? sitesOf(job, s) : common);
  const data = job.surfaces.map((_, s) => usedValues(job, s, sites[s]));
  const inside = new Set([...new Set(sites)].flatMap((each) => [...each.inside]));
  const patcher = new Patcher(job, data, plane, Int32Array.from(inside));
  if (patcher.regions.all.length < 2) return fitWhole(job, monitor);
  expectWork(patcher.regions.points.length * FLOPS_A_POINT * job.patches! ** 2);

  const [first, last] = fitEachPatch(patcher, monitor);
  const results = job.surfaces.map((_, s) => blendResults(job, s, data[s], sites[s].inside, last));
  const surfaces = results.map(({ statistics, boundary }, s) => {
    const countAt = (end: string): number =>
      first.filter((patch) => patch.results[s].boundary === end).length;
    return {
      range: rangeUsed(job, s, data[s]),
      rho: statistics.rho,
      noiseVariance: statistics.variance * statistics.meanRelativeVariance,
      boundary,
      patchesAtBoundary: { rough: countAt("rough"), smooth: countAt("smooth") },
    };
  });
  const { variables, transformation, order } = job;
  const patches = last.map(({ patch }) => patch);
  return { variables, transformation, order, job, patches, surfaces, results };
}
