import { decompositionOf } from "../basis/decomposition.ts";
import { SplineError } from "../faults.ts";
import type { SplineFit } from "../model.ts";
import type { Problem } from "../problem.ts";
import type { Spline } from "../spline.ts";
import { checkSmoothing } from "./checks.ts";
import { sitesOf, type SurfaceGroup } from "./plan.ts";
import { Solver } from "./solver.ts";

/** The same fit with one surface at another rho, in O(knots²): no new decomposition. */
export function withRho(fit: SplineFit, surface: number, rho: number): SplineFit {
  if (fit.patches.length > 1) throw new SplineError({ code: "patch-rho" });
  const smoothing = { method: "rho", rho } as const;
  const { splines } = fit.patches[0];
  const surfaces = fit.job.surfaces.with(surface, { ...fit.job.surfaces[surface], smoothing });
  const job: Problem = { ...fit.job, surfaces, commonRho: false, poolRho: false };
  checkSmoothing(smoothing, surface);
  const index = splines.findIndex((spline) => spline.surfaces.includes(surface));
  const old = splines[index];
  const k = old.surfaces.indexOf(surface);
  const covariance = old.covariance!;
  const group: SurfaceGroup = {
    surfaces: [surface],
    sites: sitesOf(job, surface),
    design: covariance.design,
    gaps: [covariance.gaps[k]],
  };
  const solver = new Solver(
    job,
    group,
    fit.results.map(({ data }) => data),
    decompositionOf(covariance),
  );
  const { spline, surfaces: [{ noiseVariance, ...result }] } = solver.solve([rho]);
  const changed: Spline = {
    ...old,
    coefficients: old.coefficients.with(k, spline.coefficients[0]),
    rho: old.rho.with(k, rho),
    variance: old.variance.with(k, spline.variance[0]),
    noise: old.noise.with(k, noiseVariance),
  };
  return {
    ...fit,
    job,
    patches: [{ ramps: [], splines: splines.with(index, changed) }],
    surfaces: fit.surfaces.with(surface, {
      ...fit.surfaces[surface],
      rho,
      noiseVariance,
      boundary: undefined,
    }),
    results: fit.results.with(surface, { ...fit.results[surface], ...result, boundary: undefined }),
  };
}
