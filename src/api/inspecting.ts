/** Residuals, curves, charts, and judging a model. */
import { adviseOnCoverage } from "../assess/coverage.ts";
import {
  compareModels,
  type HoldOutOptions,
  screenValues,
  type SurfaceScore,
  validateFit,
} from "../assess/mod.ts";
import { isOutlier, rankResiduals } from "../assess/residuals.ts";
import { readTerrain } from "../grid/terrain.ts";
import {
  describeCandidate,
  describeComparison,
  describeScreening,
  describeValidation,
  reportScreening,
  type ScreeningReport,
} from "../report/assessment.ts";
import { type ChartKind, chartOf } from "../report/charts/mod.ts";
import { detectLook, unstyled } from "../report/charts/style.ts";
import type { ErrorOptions, FitJob } from "../spline/mod.ts";
import { surfaceIndex } from "../tasks/model_inputs.ts";
import { checkOptions, host, type Kinds } from "./arguments.ts";
import { type Model, unwrapFit } from "./model.ts";
import { asRows, printingAs } from "./rows.ts";

/** A surface's name, or its number from 1. */
export type SurfaceName = string | number;

export interface Residual {
  label: string;
  /** In the stations, from 0. */
  row: number;
  /** Fitted minus data on one surface; over several, the root mean square. */
  residual: number;
  outlier: boolean;
  /** Whether it was chosen as a knot. */
  knot: boolean;
}

/** It prints as the chart. */
export interface Chart {
  text: string;
}

export interface Contender {
  name: string;
  rmse: number;
  mae: number;
  /** The share of held-out values within their 95% prediction interval. */
  coverage: number;
  withinNoise: boolean;
  /** Pass it to `fit`. */
  job: FitJob;
}

const SURFACE = "string|number";
const HOLD_OUT_KINDS: Kinds<HoldOutOptions & ErrorOptions> = {
  folds: "number",
  blocks: "number",
  seed: "number",
  anusplinErrors: "boolean",
};

/**
 * Ranks the stations by their residuals, over all surfaces or on one. `top` is 10 by default.
 *
 * @example
 * residuals(model, { surface: "jul", top: 5 });
 */
export function residuals(
  model: Model,
  options: { surface?: SurfaceName; top?: number } = {},
): Residual[] {
  checkOptions("rank the residuals", options, { surface: SURFACE, top: "number" });
  const fit = unwrapFit("rank the residuals", model);
  const knots = new Set(fit.job.knots);
  const surface = options.surface === undefined ? undefined : surfaceIndex(fit, options.surface);
  return asRows(
    rankResiduals(fit, { surface, top: options.top ?? 10 }).map(({ point, rms }) => ({
      label: fit.job.labels[point],
      row: point,
      residual: rms,
      outlier: fit.surfaces.some((_, s) => (surface ?? s) === s && isOutlier(fit, s, point)),
      knot: knots.has(point),
    })),
  );
}

/**
 * Tabulates one surface's GCV, GML and signal against log10 rho.
 *
 * @example
 * gcvCurve(model, "jul").filter(({ signal }) => signal < 50);
 */
export function gcvCurve(
  model: Model,
  surface: SurfaceName = 1,
): { logRho: number; gcv: number; gml: number; signal: number }[] {
  const fit = unwrapFit("give the curve", model);
  const { logRho, gcv, gml, signal } = fit.results[surfaceIndex(fit, surface)].curve;
  return asRows(
    Array.from(logRho, (x, i) => ({ logRho: x, gcv: gcv[i], gml: gml[i], signal: signal[i] })),
  );
}

/**
 * Draws a chart as text: "gcv" (the default), "signal", "histogram", "fitted", "stations", "map"
 * or "errors".
 *
 * @example
 * await plot(model, "map", { surface: "jul", dem: "dem.asc" });
 */
export async function plot(
  model: Model,
  chart: ChartKind = "gcv",
  options: {
    surface?: SurfaceName;
    dem?: string;
    width?: number;
    height?: number;
    ascii?: boolean;
  } = {},
): Promise<Chart> {
  checkOptions("plot", options, {
    surface: SURFACE,
    dem: "string",
    width: "number",
    height: "number",
    ascii: "boolean",
  });
  const fit = unwrapFit("plot", model);
  const look = { ...detectLook(), ...host.look };
  const lines = await chartOf(fit, chart, {
    ...look,
    ascii: options.ascii ?? look.ascii,
    width: Math.max(30, options.width ?? Math.min(100, host.width)),
    height: Math.max(8, options.height ?? 16),
    surface: options.surface === undefined ? undefined : surfaceIndex(fit, options.surface),
    dem: options.dem,
  });
  const text = lines.map((line) => unstyled(line).trimEnd()).join("\n");
  return printingAs({ text }, () => look.colour ? lines.join("\n") : text);
}

/**
 * Gives the errors at stations that are held out: each in turn, or in `folds` or spatial `blocks`.
 *
 * @example
 * validate(model, { blocks: 10 }).overall.rmse;
 */
export function validate(
  model: Model,
  options: HoldOutOptions & ErrorOptions = {},
): { surfaces: SurfaceScore[]; overall: SurfaceScore; advice: string[] } {
  checkOptions("validate", options, HOLD_OUT_KINDS);
  const validation = validateFit(unwrapFit("validate", model), options, host.monitor);
  return printingAs(
    {
      surfaces: asRows(validation.surfaces),
      overall: validation.overall,
      advice: adviseOnCoverage(validation),
    },
    () => describeValidation(validation),
  );
}

/**
 * Ranks other models of the same data: best first, on the same held-out values.
 *
 * @example
 * const best = await fit(compare(model)[0].job);
 */
export function compare(
  model: Model,
  options: HoldOutOptions & ErrorOptions & { elevation?: string } = {},
): Contender[] {
  checkOptions("compare", options, { ...HOLD_OUT_KINDS, elevation: "string" });
  const comparison = compareModels(unwrapFit("compare", model).job, options, host.monitor);
  const contenders = comparison.models.map((each) => ({
    name: describeCandidate(each),
    rmse: each.rmse,
    mae: each.mae,
    coverage: each.coverage,
    withinNoise: each.withinNoise,
    job: each.job,
  }));
  return printingAs(contenders, () => describeComparison(comparison));
}

/**
 * Finds bad values and stations, and says what would explain them. Its `job` has them flagged.
 *
 * @example
 * const cleaner = await fit((await screen(model, { dem: "dem.asc" })).job);
 */
export async function screen(
  model: Model,
  options: ErrorOptions & { threshold?: number; dem?: string; elevation?: string } = {},
): Promise<ScreeningReport & { job: FitJob }> {
  checkOptions("screen", options, {
    threshold: "number",
    dem: "string",
    elevation: "string",
    anusplinErrors: "boolean",
  });
  const { job } = unwrapFit("screen", model);
  const terrain = options.dem === undefined ? undefined : await readTerrain(job, options.dem);
  const screening = screenValues(job, { ...options, terrain }, host.monitor);
  const surfaces = job.surfaces.map((surface, s) => ({ ...surface, flags: screening.flags[s] }));
  return printingAs(
    { ...reportScreening(job, screening), job: { ...job, surfaces } },
    () => describeScreening(job, screening),
  );
}
