/** The normals of a model of anomalies, each as it would be without its own station. */
import { movedStations } from "../data/identity.ts";
import type { HeldOut, HoldOutRequest, Latent } from "../spline/mod.ts";
import type { Job } from "./spec.ts";
import { splineKind } from "./spline.ts";
import { leaveOutOfStage, type Stage, stageOf } from "./stage.ts";

/**
 * For each season, what leaving a station out adds to the normals where it has moved too far to
 * share its own; NaN elsewhere. Such a site is given the `fitted` value, which changes no fit,
 * so that it can be held out with the rest of its station. The errors are those without it.
 */
function shiftsOfMoves(
  { spec, stations }: Job,
  stage: Stage,
  { fitted, records }: { fitted: Float64Array[]; records: number[][] },
  options: HoldOutRequest,
): HeldOut[] | undefined {
  const joined = new Set(records.flatMap((sites) => sites.slice(1)));
  const moved = movedStations(stations).map((sites) => sites.filter((site) => !joined.has(site)));
  const lacking = stations.surfaces.map(({ values }) =>
    moved.flatMap((sites) => {
      const without = sites.filter((site) => Number.isNaN(values[site]));
      return without.length < sites.length ? without : [];
    })
  );
  if (lacking.every((sites) => sites.length === 0)) return undefined;
  const surfaces = stations.surfaces.map((surface, season) => {
    const values = surface.values.slice();
    for (const site of lacking[season]) values[site] = fitted[season][site];
    return { ...surface, values };
  });
  const smoothing = stage.surfaces.map(({ rho }) => ({ method: "rho", rho } as const));
  const filled = splineKind.fit({
    spec: { ...spec, smoothing, commonRho: undefined, poolRho: undefined },
    stations: { ...stations, surfaces },
  }, { signal: options.monitor?.signal });
  return leaveOutOfStage(stageOf(filled), filled, options).map(({ values, errors }, season) => {
    const refitted = filled.results[season].fitted;
    const shifts = new Float64Array(values.length).fill(NaN);
    for (const site of lacking[season]) shifts[site] = values[site] - refitted[site];
    // The filled values have no residuals, and so lower VAR.
    const ratio = stage.surfaces[season].noiseVariance / filled.surfaces[season].noiseVariance;
    const scale = Number.isFinite(ratio) ? Math.sqrt(ratio) : 1;
    return { values: shifts, errors: errors.map((error) => scale * error) };
  });
}

/**
 * One season's normals at every site, without the site's station. `held` has them where a site has
 * a normal of its `own`. Elsewhere the `whole` surface has not seen the site, but may have seen
 * another of the station's, which `shifts` undoes.
 */
function normalsWithout(
  own: Float64Array,
  whole: HeldOut,
  held: HeldOut,
  shifts?: HeldOut,
): HeldOut {
  const hasOwn = (site: number): boolean => !Number.isNaN(own[site]);
  const values = whole.values.map((value, site) => hasOwn(site) ? held.values[site] : value);
  const errors = whole.errors.map((error, site) => hasOwn(site) ? held.errors[site] : error);
  shifts?.values.forEach((shift, site) => {
    if (Number.isNaN(shift)) return;
    values[site] += shift;
    errors[site] = shifts.errors[site];
  });
  return { values, errors };
}

/** A record's later sites are so near its first that leaving it out moves them all alike. */
function alongRecords(without: HeldOut, whole: HeldOut, records: number[][]): HeldOut {
  const { values, errors } = without;
  for (const [first, ...others] of records) {
    for (const site of others) {
      values[site] = whole.values[site] + values[first] - whole.values[first];
      errors[site] = errors[first];
    }
  }
  return without;
}

/**
 * For each season, at every site. `job` is the normals' own, and `unseen` their surfaces at its sites,
 * with prediction errors. `records` has the sites that share a normal.
 */
export function heldNormals(
  job: Job,
  stage: Stage,
  { unseen, records = [] }: { unseen: Latent; records?: number[][] },
  options: HoldOutRequest,
): HeldOut[] {
  const shifts = shiftsOfMoves(job, stage, { fitted: unseen.values, records }, options);
  return leaveOutOfStage(stage, job, options).map((held, season) => {
    const whole = { values: unseen.values[season], errors: unseen.prediction![season] };
    const own = job.stations.surfaces[season].values;
    return alongRecords(normalsWithout(own, whole, held, shifts?.[season]), whole, records);
  });
}
