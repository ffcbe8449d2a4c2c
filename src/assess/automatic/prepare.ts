/** The automatic model's choices that need no fit, made as soon as the data are read. */
import type { Evidence, Quantity } from "../../data/measure.ts";
import { measuresOf } from "../../data/surface_facts.ts";
import { type Automatic, type Job, type Spec, withStages } from "../../model/spec.ts";
import { DEFAULT_PATCH_SIZE } from "../../spline/mod.ts";
import { withTrueDistances } from "./geometry.ts";
import { shareOfZeros } from "./quantity.ts";

/** What the user asked of the automatic model. */
export interface AutomaticRequest extends Pick<Automatic, "kept" | "options"> {
  /** Whether there are too many stations for an exact fit. */
  isLarge: boolean;
}

/** With this share of zeros, rain is given dry days. */
const DRY_SHARE = 0.1;
const NOUNS = { temperature: "temperature", rain: "rain", other: "neither temperature nor rain" };

const SIGNS: Record<Evidence, string | undefined> = {
  given: undefined,
  name: "their name",
  unit: "their unit",
  title: "the table's name",
  zeros: "their many zeros",
  range: "their range",
  spread: "their wide spread above 0",
  negatives: "the negative ones among them",
};

/** What all the job's measures are, and what showed it unless the user said. */
function quantityOf({ stations }: Job): { quantity: Quantity; because?: string } {
  const [{ quantity, evidence }, ...others] = measuresOf(stations.surfaces);
  if (others.every((measure) => measure.quantity === quantity)) {
    return { quantity: quantity!, because: SIGNS[evidence!] };
  }
  return { quantity: "other", because: "their being of different kinds" };
}

function forRain(job: Job, isKept: boolean): { parts: Partial<Spec>; reason?: string } {
  if (isKept && job.spec.transformation !== "sqrt") return { parts: {} };
  const parts = { transformation: "sqrt", unbiased: true } as const;
  const reason = "Rain is fitted as its square root, and its totals are kept unbiased";
  const { anomalies, dryDays, censored } = job.spec.stages ?? {};
  const isShowery = shareOfZeros(job) >= DRY_SHARE;
  if (censored || (isShowery && !anomalies && !dryDays)) {
    const { stages } = withStages(job.spec, { censored: true });
    const told =
      "Rain is fitted as its square root, with dry values censored; dry places get exactly 0.";
    return { parts: { transformation: "sqrt", stages }, reason: told };
  }
  if (!isShowery) return { parts, reason: `${reason}.` };
  const { stages } = withStages(job.spec, { dryDays: true });
  return { parts: { ...parts, stages }, reason: `${reason}; dry places get exactly 0.` };
}

/** Wind, a concentration or the like, which the square root keeps from going below 0. */
function forAmounts(job: Job, isKept: boolean): { parts: Partial<Spec>; reason?: string } {
  const isSigned = job.stations.surfaces.some(({ values }) => values.some((value) => value < 0));
  if (isKept || isSigned) return { parts: {} };
  return {
    parts: { transformation: "sqrt", unbiased: true },
    reason:
      "No value is negative, so they are fitted as their square roots, and no result is either.",
  };
}

/** Settles the transformation, the geometry and the size, and marks the rest as open. */
export function prepareAutomatic(job: Job, request: AutomaticRequest): Job {
  const { kept, options, isLarge } = request;
  const { quantity, because } = quantityOf(job);
  const scaleOf = { rain: forRain, other: forAmounts, temperature: undefined }[quantity];
  const scale = scaleOf?.(job, kept.includes("transformation"));
  const measured = kept.includes("geometry") ? { job } : withTrueDistances(job);
  const needsPatches = isLarge && !kept.includes("size");
  const reasons = [
    because &&
    `The values were taken for ${NOUNS[quantity]}, from ${because}; --quantity overrules that.`,
    scale?.reason,
    measured.reason,
    needsPatches && "The network is too large for an exact fit, so it is fitted in patches.",
  ];
  const spec: Spec = {
    ...measured.job.spec,
    ...scale?.parts,
    ...needsPatches && { patches: DEFAULT_PATCH_SIZE },
    automatic: { quantity, kept, options, reasons: reasons.filter(Boolean) as string[] },
  };
  return { spec, stations: job.stations };
}
