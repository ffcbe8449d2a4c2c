/** Whether a validation's 95% intervals held about 95% of the values, in plain words. */
import { advice, type Notice } from "../base/notice.ts";
import { formatNumber, percent } from "../base/numbers.ts";
import { listOf } from "../base/text.ts";
import type { SurfaceScore, Validation } from "./validation.ts";

const NOMINAL = 0.95;
/** Real errors are not quite normal, so a coverage between these is as good as can be expected. */
const LOWEST_FAIR = 0.9;
const HIGHEST_FAIR = 0.985;
/** Few values may miss by chance: by up to this many binomial standard deviations. */
const CHANCE = 3;

/** Errors that are nil at a few stations and huge at the rest can still hold 95%. */
const MOST_EXCESS = 3;

function verdictOn(
  { coverage, points, rmse, expectedRmse }: SurfaceScore,
  hasDryDays = false,
): "narrow" | "wide" | undefined {
  const chance = CHANCE * Math.sqrt(NOMINAL * (1 - NOMINAL) / points);
  if (coverage < Math.min(LOWEST_FAIR, NOMINAL - chance)) return "narrow";
  const holdsTooMany = coverage > Math.max(HIGHEST_FAIR, NOMINAL + chance);
  // A dry value is within every interval that reaches down to 0.
  if (hasDryDays) return undefined;
  // A constant surface has no errors to be wrong about.
  if (expectedRmse > 0 && (holdsTooMany || expectedRmse > MOST_EXCESS * rmse)) return "wide";
}

/** Nothing when the coverage is fair. */
export function adviseOnCoverage(
  { overall, surfaces, breakdown, anusplinErrors }: Validation,
): Notice[] {
  const held = percent(overall.coverage);
  const remedy = anusplinErrors
    ? "ANUSPLIN's formula leaves out the variance between stations: use the default errors."
    : "Look for bad values with screen, and try GML, a transformation or another variable.";
  const verdict = verdictOn(overall, breakdown.some(({ rain }) => rain));
  if (verdict === "narrow") {
    const text =
      `The standard errors are too small: their 95% intervals hold only ${held} of the ` +
      `held-out values. Do not publish them as they are. ${remedy}`;
    return [advice("narrow-intervals", text)];
  }
  if (verdict === "wide") {
    const text =
      `The standard errors are too large: their 95% intervals hold ${held} of the held-out ` +
      `values, and they foretell an RMSE of ${formatNumber(overall.expectedRmse)} where it is ` +
      `${
        formatNumber(overall.rmse)
      }. A few gross errors, or a small rho on few knots, can do this.`;
    return [advice("wide-intervals", text)];
  }
  const narrow = [...surfaces.keys()].filter((s) => verdictOn(surfaces[s]) === "narrow");
  if (narrow.length === 0) return [];
  const listed = listOf(
    narrow.map((s) => `${surfaces[s].name} (${percent(surfaces[s].coverage)})`),
  );
  const text =
    `The 95% intervals hold ${held} of all the held-out values, but are too narrow for ` +
    `${listed}. ${remedy}`;
  return [advice("narrow-intervals", text, { surfaces: narrow })];
}
