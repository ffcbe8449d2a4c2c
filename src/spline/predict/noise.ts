/**
 * The noise in a new observation. With knots, VAR also holds the variance that the knots leave open
 * at the data points. The full model variance counts that itself, so it is taken out of the noise.
 */
import type { Monitor } from "../../base/progress.ts";
import { Arena, column } from "../../linalg/mod.ts";
import { betweenKnots } from "../basis/between_knots.ts";
import type { Decomposition } from "../basis/decomposition.ts";
import { allGaps } from "../basis/network.ts";
import type { Design, Spline } from "../spline.ts";
import { FormEvaluator } from "./form_evaluator.ts";

function findAtRows(
  decomposition: Decomposition,
  rows: ArrayLike<number>,
  monitor?: Monitor,
): Float64Array {
  const { design } = decomposition;
  using arena = new Arena();
  const points = arena.pickRows(arena.from(design.points, design.rows.length), rows);
  const form = { weights: arena.from(betweenKnots(decomposition).weights), corrections: [] };
  const evaluator = new FormEvaluator(true, { exact: true, monitor });
  const found = evaluator.atPoints(arena, decomposition, points).evaluate(arena, [form]);
  return column(found).map((value) => Math.max(0, value));
}

const atData = new WeakMap<Design, Float64Array>();

/** P² at each row of a design that has knots. O(rows·knots²) the first time. */
export function betweenKnotsAtData(decomposition: Decomposition, monitor?: Monitor): Float64Array {
  const { design } = decomposition;
  if (!atData.has(design)) {
    atData.set(design, findAtRows(decomposition, [...design.rows.keys()], monitor));
  }
  return atData.get(design)!;
}

/** The mean of P² over each surface's data points. */
function meansOverData(
  decomposition: Decomposition,
  gaps: Int32Array[],
  monitor?: Monitor,
): number[] {
  const { scales } = decomposition.design;
  let atRows: Float64Array;
  let total: number;
  if (scales.every((scale) => scale === scales[0])) {
    // With equal weights the total is known, and only the gaps need a visit.
    const missing = allGaps(gaps);
    atRows = new Float64Array(scales.length);
    if (missing.length > 0) {
      findAtRows(decomposition, missing, monitor).forEach((value, i) => atRows[missing[i]] = value);
    }
    total = betweenKnots(decomposition).weightedTotal / scales[0] ** 2;
  } else {
    atRows = betweenKnotsAtData(decomposition, monitor);
    total = atRows.reduce((sum, value) => sum + value, 0);
  }
  return gaps.map((rows) => {
    const left = rows.reduce((sum, row) => sum - atRows[row], total);
    return Math.max(0, left) / (scales.length - rows.length);
  });
}

const knownShares = new WeakMap<Spline, number[]>();

/** For each of a spline's surfaces, the share of VAR that is noise. In an exact fit, all is. */
export function noiseShares(
  spline: Spline,
  decomposition: Decomposition,
  monitor?: Monitor,
): number[] {
  if (decomposition.exact) return spline.rho.map(() => 1);
  if (!knownShares.has(spline)) {
    const means = meansOverData(decomposition, spline.covariance!.gaps, monitor);
    const shares = means.map((mean, member) => {
      const open = spline.variance[member] * mean / spline.rho[member];
      return open < spline.noise[member] ? 1 - open / spline.noise[member] : 0;
    });
    knownShares.set(spline, shares);
  }
  return knownShares.get(spline)!;
}
