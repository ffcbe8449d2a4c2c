/** What may be wrong with a station or a value, and the words for it. */
import { shortNumber } from "../base/numbers.ts";
import type { Slip } from "./slips.ts";
import type { Move } from "./strays.ts";

/** Elevations are in metres. */
export type Explanation =
  | { kind: Slip }
  /** It has the place and the values of the station with this label. */
  | { kind: "copy"; of: string }
  | { kind: Move; position: number[] }
  /** It is at 0,0 or far from all the others, and no common slip says where it should be. */
  | { kind: "position"; recorded: number[] }
  /** The elevation that fits best, the half-width of its 95% interval, and any DEM's. */
  | { kind: "elevation"; recorded: number; elevation: number; margin: number; terrain?: number }
  /** The recorded elevation is in feet, or at odds with the DEM; `elevation` fits. */
  | { kind: "feet" | "dem"; recorded: number; elevation: number };

/** All that a file gives, but not the rounding in a mean. */
const VALUE_DIGITS = 6;

/** Rounded to a step, with commas. */
export function describeMetres(value: number, step = 1): string {
  return `${String(Math.round(value / step) * step).replace(/\B(?=(\d{3})+$)/g, ",")} m`;
}

const SLIP_WORDS: Record<Slip, string> = {
  "fahrenheit": "it would fit if it were in Fahrenheit",
  "kelvin": "it would fit if it were in kelvins",
  "celsius": "it would fit if it were in Celsius",
  "ten-times": "it would fit if it were ten times too large",
  "one-tenth": "it would fit if it were ten times too small",
  "inches": "it would fit if it were in inches",
  "sign": "it would fit with the opposite sign",
};

/** As a clause. */
export function describeExplanation(explanation: Explanation): string {
  switch (explanation.kind) {
    case "elevation": {
      const { elevation, recorded, margin, terrain } = explanation;
      return `an elevation near ${describeMetres(elevation, 10)}, not ${
        describeMetres(recorded)
      }, would fit (within ${describeMetres(margin, 10)}` +
        `${terrain === undefined ? "" : `; the DEM has ${describeMetres(terrain)}`})`;
    }
    case "copy":
      return `it is a copy of ${explanation.of}, and makes the errors far too small everywhere`;
    case "position":
      return `its position, ${
        explanation.recorded.join(", ")
      }, is far from all the others: check it`;
    case "feet":
      return `it would fit if its elevation were in feet: ${describeMetres(explanation.elevation)}`;
    case "dem":
      return `the DEM has ${describeMetres(explanation.elevation)}, not ${
        describeMetres(explanation.recorded)
      }, and that would fit`;
    default:
      if (!("position" in explanation)) return SLIP_WORDS[explanation.kind];
      return `it would fit at ${explanation.position.join(", ")}: ${
        explanation.kind === "swapped" ? "its coordinates are swapped" : "a sign is wrong"
      }`;
  }
}

/** By how much a station misses, given its data minus what is expected. */
export function describeOffset(offset: number): string {
  return `${shortNumber(Math.abs(offset))} too ${offset > 0 ? "high" : "low"}`;
}

/** A bad value, as a sentence. */
export function describeValue(
  bad: { surface: string; value: number; expected?: number; slip?: Slip },
): string {
  const { surface, value, expected = NaN, slip } = bad;
  const contrast = Number.isNaN(expected)
    ? "far beyond all the others"
    : `where ${shortNumber(expected)} is expected`;
  const cause = slip ? `; ${SLIP_WORDS[slip]}` : "";
  return `${surface} is ${Number(value.toPrecision(VALUE_DIGITS))}, ${contrast}${cause}.`;
}
