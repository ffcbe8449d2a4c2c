/** The tables of a fit's log. Users' scripts parse them, so their headings and columns are fixed. */
import { scoreOf } from "../../assess/test_stations.ts";
import { rangeOf, sumOf, sumOfSquares } from "../../base/arrays.ts";
import { printable } from "../../base/text.ts";
import { formatF, formatG, formatI } from "../../formats/fortran/mod.ts";
import { type Fit, jobOf } from "../../model/model.ts";
import type { Job } from "../../model/spec.ts";
import { type Statistics, withinLimits } from "../../spline/mod.ts";
import type { Log } from "../log.ts";
import { inOriginalUnits, type Predicted } from "./scores.ts";

function surfaceRows(fit: Fit, row: (statistics: Statistics, s: number) => string): string[] {
  return fit.results.map(({ statistics }, s) => formatI(s + 1, 4) + row(statistics, s));
}

/** Gw.3 for each, kept apart where a minus sign fills the field. */
function figures(width: number, values: number[]): string {
  return values.map((value) => formatG(value, width, 3).replace(/^\S/, " $&")).join("");
}

/** `NAME = COUNT`. Callers pad the name, so that the signs line up. */
export function countLine(name: string, count: number): string {
  return `${name} =${formatI(count, 7)}`;
}

/** A point is within the limits if it is so for any surface. */
export function logPointCounts(
  log: Log,
  title: string,
  { spec: { variables }, stations: { columns, surfaces, ids: labels } }: Job,
): void {
  const views = variables.some(({ perSurface }) => perSurface) ? [...surfaces.keys()] : [0];
  const inside = views.map((s) => withinLimits(variables, columns, s));
  const within = labels.filter((_, i) => inside.some((mask) => mask[i])).length;
  log.heading(title);
  log.add(
    countLine("NUMBER OF DATA POINTS READ    ", labels.length),
    countLine("NUMBER OF POINTS WITHIN LIMITS", within),
  );
}

/** `blanks` is how many blank fields were read as missing. */
export function logDataSummary(log: Log, fit: Fit, blanks: number): void {
  const { results } = fit;
  const job = jobOf(fit);
  const flagged = sumOf(job.stations.surfaces.map(({ flags }) => sumOf(flags ?? [])));
  const [fewest] = rangeOf(results.map(({ statistics }) => statistics.points));
  logPointCounts(log, "DATA SUMMARY", job);
  log.add(countLine("MIN NUMBER OF POINTS WITH DATA", fewest));
  if (blanks) log.add(countLine("BLANK VALUES, TAKEN AS MISSING", blanks));
  if (flagged) log.add(countLine("VALUES LEFT OUT BY THEIR FLAGS", flagged));
  log.block([
    " SURF  MEAN RELATIVE VARIANCE  ROOT MEAN REL VAR",
    ...results.map(({ statistics: { meanRelativeVariance: mean } }, s) =>
      formatI(s + 1, 5) + formatG(mean, 24, 3) + formatG(Math.sqrt(mean), 19, 3)
    ),
  ]);
  if (job.stations.knots) log.block([countLine("NUMBER OF KNOTS     ", job.stations.knots.length)]);
}

/**
 * Rho, the criteria and any covariates, a row for each surface. A star marks a search that reached
 * its end.
 */
export function logStatistics(log: Log, fit: Fit): void {
  const withRoots = (s: number, values: number[]): string => {
    const roots = values.map((x) => Math.sqrt(Math.max(0, x)));
    return `    ${figures(10, values)}${formatI(s + 1, 5)}  ${figures(10, roots)}`;
  };
  const mainRow = (statistics: Statistics, s: number): string =>
    [
      figures(10, [statistics.rho]),
      formatI(statistics.points, 8),
      formatF(statistics.error, 10, 1),
      formatF(statistics.signal, 10, 1),
      formatI(s + 1, 8),
      formatG(statistics.mean, 13, 5),
      formatG(statistics.standardDeviation, 12, 4),
      fit.results[s].boundary ? " *" : "",
    ].join("");
  log.heading("SURFACE STATISTICS");
  log.add(
    "SURF       RHO    NPTS     ERROR    SIGNAL    SURF     MEAN     STD DEV",
    ...surfaceRows(fit, mainRow),
  );
  log.block([
    "SURF       GCV       MSR       VAR     SURF   RTGCV     RTMSR     RTVAR",
    ...surfaceRows(fit, ({ gcv, msr, variance }, s) => withRoots(s, [gcv, msr, variance])),
  ]);
  log.block([
    "SURF       GML       MSE       VAR     SURF   RTGML     RTMSE     RTVAR",
    ...surfaceRows(fit, ({ gml, mse, gmlVariance }, s) => withRoots(s, [gml, mse, gmlVariance])),
  ]);
  if (fit.results[0].statistics.covariates.length === 0) return;
  log.block([
    "SURF   COVARIATES AND STANDARD ERRORS",
    ...surfaceRows(
      fit,
      ({ covariates }) => figures(13, covariates.flatMap((c) => [c.coefficient, c.standardError])),
    ),
  ]);
}

/** Each root statistic times the root mean square slope of the back-transformation at the fitted values. */
export function logOriginalUnits(log: Log, fit: Fit): void {
  if (fit.spec.transformation !== "sqrt" && fit.spec.transformation !== "log") return;
  const slopeAt = (x: number): number => fit.spec.transformation === "log" ? Math.exp(x) : 2 * x;
  log.heading("APPROXIMATE STATISTICS IN ORIGINAL UNITS");
  log.add(
    "SURF      MEAN    STD DEV      RTGCV      RTMSR      RTVAR      RTMSE",
    ...surfaceRows(fit, ({ gcv, msr, variance, mse, points }, s) => {
      const { data, fitted } = fit.results[s];
      const used = (_: number, i: number): boolean => !Number.isNaN(data[i]);
      const values = fit.stations.surfaces[s].values.filter(used);
      const mean = values.reduce((a, b) => a + b) / points;
      const spread = Math.sqrt(values.reduce((sum, z) => sum + (z - mean) ** 2, 0) / (points - 1));
      const slopes = fitted.filter(used).map(slopeAt);
      const gain = sumOfSquares(slopes) / points;
      const roots = [gcv, msr, variance, mse].map((x) => Math.sqrt(gain * Math.max(0, x)));
      return `   ${figures(11, [mean, spread, ...roots])}`;
    }),
  );
}

/** A table of errors, and a second in original units if the values were transformed. */
export function logScores(
  log: Log,
  title: string,
  fit: Fit,
  comparison: Predicted,
  corrected?: boolean,
): void {
  const table = (heading: string, { job, data, predicted }: Predicted): void => {
    log.heading(heading);
    log.add(
      "SURF  NPTS        ME        MAE        RMS        MAX      SITE",
      ...surfaceRows(fit, (_, s) => {
        const { points, me, mae, rmse, max, worst } = scoreOf(data[s], predicted[s]);
        const site = worst === undefined ? "" : printable(job.stations.ids[worst]);
        return `${formatI(points, 6)}   ${figures(11, [me, mae, rmse, max])}  ${site}`;
      }),
    );
  };
  table(title, comparison);
  if (fit.spec.transformation !== "none") {
    table(`${title} IN ORIGINAL UNITS`, inOriginalUnits(fit, comparison, corrected));
  }
}
