/** Residuals, curves, charts, and judging a model. */
import type { Breakdown } from "../assess/breakdown.ts";
import type { HoldOutOptions, SurfaceScore } from "../assess/mod.ts";
import { isOutlier, rankResiduals } from "../assess/residuals.ts";
import { textsOf } from "../base/notice.ts";
import { sitesOfStation } from "../data/identity.ts";
import { withFlags } from "../data/stations.ts";
import { surfaceIndex } from "../model/calculation.ts";
import { type FitJob, toFitJob } from "../model/fit_job.ts";
import { recordFlags } from "../model/history/record.ts";
import type { ChartKind } from "../report/charts/mod.ts";
import { detectLook, unstyled } from "../report/charts/style.ts";
import { describeCandidate, reportComparison } from "../report/comparison.ts";
import { reportScreening, screeningData, type ScreeningReport } from "../report/screening.ts";
import { reportText } from "../report/text.ts";
import { reportValidation } from "../report/validation.ts";
import type { ErrorOptions } from "../spline/mod.ts";
import { compareTask } from "../tasks/compare.ts";
import { OPEN_JOB, openFit, type OpenJob } from "../tasks/open.ts";
import { plotTask } from "../tasks/plot.ts";
import { screenTask, withTerrain } from "../tasks/screen.ts";
import { calculate } from "../tasks/task.ts";
import { validateTask } from "../tasks/validate.ts";
import { checkOptions, host, typesOf } from "./arguments.ts";
import { type Model, unwrapFit } from "./model.ts";
import { asRows, printingAs } from "./rows.ts";

/** A surface's name, or its number from 1. */
export type SurfaceName = string | number;

/** One station's misfit, as `residuals` gives it. */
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

/** One of the models that `compare` ranks. */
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
const CHART_HEIGHT = 16;

function subjectOf(call: string, model: Model): OpenJob {
  return openFit(unwrapFit(call, model));
}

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
  const knots = new Set(fit.stations.knots);
  const surface = options.surface === undefined ? undefined : surfaceIndex(fit, options.surface);
  const hasOutlier = (point: number): boolean =>
    sitesOfStation(fit.stations, point).some((site) =>
      fit.surfaces.some((_, s) => isOutlier(fit, s, site))
    );
  return asRows(
    rankResiduals(fit, { surface, top: options.top ?? 10 }).map(({ point, rms }) => ({
      label: fit.stations.ids[point],
      row: point,
      residual: rms,
      outlier: surface === undefined ? hasOutlier(point) : isOutlier(fit, surface, point),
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
  checkOptions("plot", options, typesOf(plotTask.options));
  const look = { ...detectLook(), ...host.look };
  const screen = { ...look, width: host.width, height: CHART_HEIGHT, isStyled: true };
  const lines = await calculate(
    plotTask,
    { ...subjectOf("plot", model), chart, screen },
    options,
    host,
  );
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
): { surfaces: SurfaceScore[]; overall: SurfaceScore; breakdown: Breakdown[]; advice: string[] } {
  checkOptions("validate", options, typesOf(validateTask.options, OPEN_JOB));
  const validation = calculate(validateTask, subjectOf("validate", model), options, host);
  const report = reportValidation(validation);
  const { surfaces, overall, breakdown } = validation;
  return printingAs(
    { surfaces: asRows(surfaces), overall, breakdown, advice: textsOf(report.notices) },
    () => reportText(report),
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
  checkOptions("compare", options, typesOf(compareTask.options, OPEN_JOB));
  const { comparison } = calculate(compareTask, subjectOf("compare", model), options, host);
  const contenders = comparison.models.map((each) => ({
    name: describeCandidate(each),
    rmse: each.rmse,
    mae: each.mae,
    coverage: each.coverage,
    withinNoise: each.withinNoise,
    job: toFitJob(each.job),
  }));
  return printingAs(contenders, () => reportText(reportComparison(comparison)));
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
  checkOptions("screen", options, { ...typesOf(screenTask.options, OPEN_JOB), dem: "string" });
  const subject = await withTerrain(subjectOf("screen", model), options.dem);
  const { spec, stations } = subject.job;
  const screening = calculate(screenTask, subject, options, host);
  const job = toFitJob(
    recordFlags({ spec, stations: withFlags(stations, screening.flags) }, "screen"),
  );
  return printingAs(
    { ...screeningData(stations, screening), job },
    () => reportText(reportScreening(stations, screening)),
  );
}
