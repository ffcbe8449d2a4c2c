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
  if (shareOfZeros(job) < DRY_SHARE) return { parts, reason: `${reason}.` };
  const { stages } = withStages(job.spec, { dryDays: true });
  return { parts: { ...parts, stages }, reason: `${reason}; dry places get exactly 0.` };
}

/** Settles the transformation, the geometry and the size, and marks the rest as open. */
export function prepareAutomatic(job: Job, request: AutomaticRequest): Job {
  const { kept, options, isLarge } = request;
  const { quantity, because } = quantityOf(job);
  const rain = quantity === "rain" ? forRain(job, kept.includes("transformation")) : undefined;
  const measured = kept.includes("geometry") ? { job } : withTrueDistances(job);
  const needsPatches = isLarge && !kept.includes("size");
  const reasons = [
    because &&
    `The values were taken for ${NOUNS[quantity]}, from ${because}; --quantity overrules that.`,
    rain?.reason,
    measured.reason,
    needsPatches && "The network is too large for an exact fit, so it is fitted in patches.",
  ];
  const spec: Spec = {
    ...measured.job.spec,
    ...rain?.parts,
    ...needsPatches && { patches: DEFAULT_PATCH_SIZE },
    automatic: { quantity, kept, options, reasons: reasons.filter(Boolean) as string[] },
  };
  return { spec, stations: job.stations };
}
