/** The report of a fit. */
import { disagreesWithGcv } from "../assess/hijack.ts";
import { advise } from "../assess/mod.ts";
import type { ValidationScore } from "../assess/test_stations.ts";
import { formatNumber, percent } from "../base/numbers.ts";
import { counted } from "../base/text.ts";
import { backgroundOf, countUnusable } from "../model/background_variable.ts";
import { type BackgroundWeight, backgroundWeightOf } from "../model/background_weight.ts";
import { entriesOf } from "../model/history/record.ts";
import { describeKind } from "../model/kinds.ts";
import type { Fit } from "../model/model.ts";
import type { Spec } from "../model/spec.ts";
import { spherePair } from "../spline/sphere.ts";
import { choiceBlocks, choiceOf } from "./choice.ts";
import { cleaningBlocks, cleaningOf } from "./cleaning.ts";
import { type FitFigures, fitFigures } from "./fit_figures.ts";
import { describeLeftOut } from "./history.ts";
import { type Block, paragraph, type Report } from "./report.ts";

const HELPFUL_GAIN = 0.005;
const SHOWN_RESIDUALS = 5;
const SHOWN_COVARIATES = 2;
const LONGEST_HEADING = 20;
const KEY =
  "Signal is the effective number of parameters. RTGCV estimates the error in predicting a " +
  "new station, and RTVAR the noise in the data.";
const LEFT_OUT_KEY =
  "Left out is that error as measured, with each station left out in turn. Where it is well above " +
  "RTGCV, a few stations have too much say, and it is the one to believe.";
const STAR_KEY = "* marks smoothing at the end of its range.";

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
    spec.localErrors && "with local errors",
  ];
  return `${parts.filter(Boolean).join("; ")}.`;
}

function describeBackground(fit: Fit, { weight, gain }: BackgroundWeight): string {
  const effect = gain >= HELPFUL_GAIN
    ? `cuts the error of predicting a station from its neighbours by ${percent(gain)}`
    : "does not help to predict a station from its neighbours";
  const { label } = fit.spec.variables[backgroundOf(fit.spec)];
  const unusable = countUnusable(fit);
  const lost = unusable > 0
    ? ` It is too low to transform at ${counted(unusable, "value")}, which were left out.`
    : "";
  return `The background, ${label}, has the weight ${formatNumber(weight)}. It ${effect}.${lost}`;
}

function statisticsTable({ surfaces, covariates }: FitFigures, showsLeftOut: boolean): Block {
  const slopes = covariates.slice(0, SHOWN_COVARIATES).map((name) =>
    name.length > LONGEST_HEADING ? `${name.slice(0, LONGEST_HEADING - 3)}...` : name
  );
  const rows = surfaces.map((surface) => [
    surface.name + (surface.boundary ? " *" : ""),
    surface.points,
    surface.signal.toFixed(1),
    formatNumber(surface.rho),
    formatNumber(surface.rtgcv),
    ...showsLeftOut ? [formatNumber(surface.leftOutRmse ?? NaN)] : [],
    formatNumber(surface.rtvar),
    ...surface.covariates.slice(0, SHOWN_COVARIATES).map(({ coefficient, standardError }) =>
      `${formatNumber(coefficient)} ± ${formatNumber(standardError)}`
    ),
  ]);
  const errors = showsLeftOut ? ["RTGCV", "Left out", "RTVAR"] : ["RTGCV", "RTVAR"];
  return {
    kind: "table",
    header: ["Surface", "Points", "Signal", "Rho", ...errors, ...slopes],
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

/** What is known of a fit besides its own figures. */
export interface FitExtras {
  /** The errors at other stations, if any were given. */
  validation?: ValidationScore[];
  /** Each surface's error with each station left out. */
  leftOut?: number[];
  /** What did the work. */
  arithmetic?: string;
  /** How many of each kind of cleaning's findings to name. */
  mostListed?: number;
}

/** The model, what was left out of it, and how well it fits. */
export function reportFit(fit: Fit, extras: FitExtras = {}): Report {
  const { validation, arithmetic } = extras;
  const notices = advise(fit);
  const figures = fitFigures(fit, notices, extras.leftOut);
  const showsLeftOut = extras.leftOut !== undefined && disagreesWithGcv(fit, extras.leftOut);

  const entries = entriesOf(fit);
  const choice = choiceOf(fit, entries);
  const isAllCleaning = entries.every((entry) => !("marks" in entry) || entry.by === "clean");
  const leftOut = isAllCleaning ? "" : describeLeftOut(fit, entries);
  const background = backgroundWeightOf(fit);
  const hasStars = figures.surfaces.some(({ boundary }) => boundary);
  const blocks: Block[] = [
    { kind: "paragraph", title: figures.title, text: describeModel(figures, fit.spec) },
    ...leftOut ? [paragraph(leftOut)] : [],
    ...background ? [paragraph(describeBackground(fit, background))] : [],
    ...cleaningBlocks(fit.stations, entries, extras.mostListed),
    ...choiceBlocks(choice),
    statisticsTable(figures, showsLeftOut),
    paragraph([KEY, showsLeftOut && LEFT_OUT_KEY, hasStars && STAR_KEY].filter(Boolean).join(" ")),
    residualTable(figures),
    ...validation ? [validationTable(validation)] : [],
    { kind: "list", title: "Advice", items: notices.map(({ text }) => ({ text })) },
    ...arithmetic ? [paragraph(`Arithmetic: ${arithmetic}.`)] : [],
  ];
  const cleaning = cleaningOf(entries);
  return {
    blocks,
    notices,
    data: { ...figures, validation, background, cleaning, choice, arithmetic },
  };
}
