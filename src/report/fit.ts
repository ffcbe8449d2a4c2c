/** The report of a fit. */
import { advise } from "../assess/mod.ts";
import type { ValidationScore } from "../assess/test_stations.ts";
import { formatNumber } from "../base/numbers.ts";
import { entriesOf } from "../model/history/record.ts";
import { describeKind } from "../model/kinds.ts";
import type { Fit } from "../model/model.ts";
import type { Spec } from "../model/spec.ts";
import { spherePair } from "../spline/sphere.ts";
import { choiceBlocks, choiceOf } from "./choice.ts";
import { type FitFigures, fitFigures } from "./fit_figures.ts";
import { describeLeftOut } from "./history.ts";
import { type Block, paragraph, type Report } from "./report.ts";

const SHOWN_RESIDUALS = 5;
const SHOWN_COVARIATES = 2;
const LONGEST_HEADING = 20;
const KEY =
  "Signal is the effective number of parameters. RTGCV estimates the error in predicting a " +
  "new station, and RTVAR the noise in the data.";

function describeModel(
  { order, spline, covariates, knots, patches, transform }: FitFigures,
  spec: Spec,
): string {
  const { kernel, variables } = spec;
  const kind = kernel === "linear" ? "Linear-kernel" : `Order ${order}`;
  const parts = [
    `${kind} spline in ${spline.join(", ")}`,
    spherePair(variables) && "on the sphere",
    covariates.length > 0 && `linear in ${covariates.join(", ")}`,
    knots && `${knots} knots`,
    patches > 1 && `${patches} patches`,
    transform !== "none" && `fitted on the ${transform} scale`,
    ...describeKind(spec).clauses,
  ];
  return `${parts.filter(Boolean).join("; ")}.`;
}

function statisticsTable({ surfaces, covariates }: FitFigures): Block {
  const slopes = covariates.slice(0, SHOWN_COVARIATES).map((name) =>
    name.length > LONGEST_HEADING ? `${name.slice(0, LONGEST_HEADING - 3)}...` : name
  );
  const rows = surfaces.map((surface) => [
    surface.name + (surface.boundary ? " *" : ""),
    surface.points,
    surface.signal.toFixed(1),
    ...[surface.rho, surface.rtgcv, surface.rtvar].map((value) => formatNumber(value)),
    ...surface.covariates.slice(0, SHOWN_COVARIATES).map(({ coefficient, standardError }) =>
      `${formatNumber(coefficient)} ± ${formatNumber(standardError)}`
    ),
  ]);
  return {
    kind: "table",
    header: ["Surface", "Points", "Signal", "Rho", "RTGCV", "RTVAR", ...slopes],
    rows,
  };
}

function residualTable({ residuals }: FitFigures): Block {
  const rows = residuals.slice(0, SHOWN_RESIDUALS).map(
    ({ label, line, rms, surface, data, fitted }) => {
      return [
        label,
        line ?? "",
        formatNumber(rms),
        surface,
        formatNumber(data, 4),
        formatNumber(fitted, 4),
      ];
    },
  );
  const header = ["Station", "Line", "RMS", "Worst on", "Data", "Fitted"];
  return { kind: "table", title: "Largest residuals", header, rows };
}

function validationTable(scores: ValidationScore[]): Block {
  const rows = scores.map(({ name, points, me, mae, rmse, max, site }) => {
    const errors = [me, mae, rmse, max].map((error) => formatNumber(points ? error : NaN));
    return [name, points, ...errors, site ?? "-"];
  });
  const title = "Validation (fitted minus data, in original units)";
  return {
    kind: "table",
    title,
    header: ["Surface", "Points", "ME", "MAE", "RMSE", "Max", "At"],
    rows,
  };
}

/** `validation` has the errors at other stations, if any were given; `arithmetic`, what did the work. */
export function reportFit(fit: Fit, validation?: ValidationScore[], arithmetic?: string): Report {
  const notices = advise(fit);
  const figures = fitFigures(fit, notices);

  const entries = entriesOf(fit);
  const choice = choiceOf(fit, entries);
  const leftOut = describeLeftOut(fit, entries);
  const hasStars = figures.surfaces.some(({ boundary }) => boundary);
  const blocks: Block[] = [
    { kind: "paragraph", title: figures.title, text: describeModel(figures, fit.spec) },
    ...leftOut ? [paragraph(leftOut)] : [],
    ...choiceBlocks(choice),
    statisticsTable(figures),
    paragraph(KEY + (hasStars ? " * marks smoothing at the end of its range." : "")),
    residualTable(figures),
    ...validation ? [validationTable(validation)] : [],
    { kind: "list", title: "Advice", items: notices.map(({ text }) => ({ text })) },
    ...arithmetic ? [paragraph(`Arithmetic: ${arithmetic}.`)] : [],
  ];
  return { blocks, notices, data: { ...figures, validation, choice, arithmetic } };
}
