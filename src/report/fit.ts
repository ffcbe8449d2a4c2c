/** What `fit` reports, as plain data. */
import { advise } from "../assess/advice.ts";
import { flagOutliers, rankResiduals } from "../assess/residuals.ts";
import { csvLine } from "../formats/tables/csv_output.ts";
import type { OutputFile } from "../io/output.ts";
import type { Fit } from "../spline/mod.ts";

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
  line: number;
  rms: number;
  surface: string;
  data: number;
  fitted: number;
}

export interface FitReport {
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

/** `lines` has each point's line in the table. */
export function reportFit(fit: Fit, lines: number[]): FitReport {
  const { job, results, surfaces } = fit;
  const names = (role: string): string[] =>
    fit.variables.filter((variable) => variable.role === role).map(({ name }) => name);
  const covariates = names("covariate");
  const root = (square: number): number => Math.sqrt(Math.max(0, square));
  return {
    title: fit.title,
    spline: names("spline"),
    covariates,
    transform: fit.transformation,
    order: fit.order,
    knots: job.knots?.length ?? null,
    patches: fit.patches.length,
    surfaces: results.map(({ statistics: row, boundary }, s) => ({
      name: surfaces[s].name,
      points: row.points,
      rho: row.rho,
      signal: row.signal,
      error: row.error,
      mean: row.mean,
      sd: row.standardDeviation,
      rtgcv: root(row.gcv),
      rtmsr: root(row.msr),
      rtvar: root(row.variance),
      rtmse: root(row.mse),
      rtgml: root(row.gml),
      boundary: boundary ?? null,
      ...fit.patches.length > 1 && { patchesAtBoundary: surfaces[s].patchesAtBoundary },
      covariates: row.covariates.map((estimate, c) => ({ name: covariates[c], ...estimate })),
    })),
    residuals: rankResiduals(fit, { top: RANKED }).map(({ point, rms }) => {
      const sizes = results.map(({ data, fitted }) => Math.abs(fitted[point] - data[point]));
      const s = sizes.reduce(
        (worst, size, s) => size > sizes[worst] || Number.isNaN(sizes[worst]) ? s : worst,
        0,
      );
      const { data, fitted } = results[s];
      return {
        label: job.labels[point],
        line: lines[point],
        rms,
        surface: surfaces[s].name,
        data: data[point],
        fitted: fitted[point],
      };
    }),
    advice: advise(fit),
  };
}

/** A CSV with a row for each value that was used. `errors` are slow enough to find beforehand. */
export function writeResiduals(sink: OutputFile, fit: Fit, errors: Float64Array[]): void {
  const flags = flagOutliers(fit);
  sink.write(csvLine(["label", "surface", "data", "fitted", "residual", "model_error", "outlier"]));
  fit.job.labels.forEach((label, i) =>
    fit.results.forEach(({ data, fitted }, s) => {
      if (Number.isNaN(data[i])) return;
      const numbers = [data[i], fitted[i], fitted[i] - data[i], errors[s][i]].map((value) =>
        Number(value.toPrecision(7))
      );
      sink.write(csvLine([label, fit.surfaces[s].name, ...numbers, flags[s][i]]));
    })
  );
}
