/** What a fit says about its own data points: their errors, and their values when left out. */
import { type Progress, report } from "../../base/progress.ts";
import type { SplineFit, SurfaceResult } from "../model.ts";
import { weighPoints } from "../patches/blend.ts";
import { countPoints, transformColumns } from "../variables.ts";
import { type HeldOut, holdOutOfSpline, type HoldOutRequest } from "./held_rows.ts";

export type { HeldOut, HoldOutRequest };

/** Each point's group, from 0, or -1. With no groups, each point is one. */
export function groupNumbers(count: number, groups?: number[][]): Int32Array {
  const groupOf = Int32Array.from({ length: count }, (_, point) => groups ? -1 : point);
  groups?.forEach((group, g) => {
    for (const point of group) groupOf[point] = g;
  });
  return groupOf;
}

/**
 * Each used point's value as predicted without its group, at the fit's rho and with no refit; a
 * result for each surface. With no groups, each point is one. Knots that were given stay.
 */
export function holdOut(
  fit: Omit<SplineFit, "results"> & { results: Pick<SurfaceResult, "data">[] },
  groups?: number[][],
  options: HoldOutRequest = {},
): HeldOut[] {
  const groupOf = groupNumbers(countPoints(fit.job), groups);
  const isWanted = (s: number): boolean => options.surfaces?.includes(s) ?? true;
  const results = fit.results.map(({ data }, s) => {
    const values = data.map((value, point) => groupOf[point] < 0 || Number.isNaN(value) ? NaN : 0);
    if (!isWanted(s)) values.fill(NaN);
    return { values, errors: values.slice() };
  });
  const transformed = transformColumns(fit.variables, fit.job.columns);
  const parts = fit.patches.flatMap(({ ramps, splines }) =>
    splines.map((spline) => ({ ramps, spline }))
  );
  parts.forEach(({ ramps, spline }, part) => {
    const { rows } = spline.covariance!.design;
    const { points, weights } = weighPoints(ramps, transformed, rows);
    const weighed = new Set(points.filter((point) => groupOf[point] >= 0));
    const members = [...spline.surfaces.keys()].filter((k) => isWanted(spline.surfaces[k]));
    if (weighed.size === 0 || members.length === 0) return;
    const rowOf = new Map(Array.from(rows, (point, row) => [point, row]));
    const data = (member: number): Float64Array => fit.results[spline.surfaces[member]].data;
    const groupsOf = (member: number): number[][] => {
      const values = data(member);
      const used = [...rows.keys()].filter((row) =>
        groupOf[rows[row]] >= 0 && !Number.isNaN(values[rows[row]])
      );
      const all = groups
        ? [...Map.groupBy(used, (row) => groupOf[rows[row]]).values()]
        : used.map((row) => [row]);
      return all.filter((group) => group.some((row) => weighed.has(rows[row])));
    };
    const onProgress = ({ stage, fraction }: Progress): void =>
      report(options.monitor, stage, (part + fraction) / parts.length);
    const monitor = { signal: options.monitor?.signal, onProgress };
    const request = { ...options, monitor, singly: !groups };
    holdOutOfSpline(spline, members, { data, groups: groupsOf }, request, (member, held) => {
      const { values, errors } = results[spline.surfaces[member]];
      points.forEach((point, i) => {
        const row = rowOf.get(point)!;
        values[point] += weights[i] * held.values[row];
        errors[point] += weights[i] * held.errors[row];
      });
    });
  });
  return results;
}
