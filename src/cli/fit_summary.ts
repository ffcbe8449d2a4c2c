/** The summary of a fit, for people. */
import type { ValidationScore } from "../assess/test_stations.ts";
import { columns, wrap } from "../base/layout.ts";
import { formatNumber } from "../base/numbers.ts";
import { printable } from "../base/text.ts";
import type { FitReport } from "../report/fit.ts";

const SHOWN_RESIDUALS = 5;

export function summariseFit(report: FitReport, validation?: ValidationScore[]): string {
  const { surfaces, residuals, advice } = report;
  const model = [
    `Order ${report.order} spline in ${report.spline.join(", ")}`,
    report.covariates.length > 0 && `linear in ${report.covariates.join(", ")}`,
    report.knots && `${report.knots} knots`,
    report.patches > 1 && `${report.patches} patches`,
    report.transform !== "none" && `fitted on the ${report.transform} scale`,
  ].filter(Boolean).join("; ");
  const slopes = report.covariates.slice(0, 2).map((name) =>
    name.length > 20 ? `${name.slice(0, 17)}...` : name
  );

  const blocks = [
    `${printable(report.title)}\n${wrap(`${model}.`)}`,
    columns(
      ["Surface", "Points", "Signal", "Rho", "RTGCV", "RTVAR", ...slopes],
      surfaces.map((surface) => [
        surface.name + (surface.boundary ? " *" : ""),
        surface.points,
        surface.signal.toFixed(1),
        ...[surface.rho, surface.rtgcv, surface.rtvar].map((value) => formatNumber(value)),
        ...surface.covariates.slice(0, 2).map(({ coefficient, standardError }) =>
          `${formatNumber(coefficient)} ± ${formatNumber(standardError)}`
        ),
      ]),
    ),
    wrap(
      "Signal is the effective number of parameters. RTGCV estimates the error in predicting a " +
        "new station, and RTVAR the noise in the data." +
        (surfaces.some(({ boundary }) => boundary)
          ? " * marks smoothing at the end of its range."
          : ""),
    ),
    `Largest residuals\n${
      columns(
        ["Station", "Line", "RMS", "Worst on", "Data", "Fitted"],
        residuals.slice(0, SHOWN_RESIDUALS).map((
          { label, line, rms, surface, data, fitted },
        ) => [
          label,
          line,
          formatNumber(rms),
          surface,
          formatNumber(data, 4),
          formatNumber(fitted, 4),
        ]),
      )
    }`,
  ];
  if (validation) {
    const rows = validation.map((
      { name, points, me, mae, rmse, max, site },
    ) => [
      name,
      points,
      ...[me, mae, rmse, max].map((error) => formatNumber(points ? error : NaN)),
      site ?? "-",
    ]);
    blocks.push(
      `Validation (fitted minus data, in original units)\n${
        columns(["Surface", "Points", "ME", "MAE", "RMSE", "Max", "At"], rows)
      }`,
    );
  }
  if (advice.length > 0) {
    blocks.push(`Advice\n${advice.map((text) => wrap(text, "- ")).join("\n")}`);
  }
  return blocks.join("\n\n");
}
