/** The summary of a fit, for people. */
import { printable } from "../formats/text.ts";
import { columns, wrap } from "../programs/log.ts";
import type { FitReport } from "../programs/fit_report.ts";
import type { ValidationScore } from "../programs/table_validation.ts";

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
        ...[surface.rho, surface.rtgcv, surface.rtvar].map((value) => short(value)),
        ...surface.covariates.slice(0, 2).map(({ coefficient, standardError }) =>
          `${short(coefficient)} ± ${short(standardError)}`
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
        ) => [label, line, short(rms), surface, short(data, 4), short(fitted, 4)]),
      )
    }`,
  ];
  if (validation) {
    const rows = validation.map((
      { name, points, me, mae, rms, max, site },
    ) => [name, points, ...[me, mae, rms, max].map((error) => short(error)), site ?? "-"]);
    blocks.push(
      `Validation (fitted minus data, in original units)\n${
        columns(["Surface", "Points", "ME", "MAE", "RMS", "Max", "At"], rows)
      }`,
    );
  }
  if (advice.length > 0) {
    blocks.push(`Advice\n${advice.map((text) => wrap(text, "- ")).join("\n")}`);
  }
  return blocks.join("\n\n");
}

function short(value: number, digits = 3): string {
  if (!Number.isFinite(value)) return "-";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e7)) return value.toExponential(digits - 1);
  return size >= 10 ** digits - 0.5 ? value.toFixed(0) : value.toPrecision(digits);
}
