/** Fitting a large network as overlapping patches, which blend into one model. */
import { InputError } from "../errors.ts";
import { expectWork } from "../linalg/mod.ts";
import { type Monitor, report } from "../monitor.ts";
import { countTerms, framePoints, lowestOrder } from "./basis.ts";
import { weighPoints } from "./blend.ts";
import { checkSettings } from "./checks.ts";
import { unitVariances } from "./evaluator.ts";
import { describeSurface, fitWhole, withoutFactors } from "./fit.ts";
import type { FitJob } from "./job.ts";
import type { Fit } from "./model.ts";
import { PatchResults } from "./patch_results.ts";
import { planFit, sitesOf, usedValues } from "./plan.ts";
import { cutRegions, type Plane, pointsOfPatch } from "./regions.ts";
import type { Patch, Spline } from "./spline.ts";
import { countSplineVariables, engineOrder, transformColumns } from "./variables.ts";

/** The stations in a patch's core. With its overlap, a patch has a little over twice as many. */
export const DEFAULT_PATCH_SIZE = 400;
const SMALLEST_PATCH_SIZE = 30;

/** The job at some of its points. */
function jobAt(job: FitJob, points: Int32Array, share: number): FitJob {
  const pick = (values: ArrayLike<number>): Float64Array =>
    Float64Array.from(points, (i) => values[i]);
  return {
    ...job,
    patches: undefined,
    labels: Array.from(points, (i) => job.labels[i]),
    columns: job.columns.map((values) => Array.isArray(values) ? values.map(pick) : pick(values)),
    surfaces: job.surfaces.map(({ name, values, variances, flags, smoothing }) => ({
      name,
      values: pick(values),
      variances: variances && pick(variances),
      flags: flags && Uint8Array.from(pick(flags)),
      smoothing: smoothing.method === "signal"
        ? { ...smoothing, signal: smoothing.signal * share }
        : smoothing,
    })),
  };
}

export function planeOf(job: FitJob): Plane {
  checkSettings(job, lowestOrder(countSplineVariables(job.variables)));
  const axes = engineOrder(job.variables).slice(
    0,
    Math.min(2, countSplineVariables(job.variables)),
  );
  const size = job.patches!;
  if (job.knots) {
    throw new InputError("Cannot use knots with patches: each patch is an exact fit. Drop one.");
  }
  if (!(Number.isInteger(size) && size >= SMALLEST_PATCH_SIZE)) {
    throw new InputError(
      `Cannot make patches of ${size} stations: give a whole number, ${SMALLEST_PATCH_SIZE} or more.`,
    );
  }
  if (axes.some((v) => job.variables[v].perSurface)) {
    throw new InputError(
      "Cannot cut patches: the first two spline variables must be the position, the same for every surface.",
    );
  }
  return { axes, transformed: transformColumns(job.variables, job.columns) };
}

/** For each surface, the diagonal of a patch's influence matrix at some of its points. */
function leverages(fit: Fit, points: Int32Array): Float64Array[] {
  const result: Float64Array[] = [];
  for (const spline of fit.patches[0].splines) {
    const { frame, surfaces } = spline;
    const transformed = transformColumns(fit.variables, fit.job.columns, surfaces[0]);
    const at = framePoints(frame, engineOrder(fit.variables).map((v) => transformed[v]), points);
    unitVariances(spline, at).forEach((own, member) => {
      const s = surfaces[member], { variances } = fit.job.surfaces[s];
      result[s] = own.map((variance, i) => variance / (variances?.[points[i]] ?? 1));
    });
  }
  return result;
}

/** The spline with its rows numbered as the whole job's. Its factors are quick to make again. */
function inWholeJob(spline: Spline, points: Int32Array): Spline {
  const { design, gaps } = withoutFactors(spline).covariance!;
  const rows = design.rows.map((row) => points[row]);
  return { ...spline, covariance: { design: { ...design, rows }, gaps } };
}

/** Time and memory grow in proportion to the number of points. */
export function fitPatches(job: FitJob, monitor?: Monitor): Fit {
  const plane = planeOf(job), ownVariables = job.variables.some((variable) => variable.perSurface);
  const common = sitesOf(job, 0),
    sites = job.surfaces.map((_, s) => ownVariables ? sitesOf(job, s) : common);
  const data = job.surfaces.map((_, s) => usedValues(job, s, sites[s]));
  const inside = Int32Array.from(
    new Set((ownVariables ? sites : [common]).flatMap((each) => [...each.inside])),
  );
  const hasData = (point: number): boolean => data.some((values) => !Number.isNaN(values[point]));
  const regions = cutRegions(plane, inside.filter(hasData), job.patches!);
  const dataCount = regions.reduce((sum, { core }) => sum + core.length, 0);
  if (regions.length < 2) return fitWhole(job, monitor);
  expectWork(dataCount * 40 * job.patches! ** 2);

  const idle = inside.filter((point) => !hasData(point));
  const results = new PatchResults(job, data, sites.map((each) => each.inside)),
    patches: Patch[] = [];
  let terms = 0;
  for (const [r, region] of regions.entries()) {
    report(monitor, `Fitting ${regions.length} patches`, r / regions.length);
    let points: Int32Array, part: FitJob;
    // A patch too poor to fit, as where a surface has few values, reaches further.
    for (let reach = 1;; reach *= 2) {
      const used = pointsOfPatch(plane, regions, region, reach);
      points = Int32Array.from([
        ...used,
        ...weighPoints(region.ramps, plane.transformed, idle).points,
      ]).sort();
      part = jobAt(job, points, used.length / dataCount);
      try {
        planFit(part);
        const counts = data.map((values) =>
          used.filter((point) => !Number.isNaN(values[point])).length
        );
        if (Math.min(...counts) >= SMALLEST_PATCH_SIZE || used.length === dataCount) break;
      } catch (error) {
        if (used.length === dataCount || reach > 1e4) throw error;
      }
    }
    const fit = fitWhole(part, { signal: monitor?.signal });
    const local = plane.transformed.map((values) => Float64Array.from(points, (i) => values[i]));
    const weighed = weighPoints(region.ramps, local, points.map((_, i) => i));
    results.add(fit, points, weighed, leverages(fit, weighed.points));
    const { splines } = fit.patches[0];
    terms = countTerms(splines[0].frame);
    patches.push({
      ramps: region.ramps,
      splines: splines.map((spline) => inWholeJob(spline, points)),
    });
  }

  const blended = results.finish(terms), { title, unit, variables, transformation, order } = job;
  const surfaces = blended.map(({ statistics: { rho, variance, meanRelativeVariance } }, s) => ({
    ...describeSurface(job, s, data[s]),
    rho,
    noiseVariance: variance * meanRelativeVariance,
  }));
  return {
    title,
    unit,
    variables,
    transformation,
    order,
    job,
    patches,
    surfaces,
    results: blended,
  };
}
