/** The automatic model's choices that need no fit, made as soon as the data are read. */
import {
  type Automatic,
  type Job,
  type Quantity,
  type Spec,
  withStages,
} from "../../model/spec.ts";
import { DEFAULT_PATCH_SIZE } from "../../spline/mod.ts";
import { withTrueDistances } from "./geometry.ts";
import { guessQuantity, shareOfZeros } from "./quantity.ts";

/** What the user asked of the automatic model. */
export interface AutomaticRequest extends Pick<Automatic, "kept" | "options"> {
  /** Omitted, it is guessed. */
  quantity?: Quantity;
  /** Whether there are too many stations for an exact fit. */
  isLarge: boolean;
}

/** With this share of zeros, rain is given dry days. */
const DRY_SHARE = 0.1;
const NOUNS = { temperature: "temperature", rain: "rain", other: "neither temperature nor rain" };

function forRain(job: Job, isKept: boolean): { parts: Partial<Spec>; reason?: string } {
  if (isKept && job.spec.transformation !== "sqrt") return { parts: {} };
  const parts = { transformation: "sqrt", unbiased: true } as const;
  const reason = "Rain is fitted as its square root, and its totals are kept unbiased";
  if (shareOfZeros(job) < DRY_SHARE) return { parts, reason: `${reason}.` };
  const { stages } = withStages(job.spec, { dryDays: true });
  return { parts: { ...parts, stages }, reason: `${reason}; dry places get exactly 0.` };
}

/** Settles the quantity, the transformation, the geometry and the size, and marks the rest as open. */
export function prepareAutomatic(job: Job, request: AutomaticRequest): Job {
  const { kept, options, isLarge } = request;
  const guess = request.quantity ? undefined : guessQuantity(job);
  const quantity = request.quantity ?? guess!.quantity;
  const rain = quantity === "rain" ? forRain(job, kept.includes("transformation")) : undefined;
  const measured = kept.includes("geometry") ? { job } : withTrueDistances(job);
  const needsPatches = isLarge && !kept.includes("size");
  const reasons = [
    guess &&
    `The values were taken for ${
      NOUNS[quantity]
    }, from ${guess.because}; --quantity overrules that.`,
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
