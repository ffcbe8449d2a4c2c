/** Held-out values: from the fit itself where that stands for a refit, and otherwise by refits. */
import { pick } from "../../base/arrays.ts";
import { type Monitor, report } from "../../base/progress.ts";
import { partByThinness, problemOfSome } from "../fit/thin.ts";
import { fitSplines } from "../fit_splines.ts";
import type { SplineFit } from "../model.ts";
import type { Problem } from "../problem.ts";
import { countPoints, pickColumns } from "../variables.ts";
import { groupNumbers, type HeldOut, holdOut } from "./hold_out.ts";
import { Predictor } from "./predictor.ts";
import type { ErrorOptions } from "./standard_errors.ts";

/** Above this, and the number of knots, a group's block of I − A costs more than a new fit. */
const LARGE_GROUP = 2000;
/** Without more than this share of its stations, a patch is not what a new fit would make. */
const MOST_LOST = 0.5;
const AT_STATIONS = { errors: "prediction", backTransform: false, exact: true } as const;

function jobWithout(fit: SplineFit, group: number[]): Problem {
  const surfaces = fit.job.surfaces.map((surface, s): Problem["surfaces"][0] => {
    const flags = surface.flags?.slice() ?? new Uint8Array(surface.values.length);
    for (const point of group) flags[point] = 1;
    return { ...surface, flags, smoothing: { method: "rho", rho: fit.surfaces[s].rho } };
  });
  return { ...fit.job, surfaces, commonRho: false, poolRho: false };
}

/** What `holdOut` gives, by fitting again without each group at the same rho. It fills `held`. */
export function holdOutByRefits(
  fit: SplineFit,
  groups: number[][],
  held: HeldOut[],
  options: ErrorOptions & { monitor?: Monitor } = {},
): HeldOut[] {
  const { monitor } = options;
  groups.forEach((group, g) => {
    report(monitor, "Holding out", g / groups.length);
    const without = jobWithout(fit, group);
    // A surface that is left too thin has no held-out values.
    const { kept } = partByThinness(without);
    const job = kept.length > 0 ? problemOfSome(without, kept) : without;
    const rest = fitSplines(job, { signal: monitor?.signal });
    const { anusplinErrors } = options;
    using predictor = new Predictor(rest, { ...AT_STATIONS, anusplinErrors });
    const weights = job.surfaces.map(({ variances }) => variances && pick(variances, group));
    const { values, errors } = predictor.predict(pickColumns(job.columns, group), weights);
    kept.forEach((s, k) => {
      const { data, statistics } = fit.results[s];
      // Errors are at the whole fit's VAR. A constant surface has none.
      const ratio = statistics.variance / rest.results[k].statistics.variance;
      const scale = Number.isFinite(ratio) ? Math.sqrt(ratio) : 1;
      group.forEach((point, i) => {
        if (Number.isNaN(data[point])) return;
        held[s].values[point] = values[k][i];
        held[s].errors[point] = scale * errors![k][i];
      });
    });
  });
  return held;
}

/** The numbers of the groups that would take too much of some patch's values with them. */
function groupsThatGutPatches(fit: SplineFit, groups: number[][]): Set<number> {
  const groupOf = groupNumbers(countPoints(fit.job), groups);
  const gutting = new Set<number>();
  for (const { surfaces, covariance } of fit.patches.flatMap(({ splines }) => splines)) {
    for (const s of surfaces) {
      const { data } = fit.results[s];
      const used = covariance!.design.rows.filter((point) => !Number.isNaN(data[point]));
      for (const [group, lost] of Map.groupBy(used, (point) => groupOf[point])) {
        if (lost.length > MOST_LOST * used.length) gutting.add(group);
      }
    }
  }
  return gutting;
}

/** Every surface's held-out values, on the transformed scale. With no groups, each point is one. */
export function holdOutAll(
  fit: SplineFit,
  groups?: number[][],
  options: ErrorOptions & { monitor?: Monitor } = {},
): HeldOut[] {
  if (!groups) return holdOut(fit, undefined, options);
  const most = Math.max(LARGE_GROUP, fit.job.knots?.length ?? Infinity);
  const gutting = fit.patches.length > 1 ? groupsThatGutPatches(fit, groups) : undefined;
  const { direct = [], refitted = [] } = Object.groupBy(
    groups,
    (group, g) => group.length > most || gutting?.has(g) ? "refitted" : "direct",
  );
  return holdOutByRefits(fit, refitted, holdOut(fit, direct, options), options);
}
