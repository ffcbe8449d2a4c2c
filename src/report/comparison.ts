/** The report of a comparison of models. */
import type { Candidate, Comparison } from "../assess/mod.ts";
import { formatNumber, percent, shortNumber } from "../base/numbers.ts";
import { paragraph, type Report } from "./report.ts";
import { describeScheme } from "./validation.ts";

const ROLES = {
  none: "position alone",
  covariate: "elevation covariate",
  spline: "elevation in spline",
};

/** A candidate's name. */
export function describeCandidate(
  { elevation, order, transformation, divisor, kind }: Candidate,
): string {
  if (kind === "automatic") return "the automatic model";
  const role = ROLES[elevation] + (divisor ? ` /${shortNumber(divisor)}` : "");
  const kernel = kind === "linear" ? "linear kernel" : `order ${order}`;
  return `${role}, ${kernel}${transformation === "none" ? "" : `, ${transformation}`}`;
}

function describeLead({ models, simplest }: Comparison): string {
  const ties = models.filter(({ withinNoise }) => withinNoise).length - 1;
  if (ties === 0) return "It is clearly ahead of the others.";
  const ending = simplest > 0
    ? `; the simplest of those is ${describeCandidate(models[simplest])}.`
    : ", and it is the simplest of them.";
  return `${ties} more ${
    ties > 1 ? "are" : "is"
  } within the noise of it (two standard errors of the difference)${ending}`;
}

/** The ranking, and a verdict. */
export function reportComparison(comparison: Comparison): Report {
  const { scheme, points, models, skipped } = comparison;
  const rows = models.map((model, rank) => [
    describeCandidate(model) + (model.given && model.kind !== "automatic" ? " (yours)" : ""),
    formatNumber(model.rmse),
    formatNumber(model.mae),
    rank === 0 ? "best" : `+${model.behind.toPrecision(2)}`,
    rank > 0 && model.withinNoise ? "within noise" : "",
  ]);
  const verdict = `Best: ${describeCandidate(models[0])}. ${describeLead(comparison)} ` +
    `The best model's 95% intervals hold ${percent(models[0].coverage)} of the values.`;
  const named = models.map(({ job: _, ...model }) => ({
    name: describeCandidate(model),
    ...model,
  }));
  return {
    blocks: [
      paragraph(
        `${describeScheme(scheme)}: errors on the same ${points} values, in original units.`,
      ),
      { kind: "table", header: ["Model", "RMSE", "MAE", "Behind", ""], rows },
      paragraph(verdict),
      ...skipped.map((each) =>
        paragraph(`${describeCandidate(each)}. ${each.reason}`, "Not tried: ")
      ),
    ],
    notices: [],
    data: { ...comparison, models: named },
  };
}
