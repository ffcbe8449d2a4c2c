/** The diagonal of a patch's influence matrix, from which the blended model's signal is summed. */
import {
  addRowDots,
  addToDiagonal,
  Arena,
  cholesky,
  column,
  columnsOf,
  divideByLower,
  reflect,
} from "../../linalg/mod.ts";
import { framePoints } from "../basis/basis.ts";
import { projectedKernel } from "../basis/factorise.ts";
import type { SplineFit } from "../model.ts";
import { unitVariances } from "../predict/standard_errors.ts";
import type { Spline } from "../spline.ts";
import { engineOrder, transformColumns } from "../variables.ts";

/** For up to this many surfaces, a factor for each costs less than the eigenvectors that all share. */
const MOST_FACTORED = 2;

/**
 * From I − A = ρ Z (ZᵀKZ + ρI)⁻¹ Zᵀ, for a surface with no gaps. It is 0 at a point with no value,
 * and undefined if the factor is singular.
 */
function byFactor(spline: Spline, member: number, points: Int32Array): Float64Array | undefined {
  using arena = new Arena();
  const { design } = spline.covariance!;
  const rho = spline.rho[member];
  const { q, penalty } = projectedKernel(arena, design);
  if (cholesky(addToDiagonal(penalty, rho)) > 0) return undefined;
  const rowOf = new Map(Array.from(design.rows, (point, row) => [point, row]));
  const units = arena.zeros(points.length, q.size);
  points.forEach((point, i) => {
    if (rowOf.has(point)) column(units, rowOf.get(point)!)[i] = 1;
  });
  const free = columnsOf(reflect(units, q), q.count);
  divideByLower(free, penalty, { transposed: true });
  const shares = column(addRowDots(arena.zeros(points.length, 1), free, free, rho));
  return shares.map((share, i) => rowOf.has(points[i]) ? 1 - share : 0);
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
    const { surfaces, covariance } = spline;
    const isFew = surfaces.length <= MOST_FACTORED && covariance!.gaps.every((own) => !own.length);
    const factored = surfaces.map((_, k) => isFew ? byFactor(spline, k, points) : undefined);
    const found = factored.includes(undefined) ? byEigenvectors(fit, spline, points) : factored;
    surfaces.forEach((s, member) => result[s] = found[member]!);
  }
  return result;
}
