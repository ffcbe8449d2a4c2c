/** What a table's elevations show of their unit. */
import { type Notice, warning } from "../../base/notice.ts";
import { describeHeights, type HeightComparison, warnOfHeights } from "../../model/feet.ts";

/** The elevations as the model takes them. */
export interface HeightsRead {
  /** With a DEM, if one was given. */
  comparison?: HeightComparison;
  areTooHigh: boolean;
  /** Whether they were taken for metres as they stand. */
  isMetres: boolean;
}

/** Why elevations that were taken for metres must all be in feet; undefined if they need not be. */
export function signOfFeet(heights?: HeightsRead): string | undefined {
  if (!heights?.isMetres) return undefined;
  const { comparison, areTooHigh } = heights;
  if (comparison?.inFeet === "stations") return describeHeights(comparison);
  return areTooHigh && !comparison ? "some are higher than any mountain" : undefined;
}

/** A warning, if the model has them in the wrong unit. */
export function checkHeights(heights?: HeightsRead): Notice[] {
  const remedy = heights?.isMetres ? "Give --feet to convert them." : "Check their unit.";
  if (heights?.comparison) return warnOfHeights(heights.comparison, remedy);
  const sign = signOfFeet(heights);
  if (!sign) return [];
  const text = `The stations' elevations seem to be in feet: ${sign}. A grid from a DEM in ` +
    `metres would be wrong. ${remedy}`;
  return [warning("feet", text, { option: "feet" })];
}
