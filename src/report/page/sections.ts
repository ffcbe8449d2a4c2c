/** The long report of a fit, section by section. */
import type { Validation } from "../../assess/mod.ts";
import { formatNumber, percent } from "../../base/numbers.ts";
import { counted } from "../../base/text.ts";
import { withUnit } from "../../formats/figure/maps.ts";
import { describeKind } from "../../model/kinds.ts";
import type { Fit } from "../../model/model.ts";
import { choiceBlocks, choiceOf } from "../choice.ts";
import { cleaningBlocks } from "../cleaning.ts";
import { figureBlock, type MeasureGroup } from "../figures/common.ts";
import { criterionPanel, signalPanel } from "../figures/fitting.ts";
import { HeldOutFigures, pooledScore } from "../figures/held_out.ts";
import { fitFigures } from "../fit_figures.ts";
import { type Block, paragraph, type Report } from "../report.ts";
import { reportScreening } from "../screening.ts";
import { breakdownBlocks } from "../validation.ts";
import type { Findings } from "./findings.ts";
import { methodBlocks } from "./methods.ts";
import { modelProvenance, type Provenance, provenanceBlocks } from "./provenance.ts";
import { describeHolding, summaryBlocks, toScaleOf } from "./summary.ts";

/** A longer series shows only its worst surfaces. */
const MOST_ROWS = 24;
const TOO_SPARSE = " Above half the number of stations, the network may be too sparse.";
const WORST_ROWS = 10;
const MOST_LISTED = 40;

function section(text: string, blocks: Block[]): Block[] {
  const kept = blocks.filter((block) => block.kind !== "figure" || block.figure.panels.length > 0);
  return kept.length > 0 ? [{ kind: "heading", text }, ...kept] : [];
}

function surfaceBlocks({ fit, shown, surfaces }: Findings): Block[] {
  if (surfaces.length === 0) {
    return [
      paragraph("There is no map: the model keeps only expressions of its stations' position."),
    ];
  }
  const some = `These are ${shown.length} of the ${counted(fit.surfaces.length, "surface")}; ` +
    "--surfaces chooses others.";
  const figures = surfaces.map(({ panels, note }, k) => {
    const { name } = fit.surfaces[shown[k]];
    const error = panels[0].isMap ? "a new observation" : "the curve";
    const caption = `The fitted values for ${name}` +
      (panels.length > 1 ? `, and the standard error of ${error}.` : ".");
    return figureBlock(panels, caption, note);
  });
  return [...shown.length < fit.surfaces.length ? [paragraph(some)] : [], ...figures];
}

function scoreTable(validation: Validation, { surfaces, unit, tag }: MeasureGroup): Block {
  const scale = pooledScore(validation, surfaces).rmse;
  const rowOf = (name: string, members: number[]): (string | number)[] => {
    const { points, me, mae, rmse, coverage } = pooledScore(validation, members);
    return [
      name,
      points,
      ...[me, mae, rmse].map((error) => toScaleOf(scale, error)),
      percent(coverage),
    ];
  };
  const rmseOf = (s: number): number => pooledScore(validation, [s]).rmse || 0;
  const isLong = surfaces.length > MOST_ROWS;
  const listed = isLong
    ? surfaces.toSorted((a, b) => rmseOf(b) - rmseOf(a)).slice(0, WORST_ROWS)
    : surfaces;
  return {
    kind: "table",
    title: withUnit(`Held-out errors${tag}`, unit) +
      (isLong ? `: all surfaces, and the ${WORST_ROWS} worst` : ""),
    header: ["Surface", "Values", "Bias", "MAE", "RMSE", "Within 95%"],
    rows: [
      ...surfaces.length > 1 ? [rowOf("All", surfaces)] : [],
      ...listed.map((s) => rowOf(validation.surfaces[s].name, [s])),
    ],
  };
}

function validationSections({ fit, groups, validation: { found } }: Findings): Block[] {
  if (!found) return [];
  const figures = groups.map((group) => new HeldOutFigures(fit, found, group));
  const unscored = [
    found.unpredictable > 0 && ` ${counted(found.unpredictable, "value")} could not be held out.`,
    found.setAside > 0 &&
    ` They leave out the ${counted(found.setAside, "value")} set aside as bad.`,
  ].filter(Boolean).join("");
  return [
    ...section("Held-out errors", [
      paragraph(
        `For these errors ${describeHolding(found.scheme)}, and predicted from the rest. ` +
          `An error is predicted minus observed, in the data's own units.${unscored}`,
      ),
      ...groups.map((group) => scoreTable(found, group)),
      ...breakdownBlocks(found),
      figureBlock(
        figures.flatMap((each) => each.agreement()),
        "Held-out predictions against the observations, and the distribution of their errors.",
      ),
      figureBlock(
        figures.flatMap((each) => each.group.surfaces.length > 1 ? each.scores() : []),
        "Held-out errors across the surfaces, and the share of values within their 95% " +
          "prediction intervals. Honest intervals stay near the dashed line.",
      ),
    ]),
    ...section("Errors by place and elevation", [
      figureBlock(
        figures.flatMap((each) => each.byPlace()),
        "Each station's held-out errors. A region of one colour is something that the model misses.",
      ),
      figureBlock(
        figures.flatMap((each) => each.byElevation()),
        "Each station's held-out errors against its elevation. A trend means that the effect " +
          "of height is not all captured.",
      ),
    ]),
  ];
}

/** Narrow tables, so that a phone shows all of each. */
function statisticsBlocks(fit: Fit): Block[] {
  const { surfaces, covariates, transform } = fitFigures(fit, []);
  const scale = transform === "none" ? "" : `, on the ${transform} scale`;
  const rows = surfaces.map(({ name, points, signal, rho, rtgcv, rtvar }) => [
    name,
    points,
    signal.toFixed(1),
    ...[rho, rtgcv, rtvar].map((value) => formatNumber(value)),
  ]);
  const slopes = covariates.map((covariate, c): Block => ({
    kind: "table",
    title: `Coefficient of ${covariate}${scale}`,
    header: ["Surface", "Coefficient", "Standard error"],
    rows: surfaces.map(({ name, covariates }) => [
      name,
      formatNumber(covariates[c].coefficient),
      formatNumber(covariates[c].standardError),
    ]),
  }));
  const header = ["Surface", "Values", "Signal", "ρ", "Root GCV", "Noise"];
  return [
    { kind: "table", title: `The fits${scale}`, header, rows },
    paragraph(
      "Signal is the effective number of parameters, and ρ the amount of smoothing. Root GCV " +
        "estimates the error at a new station, and noise is the data's standard deviation about the surface.",
    ),
    ...slopes,
  ];
}

function smoothingBlocks({ fit, shown, groups }: Findings): Block[] {
  const { stages } = describeKind(fit.spec);
  const stage = stages ? ` of the ${stages.shown}` : "";
  return [
    figureBlock(
      shown.map((s) => criterionPanel(fit, s)),
      `The criterion against the smoothing${stage}. A clear minimum means that the data settle it.`,
    ),
    figureBlock(
      groups.filter(({ surfaces }) => surfaces.length > 1).map((group) => signalPanel(fit, group)),
      `The signal${stage}.${fit.spec.kernel === "linear" ? "" : TOO_SPARSE}`,
    ),
    ...fit.surfaces.length <= MOST_ROWS ? statisticsBlocks(fit) : [],
  ];
}

function screeningBlocks({ fit, screening: { found, reason } }: Findings): Block[] {
  if (!found) return [paragraph(reason)];
  const { stations, screening } = found;
  const sample = `This is a sample of ${stations.surfaces.length} of the ` +
    `${counted(fit.surfaces.length, "surface")}; --screening all judges them all.`;
  return [
    ...stations.surfaces.length < fit.surfaces.length ? [paragraph(sample)] : [],
    ...reportScreening(stations, screening).blocks.map((block) =>
      block.kind === "list" ? { ...block, mostItems: MOST_LISTED } : block
    ),
  ];
}

/** `own` says what made the page itself, and `file` is the model's name if it has one. */
export function longReport(findings: Findings, own: Provenance, file?: string): Report {
  const { fit, entries } = findings;
  const blocks = [
    ...section("Summary", summaryBlocks(findings)),
    ...section("The surfaces", surfaceBlocks(findings)),
    ...validationSections(findings),
    ...section("Suspect data", [
      ...cleaningBlocks(fit.stations, entries, MOST_LISTED),
      ...screeningBlocks(findings),
    ]),
    ...section("Smoothing", smoothingBlocks(findings)),
    ...section("What --auto tried", choiceBlocks(choiceOf(fit, entries))),
    ...section("Methods", methodBlocks(findings)),
    ...section("Reproducing it", [
      ...modelProvenance(fit, entries, file),
      ...provenanceBlocks("This page", own),
    ]),
  ];
  return { blocks, notices: findings.advice };
}
