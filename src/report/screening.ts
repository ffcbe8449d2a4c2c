/** The report of a screening. */
import type { Explanation, FlaggedValue, Screening, Slip, Suspect } from "../assess/mod.ts";
import { shortNumber } from "../base/numbers.ts";
import type { Stations } from "../data/stations.ts";
import { type Block, paragraph, type Report } from "./report.ts";

const MOST_LISTED = 15;
/** All that a file gives, but not the rounding in a mean. */
const VALUE_DIGITS = 6;
const MOST_EXPLANATIONS = 2;

const metres = (value: number, step = 1): string =>
  `${String(Math.round(value / step) * step).replace(/\B(?=(\d{3})+$)/g, ",")} m`;

const SLIPS: Record<Slip, string> = {
  "fahrenheit": "it would fit if it were in Fahrenheit",
  "ten-times": "it would fit if it were ten times too large",
  "one-tenth": "it would fit if it were ten times too small",
  "inches": "it would fit if it were in inches",
  "sign": "it would fit with the opposite sign",
};

function describeExplanation(explanation: Explanation): string {
  switch (explanation.kind) {
    case "elevation": {
      const { elevation, recorded, margin, terrain } = explanation;
      return `an elevation near ${metres(elevation, 10)}, not ${
        metres(recorded)
      }, would fit (within ${metres(margin, 10)}` +
        `${terrain === undefined ? "" : `; the DEM has ${metres(terrain)}`})`;
    }
    case "position":
      return `its position, ${
        explanation.recorded.join(", ")
      }, is far from all the others: check it`;
    case "feet":
      return `it would fit if its elevation were in feet: ${metres(explanation.elevation)}`;
    case "dem":
      return `the DEM has ${metres(explanation.elevation)}, not ${
        metres(explanation.recorded)
      }, and that would fit`;
    default:
      if (!("position" in explanation)) return SLIPS[explanation.kind];
      return `it would fit at ${explanation.position.join(", ")}: ${
        explanation.kind === "swapped" ? "its coordinates are swapped" : "a sign is wrong"
      }`;
  }
}

/** A screening with names in place of indices. */
export interface ScreeningReport {
  threshold: number;
  screened: number;
  flagged: number;
  /** Stations that are wrong in most surfaces, worst first. `offset` is data minus expected. */
  suspects: {
    label: string;
    score: number;
    flagged: boolean;
    offset: number;
    explanations: (Explanation & { text: string })[];
  }[];
  /** Single bad values, worst first. */
  values: {
    label: string;
    surface: string;
    value: number;
    expected: number;
    score: number;
    slip?: Slip;
  }[];
  terrainConflicts: { label: string; recorded: number; terrain: number }[];
}

/** What the JSON and the library give. */
export function screeningData(
  { ids: labels, surfaces }: Stations,
  screening: Screening,
): ScreeningReport {
  const { threshold, screened, flagged } = screening;
  const labelled = <T extends { point: number }>(
    { point, ...rest }: T,
  ): Omit<T, "point"> & { label: string } => ({ label: labels[point], ...rest });
  return {
    ...{ threshold, screened, flagged },
    suspects: screening.suspects.map((each) => ({
      ...labelled(each),
      explanations: each.explanations.map((explanation) => ({
        ...explanation,
        text: describeExplanation(explanation),
      })),
    })),
    values: screening.values.map((each) => ({
      ...labelled(each),
      surface: surfaces[each.surface].name,
    })),
    terrainConflicts: screening.terrainConflicts.map(labelled),
  };
}

function describeSuspect({ offset, flagged, explanations }: Suspect): string {
  const size = `${shortNumber(Math.abs(offset))} too ${offset > 0 ? "high" : "low"}`;
  const causes = explanations.slice(0, MOST_EXPLANATIONS).map(describeExplanation).join("; or ");
  return `${size}${flagged ? "" : " (not flagged)"}; ${causes || "no common slip explains it"}.`;
}

/** The suspects, the single values, and the stations that a DEM contradicts. */
export function reportScreening(stations: Stations, screening: Screening): Report {
  const { threshold, screened, flagged, suspects, values, terrainConflicts } = screening;
  const list = <T extends { point: number }>(
    title: string,
    found: T[],
    say: (each: T) => string,
  ): Block => {
    const items = found.map((each) => ({
      label: stations.ids[each.point],
      station: each.point,
      text: say(each),
    }));
    return { kind: "list", title, items, mostItems: MOST_LISTED };
  };
  const describeValue = ({ surface, value, expected, slip }: FlaggedValue): string =>
    `${stations.surfaces[surface].name} is ${Number(value.toPrecision(VALUE_DIGITS))}, where ${
      shortNumber(expected)
    } is expected` +
    `${slip ? `; ${SLIPS[slip]}` : ""}.`;
  const blocks = [
    paragraph(`Flagged ${flagged} of ${screened} values, beyond ${threshold} standard errors.`),
    list("Stations that are wrong in most surfaces", suspects, describeSuspect),
    list("Single values", values, describeValue),
    list(
      "Stations at odds with the DEM",
      terrainConflicts,
      ({ recorded, terrain }) => `${metres(recorded)}, where the DEM has ${metres(terrain)}.`,
    ),
  ];
  return { blocks, notices: [], data: screeningData(stations, screening) };
}
