/** How held-out residuals move when another value goes, with no refit. */
import { type Monitor, report } from "../base/progress.ts";
import {
  address,
  Arena,
  cholesky,
  columnsOf,
  diagonalBlock,
  divideByLower,
  heap,
  multiply,
  rowsOf,
} from "../linalg/mod.ts";
import type { Fit } from "../model/model.ts";
import { splineOf } from "../model/spline.ts";
import { type Decomposition, decompositionOf } from "../spline/basis/decomposition.ts";
import { blockOf, residualForm } from "../spline/basis/variance.ts";
import { transformColumns } from "../spline/mod.ts";
import { weighPoints } from "../spline/patches/blend.ts";
import type { Residuals } from "./studentised.ts";

/** Adds a patch's block of I − A at `rows`, given its `gaps`, to the `cells` of a square. */
function addBlock(
  square: Float64Array,
  decomposition: Decomposition,
  rho: number,
  gaps: Int32Array,
  members: { row: number; cell: number; weight: number }[],
): void {
  using arena = new Arena();
  const vectors = decomposition.dataRows(arena, [...gaps, ...members.map(({ row }) => row)]);
  const all = blockOf(arena, residualForm(decomposition, rho), vectors);
  const block = diagonalBlock(all, gaps.length);
  if (gaps.length > 0) {
    const top = diagonalBlock(all, 0, gaps.length);
    cholesky(top);
    const cross = rowsOf(columnsOf(all, 0, gaps.length), gaps.length);
    divideByLower(cross, top, { transposed: true });
    multiply(block, cross, cross, { alpha: -1, add: true, transposeB: true, lower: true });
  }
  const size = Math.sqrt(square.length);
  members.forEach((a, i) => {
    for (let j = 0; j <= i; j++) {
      const b = members[j];
      const term = Math.sqrt(a.weight * b.weight) * heap[address(block, i, j)];
      square[a.cell * size + b.cell] += term;
      if (j < i) square[b.cell * size + a.cell] += term;
    }
  });
}

/** Takes values out of one surface, and keeps the residuals of some watched points up to date. */
export class Deletions {
  /** The watched points that are still in the fit. */
  readonly remaining: Set<number>;
  readonly #cells: Map<number, number>;
  /** R = I − A among the watched points. */
  readonly #block: Float64Array;

  private constructor(
    readonly fit: Fit,
    readonly surface: number,
    readonly residuals: Residuals,
    watched: number[],
  ) {
    this.remaining = new Set(watched);
    this.#cells = new Map(watched.map((point, cell) => [point, cell]));
    this.#block = new Float64Array(watched.length ** 2);
  }

  /** One for each surface. Patches' blocks are blended, as their surfaces are. */
  static of(fit: Fit, residuals: Residuals[], watched: number[][], monitor?: Monitor): Deletions[] {
    const all = watched.map((points, s) => new Deletions(fit, s, residuals[s], points));
    const transformed = transformColumns(fit.spec.variables, fit.stations.columns);
    const { patches } = splineOf(fit);
    patches.forEach(({ ramps, splines }, p) => {
      for (const { surfaces, rho, covariance } of splines) {
        report(monitor, "Weighing the suspects", p / patches.length);
        const rowOf = new Map(Array.from(covariance!.design.rows, (point, row) => [point, row]));
        let decomposition: Decomposition | undefined;
        surfaces.forEach((s, k) => {
          const here = Int32Array.from(watched[s].filter((point) => rowOf.has(point)));
          const { points, weights } = weighPoints(ramps, transformed, here);
          if (points.length === 0) return;
          const members = Array.from(points, (point, i) => ({
            row: rowOf.get(point)!,
            cell: all[s].#cells.get(point)!,
            weight: weights[i],
          }));
          decomposition ??= decompositionOf(covariance!);
          addBlock(all[s].#block, decomposition, rho[k], covariance!.gaps[k], members);
        });
      }
    });
    return all;
  }

  /** Without value j, R loses the rank-one term R·ⱼRⱼ·/Rⱼⱼ; a scaled residual is R's diagonal times the miss. */
  remove(point: number): void {
    if (!this.remaining.has(point)) return;
    this.remaining.delete(point);
    const block = this.#block;
    const size = this.#cells.size;
    const j = this.#cells.get(point)!;
    const { misses, errors } = this.residuals;
    const { variances } = this.fit.stations.surfaces[this.surface];
    const { variance } = this.fit.results[this.surface].statistics;
    const pivot = block[j * size + j];
    const scaledMiss = misses[point] / Math.sqrt(variances?.[point] ?? 1);
    for (const other of this.remaining) {
      const i = this.#cells.get(other)!;
      const link = block[i * size + j];
      const before = block[i * size + i];
      if (link === 0) continue;
      for (let k = 0; k < size; k++) block[i * size + k] -= link / pivot * block[j * size + k];
      const after = block[i * size + i];
      const weight = variances?.[other] ?? 1;
      misses[other] = (before * misses[other] - link * scaledMiss * Math.sqrt(weight)) / after;
      errors[other] = Math.sqrt(errors[other] ** 2 + variance * weight * (1 / after - 1 / before));
    }
  }
}
