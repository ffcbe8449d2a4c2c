/** What was fitted and how good it is, in plain words. */
import type { Scheme } from "../../assess/mod.ts";
import { rangeOf, sumOf } from "../../base/arrays.ts";
import { formatNumber, percent } from "../../base/numbers.ts";
import { counted, joined, listOf } from "../../base/text.ts";
import { measuresOf } from "../../data/surface_facts.ts";
import { dateName, stepNoun } from "../../data/time_axis.ts";
import { printedUnit } from "../../formats/figure/maps.ts";
import { type Fit, usedStations } from "../../model/model.ts";
import { pooledScore } from "../figures/held_out.ts";
import { type Block, paragraph } from "../report.ts";
import type { Findings } from "./findings.ts";

const MOST_DECIMALS = 6;
const ADJECTIVES = {
  hour: "hourly",
  day: "daily",
  dekad: "dekadal",
  month: "monthly",
  season: "seasonal",
  year: "yearly",
};

/** A number to the decimals that give `scale` three figures, so that errors line up. */
export function toScaleOf(scale: number, value: number): string {
  const decimals = Math.max(0, 2 - Math.floor(Math.log10(scale)));
  if (!(decimals <= MOST_DECIMALS) || !Number.isFinite(value)) return formatNumber(value);
  return value.toFixed(decimals).replace(/^-(?=[0.]+$)/, "");
}

/** A number with its unit. */
export function amount(value: number, unit?: string, scale = value): string {
  return `${toScaleOf(scale, value).replace(/^-(?=\d)/, "−")} ${printedUnit(unit)}`.trim();
}

/** "12 surfaces (jan, feb, ...)", or "365 daily surfaces, from ... to ...". */
export function describeSurfaces({ spec, surfaces }: Fit): string {
  const { time } = spec;
  if (spec.numberedSurfaces) return counted(surfaces.length, "surface");
  if (!time) {
    return `${counted(surfaces.length, "surface")} (${listOf(surfaces.map(({ name }) => name))})`;
  }
  const [first, last] = rangeOf(surfaces.map(({ step }) => step!.date))
    .map((date) => dateName(date, time.naming));
  const names = joined(measuresOf(surfaces).map(({ name }) => name!));
  const adjective = stepNoun(time) === time.unit
    ? ADJECTIVES[time.unit]
    : stepNoun(time).replace(" step", "");
  const count = counted(surfaces.length, `${adjective} surface`);
  return `${count} of ${names} (${first === last ? first : `${first} to ${last}`})`;
}

/** How stations were held out, as a clause. */
export function describeHolding({ method, folds, blocks }: Scheme): string {
  if (method === "leave-one-out") return "each station was left out in turn";
  const groups = method === "folds" ? `${folds} random groups` : `${blocks} spatial blocks`;
  return `the stations were held out in ${groups}`;
}

function errorSentences({ validation, groups }: Findings): string[] {
  if (!validation.found) return [`The errors were not measured. ${validation.reason}`];
  const { scheme } = validation.found;
  return groups.map(({ surfaces, unit, name }) => {
    const { mae, rmse, me, coverage } = pooledScore(validation.found, surfaces);
    const subject = groups.length > 1 ? `predictions of ${name}` : "the predictions";
    return `When ${describeHolding(scheme)}, ${subject} missed by ${
      amount(mae, unit)
    } on average ` +
      `(root mean square ${amount(rmse, unit)}, bias ${amount(me, unit, rmse)}), and ` +
      `${percent(coverage)} of the values lay within their 95% intervals.`;
  });
}

function screeningSentence({ screening, fit, leftOut }: Findings): string {
  if (!screening.found) return screening.reason;
  const { screening: { flagged, screened, suspects }, stations } = screening.found;
  const isSample = stations.surfaces.length < fit.surfaces.length;
  const noun = leftOut ? "remaining value" : "value";
  const judged = `${isSample ? "a sample of " : ""}${counted(screened, noun)}`;
  if (flagged + suspects.length === 0) return `Screening ${judged} found none that looks wrong.`;
  const found = [
    ...flagged > 0 ? [counted(flagged, "doubtful value")] : [],
    ...suspects.length > 0 ? [counted(suspects.length, "suspect station")] : [],
  ];
  return `Screening ${judged} found ${joined(found)}. The model was fitted with all of them.`;
}

/** The top of the page. */
export function summaryBlocks(findings: Findings): Block[] {
  const { fit, advice, validation, warnings } = findings;
  const cautions = [...warnings.filter(({ code }) => code === "dem-disagrees"), ...advice];
  const values = sumOf(fit.results.map(({ statistics }) => statistics.points));
  const data = `The model has ${describeSurfaces(fit)}, fitted to ${counted(values, "value")} ` +
    `from ${counted(usedStations(fit).length, "station")}.`;
  const caution = validation.found?.scheme.method === "leave-one-out"
    ? "Expect larger errors in places that are further from a station than the stations are from each other."
    : "";
  return [
    paragraph(data),
    paragraph([...errorSentences(findings), caution].join(" ").trim()),
    paragraph(`${findings.leftOut} ${screeningSentence(findings)}`.trim()),
    { kind: "list", title: "Before you publish", items: cautions.map(({ text }) => ({ text })) },
  ];
}
