/** The diagonal of a patch's influence matrix, from which the blended model's signal is summed. */
import { framePoints } from "../basis/basis.ts";
import type { SplineFit } from "../model.ts";
import { byFactorising } from "../predict/shares.ts";
import { unitVariances } from "../predict/standard_errors.ts";
import type { Spline } from "../spline.ts";
import { engineOrder, transformColumns } from "../variables.ts";

/** For up to this many surfaces, a factor for each costs less than the eigenvectors that all share. */
const MOST_FACTORED = 2;

/** It is 0 at a point with no value. Undefined if the factor is singular. */
function byFactor(spline: Spline, member: number, points: Int32Array): Float64Array | undefined {
  const { design, gaps } = spline.covariance!;
  const shares = byFactorising(design, gaps[member], spline.rho[member], () => {});
  if (!shares) return undefined;
  const shareOf = new Map(Array.from(design.rows, (point, row) => [point, shares[row]]));
  return Float64Array.from(points, (point) => 1 - (shareOf.get(point) ?? NaN) || 0);
}

function byEigenvectors(fit: SplineFit, spline: Spline, points: Int32Array): Float64Array[] {
  const { frame, surfaces } = spline;
  const transformed = transformColumns(fit.variables, fit.job.columns, surfaces[0]);
  const at = framePoints(frame, engineOrder(fit.variables).map((v) => transformed[v]), points);
  return unitVariances(spline, at).map((own, member) => {
    const { variances } = fit.job.surfaces[surfaces[member]];
    return own.map((variance, i) => variance / (variances?.[points[i]] ?? 1));
  });
}

/** For each surface of an exact fit, at some of its points. */
export function leverages(fit: SplineFit, points: Int32Array): Float64Array[] {
  const result: Float64Array[] = [];
  for (const spline of fit.patches[0].splines) {
    const { surfaces } = spline;
    const isFew = surfaces.length <= MOST_FACTORED;
    const factored = surfaces.map((_, k) => isFew ? byFactor(spline, k, points) : undefined);
    const found = factored.includes(undefined) ? byEigenvectors(fit, spline, points) : factored;
    surfaces.forEach((s, member) => result[s] = found[member]!);
  }
  return result;
}
