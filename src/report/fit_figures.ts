/** What `fit` reports, as plain data. */
import { advise } from "../assess/advice.ts";
import { type RankedResidual, rankResiduals } from "../assess/residuals.ts";
import { textsOf } from "../base/notice.ts";
import { sitesOfStation } from "../data/identity.ts";
import { placeOf } from "../data/stations.ts";
import { estimatorOf } from "../model/kinds.ts";
import type { Fit } from "../model/model.ts";
import { labelsOf } from "../model/spec.ts";

/** On the transformed scale, like the log's tables. */
export interface SurfaceReport {
  name: string;
  points: number;
  rho: number;
  signal: number;
  error: number;
  mean: number;
  sd: number;
  rtgcv: number;
  /** The error with each station left out in turn, where that was cheap to find. */
  leftOutRmse?: number;
  rtmsr: number;
  rtvar: number;
  rtmse: number;
  rtgml: number;
  boundary: "smooth" | "rough" | null;
  /** In a model of patches, how many patches' own searches ended at each end. */
  patchesAtBoundary?: { rough: number; smooth: number };
  covariates: { name: string; coefficient: number; standardError: number }[];
}

/** A station's root mean square residual, and the surface on which it is furthest out. */
export interface ResidualReport {
  label: string;
  line?: number;
  rms: number;
  surface: string;
  data: number;
  fitted: number;
}

/** All that the JSON of `fit` has on the fit itself. */
export interface FitFigures {
  title: string;
  spline: string[];
  covariates: string[];
  transform: string;
  order: number;
  /** Null for an exact fit. */
  knots: number | null;
  /** 1 unless the network was fitted in patches. */
  patches: number;
  surfaces: SurfaceReport[];
  residuals: ResidualReport[];
  advice: string[];
}

const RANKED = 10;

function residualReport(
  { stations, results }: Fit,
  { point, rms }: RankedResidual,
): ResidualReport {
  let worst = { site: point, s: 0, size: -1 };
  for (const site of sitesOfStation(stations, point)) {
    results.forEach(({ data, fitted }, s) => {
      const size = Math.abs(fitted[site] - data[site]);
      if (size > worst.size) worst = { site, s, size };
    });
  }
  const { site, s } = worst;
  return {
    label: stations.ids[point],
    line: placeOf(stations, site).line,
    rms,
    surface: stations.surfaces[s].name,
    data: results[s].data[site],
    fitted: results[s].fitted[site],
  };
}

/** A fit's settings, statistics, worst residuals and advice. */
export function fitFigures(fit: Fit, notices = advise(fit), leftOut?: number[]): FitFigures {
  const { spec, stations, results, surfaces } = fit;
  const { patches } = estimatorOf(fit).size;
  const covariates = labelsOf(spec, "covariate");
  const root = (square: number): number => Math.sqrt(Math.max(0, square));
  return {
    title: fit.spec.title,
    spline: labelsOf(spec, "spline"),
    covariates,
    transform: fit.spec.transformation,
    order: fit.spec.order,
    knots: stations.knots?.length ?? null,
    patches,
    surfaces: results.map(({ statistics: row, boundary }, s) => ({
      name: surfaces[s].name,
      points: row.points,
      rho: row.rho,
      signal: row.signal,
      error: row.error,
      mean: row.mean,
      sd: row.standardDeviation,
      rtgcv: root(row.gcv),
      ...Number.isFinite(leftOut?.[s]) && { leftOutRmse: leftOut![s] },
      rtmsr: root(row.msr),
      rtvar: root(row.variance),
      rtmse: root(row.mse),
      rtgml: root(row.gml),
      boundary: boundary ?? null,
      ...patches > 1 && { patchesAtBoundary: surfaces[s].patchesAtBoundary },
      covariates: row.covariates.map((estimate, c) => ({ name: covariates[c], ...estimate })),
    })),
    residuals: rankResiduals(fit, { top: RANKED }).map((ranked) => residualReport(fit, ranked)),
    advice: textsOf(notices),
  };
}
